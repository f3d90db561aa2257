"""What the tabs of the patient's page and the report say."""

import html
import re
from datetime import date

import pytest
from django.urls import reverse

from analysis.recovery.norms import norm_of
from tests.recovery.made_up import add_day, add_days, days_ago, operate, shown, tab_text, type_in
from tests.walks import add_walk

TABS = ("patient", "trends", "visits", "report", "set_up", "upload")
TUG = "tug", "tug_duration_s"


def born(patient, years, sex):
    patient.birth_date, patient.sex = days_ago(366 * years), sex
    patient.save()


def note(patient, days, words):
    patient.sessions.update_or_create(date=days_ago(days), defaults={"notes": words})


def score(patient, days, value):
    patient.sessions.get_or_create(date=days_ago(days))[0].scores.create(scale="Pain", value=value)


def steps(pages, patient):
    return [step.words.replace("\xa0", " ") for step in shown(pages, patient).next.steps]


@pytest.mark.parametrize(
    "fill",
    [
        lambda patient: None,
        lambda patient: note(patient, 3, "Only a note"),
        lambda patient: score(patient, 3, 4),
        lambda patient: [score(patient, days, 4) for days in (3, 9)],
        lambda patient: type_in(patient, 3, "knee", "knee_extension_left_deg", 0),
        lambda patient: add_day(patient, 3, None, more={"step_count": 9}),
    ],
)
def test_every_tab_opens_whatever_little_there_is(pages, patient, fill):
    fill(patient)
    for tab in TABS:
        assert patient.name in tab_text(pages, patient, tab)


@pytest.mark.parametrize(
    "key, age_years, sex, mean",
    [
        ("speed_mps", 75, "female", 1.13),
        ("speed_mps", 95, "male", 0.97),
        ("speed_mps", 19, "male", None),
        ("speed_mps", 75, "other", None),
        ("tug_duration_s", 69, "", 8.1),
        ("tug_duration_s", 80, "male", 11.3),
        ("tug_duration_s", 59, "male", None),
        ("two_minute_distance_m", 85, "female", 176),
        ("two_minute_distance_m", 86, "female", None),
        ("cadence_spm", None, "female", None),
    ],
)
def test_norms_are_the_published_ones_and_go_no_further(key, age_years, sex, mean):
    norm = norm_of(key, age_years, sex)
    assert (norm.mean if norm else None) == mean


def test_a_first_visit_stands_against_healthy_adults_and_has_no_chart(pages, patient):
    born(patient, 72, "female")
    type_in(patient, 0, *TUG, 14)
    add_day(patient, 0, 0.8, more={"cadence_spm": 92})
    text = tab_text(pages, patient, "patient")
    for words in (
        "0.80 m/s Healthy mean: 1.13 m/s",
        "14.0 s less is better Healthy mean: 9.2 s",
        "92 steps/min Usual: 96 to 138",
    ):
        assert words in text
    view = shown(pages, patient)
    assert (view.main_chart, view.trends.charts) == (None, [])


def test_no_norm_is_held_against_another_pace_or_test(pages, patient):
    born(patient, 72, "female")
    type_in(patient, 0, *TUG, 7, pace="fast")
    add_day(patient, 0, 1.4, pace="fast")
    add_day(patient, 0, 0.5, test="tug")
    assert shown(pages, patient).gauges == []


def test_each_test_is_listed_by_its_own_result(pages, patient):
    add_walk(patient, 1.0, day=days_ago(2), test="tug")  # a plain walk, so it has a speed but no time
    type_in(patient, 2, *TUG, 12.5, 11)
    type_in(patient, 2, "10mwt", "ten_metre_time_s", 8)
    type_in(patient, 2, "knee", "knee_flexion_left_deg", 95)
    text = tab_text(pages, patient, "visits")
    for words in (
        "Timed Up and Go No result",
        "Timed Up and Go 12.5 s, 11.0 s Typed",
        "10 m walk 8.0 s · 1.25 m/s Typed",
        "Left knee flexion 95° Typed",
    ):
        assert words in text


