"""What the server tells the clinic's phone, and takes from it."""

import gzip
import json
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients import devices
from gaitweb.patients.models import Patient
from gaitweb.recorder import plans
from gaitweb.recordings import analyses, uploads
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections, typed_results
from gaitweb.recovery.models import PatientStatus, TypedResult
from gaitweb.web.heavy import Busy
from tests.fixtures import pair_device, signed_in
from tests.recovery.made_up import add_day, days_ago, type_in
from tests.support import shared_walk
from tests.walks import add_walk, run_jobs, standing_json, synthetic_document, synthetic_json

POCKET = {"placements": "left_pocket", "speed_source": "modelled"}


@pytest.fixture
def neighbour(clinic):
    return Patient.objects.create(clinic=clinic, name="Synthetic neighbour")


def url(name, patient):
    return reverse(f"recorder:clinic_{name}", args=[patient.pk])


def send(pages, patient, number=1, speed_mps=1.1, **fields):
    walk = synthetic_json(speed_mps, ["right_pocket"], seed=number, upload_id=f"trial-{number}", **fields)
    body = gzip.compress(json.dumps(walk).encode())
    return pages.post(url("upload", patient), body, "application/json", headers={"Content-Encoding": "gzip"})


def visit(pages, patient, **query):
    run_jobs()
    return json.loads(json.dumps(pages.get(url("visit", patient), query).json()).replace("\\u00a0", " "))


def type_beside(pages, patient, text, **more):
    run_jobs()
    return pages.post(url("by_hand", patient), {"trial": "trial-1", "text": text, **more})


def walk_at_home(patient, speed_mps, **fields):
    walk = synthetic_document(speed_mps, ["right_pocket"], seed=9, **fields)
    uploads.store(patient, walk, device=pair_device(patient)[0])
    run_jobs()


def send_real_tug(pages, patient):
    """The sensor finds 9.6 s."""
    walk = shared_walk("geotec_tug", "s01_01") | {"upload_id": "trial-1", "test": "tug"}
    walk.pop("started_at", None)
    assert pages.post(url("upload", patient), walk, "application/json").status_code == 201


def test_a_retry_stores_one_walk_on_the_day_it_was_walked(pages, patient):
    assert [send(pages, patient, day=days_ago(2)).status_code for _ in range(2)] == [201, 200]
    assert Recording.objects.get().session.date == days_ago(2)
    assert visit(pages, patient)["trials"] == []
    assert [one["state"] for one in visit(pages, patient, trial="trial-1")["trials"]] == ["measured"]


def test_a_change_needs_the_token_of_the_present_sign_in(clinician, patient):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(clinician, backend="django.contrib.auth.backends.ModelBackend")
    assert send(strict, patient).status_code == 403
    strict.defaults["HTTP_X_CSRFTOKEN"] = strict.get(reverse("recorder:clinic_sign_in_state")).json()[
        "csrf_token"
    ]
    assert send(strict, patient).status_code == 201


def test_refusals_are_json_and_a_busy_server_says_how_long(pages, patient, outsider, monkeypatch):
    def be_busy(*args, **kwargs):
        raise Busy

    assert "not in this clinic" in send(signed_in(outsider), patient).json()["detail"]
    damaged = pages.post(url("upload", patient), "{", "application/json")
    assert damaged.status_code == 400 and damaged.json()["detail"]
    monkeypatch.setattr(uploads, "store", be_busy)
    busy = send(pages, patient)
    assert (busy.status_code, busy["Retry-After"]) == (503, "60")


def test_the_page_holds_no_name_and_reads_are_audited_but_polls_are_not(pages, patient):
    assert patient.name not in pages.get(reverse("recorder:clinic", args=[patient.pk])).text
    pages.get(url("visit", patient))
    pages.get(url("measuring", patient))
    pages.get(reverse("recorder:clinic_search"), {"q": "synth"})
    assert list(AuditEvent.objects.order_by("pk").values_list("kind", "action", "patient_id")) == [
        ("read", "recorder:clinic", patient.pk),
        ("read", "recorder:clinic_visit", patient.pk),
        ("read", "recorder:clinic_search", None),
    ]


