"""Erasing a patient for good."""

from django.db import connection, transaction

from gaitweb.accounts import audit, sessions
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.studies.exports import removal
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import Enrolment


def erase(patient: Patient, actor: str, address: str = "") -> None:
    """Everything that belongs to a patient cascades from their row. The audit trail keeps the random id."""
    with transaction.atomic():
        lock(patient.pk)
        for enrolment in Enrolment.objects.filter(patient=patient).order_by("study"):
            lock_study(enrolment.study_id)
            removal.recall(enrolment)
        kind = AuditEvent.Kind.ERASE
        audit.record(patient.clinic_id, actor, kind, "operations:erase", [patient.pk], address=address)
        Patient.objects.filter(pk=patient.pk).delete()
        sessions.drop_unread_messages(patient.clinic_id)
        transaction.on_commit(_empty_write_ahead_log, robust=True)


def _empty_write_ahead_log() -> None:
    """SQLite zeroes what is deleted, but its log still holds the pages as they were."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
