"""Saving a patient's details, one of which their walks were analysed with."""

from django.db import transaction

from gaitweb.patients.forms import PatientForm
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recordings import analyses


@transaction.atomic
def save(patient: Patient) -> None:
    """A new height is followed by the walks that state none of their own."""
    lock(patient.pk)
    height_changed = Patient.objects.filter(pk=patient.pk).exclude(height_m=patient.height_m).exists()
    patient.save(update_fields=PatientForm.Meta.fields)
    if height_changed:
        for recording in patient.recordings.filter(height_m=None):
            analyses.request(recording, backlog=True)
