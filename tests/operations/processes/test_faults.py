"""Processes are killed while uploads stream in. No acknowledged walk may be lost, or counted twice."""

import http.client
import json
import sqlite3
import subprocess
import sys
import threading
from collections import defaultdict
from contextlib import closing, contextmanager, suppress
from statistics import fmean

import psycopg
import pytest

from benchmarks.soak import checks
from benchmarks.soak.run import soaked
from benchmarks.stack import wait_for
from tests.services import finished, installed
from tests.support import ROOT, program
from tests.walks import synthetic_json

pytestmark = pytest.mark.services


class Phone(threading.Thread):
    """Uploads walk after walk, and like a real phone sends each again until it is acknowledged."""

    def __init__(self, api):
        super().__init__(daemon=True)
        self.api, self.acknowledged, self.refusals, self.stopping = api, [], [], threading.Event()
        self.walks = [synthetic_json(0.7 + 0.1 * n, day=f"2026-03-0{1 + n % 3}", seed=n) for n in range(5)]

    def run(self):
        pending = False
        while pending or not self.stopping.is_set():
            pending, number = True, len(self.acknowledged)
            with suppress(OSError, http.client.HTTPException):
                walk = self.walks[number % len(self.walks)] | {"upload_id": str(number)}
                status, answer = self.api.send("POST", "recordings/", walk)
                if status in (200, 201):
                    self.acknowledged.append(answer["id"])
                    pending = False
                elif status < 500:
                    self.refusals.append(answer)
                    return
            threading.Event().wait(0.2)

    def goes_on(self, uploads=4):
        wanted = len(self.acknowledged) + uploads
        wait_for(lambda: len(self.acknowledged) >= wanted or self.refusals, "more uploads")


def query(site, sql):
    url = site.environment["DATABASE_URL"]
    file = f"{site.environment['GAITWEB_DATA_DIR']}/gaitweb.sqlite3"
    with closing(psycopg.connect(url) if url else sqlite3.connect(file, timeout=30)) as connection:
        return connection.execute(sql).fetchall()


def count_jobs(site, condition):
    return query(site, f"SELECT count(*) FROM recordings_analysis WHERE {condition}")[0][0]


def kill_during_a_job(site, name, admin):
    """A long walk keeps the worker busy. If its job still ended before the kill, try again."""
    patient = admin.create("patients/", {"name": "Synthetic long walk"})["id"]
    walk = synthetic_json()
    for sensor in walk["sensors"]:
        sensor.pop("time_s", None)
        sensor["rate_hz"] = 100
        for channel in ("acc", "gyr"):
            sensor[channel] |= {axis: sensor[channel][axis] * 100 for axis in "xyz"}
    for attempt in range(5):
        body = json.dumps(walk | {"upload_id": f"long {attempt}"}).encode()
        recording = admin.create(f"patients/{patient}/recordings/", body)["id"]
        ours = f"replace(cast(recording_id AS text), '-', '') = '{recording.replace('-', '')}'"
        wait_for(lambda ours=ours: count_jobs(site, f"{ours} AND state != 'queued'"), "the job to start")
        site.processes[name].stop()
        was_running = count_jobs(site, f"{ours} AND state = 'running'")
        site.processes[name].start()
        if was_running:
            assert finished(admin, recording)["status"] == "done"
            assert count_jobs(site, f"{ours} AND attempts > 1") == 1
            return
    pytest.fail("never caught a job running")


@contextmanager
def streaming(request, mode):
    with installed(request, mode, GAITWEB_DEVICE_UPLOADS_PER_MINUTE="10000") as site:
        site.start()
        admin = site.new_admin()
        patient = admin.create("patients/", {"name": "Qzx synthetic"})["id"]
        phone = Phone(admin.new_phone(patient))
        phone.start()
        try:
            phone.goes_on()
            yield site, admin, phone
            phone.goes_on()
        finally:
            phone.stopping.set()
        phone.join(120)
        assert phone.refusals == []
        assert_whole(site, admin, patient, phone.acknowledged)