def test_a_two_minute_walk_is_not_called_comfortable(pages, patient):
    walk = add_walk(patient, test="2mwt")
    for path in walk.get_absolute_url(), walk.session.get_absolute_url():
        text = pages.get(path).text
        assert "As far as you can" in text
    assert "Comfortable" not in tab_text(pages, patient, "trends")


def test_visits_show_which_have_notes(pages, patient):
    add_day(patient, 9, 1.0)
    note(patient, 3, "Swollen calf")
    assert "Note Swollen calf" in tab_text(pages, patient, "visits")
    noted = pages.get(reverse("recovery:visits", args=[patient.pk]), {"notes": ""}).context["rows"]
    assert [row.session.date for row in noted] == [days_ago(3)]


def test_what_is_worse_is_listed_first_and_a_dropped_test_not_at_all(pages, patient):
    type_in(patient, 300, "5sts", "five_stands_s", 20)
    for days, speed_mps, cadence_spm in (40, 0.8, 110), (1, 1.1, 85):
        type_in(patient, days, *TUG, 10)
        add_day(patient, days, speed_mps, more={"cadence_spm": cadence_spm})
    changes = [(figure.metric.key, figure.verdict) for figure in shown(pages, patient).changes]
    assert changes == [("cadence_spm", "worse"), ("tug_duration_s", "within_error")]


def test_the_sound_knee_comes_last_and_the_short_walk_of_a_tug_not_at_all(pages, patient):
    operate(patient, 50, side="right")
    for key in "knee_flexion_left_deg", "knee_flexion_right_deg", "knee_extension_right_deg":
        type_in(patient, 1, "knee", key, 20)
    add_day(patient, 1, 0.6, test="tug", more={"tug_duration_s": 12, "cadence_spm": 90})
    keys = [figure.metric.key for figure in shown(pages, patient).changes]
    assert keys == ["knee_flexion_right_deg", "knee_extension_right_deg", "knee_flexion_left_deg"]


def test_a_second_test_that_has_fallen_from_its_best_is_not_called_unchanged(pages, patient):
    operate(patient, 120)
    for days, speed_mps, time_s in (130, 0.8, 13), (40, 1.2, 8), (1, 0.6, 13):
        type_in(patient, days, *TUG, time_s)
        add_day(patient, days, speed_mps)
    (tug,) = (figure for figure in shown(pages, patient).changes if figure.metric.key == TUG[1])
    assert (tug.verdict, tug.since) == ("worse", "since its best")


def test_a_score_is_held_against_the_last_one_before_surgery(pages, patient):
    operate(patient, 30)
    for days, value in (90, 5), (31, 7), (30, 9), (28, 8), (1, 2):
        score(patient, days, value)
    assert "Pain 7 → to 2" in tab_text(pages, patient, "patient")
    (chart,) = shown(pages, patient).trends.score_charts
    assert chart.figure["layout"]["yaxis"]["range"] == [-0.5, 10.5]


def test_the_due_date_is_the_last_day_before_the_worklist_says_overdue(pages, patient):
    add_day(patient, 29, 1.0)
    view = shown(pages, patient)
    assert (view.next.due_on, view.next.is_overdue, view.story.code) == (days_ago(1), True, "overdue")
    add_day(patient, 28, 1.0)
    view = shown(pages, patient)
    assert (view.next.due_on, view.next.is_overdue, view.story.code) == (days_ago(0), False, "stable")


def test_a_baseline_is_due_by_the_day_of_surgery(pages, patient):
    operate(patient, -5)
    assert shown(pages, patient).next.due_on == days_ago(-5)


