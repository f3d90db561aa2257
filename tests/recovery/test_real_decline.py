"""Real pocket walks through the API: a normal pace before surgery, and a slow one seven months after."""

import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from gaitweb.operations.upgrade import upgrade
from gaitweb.recordings.models import Analysis
from gaitweb.recovery import history, surgeries
from gaitweb.recovery.models import PatientStatus
from tests.recovery.made_up import course, days_ago, listed, refresh
from tests.support import shared_walk
from tests.walks import run_jobs, synthetic_json

SURGERY_DAYS = 213


def send(phone, walk, **changes):
    answer = phone.post("/api/v1/recordings/", walk | changes, content_type="application/json")
    assert answer.status_code == 201, answer.text
    run_jobs()
    return answer.json()["id"]


def real(person, pace, placement="right_pocket", measured=False):
    walk = shared_walk("sle_distance", f"{person}_short_{pace}")
    walk["sensors"][0]["placement"] = placement
    return walk if measured else {key: value for key, value in walk.items() if key != "distance_m"}


def at(days, clock="10:00"):
    return f"{days_ago(days)}T{clock}:00Z"


@pytest.fixture
def operated(api, patient):
    body = {"date": str(days_ago(SURGERY_DAYS)), "kind": "total_knee"}
    assert (
        api.post(f"/api/v1/patients/{patient.pk}/surgeries/", body, "application/json").json()["kind"]
        == "total_knee"
    )
    return patient


@pytest.mark.parametrize("person", ["p01", "p10", "p11"])
@pytest.mark.parametrize(
    "before_at, after_at, how",
    [
        pytest.param(at(220), at(1), {}, id="the same pocket"),
        pytest.param(at(220), at(1), {"placement": "left_pocket"}, id="the other pocket"),
        pytest.param(at(220), at(1), {"measured": True}, id="with a distance"),
        pytest.param(at(SURGERY_DAYS, "07:00"), at(1), {}, id="baseline on the morning of surgery"),
        pytest.param(at(220), at(-304), {}, id="clock ten months ahead"),
        pytest.param(at(220), "2001-01-01T00:05:00Z", {}, id="clock in 2001"),
    ],
)
def test_it_is_declining_with_an_alert(api, phone, operated, person, before_at, after_at, how):
    send(phone, real(person, "normal"), started_at=before_at)
    send(phone, real(person, "slow", **how), started_at=after_at)
    told = course(api, operated)
    assert (told["status"], [alert["state"] for alert in told["alerts"]]) == ("declining", ["open"])
    assert told["sentence"].endswith("before surgery.")


def test_a_measured_walk_keeps_what_its_sensors_alone_found(api, phone):
    plain, measured = (
        api.get(
            f"/api/v1/recordings/{send(phone, real('p09', 'normal', measured=how), upload_id=str(how))}/"
        ).json()["result"]
        for how in (False, True)
    )
    assert (
        measured["sensed"]["metrics"]["speed_mps"]
        == plain["metrics"]["speed_mps"]
        != measured["metrics"]["speed_mps"]
    )
    assert (measured["sensed"]["speed_source"], plain["sensed"]) == ("modelled", None)


@pytest.mark.parametrize(
    "hours_ahead, believed", [(23, True), (25, False), (-24 * 729, True), (-24 * 731, False)]
)
def test_a_phones_unlikely_date_gives_way_to_the_time_of_receipt(api, phone, hours_ahead, believed):
    stated = (timezone.now() + timedelta(hours=hours_ahead)).isoformat()
    stored = api.get(f"/api/v1/recordings/{send(phone, synthetic_json(), started_at=stated)}/").json()
    assert (stored["dated_by_receipt"], stored["doubted_at"] is None) == (not believed, believed)
    assert (stored["started_at"][:19] == stated[:19]) == believed


def test_staff_are_asked_until_they_confirm_or_correct(pages, phone, patient):
    one, other = (
        send(phone, synthetic_json(placements=["pocket"], seed=n), started_at=at(-300)) for n in (0, 1)
    )
    assert "Are these dates right?" in pages.get(patient.get_absolute_url()).text
    pages.post(reverse("recovery:confirm_dates", args=[patient.pk]), {"walk": one})
    assert listed(pages, show="attention") == [patient.name]
    form = {"test": "free_walk", "pace": "comfortable", "aid": "none", "placement_0": "pocket"}
    path = reverse("recovery:correct", args=[other])
    assert "in the future" in pages.post(path, form | {"started_at": at(-300)[:16]}).text
    pages.post(path, form | {"started_at": at(3)[:16]})
    assert listed(pages, show="attention") == []


