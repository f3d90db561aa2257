"""Outcome scores that clinicians type in."""

from django.db import transaction
from django.utils.translation import gettext as _

from gaitweb.patients.models import Session
from gaitweb.patients.services import lock_owner
from gaitweb.recovery.models import OutcomeScore


def known_scales(session: Session) -> list[str]:
    """The scales already used for this patient, then pain."""
    used = OutcomeScore.objects.filter(session__patient_id=session.patient_id).values_list("scale", flat=True)
    return list(dict.fromkeys([*used.distinct(), _("Pain (0–10)")]))


@transaction.atomic
def set_score(session: Session, scale: str, value: float) -> None:
    """A scale typed in another letter case joins the trend that the patient already has."""
    lock_owner(session, session.patient_id)
    scale = next((known for known in known_scales(session) if known.casefold() == scale.casefold()), scale)
    OutcomeScore.objects.update_or_create(session=session, scale=scale, defaults={"value": value})


@transaction.atomic
def delete(score: OutcomeScore) -> None:
    lock_owner(score.session, score.session.patient_id)
    score.delete()
