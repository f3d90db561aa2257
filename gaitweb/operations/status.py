"""How the background work stands. Workers serve every clinic, so only the failures are one clinic's."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import Count, Min, Q, QuerySet

from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED, State


@dataclass(frozen=True)
class QueueStanding:
    kind: queue.JobKind
    waiting: int
    backlog: int
    running: int
    held_back: int  # to be tried again after an error; they are not waiting for a worker
    oldest_at: datetime | None


def standing(kind: queue.JobKind) -> QueueStanding:
    due = Q(state=State.QUEUED) & ~queue.held_back()
    fresh = due & Q(backlog=False)
    found = kind.jobs.filter(state__in=UNFINISHED).aggregate(
        fresh=Count("pk", filter=fresh),
        old=Count("pk", filter=due & Q(backlog=True)),
        running=Count("pk", filter=Q(state=State.RUNNING)),
        held=Count("pk", filter=queue.held_back()),
        oldest_at=Min("queued_at", filter=fresh),
    )
    return QueueStanding(
        kind, found["fresh"], found["old"], found["running"], found["held"], found["oldest_at"]
    )


def failures(kind: queue.JobKind, clinic_id: UUID) -> QuerySet[Any]:
    jobs = kind.of_clinic(clinic_id) if kind.of_clinic else kind.jobs.none()
    return jobs.filter(state=State.FAILED).order_by("-finished_at")
