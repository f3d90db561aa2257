"""The behaviours of page.js, in Chromium."""

from django.urls import reverse
from playwright.sync_api import expect

from gaitweb.recordings import uploads
from tests.browser import assert_accessible, sign_in
from tests.walks import run_jobs, synthetic_document


def test_a_confirmation_outlives_the_reload_and_stays_until_dismissed(page, clinician, patient):
    uploads.store(patient, synthetic_document(placements=["pocket"]))
    sign_in(page, clinician)
    page.goto(reverse("recovery:edit", args=[patient.pk]))
    page.get_by_role("button", name="Save").click()
    expect(page.locator("[data-pending-url]")).to_be_visible()
    with page.expect_event("load", lambda _: not page.locator("[data-pending-url]").count()):
        run_jobs()
    saved = page.get_by_text("The patient's details were saved.")
    expect(saved).to_be_visible()
    assert page.evaluate("sessionStorage.length") == 0
    page.get_by_role("button", name="Dismiss").click()
    expect(saved).to_have_count(0)


def test_choices_apply_themselves_and_a_date_waits_until_it_is_typed(page, admin, patient):
    sign_in(page, admin)
    page.get_by_label("Order").select_option("name")
    page.wait_for_url("**sort=name")
    expect(page.get_by_label("Order")).to_be_focused()
    assert_accessible(page)
    page.goto(reverse("operations:audit"))
    page.get_by_label("Day").press_sequentially("03032026", delay=100)
    assert "day=" not in page.url
    page.get_by_role("heading", name="Audit trail").click()
    page.wait_for_url("**day=2026-03-03")


def test_a_new_token_can_be_copied(page, clinician):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    sign_in(page, clinician)
    page.goto(reverse("accounts:account"))
    page.get_by_label("What the token is for").fill("Script")
    page.get_by_role("button", name="Make a token").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.locator("code").inner_text()
