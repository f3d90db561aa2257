"""One soak: an installation, its traffic, the kills, and the wait until all work has ended."""

import random
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import psycopg

from benchmarks import stack
from benchmarks.soak import checks, traffic
from benchmarks.soak.ledger import Ledger, Patient

VICTIMS = ("worker", "web", "redis", "database")
KILLS_AN_ERASURE = 4
KEPT_PATIENTS = 10
LONGEST_PAUSE_S = 0.5  # before a kill
QUICK_RECOVERY = {"GAITWEB_JOB_LEASE_S": "4", "GAITWEB_JOB_SWEEP_S": "0.5"}


@dataclass(frozen=True)
class Soak:
    site: stack.Installation
    postgres: stack.Postgres
    ledger: Ledger

    def connect(self) -> checks.Database:
        return psycopg.connect(self.site.environment["DATABASE_URL"], autocommit=True)

    def count(self, rows: str) -> int:
        with self.connect() as database:
            return database.execute(f"SELECT count(*) FROM {rows}").fetchall()[0][0]

    def problems(self) -> list[str]:
        with self.connect() as database:
            found = checks.problems(self.ledger, database)
        if deadlocks := self.postgres.process.log.read_text().count("deadlock detected"):
            found.append(f"PostgreSQL met {deadlocks} deadlocks.")
        return found


@contextmanager
def soaked(kills: int, seed: int, limit_s: float) -> Iterator[Soak]:
    """The installation afterwards, still running. The seed fixes the choices, but not the timing."""
    deadline_s = time.monotonic() + limit_s
    with ExitStack() as cleanup:
        # Only processes die here, so the system's cache outlives them. Syncing would only slow each restart.
        postgres = cleanup.enter_context(stack.postgres("fsync=off"))
        site = cleanup.enter_context(stack.installation(postgres.new_database(), 2, **QUICK_RECOVERY))
        site.start()
        soak = Soak(site, postgres, Ledger(_patients(site, KEPT_PATIENTS + kills // KILLS_AN_ERASURE)))
        with _streaming(soak, seed) as streams:
            _kill(soak, streams, kills, random.Random(seed), deadline_s)
        _wait(soak, lambda: not _unfinished(soak), "all work to end", deadline_s - time.monotonic())
        yield soak


def _patients(site: stack.Installation, count: int) -> list[Patient]:
    admin = site.new_admin()
    names = [f"Synthetic soak {number:04d}" for number in range(count)]
    ids = {name: admin.create("patients/", {"name": name})["id"] for name in names}
    return [Patient(pk, name, admin.new_phone(pk), admin.new_phone(pk)) for name, pk in ids.items()]


@contextmanager
def _streaming(soak: Soak, seed: int) -> Iterator[traffic.Traffic]:
    admin = soak.site.signed_in_admin("eraser", secrets.token_urlsafe())
    streams = traffic.Traffic(soak.ledger)
    senders: list[tuple[Callable[..., None], tuple[Any, ...]]] = [
        (traffic.upload_walks, ("first",)),
        (traffic.upload_walks, ("second",)),
        (traffic.push_recordings, ()),
        (traffic.erase_patients, (admin,)),
    ]
    with ThreadPoolExecutor(len(senders)) as threads:
        running = [
            threads.submit(send, streams, random.Random(f"{seed} {number}"), *arguments)
            for number, (send, arguments) in enumerate(senders)
        ]
        try:
            yield streams
        finally:
            streams.stopping.set()
    for sender in running:
        sender.result()


def _kill(soak: Soak, streams: traffic.Traffic, kills: int, chance: random.Random, deadline_s: float) -> None:
    """A victim is killed only once it has worked since its last start. The others may still be down."""
    # In shuffled rounds, so that one victim's start overlaps with the others' kills.
    rounds = (chance.sample(VICTIMS, len(VICTIMS)) for _ in range(kills))
    order = islice(chain.from_iterable(rounds), kills)
    with ThreadPoolExecutor(len(VICTIMS)) as threads:
        recoveries: dict[str, Future[None]] = {
            victim: threads.submit(_wait_for_work, soak, victim) for victim in VICTIMS
        }
        for number, victim in enumerate(order, 1):
            recoveries[victim].result()
            if time.monotonic() > deadline_s:
                raise TimeoutError(f"The time ran out after {number - 1} kills.")
            if number % KILLS_AN_ERASURE == 0:
                streams.erasures_due.release()
            time.sleep(chance.uniform(0, LONGEST_PAUSE_S))
            if victim == "database":
                soak.postgres.crash()
            else:
                soak.site.processes[victim].stop()
            soak.ledger.kills[victim] += 1
            recoveries[victim] = threads.submit(_recover, soak, victim)
        for recovery in recoveries.values():
            recovery.result()


def _recover(soak: Soak, victim: str) -> None:
    process = soak.postgres.process if victim == "database" else soak.site.processes[victim]
    stack.wait_for(lambda: _starts(process), f"the {victim} to start")
    _wait_for_work(soak, victim)


def _starts(process: stack.Process) -> bool:
    """`serve` refuses to start without its database, and is then started again, as a service would be."""
    try:
        process.start()
    except RuntimeError:
        if _lacked_its_database(process):
            return False
        raise
    return True


def _lacked_its_database(process: stack.Process) -> bool:
    last_line = process.log.read_text().rstrip().rpartition("\n")[2]
    return last_line.startswith("Gaitweb cannot use its database")


def _wait_for_work(soak: Soak, victim: str) -> None:
    if victim in ("web", "database"):
        before = len(soak.ledger.uploads)
        _wait(soak, lambda: len(soak.ledger.uploads) > before, f"an upload through the {victim}")
    else:
        analysed = f"recordings_analysis WHERE state = 'done' AND started_at > to_timestamp({time.time()})"
        _wait(soak, lambda: soak.count(analysed), f"an analysis through the {victim}")


def _wait(soak: Soak, condition: Callable[[], Any], what: str, timeout_s: float = 180) -> None:
    """A process that ends by itself once it has started is a failure."""

    def is_met() -> Any:
        for name, process in soak.site.processes.items():
            if process.has_ended_by_itself() and not _lacked_its_database(process):
                raise RuntimeError(f"The {name} ended by itself:\n{process.log.read_text()[-4000:]}")
        return condition()

    stack.wait_for(is_met, what, timeout_s)


def _unfinished(soak: Soak) -> int:
    """One query, and so one moment: each step queues the next in the transaction that ends it."""
    return soak.count(
        """(SELECT FROM recorder_push WHERE is_open
        UNION ALL SELECT FROM recorder_assembly WHERE state IN ('queued', 'running')
        UNION ALL SELECT FROM recordings_analysis WHERE state IN ('queued', 'running')) AS work"""
    )
