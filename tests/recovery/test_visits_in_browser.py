"""A patient who is followed with a stopwatch alone."""

import pytest
from django.urls import reverse

from tests.browser import PHONE, assert_accessible, sign_in, wait_for_charts
from tests.recovery.made_up import course, days_ago, operate

pytestmark = pytest.mark.browser


@pytest.fixture
def form_url(page, clinician, patient):
    sign_in(page, clinician)
    return reverse("recovery:new_visit", args=[patient.pk])


def test_three_typed_times_around_a_surgery_give_a_trend_and_a_status(page, form_url, patient, api):
    operate(patient, 70, kind="hip")
    for days, seconds in [(75, "18,5"), (40, "14.2"), (0, "9.8")]:
        page.goto(form_url)
        page.get_by_label("Date").fill(days_ago(days).isoformat())
        page.get_by_label("Timed Up and Go, trial 1").fill(seconds)
        page.get_by_role("button", name="Save visit").dblclick()
        page.get_by_role("heading", name="Measured by hand").wait_for()
    assert_accessible(page)
    assert [len(session.results.all()) for session in patient.sessions.all()] == [1, 1, 1]
    assert (course(api, patient)["status"], patient.recordings.count()) == ("improving", 0)
    page.goto(patient.get_absolute_url())
    wait_for_charts(page)
    drawn = page.evaluate("[...document.querySelector('.js-plotly-plot').data].map(trace => trace.y)")
    assert [18.5, 14.2, 9.8] in drawn


def test_on_a_phone_the_form_asks_only_what_applies_and_keeps_what_was_typed(page, form_url, patient):
    operate(patient, 3)
    page.set_viewport_size(PHONE)
    page.goto(form_url)
    assert_accessible(page)
    assert not page.get_by_label("After the surgery").is_visible()
    page.get_by_label("Date").fill(days_ago(3).isoformat())
    page.get_by_label("After the surgery").check()
    page.get_by_text("Knee flexion and extension").click()
    page.get_by_label("Left extension (degrees)").fill("5")
    page.get_by_label("Left extension: which way").select_option("past straight")
    page.get_by_label("Pain (0–10)").fill("44")
    page.get_by_text("Another scale").click()
    page.get_by_label("Scale", exact=True).fill("<i>Oxford</i>")
    for label, value in [("Score", "30"), ("Lowest score", "0"), ("Highest score", "48")]:
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Higher is better").check()
    page.get_by_label("Notes").fill("Kept")
    page.get_by_role("link", name="Cancel").click()  # its question is dismissed
    page.get_by_role("button", name="Save visit").click()
    page.get_by_text("runs from 0 to 10").wait_for()
    assert_accessible(page)
    page.get_by_label("Pain (0–10)").fill("4")
    page.keyboard.press("Enter")
    page.get_by_text("5° past straight", exact=True).wait_for()
    session = patient.sessions.get()
    assert (session.notes, session.results.get().after_surgery, session.scores.count()) == ("Kept", True, 2)

    page.goto(form_url)
    page.get_by_label("Left extension (degrees)").fill("50")
    page.get_by_role("button", name="Save visit").click()
    page.get_by_label("Yes, 50° short of straight is right").check()
    assert_accessible(page)
    page.get_by_role("button", name="Save with these answers").click()
    page.get_by_role("link", name="Correct or remove").click()
    page.get_by_role("button", name="Remove this result").wait_for()
    assert_accessible(page)
    for path in reverse("recovery:redate_visit", args=[session.pk]), reverse("recovery:scales"):
        page.goto(path)
        assert_accessible(page)
    assert page.get_by_role("heading", name="<i>Oxford</i>").is_visible()


def test_back_asks_before_it_loses_a_note_but_a_sign_out_does_not_wait(page, clinician, patient):
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    sign_in(page, clinician)
    page.clock.install()
    page.goto(reverse("recovery:new_visit", args=[patient.pk]))
    page.get_by_label("Notes").click()
    page.keyboard.type("Calf is soft")
    with page.expect_event("dialog"):
        page.evaluate("history.back()")
    assert page.get_by_label("Notes").input_value() == "Calf is soft"
    page.context.clear_cookies()
    page.clock.fast_forward(61_000)
    page.wait_for_url("**/sign-in/**")
    assert asked == ["beforeunload"]


def test_a_double_click_sends_a_form_once(page, clinician):
    sign_in(page, clinician)
    page.goto(reverse("patients:add"))
    page.get_by_label("Name").fill("Synthetic twice")
    is_sent = page.evaluate(
        """() => [0, 1].map(() => document.querySelector("main form").dispatchEvent(
            new Event("submit", { bubbles: true, cancelable: true })))"""
    )
    assert is_sent == [True, False]
