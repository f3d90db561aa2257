"""Workers as threads of the web server, for an installation without Redis."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django.conf import settings
from django.db import close_old_connections

from gaitweb.jobs import apart, queue
from gaitweb.jobs.models import Job

logger = logging.getLogger(__name__)


def start() -> None:
    """One thread per kind of job, so that a long export never holds up an analysis, and one to sweep."""
    turns: dict[str, Callable[[], None]] = {name: partial(_work, kind) for name, kind in queue.KINDS.items()}
    for name, turn in (turns | {"sweep": _sweep}).items():
        threading.Thread(target=_repeat, args=[turn], name=name, daemon=True).start()


def _repeat(turn: Callable[[], None]) -> None:
    while True:
        try:
            close_old_connections()
            turn()
        except Exception:
            logger.exception("A background thread met an error and will go on")
            time.sleep(1)


def _work(kind: queue.JobKind) -> None:
    kind.arrived.clear()
    if not queue.run_next(replace(kind, work=partial(_here_or_apart, kind))):
        kind.arrived.wait()


def _here_or_apart(kind: queue.JobKind, job: Job) -> Callable[[], None]:
    return apart.work(kind.name, job, kind.time_limit_s) if kind.is_heavy(job) else kind.work(job)


def _sweep() -> None:
    queue.sweep()
    time.sleep(settings.JOB_SWEEP_S)