def test_the_next_step_follows_the_record(pages, patient):
    born(patient, 70, "male")
    assert steps(pages, patient) == ["Do a first test", "Add the surgery"]
    surgery = operate(patient, -5)
    add_day(patient, 60, 1.0)
    day = f"{surgery.date.day} {surgery.date:%b %Y}"
    assert steps(pages, patient) == [f"Test again before the surgery on {day}", "State the kind of surgery"]
    assert shown(pages, patient).next.due_on == days_ago(32)
    surgery.delete()
    operate(patient, 55, kind="hip")
    assert steps(pages, patient) == ["Test for the first time since the surgery"]
    add_day(patient, 1, 0.4)
    assert steps(pages, patient) == ["Follow up the alert", "Repeat the test"]


def test_left_stands_against_right_from_the_latest_walk_and_the_goniometer(pages, patient):
    add_walk(patient, day=days_ago(9))
    add_walk(patient, placements=["hand"], day=days_ago(2))
    type_in(patient, 1, "knee", "knee_flexion_left_deg", 90, 100)
    type_in(patient, 1, "knee", "knee_flexion_right_deg", 130)
    walked, typed = shown(pages, patient).sides
    assert (walked.date, walked.pairs[0].metric.key) == (days_ago(9), "step_time_s")
    assert [(pair.label, pair.left, pair.right) for pair in typed.pairs] == [("Knee flexion", 95, 130)]


def test_no_definition_or_engineers_unit_is_in_front(pages, patient):
    for days in 30, 1:
        add_day(patient, days, 1.0, more={"ankle_energy_mean_m2ps4": 300})
    for tab in "patient", "trends", "visits", "report", "compare":
        page = pages.get(reverse(f"recovery:{tab}", args=[patient.pk])).text
        in_front = re.sub("<(details|script).*?</\\1>", "", page, flags=re.DOTALL)
        assert "m²/s⁴" not in in_front
        assert "path of the feet" not in in_front


@pytest.fixture
def reported(patient, clinician):
    patient.birth_date, patient.record_number, patient.clinician = date(1950, 3, 4), "H-17", clinician
    patient.save()
    operate(patient, 90, kind="hip", side="left")
    for days, time_s, pain in (95, 15, 7), (1, 9.5, 2):
        type_in(patient, days, *TUG, time_s, aid="cane" if days == 1 else "none")
        score(patient, days, pain)
    type_in(patient, 0, "30cst", "chair_stand_count", 9)  # done with no aid, whatever the patient walks with
    add_days(patient, (100, 95), 0.8)
    add_day(patient, 1, 1.1, aid="cane")
    for days in 1, 2, 3, 4:
        note(patient, days, f"Note of day {days}")
    return patient


def test_the_report_has_every_test_the_scores_the_notes_the_aid_and_the_clinician(pages, reported):
    text = tab_text(pages, reported, "report").split("Gait report")[-1]
    for words in (
        "Walking aid Cane",
        "Clinician clinician",
        "Timed Up and Go Typed · Cane 15.0 s",
        "Pain: 7 (",
        "Note of day 3",
        "The notes of 1 earlier visit are not printed",
        "were measured by hand",
    ):
        assert words in text


def test_the_text_summary_is_plain_and_tells_the_pages_story(pages, reported):
    page = pages.get(reverse("recovery:report", args=[reported.pk])).text
    summary = html.unescape(re.search("<textarea.*?>(.*?)</textarea>", page, re.DOTALL)[1])
    first, surgery, story, speed, tug, _stands, pain = summary.splitlines()
    assert summary.isascii()
    assert first.endswith("Synthetic patient, born 4 Mar 1950, H-17.")
    assert surgery.startswith("Hip replacement (left), ")
    assert story.startswith(
        "Improving. Walking speed has improved since before surgery, from 0.80 to 1.10 m/s."
    )
    assert speed.startswith("- Walking speed (free walk / feet / cane): 1.10 m/s")
    assert tug.endswith("before surgery 15.0 s. Better.")
    assert re.fullmatch(r"- Pain: 2 \(.*\); 7 \(.*\)\.", pain)
