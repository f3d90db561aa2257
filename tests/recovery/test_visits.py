"""Typing a visit: one form, one Save, and nothing lost or stored twice."""

from datetime import UTC, date, datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient, Session
from gaitweb.recovery.models import TypedResult
from tests.fixtures import make_user, signed_in
from tests.recovery.made_up import days_ago, operate
from tests.recovery.tabs import form_at, new_visit, visit_page

DAY = "2026-03-02"


def stored(*fields):
    return list(TypedResult.objects.values_list(*fields, flat=len(fields) == 1))


def test_every_test_a_score_and_a_note_in_one_save(pages, patient):
    page = new_visit(pages, patient).save(
        date=DAY, aid="cane", tug_1="12,5", tug_3="11.5 s", tug_choice="fast", ten_1="7.5", ten_fast_1="5",
        timed_distance_m="6", two_minutes_1="130", six_minutes_1="380", stands_1="0", five_stands_2="14",
        flexion_left_1="95", extension_left_1="8", flexion_right_1="130°", extension_right_1="5",
        extension_right_choice="past", score_0="4", notes="Swollen <b>knee</b>",
    )  # fmt: skip
    session = patient.sessions.get(date=DAY)
    assert {(one.test, one.pace, one.aid): one.metrics for one in session.summaries.all()} == {
        ("tug", "fast", "cane"): {"tug_duration_s": 12},
        ("10mwt", "comfortable", "cane"): {"speed_mps": 0.8, "ten_metre_time_s": 12.5},
        ("10mwt", "fast", "cane"): {"speed_mps": 1.2, "ten_metre_time_s": 8.3333},
        ("2mwt", "comfortable", "cane"): {"two_minute_distance_m": 130},
        ("6mwt", "comfortable", "cane"): {"six_minute_distance_m": 380},
        ("30cst", "comfortable", "none"): {"chair_stand_count": 0},
        ("5sts", "comfortable", "none"): {"five_stands_s": 14},
        ("knee", "comfortable", "none"): {
            "knee_flexion_left_deg": 95,
            "knee_extension_left_deg": 8,
            "knee_flexion_right_deg": 130,
            "knee_extension_right_deg": -5,
        },
    }
    assert (session.notes, session.scores.get().value) == ("Swollen <b>knee</b>", 4)
    assert page.path == session.get_absolute_url()
    for words in (
        "8° short of straight",
        "5° past straight",
        "7.5 s over 6 m",
        "Typed</span> by clinician",
        "As far as",
    ):
        assert words in page.text
    again = new_visit(pages, patient).values
    assert (again["aid"], again["tug_choice"], again["timed_distance_m"]) == ("cane", "fast", "6")


def test_an_earlier_visit_s_page_starts_from_that_day_s_aid(pages, patient):
    new_visit(pages, patient).save(date=DAY, tug_1="20", aid="walker")
    new_visit(pages, patient).save(tug_1="12", aid="cane")
    new_visit(pages, patient).save(stands_1="9")
    assert visit_page(pages, patient.sessions.get(date=DAY)).values["aid"] == "walker"
    assert new_visit(pages, patient).values["aid"] == "cane"


def test_it_starts_on_today_in_the_clinic_s_zone(pages, patient, monkeypatch):
    patient.clinic.time_zone = "Pacific/Auckland"
    patient.clinic.save()
    evening = datetime(2026, 3, 1, 20, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: evening)
    new_visit(pages, patient).save(score_0="3")
    assert patient.sessions.get().date == date(2026, 3, 2)


