"""Bringing stored walks to the current algorithm. The runs are backlog, so new uploads go first."""

from itertools import islice

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from analysis.result import ALGORITHM_VERSION
from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED
from gaitweb.patients.services import lock_remaining
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recovery import analysis_job

_BATCH = 500


def outdated() -> QuerySet[Recording]:
    """Walks whose result is from another algorithm version, or which have none."""
    runs = Analysis.objects.filter(recording=OuterRef("pk"))
    return _idle().exclude(Exists(runs.filter(is_current=True, algorithm_version=ALGORITHM_VERSION)))


def request(every_walk: bool) -> int:
    """Queue the runs, in short transactions that keep no upload waiting. Returns how many."""
    ids = list((_idle() if every_walk else outdated()).order_by("-started_at").values_list("pk", flat=True))
    remaining = iter(ids)
    while batch := list(islice(remaining, _BATCH)):
        with transaction.atomic():
            walks = Recording.objects.filter(pk__in=batch)
            patient_ids = lock_remaining(*walks.values_list("patient_id", flat=True))
            stored = walks.filter(patient__in=patient_ids).values_list("pk", flat=True)
            Analysis.objects.bulk_create(Analysis(recording_id=pk, backlog=True) for pk in stored)
    queue.wake(analysis_job.KIND)
    return len(ids)


def remaining() -> int:
    return Analysis.objects.filter(state__in=UNFINISHED, backlog=True).count()


def _idle() -> QuerySet[Recording]:
    unfinished = Analysis.objects.filter(recording=OuterRef("pk"), state__in=UNFINISHED)
    return Recording.objects.exclude(Exists(unfinished))
