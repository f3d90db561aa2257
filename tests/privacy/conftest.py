import pytest
from django.db import connection

from tests.privacy import saves

collect_ignore = [] if connection.vendor == "sqlite" else ["test_sqlite_files.py"]


@pytest.fixture
def record(clinic, admin):
    return saves.full_record(clinic, admin)
