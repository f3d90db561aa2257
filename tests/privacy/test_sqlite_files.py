import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from gaitweb.jobs import queue
from gaitweb.operations import erasure
from gaitweb.patients.models import Patient


@pytest.mark.django_db(transaction=True)
def test_an_erasure_during_a_backup_leaves_the_files_once_that_ends(clinic):
    path = Path(connection.settings_dict["NAME"])

    def is_on_disk():
        return any(b"Qzx Planted" in file.read_bytes() for file in path.parent.glob(f"{path.name}*"))

    patient = Patient.objects.create(clinic=clinic, name="Qzx Planted")
    with closing(sqlite3.connect(path, isolation_level=None)) as backup:
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM patients_patient").fetchall()
        erasure.erase(patient, "admin")
        assert is_on_disk()
    queue.sweep()
    assert not is_on_disk()