def test_staff_may_load_old_walks_but_not_future_ones(api, patient):
    for seed, day in enumerate(["2001-01-01", days_ago(-300)]):
        api.post(
            f"/api/v1/patients/{patient.pk}/recordings/",
            synthetic_json(day=day, seed=seed),
            "application/json",
        )
    stored = patient.recordings.order_by("started_at")
    assert [(str(walk.session.date), bool(walk.doubted_at)) for walk in stored] == [
        ("2001-01-01", False),
        (str(days_ago(0)), True),
    ]


def test_a_walk_on_the_day_of_surgery_can_be_corrected_to_after_it(pages, api, phone, operated):
    send(phone, synthetic_json(1.2), started_at=at(SURGERY_DAYS, "07:00"))
    evening = send(phone, synthetic_json(0.5), started_at=at(SURGERY_DAYS, "19:00"))
    send(phone, synthetic_json(0.9), started_at=at(1))
    assert course(api, operated)["status"] == "stable"
    form = {
        "started_at": at(SURGERY_DAYS, "19:00")[:16],
        "test": "free_walk",
        "pace": "comfortable",
        "aid": "none",
    }
    form |= {"placement_0": "left_ankle", "placement_1": "right_ankle", "after_surgery": "on"}
    pages.post(reverse("recovery:correct", args=[evening]), form)
    assert course(api, operated)["status"] == "declining"
    assert "counts as after it" in pages.get(reverse("recordings:walk", args=[evening])).text
    surgery = operated.surgeries.get()
    surgery.date = days_ago(100)
    surgeries.save(surgery)
    assert history.load(operated).every_line("speed_mps")[0].series.values[0] == pytest.approx(0.85, abs=0.05)


@pytest.mark.parametrize("typed, asked", [({}, True), ({"date": "2001-01-01"}, False)])
def test_a_dropped_file_with_an_old_clock_keeps_its_date_and_is_asked_about(pages, patient, typed, asked):
    file = SimpleUploadedFile("walk.json", json.dumps(synthetic_json(day="2001-01-01")).encode())
    pages.post(reverse("files:upload", args=[patient.pk]), {"file": file} | typed)
    assert str(patient.sessions.get().date) == "2001-01-01"
    assert ("Is this date right?" in pages.get(patient.get_absolute_url()).text) == asked


def test_a_walk_that_was_stored_under_a_future_date_counts_once_it_is_confirmed(
    pages, api, phone, patient, monkeypatch
):
    send(phone, synthetic_json(1.2), started_at=at(90))
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr("gaitweb.recordings.dating.AHEAD", timedelta(days=999))
        ahead = send(phone, synthetic_json(1.25), started_at=at(-200))
    patient.recordings.filter(pk=ahead).update(doubted_at=at(-200))  # as the migration does
    refresh(patient)
    assert course(api, patient)["status"] == "overdue"
    pages.post(reverse("recovery:confirm_dates", args=[patient.pk]), {"walk": ahead})
    assert (course(api, patient)["status"], patient.sessions.last().date) == ("stable", days_ago(0))


def test_the_upgrade_keeps_an_old_measured_walk_on_its_sensors_line(transactional_db, phone, patient):
    send(phone, real("p09", "normal", measured=True), started_at=at(60))
    send(phone, real("p09", "normal"), started_at=at(1), upload_id="again")
    Analysis.objects.update(sensed=None)
    patient.summaries.update(sensed={})
    PatientStatus.objects.all().delete()
    upgrade(lambda words: None)
    ((first, second),) = (line.values for line in history.load(patient).every_line("speed_mps"))
    assert first == second


def test_the_upgrade_sets_no_new_modelled_speed_beside_an_older_one(transactional_db, phone, patient):
    send(phone, real("p09", "normal", measured=True), started_at=at(60))
    send(phone, real("p09", "normal"), started_at=at(1), upload_id="again")
    Analysis.objects.update(sensed=None, algorithm_version="1")
    patient.summaries.update(sensed={}, algorithm_versions="1")
    PatientStatus.objects.all().delete()
    upgrade(lambda words: None)
    assert [len(line.values) for line in history.load(patient).every_line("speed_mps")] == [1, 1]
    send(phone, real("p09", "normal"), started_at=at(0), upload_id="once more")
    assert [len(line.values) for line in history.load(patient).every_line("speed_mps")] == [3]
