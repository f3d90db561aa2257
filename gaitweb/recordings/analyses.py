"""A walk's runs of analysis: asking for one, and where they stand."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from analysis.result import ALGORITHM_VERSION
from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED
from gaitweb.patients.models import Patient
from gaitweb.recordings.models import Analysis, Recording

JOB_NAME = "analysis"  # `recovery.analysis_job` does the work


@dataclass(frozen=True)
class Standing:
    """The newest run's state, and the current result, which stays while a newer run is under way."""

    state: str
    error: str
    result: dict[str, Any] | None


def request(recording: Recording, backlog: bool = False) -> Analysis:
    """Queue a run. With `backlog`, it waits for every new upload."""
    analysis = Analysis.objects.create(recording=recording, backlog=backlog)
    queue.wake(queue.KINDS[JOB_NAME])
    return analysis


def catch_up(patient_id: UUID) -> None:
    """Queue the patient's walks whose result is an older algorithm's, unless that was already tried."""
    later = Analysis.objects.filter(recording=OuterRef("recording"), pk__gt=OuterRef("pk"))
    behind = _older_results(patient_id).exclude(Exists(later)).values_list("recording_id", flat=True)
    if Analysis.objects.bulk_create(Analysis(recording_id=pk, backlog=True) for pk in behind):
        queue.wake(queue.KINDS[JOB_NAME])


def is_catching_up(patient_id: UUID) -> bool:
    return _older_results(patient_id).filter(recording__analyses__state__in=UNFINISHED).exists()


def _older_results(patient_id: UUID) -> QuerySet[Analysis]:
    current = Analysis.objects.filter(recording__patient_id=patient_id, is_current=True)
    return current.exclude(algorithm_version=ALGORITHM_VERSION)


def counted() -> QuerySet[Analysis]:
    """The results of the walks that count: measured, current, and not excluded."""
    return Analysis.objects.filter(is_current=True, outcome="ok", recording__excluded_reason="")


def standing(recording: Recording) -> Standing:
    newest = recording.analyses.latest("pk")
    current = newest if newest.is_current else recording.analyses.filter(is_current=True).first()
    return Standing(newest.state, newest.error, current.result if current else None)


def with_standing(recordings: QuerySet[Recording]) -> QuerySet[Any]:
    """Adds the newest run's `state` and the current `outcome` and `metrics` to each recording."""
    runs = Analysis.objects.filter(recording=OuterRef("pk"))
    return recordings.annotate(
        state=Subquery(runs.order_by("-pk").values("state")[:1]),
        outcome=Subquery(runs.filter(is_current=True).values("outcome")[:1]),
        metrics=Subquery(runs.filter(is_current=True).values("metrics")[:1]),
    )


def pending_count(patient: Patient) -> int:
    return Analysis.objects.filter(recording__patient=patient, state__in=UNFINISHED).count()
