"""What each release stored still opens, and every public name that it had is still there."""

import gzip
import json
import runpy
import sqlite3
import subprocess
import sys
from contextlib import closing
from uuid import UUID

import psycopg
import pytest

from benchmarks.stack import Api, clean_environment
from tests.services import finished, installed
from tests.support import ROOT, shared
from tests.walks import synthetic_json

pytestmark = pytest.mark.services


def test_the_promises_hold_against_every_release():
    command = [sys.executable, shared("checks", "release.py")]
    done = subprocess.run(command, cwd=ROOT, env=clean_environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert ", 0 broken" in done.stdout


@pytest.mark.parametrize("way", ["in place", "restored"])
def test_every_release_gives_its_answers_on_postgresql(request, tmp_path, way):
    differences = runpy.run_path(str(shared("checks", "release.py")))["differences"]
    releases = sorted(shared("releases").glob("*/"))
    assert releases
    for release in releases:
        kept = json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))
        stored = tmp_path / f"{release.name}.backup"
        stored.write_bytes(gzip.decompress((release / "database.gz").read_bytes()))
        with installed(request, "celery") as site:
            if way == "in place":
                leave_as_released(site, stored)
            else:
                done = site.run("restore", str(stored))
                assert done.returncode == 0, done.stderr
            site.start()
            clients = {who: Api(site.port, token) for who, token in kept["tokens"].items()}
            for who, path, then in kept["answers"]:
                assert differences(then, clients[who].get(path), f"{release.name}: {path}") == []
            assert_it_carries_on(site, clients["admin"], tmp_path / f"{release.name}.upgraded")


def leave_as_released(site, stored):
    """The site's database gets the release's migrations, tables and rows, and nothing later."""
    command = [sys.executable, "-m", "tests.operations.processes.released_postgresql", stored]
    subprocess.run(command, cwd=ROOT, env=site.environment, check=True)
    with (
        closing(sqlite3.connect(stored)) as sqlite,
        psycopg.connect(site.environment["DATABASE_URL"]) as postgresql,
    ):
        then = contents(
            sqlite, "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        )
        assert contents(postgresql, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == then


def contents(database, list_tables):
    """The migrations, and each table's columns and number of rows."""
    tables = {}
    for (table,) in database.execute(list_tables).fetchall():
        rows = database.execute(f"SELECT * FROM {table}")
        tables[table] = {column[0] for column in rows.description}, len(rows.fetchall())
    return set(database.execute("SELECT app, name FROM django_migrations")), tables


def assert_it_carries_on(site, api, backup):
    """New rows find free keys, every old signal opens, and the next backup can be made."""
    phone = api.new_phone(api.get("patients/")["results"][0]["id"])
    assert finished(phone, phone.create("recordings/", synthetic_json())["id"])["status"] == "done"
    for command in ("reanalyse", "--all"), ("backup", str(backup)):
        done = site.run(*command)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_the_upgrade_judges_everyone_and_opens_alerts_for_present_declines_only(request, tmp_path, mode):
    release, backup = shared("releases", "b76cdb3"), tmp_path / "old.backup"
    token = json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))["tokens"]["admin"]
    backup.write_bytes(gzip.decompress((release / "database.gz").read_bytes()))
    with closing(sqlite3.connect(backup)) as database, database:
        fallen, recovered = plant_courses(database)
        (misdated,) = database.execute(
            "SELECT id FROM recordings_recording WHERE corrected_at IS NULL"
        ).fetchone()
        database.execute(
            "UPDATE recordings_recording SET started_at = '2099-01-01 10:00:00' WHERE id = ?", [misdated]
        )
    with installed(request, mode) as site:
        assert site.run("restore", str(backup)).returncode == 0
        site.start()
        api = Api(site.port, token)
        told = {
            UUID(one["id"]).hex: api.get(f"patients/{one['id']}/course/")
            for one in api.get("patients/")["results"]
        }
        assert (told[fallen]["status"], [one["state"] for one in told[fallen]["alerts"]]) == (
            "declining",
            ["open"],
        )
        assert (told[recovered]["alerts"], "speed" in told[recovered]["sentence"]) == ([], True)
        assert all(bool(one["alerts"]) == (one["status"] == "declining") for one in told.values())
        stored = api.get(f"recordings/{UUID(misdated)}/")
        assert stored["started_at"] == stored["doubted_at"] == "2099-01-01T10:00:00Z"


def plant_courses(database):
    """Two patients of the release lose most of their speed for a day: one at the end, and one before it."""
    longest = (
        "SELECT patient_id FROM recovery_sessionmetrics GROUP BY 1 ORDER BY count(DISTINCT date) DESC, 1"
    )
    patients = [patient for (patient,) in database.execute(longest).fetchmany(2)]
    for patient, from_end in zip(patients, (0, 1), strict=True):
        own = "SELECT id, date, walks FROM recovery_sessionmetrics WHERE patient_id = ?"
        rows = database.execute(own, [patient]).fetchall()
        slow_on = sorted({on for _, on, _ in rows}, reverse=True)[from_end]
        for pk, on, walks in rows:
            walks = {walk_id: {"speed_mps": 0.3 if on == slow_on else 1.0} for walk_id in json.loads(walks)}
            database.execute(
                "UPDATE recovery_sessionmetrics SET walks = ? WHERE id = ?", [json.dumps(walks), pk]
            )
    return patients