def assert_whole(site, admin, patient, acknowledged):
    by_day = defaultdict(dict)
    for recording_id in acknowledged:
        recording = finished(admin, recording_id)
        assert recording["status"] == "done"
        by_day[recording["started_at"][:10]][recording_id] = recording["result"]["metrics"]
    assert count_jobs(site, "is_current") == query(site, "SELECT count(*) FROM recordings_recording")[0][0]
    sessions = admin.get(f"patients/{patient}/sessions/")["results"]
    assert [session["date"] for session in sessions] == sorted(by_day)
    for session in sessions:
        (summary,), walks = session["summaries"], by_day[session["date"]]
        assert summary["recordings"] == sorted(walks)
        for key in ("speed_mps", "cadence_spm", "step_count"):
            assert summary["metrics"][key] == pytest.approx(fmean(m[key] for m in walks.values()), abs=1e-4)
    for process in site.processes.values():
        assert "Qzx" not in process.log.read_text()


def test_the_embedded_server_is_killed(request):
    with streaming(request, "embedded") as (site, admin, _):
        kill_during_a_job(site, "web", admin)


def test_the_celery_worker_and_the_web_server_are_killed(request):
    with streaming(request, "celery") as (site, admin, phone):
        kill_during_a_job(site, "worker", admin)
        phone.goes_on()
        site.processes["web"].stop()
        site.processes["web"].start()


def test_redis_stops_and_comes_back_empty(request):
    with streaming(request, "celery") as (site, _, phone):
        site.processes["redis"].stop()
        phone.goes_on(10)
        assert count_jobs(site, "state = 'queued'") > 0
        site.processes["redis"].start()


# When Redis dies, Celery can come to close a channel that holds a message after kombu has let go of its
# transport. Only chance brings that about in a whole worker, so the state is made here.
CLOSING_LATE = """
from gaitweb.celery import app

app.send_task("gaitweb.sweep")
connection = app.connection_for_read()
channel = connection.default_channel
print(channel.basic_get("celery").headers["task"])
connection.transport.client = None
channel.close()
"""


def test_a_worker_survives_closing_a_lost_connection_that_holds_a_message(request):
    with installed(request, "celery") as site:
        site.processes["redis"].start()
        command = [sys.executable, "-c", CLOSING_LATE]
        done = subprocess.run(command, env=site.environment, cwd=ROOT, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (0, "gaitweb.sweep\n"), done.stderr


def test_postgresql_crashes_and_restarts(request, postgres):
    with streaming(request, "celery") as (_, admin, _):
        postgres.crash()
        assert admin.send("GET", "/healthz")[0] == 503
        postgres.process.start()


UPLOAD = "SELECT id FROM recordings_recording WHERE source_format != 'sensor_logger' ORDER BY id LIMIT 1"
COPY = """
    CREATE TEMPORARY TABLE copy AS
    SELECT * FROM recordings_recording WHERE {} AND excluded_reason = '' LIMIT 1;
    UPDATE copy SET id = gen_random_uuid(), upload_key = 'planted';
    INSERT INTO recordings_recording SELECT * FROM copy
"""
# Each is undone before its foreign keys are checked.
PLANTED = {
    "Lost: walk": f"DELETE FROM recordings_recording WHERE id = ({UPLOAD})",
    "Lost: batches": "DELETE FROM recorder_batch",
    "Lost: the walk of": "UPDATE recorder_push SET recording_id = NULL",
    "was never acknowledged": COPY.format("source_format != 'sensor_logger'"),
    "counts beside": COPY.format("source_format = 'sensor_logger'"),
    "Not analysed": f"UPDATE recordings_analysis SET state = 'failed' WHERE recording_id = ({UPLOAD})",
    "Not erased": "UPDATE recorder_logger SET problem = '{name}'",
}


def test_a_short_soak_passes_and_notices_each_planted_fault(postgres):
    program("redis-server")
    with soaked(kills=4, seed=0, limit_s=600) as soak, soak.connect() as database:
        assert soak.problems() == []
        (erased,) = soak.ledger.erased
        for words, statement in PLANTED.items():
            with database.transaction(force_rollback=True):
                database.execute(statement.format(name=erased.name))
                assert words in " ".join(checks.problems(soak.ledger, database))