def test_the_search_keeps_to_the_clinic_and_says_when_there_are_more(pages, clinic, outsider):
    def found():
        return pages.get(reverse("recorder:clinic_search"), {"q": "lee"}).json()

    Patient.objects.create(clinic=outsider.clinic, name="Lee")
    Patient.objects.create(clinic=clinic, name="Lee", archived_at="2026-01-01T00:00Z")
    assert found() == {"patients": [], "has_more": False}
    for number in range(9):
        Patient.objects.create(clinic=clinic, name=f"Lee {number}")
    assert (len(found()["patients"]), found()["has_more"]) == (8, True)


@pytest.mark.parametrize(("last_mps", "verdict"), [(0.4, "better"), (2.2, "worse")])
def test_the_visit_is_set_against_the_last_one_on_the_same_line(pages, patient, last_mps, verdict):
    add_day(patient, 200, 1.0, **POCKET)
    add_day(patient, 30, last_mps, aid="cane", **POCKET)
    add_day(patient, 3, 1.5)  # sensors on the feet are another line
    send(pages, patient, 1), send(pages, patient, 2)
    (comparison,) = visit(pages, patient)["comparisons"]
    last_on = days_ago(30)
    assert comparison["last"]["label"] == f"Last visit, {last_on.day} {last_on:%b %Y}"
    assert (comparison["last"]["value"], comparison["verdict"]) == (f"{last_mps:.2f} m/s", verdict)
    assert comparison["now"]["note"] == "Mean of 2 trials"
    assert "The walking aid changed from cane to no aid." in comparison["notes"]


def test_a_first_visit_says_so_and_has_no_verdict(pages, patient):
    send(pages, patient)
    (comparison,) = visit(pages, patient)["comparisons"]
    assert (comparison["last"], comparison["verdict"]) == (None, "")
    assert comparison["notes"] == ["No earlier visit was measured this way."]


def test_a_walk_at_home_is_no_trial_and_gives_no_verdict_against_the_numbers_shown(pages, patient):
    send(pages, patient, 1, 1.25, day=days_ago(20))
    walk_at_home(patient, 0.5, day=days_ago(0), aid="cane")
    send(pages, patient, 2, 1.25)
    shown = visit(pages, patient)
    (card,) = shown["comparisons"]
    assert (card["now"]["value"], card["now"]["note"]) == (shown["trials"][0]["words"], "1 trial")
    assert card["verdict"] == ""
    assert card["notes"] == [
        "No verdict here: the trend also counts walks at home, and reads differently. See the record."
    ]


def test_the_last_visit_is_no_day_at_home_and_a_verdict_says_what_else_it_counts(pages, patient):
    add_day(patient, 20, 0.4, **POCKET)
    walk_at_home(patient, 1.1, day=days_ago(1))
    send(pages, patient)
    (card,) = visit(pages, patient)["comparisons"]
    assert (card["last"]["value"], card["verdict"]) == ("0.40 m/s", "better")
    assert card["notes"] == ["The verdict also counts walks at home."]


def test_walks_at_home_alone_are_no_last_visit_and_mixed_aids_are_named(pages, patient):
    walk_at_home(patient, 1.1, day=days_ago(3))
    send(pages, patient, 1), send(pages, patient, 2, aid="rollator")
    shown = visit(pages, patient)
    assert [trial["aid"] for trial in shown["trials"]] == ["none", "rollator"]
    assert shown["comparisons"][0]["last"] is None
    assert shown["comparisons"][0]["notes"] == [
        "These trials had different aids: no aid, rollator.",
        "No earlier visit was measured this way, only walks at home.",
    ]


