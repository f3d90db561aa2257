"""Changes to a patient's surgeries, which move the baseline."""

from django.db import transaction

from gaitweb.patients.models import Surgery
from gaitweb.patients.services import lock, lock_owner
from gaitweb.recovery import status


@transaction.atomic
def save(surgery: Surgery) -> None:
    if surgery._state.adding:
        lock(surgery.patient_id)
    else:
        lock_owner(surgery, surgery.patient_id)
    surgery.save()
    status.refresh(surgery.patient)


@transaction.atomic
def delete(surgery: Surgery) -> None:
    lock(surgery.patient_id)
    surgery.delete()
    status.refresh(surgery.patient)
