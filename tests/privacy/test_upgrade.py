"""What an earlier release left behind is put right by the migrations."""

from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from gaitweb.accounts import users
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients import devices
from gaitweb.patients.models import Device, Patient
from gaitweb.recorder import phones
from gaitweb.studies.exports import jobs
from gaitweb.studies.exports.selection import Selection
from tests.fixtures import pair_device
from tests.walks import run_jobs


def run_migration(*name):
    """With the models as the migration knows them."""
    loader = MigrationLoader(connection)
    (operation,) = loader.get_migration(*name).operations
    operation.code(loader.project_state(name).apps, connection.schema_editor())


def note(patient, action, actor="clinician", minutes_ago=0):
    at = timezone.now() - timedelta(minutes=minutes_ago)
    AuditEvent.objects.create(
        clinic=patient.clinic, actor=actor, kind="change", action=action, patient_id=patient.pk, at=at
    )


def test_failed_sign_ins_are_forgotten(db):
    AccessAttempt.objects.create(username="Qzx password", get_data="next=/?q=Qzx", failures_since_start=1)
    run_migration("accounts", "0002_forget_failed_sign_ins")
    assert not AccessAttempt.objects.exists()


@pytest.mark.parametrize("action", ["recordings:move", "recovery:move"])
def test_only_an_export_from_before_a_move_is_destroyed(record, action):
    def export():
        made = jobs.request(record.patient.enrolments.get().study, Selection("csv"), "admin")
        run_jobs()
        return made

    before = export()
    note(record.patient, action)
    after = export()
    note(Patient.objects.create(clinic=record.patient.clinic, name="Another"), action)
    run_migration("studies", "0003_recall_moved_walks")
    for made in (before, after):
        made.refresh_from_db()
    assert (before.removed, before.chunks.exists()) == ("moved", False)
    assert (after.available, after.chunks.exists()) == (True, True)


def test_phones_are_put_down_to_the_one_user_who_can_have_paired_them(patient, clinician, admin):
    note(patient, "recorder:pair", "admin", minutes_ago=90)
    note(patient, "recorder:pair", minutes_ago=5)
    pair_device(patient)
    phones.add_logger(patient)
    note(patient, "recorder:add_logger", "admin")
    unclear = Patient.objects.create(clinic=patient.clinic, name="Another")
    note(unclear, "recorder:pair", minutes_ago=5)
    note(unclear, "patients:api_pairings", "admin", minutes_ago=4)
    pair_device(unclear)
    run_migration("patients", "0004_find_who_paired")
    assert [device.paired_by for device in Device.objects.order_by("paired_at")] == [clinician, admin, None]


@pytest.mark.parametrize("disabled", ["before", "after", "never"])
def test_an_open_code_ends_with_its_maker_s_access(patient, clinician, disabled):
    code = devices.start_pairing(patient).code
    note(patient, "recorder:pair")
    users.end_sessions(clinician)
    users.set_active(clinician, disabled != "before")
    run_migration("patients", "0004_find_who_paired")
    users.set_active(clinician, disabled != "after")
    assert bool(devices.pair(code)) == (disabled == "never")
