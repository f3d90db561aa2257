"""An alert is raised once, and ends when a person deals with it or the patient recovers."""

import pytest
from django.urls import reverse

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient
from tests.recovery.made_up import add_day, add_days, course, days_ago, listed, operate, tab_text
from tests.walks import add_walk, run_jobs

POCKET = {"placements": "pocket", "speed_source": "modelled"}


@pytest.fixture
def alert(patient):
    """From 1.2 to 1.0 m/s, with the last walk 300 days ago."""
    patient.clinic.overdue_after_days = 700
    patient.clinic.save()
    add_days(patient, range(360, 310, -3), 1.2)
    add_days(patient, range(309, 299, -3), 1.0)
    return patient.alerts.get()


def post(api, alert, action, **body):
    return api.post(f"/api/v1/alerts/{alert.pk}/{action}/", body, content_type="application/json")


def states(api, patient):
    return [found["state"] for found in course(api, patient)["alerts"]]


def test_it_is_raised_once_and_keeps_its_evidence(pages, api, patient, alert):
    (first,) = course(api, patient)["alerts"]
    assert (first["raised_on"], first["acknowledged_at"]) == (str(days_ago(303)), None)
    assert "from a best of 1.20" in first["reason"]
    add_days(patient, range(297, 260, -3), 0.8)
    assert course(api, patient)["alerts"] == [first]
    assert listed(pages, show="attention") == [patient.name]


def test_an_acknowledgement_says_who_and_when_and_clears_the_list(pages, api, patient, alert):
    assert post(api, alert, "acknowledgement", note="Rang <b>her</b>").status_code == 201
    assert post(api, alert, "acknowledgement", note="Rang <b>her</b>").status_code == 200
    told = course(api, patient)
    (response,) = told["alerts"][0]["responses"]
    assert (told["status"], response["by"], response["note"]) == ("declining", "clinician", "Rang <b>her</b>")
    assert told["alerts"][0]["acknowledged_at"]
    assert (listed(pages, show="attention"), listed(pages, show="declining")) == ([], [patient.name])
    assert "Rang &lt;b&gt;her" in pages.get(patient.get_absolute_url()).text
    assert AuditEvent.objects.filter(patient_id=patient.pk, kind="change").count() == 1


@pytest.mark.parametrize("action, body", [("acknowledgement", {}), ("snooze", {"days": 28})])
def test_only_a_further_loss_raises_it_again(api, patient, alert, action, body):
    post(api, alert, action, **body)
    add_days(patient, range(297, 240, -3), 0.98)
    assert len(states(api, patient)) == 1
    add_days(patient, range(237, 220, -3), 0.85)
    assert states(api, patient) == ["open", "closed"]
    assert list(patient.alerts.values_list("is_further_loss", "outcome")) == [
        (True, ""),
        (False, "further_loss"),
    ]


def test_a_second_note_does_not_let_a_slide_pass_unseen(api, patient, alert):
    for step, days in enumerate(range(297, 237, -3)):
        post(api, alert, "acknowledgement", note=f"Note {step}")
        add_day(patient, days, 1 - 0.01 * step)
    assert states(api, patient) == ["open", "closed"]


def test_another_sensor_is_no_further_loss_until_it_shows_one(api, patient, alert):
    post(api, alert, "acknowledgement")
    add_days(patient, range(280, 250, -3), 0.95, **POCKET)
    assert states(api, patient) == ["acknowledged"]
    add_days(patient, range(247, 235, -3), 0.7, **POCKET)
    assert states(api, patient) == ["open", "closed"]


def test_a_snooze_ends_on_its_day(pages, patient, alert, monkeypatch):
    pages.post(reverse("recovery:respond_to_alert", args=[alert.pk]), {"snooze_days": 7})
    for days_on, expected in (6, []), (7, [patient.name]):
        monkeypatch.setattr(
            "gaitweb.accounts.models.Clinic.today", lambda clinic, days=days_on: days_ago(-days)
        )
        assert listed(pages, show="attention") == expected
        assert ("Open alert" in pages.get("/").text) == bool(expected)


def test_recovery_closes_it_and_a_new_decline_is_a_new_alert(pages, api, patient, alert):
    post(api, alert, "acknowledgement")
    add_days(patient, range(297, 270, -3), 1.2)
    assert (states(api, patient), patient.alerts.get().outcome) == (["closed"], "recovered")
    assert "Later walks no longer show the loss" in tab_text(pages, patient, "visits")
    add_days(patient, range(267, 255, -3), 1.0)
    assert states(api, patient) == ["open", "closed"]


def test_recovery_under_the_protocol_that_replaced_it_closes_it(api, patient, alert):
    add_days(patient, range(280, 270, -3), 1.22, **POCKET)
    assert states(api, patient) == ["closed"]


