"""Joining and leaving a study."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gaitweb.patients.models import Patient, Surgery
from gaitweb.patients.services import lock
from gaitweb.studies import participants
from gaitweb.studies.exports import removal
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import Enrolment, Study, new_code


class AlreadyEnrolled(Exception):
    pass


@transaction.atomic
def enrol(
    study: Study, patients: Collection[Patient], group: str, consented_on: date | None
) -> list[Enrolment]:
    """All of them or none. Someone who withdrew may join again, under a new code."""
    lock(*(patient.pk for patient in patients))
    lock_study(study.pk)
    group = _known_spelling(study, group)
    added = []
    for patient in patients:
        if study.enrolments.filter(patient=patient, withdrawn_at=None).exists():
            raise AlreadyEnrolled(_("This patient is already enrolled in this study."))
        added.append(
            study.enrolments.create(
                patient=patient, group=group, consented_on=consented_on, code=_free_code()
            )
        )
    return added


@transaction.atomic
def save(enrolment: Enrolment) -> None:
    """Save an edited group, date of consent and surgery."""
    _lock(enrolment)
    if enrolment.surgery_id and not Surgery.objects.filter(pk=enrolment.surgery_id).exists():
        enrolment.surgery = None  # as its removal, a moment later, would have left it
    enrolment.group = _known_spelling(enrolment.study, enrolment.group, enrolment)
    enrolment.save(update_fields=["group", "consented_on", "surgery"])
    if enrolment.consented_on is None:
        removal.recall(enrolment)


@transaction.atomic
def withdraw(enrolment: Enrolment) -> None:
    _lock(enrolment)
    Enrolment.objects.filter(pk=enrolment.pk, withdrawn_at=None).update(withdrawn_at=timezone.now())
    enrolment.refresh_from_db(fields=["withdrawn_at"])
    removal.recall(enrolment)


def _lock(enrolment: Enrolment) -> None:
    lock(enrolment.patient_id)
    lock_study(enrolment.study_id)


def _known_spelling(study: Study, group: str, edited: Enrolment | None = None) -> str:
    """A group typed in another letter case joins the one that the study has."""
    known = next((name for name in participants.groups(study) if name.casefold() == group.casefold()), group)
    alone = edited and not study.enrolments.filter(group=known).exclude(pk=edited.pk).exists()
    return group if alone else known


def _free_code() -> str:
    while Enrolment.objects.filter(code=(code := new_code())).exists():
        pass
    return code
