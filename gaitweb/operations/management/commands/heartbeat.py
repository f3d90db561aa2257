from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from gaitweb.jobs import queue


class Command(BaseCommand):
    help = "Fail if no worker has been heard from for a minute. For health checks and monitoring."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        if queue.is_stalled():
            raise CommandError(f"No worker is answering. {_advice()}")
        self.stdout.write("The workers are running.")


def _advice() -> str:
    if settings.REDIS_URL:
        return "Check Redis, the Celery worker and beat."
    return "Start or restart `gaitweb serve`, which runs the jobs, and read its log."
