import os
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.services
def test_the_order_of_locks(postgres):
    environment = os.environ | {"GAITWEB_TEST_DATABASE_URL": postgres.new_database()}
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/jobs/test_lock_order.py"]
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
