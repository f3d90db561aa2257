"""Erasing a patient for good."""

from uuid import UUID

from django.db import transaction

from gaitweb.accounts import audit, sessions
from gaitweb.accounts.models import AuditEvent
from gaitweb.operations import write_ahead_log
from gaitweb.patients.models import Device, Patient
from gaitweb.patients.services import lock, lock_remaining
from gaitweb.recorder.push import assembly
from gaitweb.recordings.models import Recording
from gaitweb.recovery import scores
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
        assembly.erase_moved_to(patient.pk)
        Patient.objects.filter(pk=patient.pk).delete()
        scores.forget_unused_scales(patient.clinic_id)
        sessions.drop_unread_messages(patient.clinic_id)
        transaction.on_commit(write_ahead_log.empty, robust=True)


def _linked_by_moved_walks(patient: Patient) -> set[UUID]:
    """A moved walk still points at the phone that sent it, so an erasure changes rows of both patients."""
    moved_away = Recording.objects.filter(device__patient=patient).values_list("patient", flat=True)
    senders = Device.objects.filter(recordings__patient=patient).values_list("patient", flat=True)
    return {*moved_away, *senders}
