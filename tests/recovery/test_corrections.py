"""A correction changes the analysis and the trends, and never the signal."""

import json
from datetime import date, datetime

import pytest
from django.urls import reverse

from analysis.readers import walk_json
from gaitweb.patients.models import Patient
from gaitweb.recordings import analyses, uploads
from gaitweb.recordings.models import Signal
from gaitweb.recovery.models import PatientStatus
from tests.walks import add_walk, run_jobs, synthetic_json


@pytest.fixture
def walk(patient):
    recording = add_walk(patient, placements=["lower_back"], day="2026-03-01")
    received = bytes(recording.signal.data)
    yield recording
    assert bytes(Signal.objects.get(pk=recording.pk).data) == received


def correct(pages, walk, **changes):
    form = {"started_at": "2026-03-01T10:00", "test": "free_walk", "pace": "comfortable", "aid": "none"}
    response = pages.post(
        reverse("recovery:correct", args=[walk.pk]), form | {"placement_0": "lower_back"} | changes
    )
    run_jobs()
    return response


def metrics(patient):
    return patient.summaries.get().metrics


def test_protocol_placement_distance_and_date(pages, patient, walk):
    correct(pages, walk, started_at="2026-04-02T09:00", test="10mwt", placement_0="bag", distance_m=9)
    summary = patient.summaries.get()
    assert (summary.date, summary.test, summary.placements) == (date(2026, 4, 2), "10mwt", "bag")
    assert (summary.speed_source, summary.metrics["distance_m"]) == ("measured", 9)
    assert (patient.sessions.count(), walk.analyses.count()) == (1, 2)


def test_only_a_walks_newest_run_can_make_it_a_problem(pages, patient, walk):
    correct(pages, walk, trim_end_s=2)
    assert PatientStatus.objects.get().problem_walk_id == walk.pk
    correct(pages, walk)
    assert PatientStatus.objects.get().problem_walk_id is None
    correct(pages, walk, trim_end_s=2)
    assert PatientStatus.objects.get().problem_walk_id == walk.pk


def test_a_trim_can_be_undone(pages, patient, walk):
    whole = metrics(patient)
    correct(pages, walk, trim_end_s=7)
    assert all(contact["t_s"] <= 7 for contact in analyses.standing(walk).result["contacts"])
    assert metrics(patient)["step_count"] < whole["step_count"]
    correct(pages, walk)
    assert metrics(patient) == whole


def test_a_trim_goes_by_the_mended_clock(pages, patient):
    document = synthetic_json(placements=["lower_back"], day="2026-03-01")
    stamps_s = document["sensors"][0]["time_s"]
    stamps_s[:] = [(t + 60) % 65.536 for t in stamps_s]
    walk = uploads.store(patient, walk_json.decode(json.dumps(document))).recording
    run_jobs()
    whole_s = [contact["t_s"] for contact in analyses.standing(walk).result["contacts"]]
    correct(pages, walk, trim_end_s=8)
    trimmed_s = [contact["t_s"] for contact in analyses.standing(walk).result["contacts"]]
    assert trimmed_s[:8] == pytest.approx(whole_s[:8], abs=0.05)
    assert 67 < trimmed_s[-1] <= 68 < whole_s[-1]


def test_a_trim_that_leaves_nothing_is_refused(pages, walk):
    assert "at least 2 seconds" in correct(pages, walk, trim_start_s=11.5).text


def test_excluding_and_including(pages, patient, walk):
    pages.post(reverse("recovery:exclude", args=[walk.pk]), {"reason": "Tripped"})
    assert not patient.summaries.exists()
    pages.post(reverse("recovery:include", args=[walk.pk]))
    assert patient.summaries.count() == 1


def test_moving_to_the_right_patient_but_never_to_another_clinic(pages, patient, walk, outsider):
    stranger = Patient.objects.create(clinic=outsider.clinic, name="Stranger")
    assert pages.post(reverse("studies:move_walk", args=[walk.pk, stranger.pk])).status_code == 404
    other = Patient.objects.create(clinic=patient.clinic, name="Other")
    pages.post(reverse("studies:move_walk", args=[walk.pk, other.pk]))
    run_jobs()
    assert (patient.sessions.count(), other.summaries.count()) == (0, 1)


def test_a_corrected_height_changes_a_modelled_speed(pages, patient, walk):
    before = metrics(patient)["speed_mps"]
    pages.post(reverse("recovery:edit", args=[patient.pk]), {"name": patient.name, "height_m": 1.5})
    run_jobs()
    assert metrics(patient)["speed_mps"] < 0.95 * before


def test_sensors_without_a_common_clock_stay_so_when_stored(patient):
    result = analyses.standing(add_walk(patient, synchronised=False)).result
    assert "clock" in result["withheld"]["step_time_asymmetry_pct"]


def test_the_page_says_a_fault_once_at_its_top_and_once_for_all_methods(pages, patient):
    document = synthetic_json(placements=["lower_back"])
    acc = document["sensors"][0]["acc"]
    acc.update({axis: [1.3 * value for value in acc[axis]] for axis in "xyz"})
    walk = uploads.store(patient, walk_json.decode(json.dumps(document))).recording
    run_jobs()
    assert pages.get(walk.get_absolute_url()).text.count("Gravity reads 1.3") == 3  # and beside the measures


@pytest.mark.parametrize("started_at", ["2025-10-26T00:30:00Z", "2025-10-26T01:30:00Z"])
def test_a_walk_in_the_hour_that_comes_twice_can_be_corrected_and_keeps_its_time(pages, patient, started_at):
    patient.clinic.time_zone = "Europe/London"
    patient.clinic.save()
    moment = datetime.fromisoformat(started_at)
    walk = add_walk(patient, placements=["lower_back"], started_at=moment)
    assert correct(pages, walk, started_at="2025-10-26T01:30", aid="cane").status_code == 302
    walk.refresh_from_db()
    assert (walk.started_at, walk.aid) == (moment, "cane")
    correct(pages, walk, started_at="2025-10-26T01:45")
    walk.refresh_from_db()
    assert walk.started_at == datetime.fromisoformat("2025-10-26T00:45:00Z")
    assert "no such time" in correct(pages, walk, started_at="2026-03-29T01:30").text
