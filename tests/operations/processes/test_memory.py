"""A real server under a cap on its memory."""

import json
import sys
from pathlib import Path
from subprocess import CalledProcessError

import pytest

from analysis.readers import walk_json
from analysis.simulate import Walker, simulate
from benchmarks import large, memory, stack
from gaitweb.jobs import apart
from tests.services import finished, installed
from tests.support import missing


@pytest.fixture(scope="module")
def clinic(request):
    if sys.platform != "linux":
        missing("reads a process's memory as Linux shows it")
    with installed(request, "embedded") as site:
        site.start()
        yield large.clinic_of(site)


@pytest.fixture(scope="module")
def web(clinic):
    process = large.memory_of(clinic.site.processes["web"])
    process.cap(600)
    return process


def test_three_uploads_past_a_limit_at_once_get_413_and_cost_little_by_every_way_in(clinic, web):
    found = {name: (statuses, grown_mb < 300) for name, statuses, grown_mb in memory.refusals(clinic, web)}
    assert len(found) == 9
    assert found == dict.fromkeys(found, ([413] * 3, True))


def test_a_long_walk_is_analysed_drawn_and_exported_outside_the_server(clinic, web):
    def children_ticks():
        return sum(map(int, Path(f"/proc/{web.pid}/stat").read_text().rpartition(")")[2].split()[13:15]))

    def analysed(minutes):
        walk = simulate(Walker(1.1), ["left_foot", "right_foot"], duration_s=60 * minutes, rate_hz=50).walk
        status, answer = clinic.post_files(
            clinic.api_path, {"a.json": walk_json.encode(walk_json.to_document(walk))}
        )
        assert status == 201
        recording = finished(clinic.admin, json.loads(answer)["id"])
        assert recording["result"]["metrics"]["speed_mps"] == pytest.approx(1.1, abs=0.05)
        assert b"data-zoom-url" in clinic.send("GET", f"/walks/{recording['id']}/")[1]

    before = children_ticks()
    analysed(1)
    assert children_ticks() == before
    analysed(31)
    assert children_ticks() > before

    before = children_ticks()
    study = clinic.admin.create("studies/", {"name": "Synthetic study"})["id"]
    enrolment = {"patient": clinic.patient_id, "group": "A", "consented_on": "2026-01-01"}
    clinic.admin.create(f"studies/{study}/enrolments/", enrolment)
    export = clinic.admin.send("POST", f"studies/{study}/exports/", {"format": "bids"})[1]["id"]
    stack.wait_for(lambda: clinic.admin.get(f"exports/{export}/")["status"] == "done", "the export")
    assert b"_motion.tsv" in clinic.admin.get(f"exports/{export}/download/")
    assert children_ticks() > before


def test_a_process_that_fails_is_an_error_and_logs_no_text_of_it(capfd):
    with pytest.raises(CalledProcessError):
        apart.work("analysis", "Synthetic Name", 120)
    logged = capfd.readouterr().err
    assert "builtins.AttributeError" in logged
    assert "has no attribute" not in logged
