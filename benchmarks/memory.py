"""The web process's memory, under a cap, for uploads past the limits and for the longest walk allowed."""

import argparse
import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import median

from benchmarks import large, stack
from benchmarks.load import wait_for_result

AT_ONCE = 3
CAP_MB = 2000
PAGE_REPEATS = 9


def refusals(clinic: large.Clinic, web: large.Memory) -> Iterator[tuple[str, list[int], float]]:
    """For each kind of upload: the statuses of three at once, and by how many megabytes the server grew."""
    for name, send in large.past_the_limits(clinic):
        before_mb = web.reset_peak()
        with ThreadPoolExecutor(AT_ONCE) as senders:
            answers = [senders.submit(send) for _ in range(AT_ONCE)]
        yield name, [answer.result()[0] for answer in answers], web.peak_mb() - before_mb


def _page_ms(clinic: large.Clinic, path: str) -> str:
    times_ms = []
    for _ in range(PAGE_REPEATS):
        start_s = time.perf_counter()
        if (status := clinic.send("GET", path)[0]) != 200:
            raise RuntimeError(f"{path} answered {status}.")
        times_ms.append(1000 * (time.perf_counter() - start_s))
    return f"{median(times_ms):.0f} ms, at most {max(times_ms):.0f}"


def _longest(clinic: large.Clinic, web: large.Memory) -> None:
    for name, files in large.hours_of_seven():
        web.reset_peak()
        start_s = time.perf_counter()
        status, answer = clinic.post_files(clinic.api_path, files)
        if status != 201:
            raise RuntimeError(f"{name} answered {status}: {answer!r}")
        print(f"{name}: {time.perf_counter() - start_s:.0f} s, {web.peak_mb():.0f} MB", end="; ")
        walk = json.loads(answer)["id"]
        wait_for_result(clinic.admin, walk, every_s=1)
        pages = {"page": "", "zoom": "zoom/?from_s=600&to_s=620", "Correct": "correct/"}
        times = (f"{page} {_page_ms(clinic, f'/walks/{walk}/{path}')}" for page, path in pages.items())
        print(f"{web.peak_mb():.0f} MB once analysed", *times, sep="; ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memory", description=__doc__)
    parser.add_argument(
        "--embedded", action="store_true", help="SQLite and a thread, not PostgreSQL and Celery"
    )
    args = parser.parse_args()
    with ExitStack() as cleanup:
        url = "" if args.embedded else cleanup.enter_context(stack.postgres()).new_database()
        site = cleanup.enter_context(stack.installation(url, 0 if args.embedded else 1))
        site.start()
        clinic, web = large.clinic_of(site), large.memory_of(site.processes["web"])
        web.cap(CAP_MB)
        for name, statuses, grown_mb in refusals(clinic, web):
            print(f"{name}, {AT_ONCE} at once: {statuses}, {grown_mb:.0f} MB more", flush=True)
        _longest(clinic, web)


if __name__ == "__main__":
    main()
