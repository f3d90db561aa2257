"""Erasing a patient for good."""

from uuid import UUID

from django.db import connection, transaction

from gaitweb.accounts import audit, sessions
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Device, Patient
from gaitweb.patients.services import lock, lock_remaining
from gaitweb.recorder.models import Push
from gaitweb.recordings.models import Recording
from gaitweb.studies.exports import removal
from gaitweb.studies.locks import lock_studies_of
from gaitweb.studies.models import Enrolment


def erase(patient: Patient, actor: str, address: str = "") -> None:
    """Everything that belongs to a patient cascades from their row. The audit trail keeps the random id."""
    with transaction.atomic():
        lock_remaining(patient.pk, *_linked_by_moved_walks(patient))
        lock(patient.pk)
        lock_studies_of(patient.pk)
        for enrolment in Enrolment.objects.filter(patient=patient):
            removal.recall(enrolment)
        kind = AuditEvent.Kind.ERASE
        audit.record(patient.clinic_id, actor, kind, "operations:erase", [patient.pk], address=address)
        # The batches of a walk that was moved here are still kept under the phone that sent them.
        Push.objects.filter(recording__patient=patient).delete()
        Patient.objects.filter(pk=patient.pk).delete()
        sessions.drop_unread_messages(patient.clinic_id)
        transaction.on_commit(_empty_write_ahead_log, robust=True)


def _linked_by_moved_walks(patient: Patient) -> set[UUID]:
    """A moved walk still points at the phone that sent it, so an erasure changes rows of both patients."""
    moved_away = Recording.objects.filter(device__patient=patient).values_list("patient", flat=True)
    senders = Device.objects.filter(recordings__patient=patient).values_list("patient", flat=True)
    return {*moved_away, *senders}


def _empty_write_ahead_log() -> None:
    """SQLite zeroes what is deleted, but its log still holds the pages as they were."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
