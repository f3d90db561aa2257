"""Outcome scores that clinicians type in, and the ranges of their scales.

A score names its scale in free text. One from the first release may have no range, or lie outside it.
"""

from collections.abc import Iterable, Mapping
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.datastructures import CaseInsensitiveMapping
from django.utils.translation import gettext as _

from gaitweb.accounts.models import Clinic
from gaitweb.patients.models import Patient, Session
from gaitweb.patients.services import lock_owner
from gaitweb.recovery.models import OutcomeScore, Scale

PAIN = "Pain (0–10)"
_PAIN_NAMES = (PAIN, "Pain")


def ranges(clinic: Clinic) -> Mapping[str, Scale]:
    """By the scale's name, in any letter case."""
    built_in = [Scale(name=name, least=0, most=10, better=Scale.Better.LOWER) for name in _PAIN_NAMES]
    return CaseInsensitiveMapping({scale.name: scale for scale in [*built_in, *clinic.scales.all()]})


def patient_scales(patient: Patient) -> list[str]:
    """Pain, under the name that it has in this record, then the other scales used for the patient."""
    used = _names(session__patient=patient)
    pain = next((found for name in _PAIN_NAMES if (found := _among(used, name))), PAIN)
    return list(dict.fromkeys([pain, *used]))


def clinic_scales(clinic_id: UUID) -> list[str]:
    """Those in use, each in one spelling."""
    return list({name.lower(): name for name in _names(session__patient__clinic_id=clinic_id)}.values())


def spelling(patient: Patient, name: str) -> str:
    """A scale typed in another letter case joins the trend that the patient, or the clinic, already has."""
    own = patient_scales(patient)
    if _among(_PAIN_NAMES, name):
        return _among(own, name) or own[0]
    return _among(own, name) or _among(clinic_scales(patient.clinic_id), name) or name


def check(value: float, scale: Scale | None) -> None:
    if scale and not scale.holds(value):
        words = _("%(value)g is outside this scale, which runs from %(range)s.")
        raise ValidationError(words % {"value": value, "range": scale.range_label})


@transaction.atomic
def set_score(session: Session, scale: str, value: float) -> None:
    lock_owner(session, session.patient_id)
    OutcomeScore.objects.update_or_create(session=session, scale=scale, defaults={"value": value})


def set_range(clinic: Clinic, scale: Scale) -> None:
    values = {"name": scale.name, "least": scale.least, "most": scale.most, "better": scale.better}
    clinic.scales.update_or_create(key=scale.name.lower(), defaults=values)


def forget_unused_scales(clinic_id: UUID) -> None:
    """A scale goes with its last score: its name may be a slip, or may name a patient who was erased."""
    used = [name.lower() for name in clinic_scales(clinic_id)]
    Scale.objects.filter(clinic_id=clinic_id).exclude(key__in=used).delete()


def _names(**conditions: object) -> list[str]:
    return list(OutcomeScore.objects.filter(**conditions).values_list("scale", flat=True).distinct())


def _among(names: Iterable[str], name: str) -> str | None:
    return next((known for known in names if known.lower() == name.lower()), None)
