"""`POST patients/{id}/results/`."""

import json
import re

import pytest

from gaitweb.patients.models import Session
from gaitweb.recovery.typed_limits import LIMITS
from tests.support import ROOT

TUG = {"date": "2026-03-01", "test": "tug", "measure": "tug_duration_s", "value": 12.5}


def post(api, patient, body):
    return api.post(f"/api/v1/patients/{patient.pk}/results/", json.dumps(body), "application/json")


def test_trials_and_scores_show_in_that_day_s_session(api, patient):
    assert [post(api, patient, TUG | {"value": value}).status_code for value in (12, 13.0)] == [201, 201]
    patient.sessions.get().scores.create(scale="Pain", value=4)
    (session,) = api.get(f"/api/v1/patients/{patient.pk}/sessions/").json()["results"]
    (summary,) = session["summaries"]
    assert (session["date"], session["scores"]) == ("2026-03-01", {"Pain": 4})
    assert (summary["typed"], summary["metrics"], summary["recordings"]) == (
        True,
        {"tug_duration_s": 12.5},
        [],
    )


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"value": float("nan")}, "JSON"),
        ({"value": float("inf")}, "JSON"),
        ({"value": 10**400}, "too large"),
        ({"value": "NaN"}, "number"),
        ({"value": "12"}, "number"),
        ({"value": None}, "null"),
        ({"value": [12]}, "number"),
        ({"value": -12}, "between 3 and 300"),
        ({"test": "30cst", "measure": "chair_stand_count", "value": True}, "number"),
        ({"test": "30cst", "measure": "chair_stand_count", "value": 7.5}, "whole"),
        ({"measure": "speed_mps", "value": 1}, "tug_duration_s"),
        ({"test": "6mwt", "measure": "six_minute_distance_m", "value": 1.05}, "between 2 and 1100"),
        ({"test": "knee", "measure": "knee_flexion_left_deg", "pace": "fast"}, "no pace"),
        ({"test": "free_walk"}, "not a valid choice"),
        ({"timed_distance_m": 6}, "Only the time of a 10 m walk"),
        ({"test": "10mwt", "measure": "ten_metre_time_s", "timed_distance_m": 0}, "between 3 and 50"),
        ({"date": "2999-01-01"}, "future"),
        ({"date": "1 March"}, "YYYY-MM-DD"),
        ({"aide": "cane"}, "only these keys"),
    ],
)
def test_bad_input_is_refused_with_its_cause(api, patient, wrong, words):
    response = post(api, patient, TUG | wrong)
    assert response.status_code == 400
    assert words in response.json()["detail"]
    assert not Session.objects.exists()


@pytest.mark.parametrize("body", [[TUG], None, "tug", {}])
def test_a_body_that_is_no_result_is_refused(api, patient, body):
    assert post(api, patient, body).status_code == 400


def test_the_manual_gives_every_measure_s_range():
    rows = (ROOT / "docs/api.md").read_text().replace("−", "-").splitlines()
    for test, measures in LIMITS.items():
        for measure, limits in measures.items():
            (row,) = (row for row in rows if row.startswith(f"| `{test}` |") and f"`{measure}`" in row)
            assert f"{limits.least:g} to {limits.most:g}" in re.sub(r"(?<=\d),(?=\d)", "", row)
