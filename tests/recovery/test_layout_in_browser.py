"""The patient's page fits a clinician's screen, and the report fits its sheets."""

from datetime import date

import pytest
from django.urls import reverse

from gaitweb.operations.demo import LEGS
from gaitweb.patients.models import Patient
from tests.browser import PHONE, assert_accessible, printed, sign_in, wait_for_charts
from tests.recovery.made_up import days_ago, operate, type_in
from tests.walks import add_walk

pytestmark = pytest.mark.browser

LAPTOP = {"width": 1366, "height": 800}
NOTE = "Walks to the shops again, with a rest on the way back. The wound is dry and the calf is soft. " * 4


def full_record(clinic, clinician, last_speed_mps):
    """Every kind of result, at every visit."""
    patient = Patient.objects.create(
        clinic=clinic, name="Synthetic Maria-Luisa Fernández de la Cruz", record_number="H-2026-00417",
        birth_date=date(1951, 5, 17), sex="female", height_m=1.64, clinician=clinician,
    )  # fmt: skip
    operate(patient, 100, kind="total_knee", side="left")
    visits = (
        (110, 0.85, 110, 6),
        (86, 0.6, 80, 7),
        (58, 0.9, 100, 4),
        (30, 1.1, 112, 3),
        (2, last_speed_mps, 118, 2),
    )
    for days, speed_mps, flexion_deg, pain in visits:
        aid = "crutches" if days == 86 else "none"
        session = add_walk(patient, speed_mps, LEGS, day=days_ago(days), seed=days, aid=aid).session
        type_in(patient, days, "tug", "tug_duration_s", round(11 / speed_mps, 1), aid=aid)
        type_in(patient, days, "30cst", "chair_stand_count", round(10 * speed_mps))
        for side, bend_deg, deficit_deg in ("left", flexion_deg, pain), ("right", 130, 0):
            type_in(patient, days, "knee", f"knee_flexion_{side}_deg", bend_deg)
            type_in(patient, days, "knee", f"knee_extension_{side}_deg", deficit_deg)
        for scale in "Pain (0–10)", "Stiffness", "Sleep":
            session.scores.create(scale=scale, value=pain)
        patient.sessions.filter(pk=session.pk).update(notes=NOTE)
    return patient


def bottom_px(page, selector):
    return page.locator(selector).evaluate("found => found.getBoundingClientRect().bottom + scrollY")


@pytest.mark.parametrize("last_speed_mps, status", [(1.15, "Improving"), (0.75, "Declining")])
def test_the_first_screen_answers_and_the_page_is_short(page, clinic, clinician, last_speed_mps, status):
    patient = full_record(clinic, clinician, last_speed_mps)
    sign_in(page, clinician)
    page.set_viewport_size(LAPTOP)
    page.goto(patient.get_absolute_url())
    wait_for_charts(page)
    assert page.locator("#answer .badge").first.inner_text() == status
    for part in "#answer", "#main-trend", "#next":
        assert bottom_px(page, part) <= LAPTOP["height"], part
    assert bottom_px(page, "body") <= 2 * LAPTOP["height"]
    page.set_viewport_size(PHONE)
    page.reload()
    wait_for_charts(page)
    assert bottom_px(page, "body") <= 4 * PHONE["height"]
    assert_accessible(page)


def test_every_sheet_of_the_report_has_the_name_and_its_number(page, clinic, clinician):
    patient = full_record(clinic, clinician, 1.15)
    sign_in(page, clinician)
    page.goto(reverse("recovery:report", args=[patient.pk]))
    sheets = [" ".join(sheet.split()) for sheet in printed(page)]
    assert len(sheets) == 2
    for number, sheet in enumerate(sheets, 1):
        assert f"{patient.name}, born 17 May 1951" in sheet
        assert f"{number} / {len(sheets)}" in sheet

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy a text summary").click()
    page.get_by_role("button", name="Copied").wait_for()
    assert (
        page.evaluate("navigator.clipboard.readText()") == page.locator("#summary-text").input_value() != ""
    )


def test_another_measure_is_charted_without_a_button(page, clinician, patient):
    for days in 30, 1:
        add_walk(patient, day=days_ago(days), seed=days)
    sign_in(page, clinician)
    page.goto(reverse("recovery:trends", args=[patient.pk]))
    page.get_by_label("Chart another measure").select_option(label="Double support")
    assert page.locator("#extra h3").inner_text() == "Double support"
