"""A clinician's way through the site, in Chromium."""

from datetime import date

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from gaitweb.operations.demo import LEGS
from gaitweb.recovery.scores import set_score
from gaitweb.studies import enrolments
from gaitweb.studies.exports import jobs
from gaitweb.studies.exports.selection import Selection
from tests.browser import assert_accessible, printed, sign_in, wait_for_charts
from tests.recovery.made_up import add_day, operate
from tests.support import shared
from tests.test_access_matrix import ROUTES, routes
from tests.walks import add_walk, run_jobs

pytestmark = pytest.mark.browser

MARKUP = '<a href="/x">a</a><b>b</b><img src=x onerror=alert(1)>%{y}</script>'


def test_from_a_new_patient_to_the_printed_report(page, clinician):
    def click(name, role="link"):
        page.get_by_role(role, name=name).first.click()

    sign_in(page, clinician)
    click("Add a patient")
    page.get_by_label("Name").fill("Semiogram example")
    click("Save", "button")
    click("Add the surgery")
    page.get_by_label("Date").fill("2026-03-10")
    click("Save", "button")
    patient_url = page.url
    click("Add files")
    for name, day in ("pre", "2026-03-01"), ("post", "2026-06-01"):
        path = shared("walks", "semiogram", f"semiogram-equinovarus-{name}.walk.json.gz")
        page.get_by_label("Walk files").set_input_files(path)
        page.get_by_label("Date of the walk").fill(day)
        click("Upload", "button")
        page.get_by_text(f"Stored under 1 {date.fromisoformat(day):%b} 2026").wait_for()
    click("Overview")
    run_jobs()
    # The page reloads by itself once the analyses end.
    expect(page.locator(".lead")).to_contain_text("speed has improved since before surgery", timeout=60_000)

    click("Visits")
    click("Compare two visits")
    wait_for_charts(page)
    expect(page.get_by_role("row", name="Walking speed")).to_contain_text("Better")
    assert page.locator(".chart").first.locator(".scatterlayer .js-line").count() == 2

    page.goto(patient_url)
    click("Report")
    sheets = printed(page)
    assert len(sheets) <= 2
    assert all(
        words in " ".join(" ".join(sheets).split()) for words in ("improved", "algorithm version", "Surgery")
    )

    page.goto(patient_url)
    wait_for_charts(page)
    latest = page.locator(".chart").first.locator(".scatterlayer .point").last
    latest.hover(force=True)
    page.wait_for_selector(".plot.linked")
    latest.click(force=True)
    click("Exclude")
    page.get_by_label("Reason").fill("Wrong shoes")
    click("Exclude", "button")
    page.goto(patient_url)
    expect(page.locator(".lead")).to_contain_text("Nothing has been measured since")


def test_every_page_is_accessible_and_shows_markup_as_text(page, admin, patient):
    patient.name, patient.birth_date, patient.sex = MARKUP, date(1950, 1, 1), "male"
    patient.save()
    surgery = patient.surgeries.create(date=date(2026, 3, 10), procedure=MARKUP)
    for seed, (day, speed_mps) in enumerate([("2026-03-01", 0.8), ("2026-04-20", 1.1)]):
        walk = add_walk(patient, speed_mps, LEGS, day=day, seed=seed)
        set_score(walk.session, MARKUP[:60], 5 - seed)
    study = admin.clinic.studies.create(
        name=MARKUP, visits=[{"name": MARKUP[:60], "first_day": -90, "last_day": -1}]
    )
    (enrolment,) = enrolments.enrol(study, [patient], MARKUP[:60], date(2026, 2, 1))
    jobs.request(study, Selection("csv"), "admin")
    run_jobs()
    known = {"patient": patient, "surgery": surgery, "recording": walk, "session": walk.session}
    known |= {"study": study, "enrolment": enrolment, "user": admin}

    page.goto("/sign-in/")
    assert_accessible(page)
    sign_in(page, admin)
    visited, in_charts = 0, ""
    for name, needed in routes():
        if "GET" not in ROUTES[name][1] or not all(key.removesuffix("_id") in known for key in needed):
            continue
        path = reverse(name, args=[known[key.removesuffix("_id")].pk for key in needed])
        if path.startswith("/api/") or "<html" not in page.request.get(path).text()[:100]:
            continue
        page.goto(path)
        if name == "recordings:walk":
            page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
            page.wait_for_function("() => !document.querySelector('.plot:not(.js-plotly-plot)')")
        if page.locator(".chart").count():
            wait_for_charts(page)
            in_charts += " ".join(page.locator(".plot").all_text_contents())
            assert not page.locator(".plot").first.evaluate("plot => plot._context.showSendToCloud")
        assert page.locator("a[href='/x'], a[*|href='/x'], img[src='x']").count() == 0, name
        assert_accessible(page)
        visited += 1
        if name == "recovery:patient":
            assert page.locator("h1").inner_text() == MARKUP
        if name == "recovery:report":
            assert len(printed(page)) <= 2
        if name == "recordings:walk":
            assert page.locator(".method").count() == 5
            assert all(
                method.locator(".scatterlayer .trace").count() for method in page.locator(".method").all()
            )
    assert visited > 30
    assert MARKUP[:30] in in_charts


def test_an_alert_is_acknowledged_from_the_worklist(page, clinician, patient):
    operate(patient, 100, kind="hip")
    for days, speed_mps in (110, 0.9), (50, 1.1), (1, 0.8):
        add_day(patient, days, speed_mps)
    sign_in(page, clinician)
    page.get_by_role("link", name="Needs attention").click()
    assert_accessible(page)
    page.get_by_role("link", name=patient.name).click()
    wait_for_charts(page)
    assert_accessible(page)
    page.get_by_label("What was done").fill(MARKUP)
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.locator("#alert")).to_contain_text("Acknowledged by clinician")
    expect(page.locator("#alert q")).to_have_text(MARKUP)
    page.goto("/?show=attention")
    expect(page.get_by_text("No patient matches")).to_be_visible()