def test_a_typed_last_visit_is_shown_beside_a_trial_without_a_verdict(pages, patient):
    type_in(patient, 14, "tug", "tug_duration_s", 14.2)
    send_real_tug(pages, patient)
    (card,) = visit(pages, patient)["comparisons"]
    assert (card["last"]["value"], card["last"]["note"], card["verdict"]) == ("14.2 s", "Typed · 1 trial", "")


def test_a_stopwatch_far_from_the_sensor_waits_for_its_result_and_is_asked_about(pages, patient):
    type_in(patient, 14, "tug", "tug_duration_s", 14.2)
    send_real_tug(pages, patient)
    early = pages.post(url("by_hand", patient), {"trial": "trial-1", "text": "19"})
    assert (early.status_code, early.json()) == (202, {})
    asked = type_beside(pages, patient, "19")
    assert (asked.status_code, asked.json()["is_question"]) == (409, True)
    assert asked.json()["detail"].replace("\xa0", " ") == "Is 19.0 s right? The sensor found 9.6 s."
    assert TypedResult.objects.count() == 1
    assert type_beside(pages, patient, "10,5").status_code == 200
    assert type_beside(pages, patient, "19", confirmed="yes").status_code == 200
    assert TypedResult.objects.exclude(beside=None).get().value == 19


def test_with_the_worker_stopped_a_stopwatch_is_checked_against_the_last_typed_time(pages, patient):
    type_in(patient, 14, "tug", "tug_duration_s", 14.2)
    send(pages, patient, test="tug")
    Recording.objects.update(received_at=timezone.now() - timedelta(minutes=2))
    slip, right = (
        pages.post(url("by_hand", patient), {"trial": "trial-1", "text": text}) for text in ("105", "10.5")
    )
    assert "it was 14.2" in slip.json()["detail"] and right.status_code == 200


def test_a_10_m_time_is_checked_over_the_stretch_that_was_timed(pages, patient):
    send(pages, patient, test="10mwt", distance_m=10, timed_distance_m=6)
    time_s = 6 / float(visit(pages, patient)["trials"][0]["words"].split()[0])
    assert type_beside(pages, patient, f"{time_s:.1f}").status_code == 200
    found = type_beside(pages, patient, "60").json()["detail"].split()[-2]
    assert float(found) == pytest.approx(time_s, abs=0.1)


def test_a_failed_trial_with_a_stopwatch_time_needs_no_attention(pages, patient):
    walk = standing_json() | {"upload_id": "trial-1", "test": "tug"}
    pages.post(url("upload", patient), walk, "application/json")
    type_beside(pages, patient, "11")
    assert PatientStatus.objects.get().problem_walk_id is None
    type_beside(pages, patient, "")
    assert PatientStatus.objects.get().problem_walk_id == Recording.objects.get().pk


def test_a_test_cut_short_shows_no_other_measure_in_place_of_its_own(pages, patient):
    send(pages, patient, test="6mwt")
    shown = visit(pages, patient)
    assert (shown["trials"][0]["state"], shown["comparisons"]) == ("unmeasured", [])
    withheld = analyses.standing(Recording.objects.get()).result["withheld"]
    assert shown["trials"][0]["words"] == withheld["six_minute_distance_m"]


def test_a_stopwatch_is_read_as_typed_and_set_against_the_last_typed_visit(pages, patient, clinician):
    earlier = TypedResult(test="tug", measure="tug_duration_s", value=25)
    typed_results.add(patient, days_ago(20), [earlier], clinician)
    send(pages, patient, test="tug")
    assert type_beside(pages, patient, "12,5").status_code == 200
    for text, cause in [("1250", "between 3 and 300"), ("quick", "Type a number")]:
        assert cause in type_beside(pages, patient, text).json()["detail"]
    typed = visit(pages, patient)["comparisons"][-1]
    assert (typed["now"]["value"], typed["last"]["value"], typed["verdict"]) == ("12.5 s", "25.0 s", "better")
    type_beside(pages, patient, " ")
    assert list(TypedResult.objects.all()) == [earlier]


