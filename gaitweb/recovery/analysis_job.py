"""Analysis as a durable job: the engine, then the session's metrics and the patient's status."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy

from analysis import InvalidWalk, analyse
from gaitweb.jobs import queue
from gaitweb.patients.services import lock
from gaitweb.recordings import analyses, storage
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recovery import alerts, status, summaries

TIME_LIMIT_S = 300


def _work(analysis: Analysis) -> Callable[[], None]:
    analysis.recording = Recording.objects.select_related("patient").get(pk=analysis.recording_id)
    try:
        result = analyse(storage.corrected_walk(analysis.recording)).as_dict()
    except InvalidWalk as error:
        raise queue.JobFailed(str(error)) from None
    return partial(_save, analysis, result)


def _save(analysis: Analysis, result: dict[str, Any]) -> None:
    recording = analysis.recording
    # A newer run means that the walk or the patient was corrected after this one was asked for.
    is_newest = not recording.analyses.filter(pk__gt=analysis.pk).exists()
    if is_newest:
        recording.analyses.filter(is_current=True).update(is_current=False)
    Analysis.objects.filter(pk=analysis.pk).update(
        is_current=is_newest,
        algorithm_version=result["algorithm_version"],
        outcome=result["status"],
        speed_source=result["speed_source"] or "",
        metrics=result["metrics"],
        sensed=result["sensed"],
        result=result,
    )
    analyses.catch_up(recording.patient_id, urgent=not analysis.backlog)
    _judge(analysis, recording)


def _on_failure(analysis: Analysis) -> None:
    _judge(analysis, analysis.recording)


def _judge(analysis: Analysis, recording: Recording) -> None:
    summaries.rebuild(recording.session)
    if analysis.backlog:
        alerts.remeasure_seen(recording.session.patient)
    status.refresh(recording.session.patient)


def _lock(analysis: Analysis) -> bool:
    """Lock the walk's patient, and read `analysis.recording` afresh. False if it was moved meanwhile."""
    patient_id = analysis.recording.patient_id
    lock(patient_id)
    analysis.recording = Recording.objects.select_related("session").get(pk=analysis.recording_id)
    return analysis.recording.patient_id == patient_id


def _newest_of_clinic(clinic_id: UUID) -> QuerySet[Analysis]:
    return analyses.newest(Analysis.objects.filter(recording__patient__clinic_id=clinic_id))


KIND = queue.JobKind(
    analyses.JOB_NAME,
    Analysis,
    _work,
    TIME_LIMIT_S,
    _on_failure,
    gettext_lazy("Analyses"),
    _newest_of_clinic,
    lock=_lock,
)
