"""The worklist, the patient page, the comparison and the report, from measures that are set by hand."""

import csv
import io
import re

import pytest
from django.urls import reverse

from analysis.readers import walk_json
from analysis.simulate import Walker, simulate
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.recovery import surgeries
from tests.recovery.made_up import (
    add_day,
    add_days,
    course,
    days_ago,
    listed,
    operate,
    shown,
    tab_text,
    text_of,
)
from tests.walks import run_jobs


def compared(pages, patient, **query):
    return pages.get(reverse("recovery:compare", args=[patient.pk]), query).context


def test_a_true_gain_is_said_with_its_numbers(pages, api, patient):
    operate(patient, 80)
    add_day(patient, 90, 0.8, more={"ankle_energy_correlation": 0.83})
    add_day(patient, 1, 1.1, more={"ankle_energy_correlation": 0.98})
    assert (
        course(api, patient)["sentence"]
        == "Walking speed has improved since before surgery, from 0.80 to 1.10 m/s."
    )
    speed, correlation = shown(pages, patient).headline.figures
    assert (speed.verdict_label, speed.interval) == ("Better, important", "+0.12 to +0.48")
    assert (correlation.verdict_label, correlation.now.value) == ("Better", pytest.approx(0.98))


@pytest.mark.parametrize(
    "speeds, code, label, words, first_figure",
    [
        (
            {130: 0.8, 80: 1.1, 40: 1.15, 1: 0.8},
            "declining",
            "Declining",
            "worsened to 0.80 m/s",
            "Worse, important",
        ),
        (
            {130: 1.0, 106: 0.75},
            "overdue",
            "Overdue",
            "Nothing measured for 106 days. Walking speed is in the dip",
            "Expected dip",
        ),
        ({130: 1.0, 1: 1.02}, "stable", "Stable", "no clear change: 1.02 m/s", "No clear change"),
    ],
)
def test_every_page_tells_one_story(pages, api, patient, speeds, code, label, words, first_figure):
    operate(patient, 120)
    for days, speed_mps in speeds.items():
        add_day(patient, days, speed_mps)
    told = course(api, patient)
    assert (told["status"], words in told["sentence"]) == (code, True)
    paths = [
        "/",
        *(reverse(f"recovery:{name}", args=[patient.pk]) for name in ("patient", "compare", "report")),
    ]
    for path in paths:
        assert re.search(f"{label} (Open alert )?{re.escape(told['sentence'])}", text_of(pages.get(path))), (
            path
        )
    assert shown(pages, patient).headline.figures[0].verdict_label == first_figure


def test_a_worklist_row_shows_one_speed(pages, patient):
    add_days(patient, range(40, 2, -2), 1.0)
    add_day(patient, 1, 1.07)
    assert set(re.findall(r"(\d\.\d\d) m/s", text_of(pages.get("/")))) == {"1.01"}


def test_rounded_figures_add_up(pages, patient):
    add_day(patient, 50, 0.804)
    add_day(patient, 1, 1.106)
    assert re.search(r"0\.80 m/s .* 1\.11 m/s .* \+0\.31 m/s", tab_text(pages, patient, "trends"))


def test_a_days_value_is_the_mean_of_its_walks(pages, patient):
    add_day(patient, 1, 1.0, 1.0, 1.0)
    add_day(patient, 1, 0.6, aid="cane")
    assert shown(pages, patient).headline.figures[0].now.value == pytest.approx(0.9)


def test_the_chart_has_the_level_and_its_band_over_the_single_walks(pages, patient):
    add_days(patient, range(30, 0, -2), 1.0)
    view = shown(pages, patient)
    traces = {trace.get("name"): trace for trace in view.trends.charts[0].figure["data"]}
    now, band = view.headline.figures[0].now, traces[None]["y"]
    assert set(traces["Single walks"]["y"]) == {0.98, 1.02}
    assert (traces["This patient"]["y"][-1], band[14], band[15]) == pytest.approx(
        (now.value, now.low, now.high), abs=0.001
    )


def test_the_time_leads_in_a_timed_up_and_go(pages, api, patient):
    add_day(patient, 50, 0.8, test="tug", more={"tug_duration_s": 9})
    add_day(patient, 1, 0.8, test="tug", more={"tug_duration_s": 14})
    assert course(api, patient)["sentence"].startswith("Timed Up and Go has worsened to 14.0 s")
    assert shown(pages, patient).headline.figures[0].metric.key == "tug_duration_s"


def test_the_status_follows_a_corrected_surgery(api, patient):
    add_day(patient, 100, 1.0)
    add_day(patient, 1, 0.75)
    surgery = operate(patient, 90)
    assert course(api, patient)["status"] == "stable"
    surgery.kind = "hip"
    surgeries.save(surgery)
    assert course(api, patient)["status"] == "declining"
    surgery.date = days_ago(10)
    surgeries.save(surgery)
    assert "dip that is expected" in course(api, patient)["sentence"]


def test_no_sessions_read_sensibly(pages, patient):
    assert "Nothing has been measured yet" in pages.get(patient.get_absolute_url()).text
    assert "Nothing to compare" in pages.get(reverse("recovery:compare", args=[patient.pk])).text


def test_a_planned_surgery_ends_improving_when_its_day_comes(api, patient, monkeypatch):
    add_day(patient, 60, 0.7)
    add_day(patient, 2, 1.0)
    operate(patient, -3)
    assert course(api, patient)["status"] == "improving"
    monkeypatch.setattr("gaitweb.accounts.models.Clinic.today", lambda clinic: days_ago(-3))
    told = course(api, patient)
    assert told["status"] == "new"
    assert told["sentence"] == "Walking speed was 1.00 m/s before surgery. Nothing has been measured since."


