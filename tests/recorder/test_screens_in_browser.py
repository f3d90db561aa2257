"""Pairing, installing, and every screen's accessibility."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from gaitweb.patients import devices
from gaitweb.recorder import phones, plans
from tests.browser import assert_accessible, sign_in

pytestmark = pytest.mark.browser


def test_a_clinician_pairs_a_phone_by_typed_code_and_revokes_it(handset, patient, clinician):
    desk = handset.page.context.new_page()
    sign_in(desk, clinician)
    desk.goto(reverse("recovery:set_up", args=[patient.pk]))
    desk.get_by_role("button", name="Pair a phone").click()
    code = desk.locator(".secret").inner_text()
    assert_accessible(desk)

    handset.page.goto("/record/")
    field = handset.page.get_by_label("Type the code")
    field.fill("AAAA-AAAA")
    field.press("Enter")
    handset.sees("code", "This code is wrong")
    field.fill(code.lower().replace("-", " "))
    handset.press("Connect")
    handset.sees("home", "This phone records for S. P. at Test clinic.")

    expect(desk.get_by_text("The phone is paired")).to_be_visible(timeout=30_000)
    desk.get_by_role("link", name="Back to the patient").click()
    expect(desk.locator("#phones")).to_contain_text("Last contact")
    desk.on("dialog", lambda dialog: dialog.accept())
    desk.get_by_role("button", name="Revoke").click()
    expect(desk.locator("#phones")).to_contain_text("No phone is paired")
    handset.page.reload()
    handset.sees("code", "no longer connected")
    handset.expect_failed_requests("400", "401")


def test_a_scanned_code_leaves_the_address_and_a_second_scan_keeps_the_pairing(handset, patient):
    path = devices.start_pairing(patient).path
    handset.page.goto(path)
    handset.press("Connect this phone")
    handset.sees("home")
    assert handset.page.url.endswith("/record/")
    assert not handset.page.evaluate("navigation.entries().some((entry) => entry.url.includes('code='))")
    handset.page.goto(path)
    handset.sees("scanned")
    handset.press("Keep recording for S. P.")
    handset.sees("home")
    handset.page.goto(path)
    handset.press("Connect this phone")
    handset.sees("code", "still connected as before")
    handset.press("Keep recording for S. P.")
    handset.sees("home")

    handset.page.on("dialog", lambda dialog: dialog.accept())
    handset.press("Settings")
    with handset.page.expect_response(lambda response: response.request.method == "DELETE"):
        handset.press("Disconnect this phone")
    handset.sees("code")
    assert not phones.paired(patient).exists()
    handset.expect_failed_requests("400")


@pytest.mark.parametrize(
    ("user_agent", "advice", "other_advice"),
    [("iPhone", "Add to Home Screen", "Chrome"), ("Android", "Chrome", "Add to Home Screen")],
)
def test_a_scanners_browser_leaves_the_code_unused_and_says_where_to_open_it(
    handset, patient, live_server, user_agent, advice, other_advice
):
    page, pairing = handset.page, devices.start_pairing(patient)
    page.add_init_script(f"Object.defineProperty(navigator, 'userAgent', {{value: '{user_agent}'}})")
    page.goto(pairing.path, wait_until="networkidle")
    words = handset.sees("scanned").inner_text()
    assert all(part in words for part in (advice, pairing.code, f"{live_server.url}/record/"))
    assert other_advice not in words
    assert page.url.endswith(pairing.path)  # which is what a scanner's "Open in browser" passes on
    assert devices.pair(pairing.code)


def test_a_scanned_code_stays_text(handset):
    handset.page.goto("/record/#code=<b>bold</b>")
    handset.sees("scanned", "<b>bold</b>")


def test_missing_https_is_named_before_the_code_is_used_up(handset, patient):
    pairing = devices.start_pairing(patient)
    handset.page.add_init_script("Object.defineProperty(window, 'isSecureContext', {value: false})")
    handset.page.goto(pairing.path)
    handset.sees("insecure", "HTTPS")
    assert devices.pair(pairing.code)


def test_a_computer_without_a_sensor_is_told_so(handset, patient):
    handset.scan(patient)
    handset.page.evaluate("sensor.live = false")
    handset.prepare()
    handset.sees("no-sensor", "Use a phone")


def test_chromium_would_install_it(handset, patient):
    handset.scan(patient)
    tools = handset.page.context.new_cdp_session(handset.page)
    assert tools.send("Page.getAppManifest")["errors"] == []
    errors = tools.send("Page.getInstallabilityErrors")["installabilityErrors"]
    assert {error["errorId"] for error in errors} <= {"in-incognito"}  # as every test's window is


def test_every_screen_is_accessible_with_large_type_and_buttons(handset, patient):
    page = handset.page
    plans.save_plan(patient, ["free_walk", "tug"], 10)
    handset.scan(patient)
    page.wait_for_load_state("networkidle")  # the server's answer redraws the home screen
    # Show every optional part too, with words in those that the script fills.
    page.locator("section [hidden], section :is(p, li, .card):empty").evaluate_all(
        """parts => parts.forEach((part) => {
            part.hidden = false;
            part.textContent ||= "12";
        })"""
    )
    screens = page.locator("main > section").evaluate_all("sections => sections.map(section => section.id)")
    assert {"home", "safety", "walking", "result"} <= set(screens)
    for screen in screens:
        page.evaluate("async id => (await import('/static/recorder/screens.js')).show(id)", screen)
        section = handset.sees(screen)
        assert_accessible(page)
        sizes = section.locator("h1, p, li, button, small").evaluate_all(
            "parts => parts.map(part => parseFloat(getComputedStyle(part).fontSize))"
        )
        assert min(sizes) >= 18, screen
        assert all(button.bounding_box()["height"] >= 48 for button in section.locator("button").all()), (
            screen
        )
        assert section.locator(".primary").count() <= 1, screen


def test_the_clinicians_forms_are_accessible(page, patient, clinician):
    sign_in(page, clinician)
    page.goto(reverse("recovery:set_up", args=[patient.pk]))
    page.get_by_role("link", name="Choose tests").click()
    assert_accessible(page)
    page.get_by_label("Timed Up and Go").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#phones")).to_contain_text("Free walk, Timed Up and Go")

    page.get_by_role("link", name="Sensor Logger").click()
    assert_accessible(page)
    page.get_by_label("Android").check()
    page.get_by_role("button", name="Make the address").click()
    expect(page.locator("#push-url")).to_have_text(re.compile(r"/api/v1/sensor-logger/\?token=.*android"))
    assert_accessible(page)
