"""A heavy job's slow part in a process of its own, so that it cannot take an embedded server with it."""

import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import django

from gaitweb.jobs.worker_limits import give_way, limit_memory


def work(kind_name: str, job: Any, time_limit_s: float) -> Callable[[], None]:
    """What the kind's `work` returns or refuses with. A process that dies or overruns is an error."""
    done = subprocess.run(
        [sys.executable, "-m", __name__, kind_name],
        input=pickle.dumps(job),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        timeout=time_limit_s,
        check=True,
    )
    outcome = pickle.loads(done.stdout)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _main(kind_name: str) -> None:
    django.setup()
    from gaitweb.jobs import queue  # its models need Django to be set up

    give_way()
    limit_memory()
    try:
        with redirect_stdout(sys.stderr):
            outcome: object = queue.KINDS[kind_name].work(pickle.load(sys.stdin.buffer))
    except queue.JobFailed as refusal:
        outcome = refusal
    except Exception:  # Python would print its text, which can quote a patient's row
        logging.getLogger("gaitweb.jobs.apart").exception(
            "The process for a job of kind %s failed", kind_name
        )
        sys.exit(1)
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    _main(sys.argv[1])