def test_walks_under_another_protocol_do_not_bury_it(api, patient, alert):
    add_day(patient, 330, 0.9, **POCKET)
    add_days(patient, range(290, 100, -10), 0.9, **POCKET)
    assert (course(api, patient)["status"], states(api, patient)) == ("declining", ["open"])
    post(api, alert, "acknowledgement")
    add_day(patient, 99, 0.9, **POCKET)
    assert (course(api, patient)["status"], patient.alerts.get().outcome) == ("stable", "lapsed")


@pytest.mark.parametrize("speed_mps, expected", [(0.8, ["closed"]), (0.3, ["open", "closed"])])
def test_a_later_surgery_starts_afresh(api, patient, alert, speed_mps, expected):
    post(api, alert, "acknowledgement")
    operate(patient, 290)
    add_day(patient, 276, speed_mps)
    assert (states(api, patient), patient.alerts.last().outcome) == (expected, "surgery")


def test_an_acknowledged_patient_who_stops_walking_is_overdue(pages, api, patient, alert):
    post(api, alert, "acknowledgement")
    patient.clinic.overdue_after_days = 28
    patient.clinic.save()
    assert (course(api, patient)["status"], listed(pages, show="attention")) == ("overdue", [patient.name])


def test_a_correction_keeps_the_alert_unless_it_removes_the_loss(pages, api, patient):
    add_walk(patient, 1.2, day=days_ago(60))
    slow = add_walk(patient, 0.7, day=days_ago(2))
    post(api, patient.alerts.get(), "acknowledgement")
    form = {"started_at": f"{days_ago(2)}T10:00", "test": "free_walk", "pace": "comfortable", "aid": "cane"}
    form |= {"placement_0": "left_ankle", "placement_1": "right_ankle"}
    assert pages.post(reverse("recovery:correct", args=[slow.pk]), form).status_code == 302
    run_jobs()
    assert states(api, patient) == ["acknowledged"]
    other = Patient.objects.create(clinic=patient.clinic, name="Other")
    pages.post(reverse("studies:move_walk", args=[slow.pk, other.pk]))
    assert (states(api, patient), patient.alerts.get().outcome) == (["closed"], "corrected")


@pytest.mark.parametrize("body", [{}, {"days": 0}, {"days": 91}, {"days": 7, "note": "x" * 2001}])
def test_a_bad_snooze_changes_nothing(api, patient, alert, body):
    assert post(api, alert, "snooze", **body).status_code == 400
    assert states(api, patient) == ["open"]


@pytest.mark.parametrize("days", [[300, 300], [305, 304, 302, 301]], ids=["the same day", "late arrivals"])
def test_a_further_loss_counts_whatever_its_date(api, patient, alert, days):
    post(api, alert, "acknowledgement")
    for day, aid in zip(days, ["cane", "crutch"] * 2, strict=False):
        add_day(patient, day, 0.4, aid=aid)
    assert states(api, patient) == ["open", "closed"]


def test_it_stays_while_any_line_still_shows_a_loss(api, patient, alert):
    add_day(patient, 350, 1.2, test="10mwt")
    add_day(patient, 299, 0.7, test="10mwt")
    add_days(patient, range(297, 240, -3), 1.2)
    assert states(api, patient) == ["open"]


def test_a_correction_that_is_taken_back_brings_back_the_same_alert(pages, api, patient):
    add_walk(patient, 1.2, day=days_ago(60))
    slow = add_walk(patient, 0.7, day=days_ago(2))
    post(api, patient.alerts.get(), "acknowledgement")
    pages.post(reverse("recovery:exclude", args=[slow.pk]), {"reason": "By mistake"})
    assert states(api, patient) == ["closed"]
    pages.post(reverse("recovery:include", args=[slow.pk]))
    assert states(api, patient) == ["acknowledged"]
    pages.post(reverse("recovery:exclude", args=[slow.pk]), {"reason": "Tripped"})
    add_walk(patient, 0.7, day=days_ago(1), seed=1)
    assert states(api, patient) == ["open", "closed"]


def test_a_decline_within_a_protocol_begun_since_is_a_further_loss(api, patient, alert):
    post(api, alert, "acknowledgement")
    add_day(patient, 290, 1.4, pace="fast")
    add_day(patient, 250, 1.1, pace="fast")
    assert states(api, patient) == ["open", "closed"]


def test_another_sensor_that_merely_reads_higher_is_no_recovery(api, patient):
    add_days(patient, range(90, 50, -2), 1.0)
    add_days(patient, range(50, 30, -2), 0.88)
    add_days(patient, [10, 3], 1.0, **POCKET)
    assert states(api, patient) == ["open"]
