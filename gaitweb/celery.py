"""The Celery application: `celery -A gaitweb worker` and `celery -A gaitweb beat`."""

import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.db.backends.signals import connection_created
from kombu.transport import redis

from gaitweb import garbage
from gaitweb.jobs.broker import SWEEP_TASK
from gaitweb.jobs.worker_limits import give_way, limit_memory

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")
if not settings.REDIS_URL:
    raise SystemExit("Celery needs REDIS_URL. Without Redis, `gaitweb serve` runs the jobs itself.")

# Messages need no putting back, since the sweep sends new ones. When Redis dies while the worker holds one,
# kombu 5.7 tries that on the closed connection, and its AttributeError ends the worker.
redis.Channel.do_restore = False

app = Celery("gaitweb", broker=settings.REDIS_URL, include=["gaitweb.jobs.tasks"])
app.conf.update(
    CELERY_DB_REUSE_MAX=10_000,  # or Celery reconnects to the database for every task
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_max_memory_per_child=settings.WORKER_MEMORY_BYTES // 1024 // 4,  # KiB; then it is replaced
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_scheduler="celery.beat:Scheduler",  # in memory: there is nothing to remember
    beat_schedule={
        "sweep": {"task": SWEEP_TASK, "schedule": settings.JOB_SWEEP_S, "options": {"expires": 60}},
    },
)


@signals.setup_logging.connect
def _keep_django_logging(**_: Any) -> None:
    """Having a receiver stops Celery from adding its handlers, which would print exceptions' text."""


@signals.worker_process_init.connect
def _prepare_worker(**_: Any) -> None:
    give_way()
    limit_memory()
    garbage.settle()
    connection_created.connect(_commit_without_waiting)


def _commit_without_waiting(connection: Any, **_: Any) -> None:
    """A worker acknowledges nothing: jobs whose commit is lost in a crash of the database run again."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET synchronous_commit TO off")