def test_a_second_surgery_also_shows_the_change_since_before_the_first(pages, patient):
    operate(patient, 400)
    operate(patient, 200)
    for days, speed_mps in (410, 0.6), (210, 1.0), (1, 1.05):
        add_day(patient, days, speed_mps)
    figures = shown(pages, patient).headline.figures
    assert [(figure.difference, figure.verdict) for figure in figures] == [
        (pytest.approx(0.05), "within_error"),
        (pytest.approx(0.45), "better"),
    ]


def test_the_default_comparison_is_comparable_and_agrees_with_the_page(pages, patient):
    operate(patient, 80)
    add_days(patient, range(100, 84, -3), 0.8)
    add_day(patient, 81, 1.4, pace="fast")
    add_days(patient, range(30, 3, -3), 1.1)
    add_day(patient, 1, 1.1, placements="lower_back")
    context = compared(pages, patient)
    assert (context["earlier_on"], context["later_on"]) == (days_ago(85), days_ago(6))
    assert context["comparisons"][0].rows[0].figure.change == shown(pages, patient).headline.figures[0].change


def test_days_under_different_protocols_are_compared_without_a_verdict(pages, patient):
    one, other = add_day(patient, 30, 1.0), add_day(patient, 1, 1.4, pace="fast")
    for query in {"a": one.session_id, "b": other.session_id}, {"a": one.session_id, "b": one.session_id}:
        ((row,),) = (comparison.rows for comparison in compared(pages, patient, **query)["comparisons"])
        assert (row.before, row.after, row.figure) == (1.0, 1.4, None)


def test_the_worklist_puts_attention_first_and_filters_sorts_and_searches(pages, clinic):
    for name, days, speed_mps in ("Aa", 1, 1.3), ("Bb", 200, 1.0), ("Cc", 1, 0.5), ("Dd", 1, 1.02):
        patient = Patient.objects.create(clinic=clinic, name=name)
        add_day(patient, days + 20, 1.0)
        add_day(patient, days, speed_mps)
    codes = [row.code for row in pages.get("/").context["rows"]]
    assert codes == ["declining", "overdue", "improving", "stable"]
    assert listed(pages, show="attention") == ["Cc", "Bb"]
    assert listed(pages, sort="speed") == ["Cc", "Bb", "Dd", "Aa"]
    assert listed(pages, q="dD") == ["Dd"]
    pages.post(reverse("patients:archive", args=[patient.pk]))
    assert (listed(pages, q="dd"), listed(pages, show="archived")) == ([], ["Dd"])


@pytest.mark.parametrize("size", [2, 40])
def test_query_counts_do_not_grow(pages, patient, django_assert_num_queries, size):
    for number in range(size):
        add_day(patient, number, 1.0)
        operate(Patient.objects.create(clinic=patient.clinic, name="Other"), 5)
    pages.get("/")
    with django_assert_num_queries(11):
        pages.get("/")
    with django_assert_num_queries(18):
        pages.get(patient.get_absolute_url())


def test_measures_download_as_csv(pages, patient):
    operate(patient, 10)
    add_day(patient, 4, 0.9)
    (row,) = csv.DictReader(io.StringIO(pages.get(reverse("recovery:measures_csv", args=[patient.pk])).text))
    assert (row["days_since_surgery"], row["speed_mps"], row["cadence_spm"]) == ("6", "0.9", "")


def test_the_distance_leads_in_a_six_minute_walk(api, patient):
    add_day(patient, 50, 1.1, test="6mwt", more={"six_minute_distance_m": 390})
    add_day(patient, 1, 1.1, test="6mwt", more={"six_minute_distance_m": 280})
    assert course(api, patient)["sentence"].startswith("6-minute distance has worsened to 280 m")


def test_a_bad_day_that_waits_for_the_next_walk_is_named(api, patient):
    add_days(patient, range(40, 2, -2), 1.0)
    add_day(patient, 1, 0.7)
    told = course(api, patient)
    assert (told["status"], "latest day stood apart, at 0.70 m/s" in told["sentence"]) == ("stable", True)


def test_no_dip_is_called_expected_in_a_declining_patient(pages, patient):
    operate(patient, 100)
    add_day(patient, 110, 1.0)
    add_day(patient, 1, 0.6)
    assert shown(pages, patient).headline.figures[0].verdict_label == "Worse, important"


def test_a_dip_beyond_the_usual_is_not_called_expected(pages, api, patient):
    operate(patient, 14, kind="hip")
    add_day(patient, 20, 1.12)
    add_day(patient, 1, 0.6)
    assert "dipped further than is usual" in course(api, patient)["sentence"]
    assert shown(pages, patient).headline.figures[0].verdict == "worse"


def test_a_relapse_is_compared_with_the_level_that_was_lost(pages, patient):
    operate(patient, 120)
    for days, speed_mps in (130, 0.8), (80, 1.16), (40, 1.18), (1, 0.8):
        add_day(patient, days, speed_mps)
    change = compared(pages, patient)["comparisons"][0].rows[0].figure.change
    assert change == shown(pages, patient).headline.figures[0].change
    assert change.verdict == "worse"


def test_a_walk_without_a_speed_says_why_above_its_measures(pages, patient):
    walk = simulate(Walker(), ["pocket"], gravity=False).walk
    recording = uploads.store(patient, walk_json.to_document(walk)).recording
    run_jobs()
    text = pages.get(recording.get_absolute_url()).text
    assert text.index("Switch on Gravity") < text.index("Cadence")
