"""The lock that comes before every change to a patient's record, and changes that nothing else follows.

Locks are taken in one order: patients by id, then studies by id, then job rows and everything else.
"""

from uuid import UUID

from django.db import transaction
from django.db.models import Model
from django.shortcuts import get_object_or_404
from django.utils import timezone

from gaitweb.patients.models import Patient, Session


def lock(*patient_ids: UUID) -> None:
    """Until the transaction ends, nothing else changes or erases these patients' records.

    Raises Patient.DoesNotExist if one has been erased, which `middleware.ErasedMeanwhile` answers.
    """
    if len(lock_remaining(*patient_ids)) < len(set(patient_ids)):
        raise Patient.DoesNotExist("The patient has been erased.")


def lock_remaining(*patient_ids: UUID) -> list[UUID]:
    """Like `lock`, but passes over the erased. Returns the others."""
    patients = Patient.objects.select_for_update(no_key=True).filter(pk__in=patient_ids)
    return list(patients.order_by("pk").values_list("pk", flat=True))


def lock_owner(row: Model, patient_id: UUID) -> None:
    """Lock the patient of a row that was read before. Raises Http404 if it is no longer theirs."""
    lock(patient_id)
    get_object_or_404(type(row), pk=row.pk, patient_id=patient_id)


@transaction.atomic
def set_archived(patient: Patient, archived: bool) -> None:
    lock(patient.pk)
    patient.archived_at = timezone.now() if archived else None
    patient.save(update_fields=["archived_at"])


@transaction.atomic
def set_notes(session: Session, notes: str) -> None:
    lock_owner(session, session.patient_id)
    session.notes = notes
    session.save(update_fields=["notes"])
