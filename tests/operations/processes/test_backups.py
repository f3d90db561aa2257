import os
import sqlite3
import stat
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.stack import GAITWEB, Api, installation
from tests.services import finished, installed
from tests.support import program
from tests.walks import synthetic_json

pytestmark = pytest.mark.services


def answers(api):
    """All that the API says of the clinic's patients."""
    said = [patients := api.get("patients/")]
    for patient in patients["results"]:
        said.append(sessions := api.get(f"patients/{patient['id']}/sessions/"))
        summaries = (summary for session in sessions["results"] for summary in session["summaries"])
        said += [api.get(f"recordings/{pk}/") for summary in summaries for pk in summary["recordings"]]
    return said


@pytest.fixture(scope="module")
def saved(site, site_api, tmp_path_factory):
    """A backup made while serving, with what the API said then and a phone's token."""
    patient = site_api.create("patients/", {"name": "Synthetic Łucja 김", "height_m": 1.61})["id"]
    site_api.create(f"patients/{patient}/surgeries/", {"date": "2026-03-05"})
    phone = site_api.new_phone(patient)
    for seed, day in enumerate(["2026-03-01", "2026-03-01", "2026-04-01"]):
        finished(phone, phone.create("recordings/", synthetic_json(day=day, seed=seed))["id"])
    path = tmp_path_factory.mktemp("backups") / "one.backup"
    done = site.run("backup", str(path))
    assert done.returncode == 0, done.stderr
    return path, answers(site_api), phone.token


def test_a_backup_restores_on_the_other_database_to_the_same_answers(request, site, site_api, saved):
    path, before, phone_token = saved
    with installed(request, "embedded" if site.environment["DATABASE_URL"] else "celery") as copy:
        done = copy.run("restore", str(path))
        assert "Patients: 1, walks: 3" in done.stdout, done.stderr
        copy.start()
        assert answers(Api(copy.port, site_api.token)) == before
        phone = Api(copy.port, phone_token)
        assert phone.send("POST", "recordings/", synthetic_json(day="2026-03-01", seed=0))[0] == 200
        assert finished(phone, phone.create("recordings/", synthetic_json(seed=9))["id"])["status"] == "done"
        assert "Done." in copy.run("reanalyse", "--all").stdout  # the signals came along, too


def test_nothing_is_overwritten(site, saved):
    path, *_ = saved
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert "exists" in site.run("backup", str(path)).stderr
    assert "holds data" in site.run("restore", str(path)).stderr


def test_a_cut_off_or_newer_backup_is_refused(saved, tmp_path):
    whole, cut, newer = saved[0].read_bytes(), tmp_path / "cut", tmp_path / "newer"
    cut.write_bytes(whole[: len(whole) // 2])
    newer.write_bytes(whole)
    with closing(sqlite3.connect(newer)) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (9999, 'patients', '9999_later', '2030-01-01')"
        )
    with installation() as empty:
        assert "damaged" in empty.run("restore", str(cut)).stderr
        assert "newer release" in empty.run("restore", str(newer)).stderr
        assert empty.run("restore", str(saved[0])).returncode == 0


def restore_unprivileged(site, argument, **options):
    """As in the container, no capability overrides a file's permissions, not even for root."""
    drop = [program("setpriv"), "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    command = [*drop, *GAITWEB, "restore", argument]
    return subprocess.run(command, env=site.environment, capture_output=True, **options)


def test_a_backup_that_gaitweb_may_not_open_restores_from_standard_input(request, site, saved, tmp_path):
    whole, locked = saved[0].read_bytes(), tmp_path / "locked.backup"
    locked.write_bytes(whole)
    locked.chmod(0)
    with installed(request, "celery" if site.environment["DATABASE_URL"] else "embedded") as empty:
        (line,) = restore_unprivileged(empty, locked).stderr.decode().splitlines()
        assert f"may not read {locked}" in line
        assert "gaitweb restore - <" in line
        cut = restore_unprivileged(empty, "-", input=whole[: len(whole) // 2])
        assert b"The standard input is damaged" in cut.stderr
        done = restore_unprivileged(empty, "-", input=whole)
        assert b"Patients: 1, walks: 3" in done.stdout, done.stderr
        assert not list(Path(empty.environment["GAITWEB_DATA_DIR"]).glob("restore-*"))


def test_a_restore_with_nothing_to_read_says_so(tmp_path):
    keyboard, terminal = os.openpty()
    with installation() as empty, os.fdopen(keyboard), os.fdopen(terminal):
        assert "No such file" in empty.run("restore", str(tmp_path / "absent")).stderr
        assert "standard input is empty" in empty.run("restore", "-").stderr
        assert b"is a terminal" in restore_unprivileged(empty, "-", stdin=terminal, timeout=120).stderr
