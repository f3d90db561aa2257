"""The typical course behind the trend."""

import pytest

from gaitweb.patients.models import Patient
from tests.recovery.made_up import add_day, add_days, operate, refresh, shown, tab_text


def follow_for_six_weeks(patient, kind="total_knee", speed_mps=0.68, **protocol):
    operate(patient, 50, kind=kind)
    add_days(patient, range(70, 50, -2), 0.8, judged=False, **protocol)
    add_days(patient, range(12, 2, -2), speed_mps, judged=False, **protocol)
    refresh(patient)


def add_others(clinic, count, kind="total_knee"):
    for number in range(count):
        other = Patient.objects.create(clinic=clinic, name="Other")
        operate(other, 100, kind=kind)
        add_day(other, 105, 1.0, judged=False)
        add_day(other, 86, 0.9, judged=False)
        add_day(other, 58, 1.0 + 0.01 * number)


def drawn(pages, patient):
    return {trace.get("name"): trace["y"] for trace in shown(pages, patient).trends.charts[0].figure["data"]}


def test_published_means_are_scaled_to_the_baseline_and_labelled(pages, patient):
    follow_for_six_weeks(patient)
    assert drawn(pages, patient)["Typical (published)"] == pytest.approx([0.8 * 0.79 / 1.01, 0.8], abs=0.001)
    page = tab_text(pages, patient, "patient")
    assert "On course, by the published average after total knee replacement" in page
    assert "686 patients" in tab_text(pages, patient, "trends")


@pytest.mark.parametrize("how", [{"kind": ""}, {"kind": "spine"}, {"kind": "partial_knee"}, {"pace": "fast"}])
def test_nothing_is_drawn_where_no_published_curve_applies(pages, patient, how):
    follow_for_six_weeks(patient, **how)
    assert shown(pages, patient).headline.typical is None


def test_a_timed_test_is_not_placed_against_speeds_from_daily_life(pages, patient):
    follow_for_six_weeks(patient, test="10mwt")
    assert shown(pages, patient).headline.typical.position is None


def test_a_declining_patient_is_never_called_on_course(pages, patient):
    follow_for_six_weeks(patient)
    add_days(patient, range(30, 14, -2), 0.95)
    assert shown(pages, patient).story.code == "declining"
    assert "On course" not in pages.get(patient.get_absolute_url()).text


def test_the_clinics_own_centiles_take_over_at_twenty_patients_of_that_kind(pages, patient, outsider):
    follow_for_six_weeks(patient)
    add_others(patient.clinic, 19)
    add_others(patient.clinic, 1, kind="hip")
    add_others(outsider.clinic, 1)
    assert not shown(pages, patient).headline.typical.is_clinics_own
    add_others(patient.clinic, 1)
    median = drawn(pages, patient)["Typical (this clinic)"]
    assert (median[0], median[-1]) == pytest.approx((0.8 * 0.9, 0.8 * 1.085), abs=0.001)
    assert "Behind three in four of this clinic" in pages.get(patient.get_absolute_url()).text
