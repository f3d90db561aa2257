"""Claiming, running and recovering jobs. The thread and the Celery worker both call `run_next`.

A job's row is locked after its patient's (see `patients.services`). So it is changed either through `_end`,
or by one statement outside any transaction, with no other lock.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from gaitweb.jobs import broker, events
from gaitweb.jobs.models import Heartbeat, Job, State

logger = logging.getLogger(__name__)

# How many sweeps a job is held back after its first, second and third error: 5 s, 30 s and 3 min by default.
BACK_OFF_SWEEPS = (1, 6, 36)
MAX_ATTEMPTS = len(BACK_OFF_SWEEPS) + 1


class JobFailed(Exception):
    """Trying again cannot help. The message is shown to the user."""


@dataclass(frozen=True)
class JobKind:
    name: str
    model: type[Job]
    # Does the slow part outside any transaction, and returns the function that saves what it found.
    # That function runs in the transaction that marks the job done, and only for the current attempt.
    work: Callable[[Any], Callable[[], None]]
    time_limit_s: float
    on_failure: Callable[[Any], None] = lambda job: None
    # For the status page: the kind's name, and the jobs whose failure a clinic's admin should see.
    label: Any = ""
    of_clinic: Callable[[UUID], QuerySet[Any]] | None = None
    # Takes the locks that come before the job's row, for the function that saves and for `on_failure`.
    # False if they turned out to be the wrong ones: the queue then lets go of them, and calls it again.
    lock: Callable[[Any], bool] = lambda job: True
    # Without Celery, such a job works in a process of its own. What `work` returns must then pickle.
    is_heavy: Callable[[Any], bool] = lambda job: False
    arrived: threading.Event = field(default_factory=threading.Event)

    @property
    def jobs(self) -> QuerySet[Job]:
        return self.model._default_manager.all()


KINDS: dict[str, JobKind] = {}


def register(kind: JobKind) -> None:
    KINDS[kind.name] = kind


def wake(kind: JobKind) -> None:
    """Tell a worker that a job waits, once the current transaction commits. The sweep covers a lost call."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: broker.publish(kind.name, kind.time_limit_s))
    else:
        transaction.on_commit(kind.arrived.set)


def run_next(kind: JobKind) -> bool:
    """Run the job that has waited longest. False if none waits."""
    job = claim(kind)
    if job is None:
        return False
    try:
        with _unless_erased(kind, job):
            _run(kind, job)
    except Exception as error:
        logger.exception("Attempt %d at %s %s failed", job.attempts, kind.name, job.pk)
        reason = f"It stopped with an internal error ({type(error).__name__})."
        _retry_or_fail(kind, job, reason, back_off=True)
    return True


def held_back() -> Q:
    """Queued after an error, and not yet due. A queued job has no lease, so that column holds the time."""
    return Q(state=State.QUEUED, lease_until__gt=timezone.now()) & ~Q(error="")


def claim(kind: JobKind) -> Job | None:
    waiting = _due(kind)
    while job := waiting.order_by("backlog", "queued_at").first():
        # Of the workers that saw this row, the conditional update lets one through.
        if waiting.filter(pk=job.pk, attempts=job.attempts).update(
            state=State.RUNNING,
            attempts=F("attempts") + 1,
            started_at=timezone.now(),
            lease_until=_lease_end(),
            error="",
        ):
            job.attempts += 1
            return job
    return None


def sweep() -> None:
    """Take back the jobs of workers that died, and call workers to jobs that fell due or were missed."""
    for kind in KINDS.values():
        take_back(kind)
        if _due(kind).exists():
            wake(kind)
    Heartbeat.objects.update_or_create(pk=1, defaults={"at": timezone.now()})
    events.swept.send(None)


def take_back(kind: JobKind) -> None:
    for job in kind.jobs.filter(state=State.RUNNING, lease_until__lt=timezone.now()):
        # Waiting for the lease to run out was its back-off.
        _retry_or_fail(kind, job, "Its worker stopped, or ran out of time or memory.", back_off=False)


def last_heartbeat() -> datetime | None:
    return Heartbeat.objects.values_list("at", flat=True).first()


def is_stalled() -> bool:
    """Whether the workers have been silent for long enough to tell users."""
    at = last_heartbeat()
    return at is None or (timezone.now() - at).total_seconds() > max(60, 4 * settings.JOB_SWEEP_S)


def retry(kind: JobKind, job: Job) -> None:
    """Give a failed job a fresh set of attempts."""
    failed = kind.jobs.filter(pk=job.pk, state=State.FAILED)
    if failed.update(state=State.QUEUED, attempts=0, queued_at=timezone.now(), finished_at=None, error=""):
        wake(kind)


def _due(kind: JobKind) -> QuerySet[Job]:
    return kind.jobs.filter(state=State.QUEUED).exclude(held_back())


def _run(kind: JobKind, job: Job) -> None:
    try:
        with _renewing_lease(kind, job):
            save = kind.work(job)
        _end(kind, job, State.DONE, "", save)
    except JobFailed as error:
        _fail(kind, job, str(error))


def _attempt(kind: JobKind, job: Job) -> QuerySet[Job]:
    """The job's row, unless this attempt has been given up on."""
    return kind.jobs.filter(pk=job.pk, state=State.RUNNING, attempts=job.attempts)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_S)


def _retry_or_fail(kind: JobKind, job: Job, reason: str, *, back_off: bool) -> None:
    if job.attempts >= MAX_ATTEMPTS:
        with _unless_erased(kind, job):
            _fail(kind, job, f"{reason} It was tried {job.attempts} times.")
        return
    due_at = None
    if back_off:
        due_at = timezone.now() + timedelta(seconds=settings.JOB_SWEEP_S * BACK_OFF_SWEEPS[job.attempts - 1])
    _attempt(kind, job).update(state=State.QUEUED, error=reason, lease_until=due_at)


def _fail(kind: JobKind, job: Job, reason: str) -> None:
    _end(kind, job, State.FAILED, reason, partial(kind.on_failure, job))


def _end(kind: JobKind, job: Job, state: State, error: str, then: Callable[[], None]) -> None:
    while True:
        with transaction.atomic():
            if kind.lock(job):
                if _attempt(kind, job).update(state=state, finished_at=timezone.now(), error=error):
                    then()
                return


@contextmanager
def _unless_erased(kind: JobKind, job: Job) -> Iterator[None]:
    """An erasure takes a job's row with everything that it reads. An error after that is no fault."""
    try:
        yield
    except Exception:
        if kind.jobs.filter(pk=job.pk).exists():
            raise


@contextmanager
def _renewing_lease(kind: JobKind, job: Job) -> Iterator[None]:
    """Keep a short lease alive, so that a dead worker is noticed soon and a slow job is left alone."""
    finished = threading.Event()
    deadline = time.monotonic() + kind.time_limit_s

    def renew() -> None:
        while not finished.wait(settings.JOB_LEASE_S / 4) and time.monotonic() < deadline:
            with suppress(DatabaseError):
                _attempt(kind, job).update(lease_until=_lease_end())
            connection.close()

    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
