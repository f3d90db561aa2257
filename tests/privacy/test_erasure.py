"""After an erasure a planted name is in no table, export or new backup."""

import gzip
import io
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.sessions.backends.db import SessionStore
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.test import Client

from gaitweb.accounts.models import AuditEvent
from gaitweb.operations import backups, erasure
from gaitweb.patients.models import Patient
from gaitweb.recorder.models import Batch
from gaitweb.recordings.models import Recording
from gaitweb.studies.models import Export
from tests.fixtures import signed_in
from tests.privacy.saves import MARK, NAME, SAVES, full_record, path_of
from tests.recorder.test_push import batches, fall_silent
from tests.walks import run_jobs

UNDOING = ("delete", "revoke", "withdraw", "include", "move", "this_device", "api_enrolment")


def opened(value):
    """A cell as bytes, with whatever is packed in it unpacked."""
    data = bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
    if data.startswith(b"\x1f\x8b"):
        return opened(gzip.decompress(data))
    if data.startswith(b"PK\x03\x04"):
        archive = ZipFile(io.BytesIO(data))
        return b"".join(name.encode() + opened(archive.read(name)) for name in archive.namelist())
    return data


def tables_naming(cursor, tables):
    """Asks the database and not the models, so that no table is missed."""
    found = set()
    for table in tables:
        cursor.execute(f'SELECT * FROM "{table}"')
        rows = cursor.fetchall()
        if table == "django_session":
            rows = [[SessionStore().decode(data)] for _, data, _ in rows]
        if any(MARK.lower().encode() in opened(cell).lower() for row in rows for cell in row):
            found.add(table)
    return found


def live_tables_naming():
    with connection.cursor() as cursor:
        return tables_naming(cursor, connection.introspection.table_names())


def backed_up_tables_naming(path):
    with closing(sqlite3.connect(path)) as backup:
        tables = [name for (name,) in backup.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return tables_naming(backup.cursor(), tables)


@pytest.fixture
def back_up(tmp_path, monkeypatch):
    """On PostgreSQL a backup opens a second database, which Django's test case would forbid."""

    def run(name):
        with monkeypatch.context() as patch:
            patch.setattr(BaseDatabaseWrapper, "ensure_connection", _connect)
            backups.back_up(tmp_path / name)
        return tmp_path / name

    return run


def _connect(wrapper):
    if wrapper.connection is None:
        wrapper.connect()


def test_erasure_leaves_only_the_fact_of_it(transactional_db, clinic, admin, clinician, back_up):
    record = full_record(clinic, admin)
    for name, save in SAVES.items():
        if not any(word in name for word in UNDOING):
            assert save(record).status_code < 400, name
    joined = record.patient.enrolments.get(pk=record.arguments["enrolment_id"]).study_id
    export = {"format": "csv", "raw_walks": "on"}
    record.pages.post(path_of("studies:exports", record, study_id=joined), export)
    run_jobs()
    assert Export.objects.get().available
    # A search that met the sign-in page, a name in the wrong box, and a message that is never fetched.
    sign_in_page = Client().get("/", {"q": NAME}).url
    Client().post(sign_in_page, {"username": "admin", "password": "wrong", "next": f"/?q={NAME}"})
    Client().post(f"/sign-in/?q={NAME}", {"username": NAME, "password": "wrong"})
    colleague = signed_in(clinician)
    colleague.post(path_of("files:upload", record), {"file": SimpleUploadedFile(f"{NAME}.csv", b"a,b\n1,2")})
    assert {"patients_patient", "django_session"} <= live_tables_naming()
    assert "patients_patient" in backed_up_tables_naming(back_up("before"))

    erase = path_of("operations:erase", record)
    assert "not this patient" in record.pages.post(erase, {"name": "Another"}).text
    record.pages.post(erase, {"name": f" {NAME.lower()}"})

    assert live_tables_naming() == set()
    backup = back_up("after")
    assert backed_up_tables_naming(backup) == set()
    files = [backup]
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        files += database.parent.glob(f"{database.name}*")
    assert [file.name for file in files if MARK.encode() in file.read_bytes()] == []
    filled = {m._meta.label for m in apps.get_models() if m._base_manager.exists()}
    kept_apps = ("accounts.", "auth.", "axes.", "contenttypes.", "sessions.")
    assert {label for label in filled if not label.startswith(kept_apps)} == {
        "studies.Study",
        "studies.Export",
    }
    assert not Export.objects.get().available
    last = AuditEvent.objects.latest("pk")
    assert (last.actor, last.kind, last.patient_id) == ("admin", "erase", record.patient.pk)
    assert colleague.get("/").status_code == 200


def test_a_backup_holds_no_session_and_no_failed_sign_in(transactional_db, pages, back_up):
    Client().post("/sign-in/", {"username": "clinician", "password": "wrong"})
    with closing(sqlite3.connect(back_up("one"))) as backup:
        for table in ("django_session", "axes_accessattempt"):
            assert backup.execute(f"SELECT count(*) FROM {table}").fetchone() == (0,)


@pytest.mark.parametrize("erased", ["sender", "owner"])
def test_a_moved_walk_goes_with_its_owner_and_not_with_its_sender(pages, phone, patient, erased):
    for message in batches():
        phone.post("/api/v1/sensor-logger/?platform=android", message, content_type="application/json")
    fall_silent()
    owner = Patient.objects.create(clinic=patient.clinic, name="Another")
    pages.post(f"/walks/{patient.recordings.get().pk}/move/{owner.pk}/")
    erasure.erase(owner if erased == "owner" else patient, "admin")
    assert Recording.objects.exists() == (erased == "sender")
    assert not Batch.objects.exists()


def test_another_clinic_s_messages_outlast_an_erasure(record, outsider):
    elsewhere = signed_in(outsider)
    other = Patient.objects.create(clinic=outsider.clinic, name="Another")
    elsewhere.post(f"/patients/{other.pk}/edit/", {"name": "Renamed"})
    record.pages.post(path_of("operations:erase", record), {"name": NAME})
    assert "details were saved" in elsewhere.get("/").text
