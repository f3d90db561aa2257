"""A study's lock comes after those of patients, and before that of an export's row."""

from uuid import UUID

from django.shortcuts import get_object_or_404

from gaitweb.studies.models import Enrolment, Study


def lock_study(study_id: UUID) -> None:
    """Until the transaction ends, nobody joins or leaves the study, and no export picks its participants.

    Raises Http404 if it has been removed.
    """
    get_object_or_404(Study.objects.select_for_update(no_key=True).only("pk"), pk=study_id)


def lock_studies_of(patient_id: UUID) -> None:
    """Every study that the patient is or was in. Lock the patient first, so that they join no other."""
    studies = Study.objects.filter(pk__in=Enrolment.objects.filter(patient_id=patient_id).values("study"))
    list(studies.select_for_update(no_key=True).order_by("pk").values("pk"))
