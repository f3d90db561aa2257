"""What a process that only runs jobs may take of the machine. Windows has neither limit."""

import os
import sys

from django.conf import settings


def give_way() -> None:
    """On shared cores, a phone or a clinician who waits for an answer comes before the queue."""
    if sys.platform != "win32":
        os.nice(10)


def limit_memory() -> None:
    """Past the limit a job gets a MemoryError and fails alone, instead of the machine running out."""
    if sys.platform != "win32":
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_DATA)
        if now == resource.RLIM_INFINITY or now > settings.WORKER_MEMORY_BYTES:
            resource.setrlimit(resource.RLIMIT_DATA, (settings.WORKER_MEMORY_BYTES, most))