def test_nothing_is_created_until_something_is_saved(pages, patient):
    assert "nothing to save yet" in new_visit(pages, patient).save().text
    assert not Session.objects.exists()
    assert not AuditEvent.objects.filter(kind="change").exists()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"tug_2": "1250"}, "between 3 and 300 s"),
        ({"tug_2": "twelve"}, "Type a number"),
        ({"stands_1": "7.5"}, "whole number"),
        ({"ten_1": "8", "timed_distance_m": "600"}, "between 3 and 50 m"),
        ({"extension_left_1": "-5"}, "Leave out the sign"),
        ({"extension_left_1": "+5"}, "Leave out the sign"),
        ({"extension_left_1": "40", "extension_left_choice": "past"}, "25° past straight"),
        ({"score_0": "44"}, "runs from 0 to 10"),
        ({"date": "2999-01-01"}, "in the future"),
        ({"date": "0026-03-02"}, "Check the year"),
        ({"date": ""}, "Choose the day"),
        ({"notes": "x" * 10_001}, "these have 10001"),
    ],
)
def test_an_error_names_its_cause_and_keeps_all_that_was_typed(pages, patient, wrong, words):
    typed = {"date": DAY, "tug_1": "12,5", "aid": "cane", "score_0": "4", "notes": "Kept"} | wrong
    page = new_visit(pages, patient).save(**typed)
    assert words in page.text
    assert typed.items() <= page.values.items()
    assert not Session.objects.exists()


def test_a_form_sent_twice_is_stored_once_but_equal_trials_are_two(pages, patient):
    new_visit(pages, patient).save(date=DAY, notes="First")
    tab, typed = new_visit(pages, patient), {"date": DAY, "tug_1": "12", "tug_2": "12", "score_0": "4"}
    tab.save(**typed, notes="Second\r\nline")
    assert "nothing new" in tab.save(**typed, notes="Second\r\nline").text
    assert (stored("value"), patient.sessions.get().notes) == ([12, 12], "First\n\nSecond\nline")
    assert AuditEvent.objects.filter(kind="change").count() == 2
    new_visit(pages, patient).save(date=DAY, tug_1="12").confirm()
    assert stored("value") == [12, 12, 12]


