"""Giving a walk to another patient, which makes the exports that hold it wrong."""

from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_list_or_404

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections
from gaitweb.studies.exports import removal
from gaitweb.studies.locks import lock_studies_of


@transaction.atomic
def move_walk(recording: Recording, patient: Patient) -> int:
    """Returns how many exports were destroyed. The new patient's erasure could not find them later."""
    if patient.pk == recording.patient_id:
        return 0
    lock(recording.patient_id, patient.pk)
    lock_studies_of(recording.patient_id)
    copies = get_list_or_404(recording.copies())  # none if it has been moved meanwhile
    destroyed = removal.recall_walk(copies[0])
    for copy in copies:
        corrections.refile(copy, patient)
    recording.refresh_from_db()
    return destroyed


def any_since(moment: datetime, patient_ids: Collection[UUID]) -> bool:
    """Whether a walk was moved from or to one of them. The trail knows even of one that was then erased."""
    moves = AuditEvent.objects.filter(action="studies:move_walk", kind=AuditEvent.Kind.CHANGE, at__gte=moment)
    return any(pk in patient_ids for pk in moves.values_list("patient_id", flat=True))