@pytest.mark.parametrize("test", ["free_walk", "10mwt"])
def test_nothing_is_typed_beside_a_walk_without_a_course(pages, patient, test):
    send(pages, patient, test=test)
    assert type_beside(pages, patient, "8").status_code == 400


def test_a_discarded_trial_takes_its_stopwatch_along_and_no_late_one_brings_it_back(pages, patient):
    send(pages, patient, test="tug")
    type_beside(pages, patient, "12")
    for _ in range(2):
        assert pages.post(url("discard", patient), {"trial": "trial-1"}).status_code == 200
    assert type_beside(pages, patient, "12").status_code == 400
    assert visit(pages, patient)["trials"][0]["state"] == "discarded"
    assert not TypedResult.objects.exists() and not patient.summaries.exists()


def test_a_change_never_reaches_another_patients_trial(pages, patient, neighbour):
    send(pages, patient, test="tug")
    pages.post(url("discard", neighbour), {"trial": "trial-1"})
    assert type_beside(pages, neighbour, "12").status_code == 400
    corrections.refile(Recording.objects.get(), neighbour)
    assert "moved" in pages.post(url("discard", patient), {"trial": "trial-1"}).json()["detail"]
    assert not Recording.objects.get().excluded_reason and not TypedResult.objects.exists()


def test_the_last_visits_choices_are_offered_again(pages, patient, clinician):
    def chosen():
        choices = visit(pages, patient)["choices"]
        return [choices[key] for key in ("test", "pace", "aid", "placement", "course_m")]

    assert chosen() == ["free_walk", "comfortable", "none", "right_pocket", 10]
    send(pages, patient, day=days_ago(9), test="10mwt", pace="fast", aid="walker", distance_m=14)
    assert chosen() == ["10mwt", "fast", "walker", "right_pocket", 14]
    add_walk(patient, placements=["left_pocket"], day=days_ago(8), aid="crutches")
    add_walk(patient, day=days_ago(7), aid="crutch")  # ankles are no place for the phone
    walk_at_home(patient, 1.0, aid="rollator")
    assert chosen() == ["free_walk", "comfortable", "crutch", "left_pocket", 14]
    timed = TypedResult(test="tug", measure="tug_duration_s", value=12, aid="cane")
    typed_results.add(patient, days_ago(2), [timed], clinician)
    assert chosen()[:3] == ["tug", "comfortable", "cane"]


def test_default_tests_reach_a_home_phone_only_if_the_admin_says_so(admin, pages, patient, neighbour, phone):
    def at_home():
        return [one["test"] for one in phone.get("/api/v1/devices/me/").json()["tests"]]

    plans.save_plan(neighbour, ["2mwt"], 10)
    setting = {"tests": ["10mwt", "tug"], "course_m": 14}
    signed_in(admin).post(reverse("recorder:default_tests"), setting)
    assert [visit(pages, one)["choices"]["test"] for one in (patient, neighbour)] == ["10mwt", "2mwt"]
    assert at_home() == ["free_walk"]
    signed_in(admin).post(reverse("recorder:default_tests"), setting | {"applies_at_home": "on"})
    assert at_home() == ["10mwt", "tug"]
    assert plans.plan_of(neighbour).tests == ["2mwt"]


def test_asking_whose_a_code_is_counts_as_a_guess(phone, patient, neighbour, monkeypatch):
    def ask(code):
        return phone.post(reverse("recorder:whose_code"), {"code": code}, "application/json")

    answers = [ask(devices.start_pairing(one).code).json() for one in (patient, neighbour)]
    assert answers == [{"is_same_patient": True}, {"is_same_patient": False}]
    monkeypatch.setattr("gaitweb.patients.throttles.WRONG_CODES_PER_MINUTE", 0)
    assert ask("AAAA-AAAA").status_code == 429