def test_one_patient_s_form_cannot_be_saved_for_another(pages, patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Other")
    typed = new_visit(pages, patient).values | {"tug_1": "12"}
    assert pages.post(reverse("recovery:new_visit", args=[other.pk]), typed).status_code == 400


@pytest.mark.parametrize("side", ["before", "after"])
def test_on_the_day_of_surgery_it_asks_which_side(pages, patient, side):
    operate(patient, 3)
    page = new_visit(pages, patient).save(date=days_ago(3), tug_1="12")
    assert "Choose before or after" in page.text
    assert f"{side.capitalize()} the surgery</span>" in page.save(surgery=side).text
    new_visit(pages, patient).save(date=days_ago(2), tug_1="12", surgery=side)
    assert stored("after_surgery") == [side == "after", False]


def test_the_operated_knee_is_marked(pages, patient):
    operate(patient, 3, side="right")
    rows = pages.get(reverse("recovery:new_visit", args=[patient.pk])).context["form"].results.groups[-1].rows
    assert [row.label for row in rows if row.is_affected] == ["Right flexion", "Right extension"]


def test_a_slipped_decimal_is_asked_about_and_a_yes_holds_for_that_value_only(pages, patient):
    new_visit(pages, patient).save(date="2026-03-01", tug_1="12.5", flexion_left_1="110")
    page = new_visit(pages, patient).save(date=DAY, tug_1="125", flexion_left_1="70")
    assert "is 125 s right? On 1 Mar 2026 it was 12.5 s" in page.text
    assert (len(page.questions), patient.sessions.count()) == (1, 1)
    assert page.save().questions and page.confirm(tug_1="126").questions
    page.confirm()
    assert stored("value") == [12.5, 110, 125, 70]


def test_a_first_visit_s_trials_are_held_against_each_other(pages, patient):
    assert "The first trial was 12.5 s" in new_visit(pages, patient).save(tug_1="12.5", tug_2="121").text


def test_a_trial_far_from_the_first_is_asked_about_although_a_visit_could_differ_so(pages, patient):
    new_visit(pages, patient).save(date="2026-03-01", tug_1="9.5")
    assert "The first trial was 9.5 s" in new_visit(pages, patient).save(tug_1="9.5", tug_2="27").text


def test_a_retyped_value_is_not_averaged_in_unasked(pages, patient):
    new_visit(pages, patient).save(flexion_left_1="59")
    page = visit_page(pages, patient.sessions.get()).save(flexion_left_1="95")
    assert ("is already 59° on that day" in page.text, stored("value")) == (True, [59])
    assert page.confirm(flexion_left_1="96").questions


@pytest.fixture
def two_tabs(pages, patient):
    session = patient.sessions.create(date=date(2026, 3, 2), notes="Walks well.\r\nNo aid.")
    return visit_page(pages, session), visit_page(
        signed_in(make_user(patient.clinic, "b", "clinician")), session
    )


def test_a_score_keeps_the_note_typed_beside_it_and_a_colleague_s(two_tabs, patient):
    mine, theirs = two_tabs
    theirs.save(notes="Rewritten.", score_0="4")
    assert not mine.save(tug_1="12").questions
    session = patient.sessions.get()
    assert (session.notes, session.scores.get().value, stored("value")) == ("Rewritten.", 4, [12])


def test_two_additions_to_the_notes_are_both_kept(two_tabs, patient):
    for tab, words in zip(two_tabs, ["Mine.", "Theirs."], strict=True):
        tab.save(notes=f"{tab.values['notes']}\r\n{words}")
    assert patient.sessions.get().notes == "Walks well.\nNo aid.\nMine.\n\nTheirs."


def test_a_rewrite_of_notes_that_changed_meanwhile_shows_them_first(two_tabs, patient):
    mine, theirs = two_tabs
    page = theirs.save(notes="Fell on Tuesday.")
    asked = mine.save(notes="Walks badly.")
    assert "Fell on Tuesday." in asked.text and asked.values["notes"] == "Walks badly."
    page.save(notes="Fell twice.")
    asked = asked.confirm()
    assert patient.sessions.get().notes == "Fell twice."
    asked.confirm()
    assert patient.sessions.get().notes == "Walks badly."


def test_typing_survives_the_visit_s_removal_meanwhile(two_tabs, patient):
    mine, theirs = two_tabs
    gone = theirs.save(notes="")
    assert (gone.path, patient.sessions.count()) == (patient.get_absolute_url(), 0)
    mine.save(tug_1="12")
    assert stored("session__date") == [date(2026, 3, 2)]


def test_a_correction_moves_the_trend_and_names_its_author(pages, admin, patient):
    new_visit(pages, patient).save(date=DAY, tug_1="21")
    tab = form_at(signed_in(admin), "recovery:correct_result", TypedResult.objects.get())
    assert "Corrected by" not in tab.save().text
    assert "between 3 and 300" in tab.save(value="1").text
    page = tab.save(value="12,5", date="2026-03-01", aid="walker", pace="fast")
    assert "from 21 s to 12.5 s" in page.text and "Corrected by admin" in page.text
    summary = patient.summaries.get()
    assert (summary.date, summary.aid, summary.pace) == (date(2026, 3, 1), "walker", "fast")
    assert (summary.metrics, patient.sessions.count()) == ({"tug_duration_s": 12.5}, 1)


def test_an_extension_keeps_its_direction_through_a_correction(pages, patient):
    new_visit(pages, patient).save(extension_left_1="5", extension_left_choice="past")
    tab = form_at(pages, "recovery:correct_result", TypedResult.objects.get())
    assert tab.values["value"] == "5"
    assert "from 5° past straight to 3° past straight" in tab.save(value="3").text
    tab.save(direction="short")
    assert stored("value") == [5]


def test_removing_the_last_result_leaves_no_visit_and_no_missing_page(pages, patient):
    new_visit(pages, patient).save(tug_1="12", tug_2="14")
    first, second = (reverse("recovery:delete_result", args=[pk]) for pk in stored("pk"))
    assert pages.post(first).url == patient.sessions.get().get_absolute_url()
    assert patient.summaries.get().metrics == {"tug_duration_s": 14}
    assert pages.post(second, follow=True).redirect_chain == [(patient.get_absolute_url(), 302)]
    assert not Session.objects.exists()
