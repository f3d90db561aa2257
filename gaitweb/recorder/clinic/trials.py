"""Walks that the clinic's phone recorded. It names each by its `upload_id`, which it knows offline too."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from analysis.metrics import METRICS, Metric
from gaitweb.accounts.models import User
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recorder.clinic import slips
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections, typed_results
from gaitweb.recovery.models import TypedResult
from gaitweb.recovery.typed_limits import LIMITS
from gaitweb.web import typed_input

ID_PREFIX = "trial-"
ID_PATTERN = rf"^{ID_PREFIX}[0-9a-f-]{{1,36}}\Z"
_KEY_PREFIX = "id:"  # of `Recording.upload_key`


def of_patient(patient: Patient) -> QuerySet[Recording]:
    return patient.recordings.filter(device=None, upload_key__startswith=_KEY_PREFIX + ID_PREFIX)


def at_hand(patient: Patient, trial_ids: Collection[str]) -> QuerySet[Recording]:
    """Today's trials, and those of other days that the phone asks about."""
    named = Q(upload_key__in=[_KEY_PREFIX + trial_id for trial_id in trial_ids])
    return of_patient(patient).filter(named | Q(session__date=patient.clinic.today())).order_by("started_at")


def id_of(recording: Recording) -> str:
    return recording.upload_key.removeprefix(_KEY_PREFIX)


@transaction.atomic
def discard(patient: Patient, trial_id: str) -> bool:
    """Whether anything changed: a trial may be discarded before it was ever sent. Raises ValidationError."""
    recording = _locked(patient, trial_id)
    if recording is None:
        return False
    removed = _remove_by_hand(recording)
    if recording.excluded_reason:
        return removed
    corrections.set_excluded(recording, _("Discarded on the clinic's phone as a bad trial."))
    return True


@transaction.atomic
def set_by_hand(patient: Patient, trial_id: str, text: str, by: User, is_confirmed: bool) -> bool:
    """Whether anything changed. An empty text removes the value. Raises as `slips.check` does."""
    recording = _locked(patient, trial_id)
    if recording is None:
        raise ValidationError(_("This trial has not reached the record."))
    if not text:
        return _remove_by_hand(recording)
    if recording.excluded_reason:
        raise ValidationError(_("This trial was discarded."))
    metric = by_hand_metric(recording)
    if metric is None:
        raise ValidationError(_("Only a whole timed test can have a stopwatch time or a taped distance."))
    value = typed_input.number(text, metric.unit)
    if TypedResult.objects.filter(beside=recording, value=value).exists():
        return False
    if not is_confirmed:
        slips.check(recording, metric.key, value)
    typed_results.set_beside(recording, value, by)
    return True


def by_hand_metric(recording: Recording) -> Metric | None:
    """A time over a course that was not covered would be read as a time over 10 m."""
    if recording.test not in LIMITS or (recording.test == "10mwt" and not recording.distance_m):
        return None
    return METRICS[next(iter(LIMITS[recording.test]))]


def _locked(patient: Patient, trial_id: str) -> Recording | None:
    lock(patient.pk)
    sent = Recording.objects.filter(uploaded_for=patient.pk, upload_key=_KEY_PREFIX + trial_id)
    recording = sent.first() or of_patient(patient).filter(upload_key=_KEY_PREFIX + trial_id).first()
    if recording and recording.patient_id != patient.pk:
        raise ValidationError(_("This trial was moved to another patient. Change it in their record."))
    return recording


def _remove_by_hand(recording: Recording) -> bool:
    result = TypedResult.objects.filter(beside=recording).first()
    if result:
        typed_results.remove(result)
    return result is not None
