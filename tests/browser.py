"""Chromium against a live server. Any console error or request to another origin fails the test."""

import io
import threading
import time

import pytest
from pypdf import PdfReader

from tests.fixtures import PASSWORD
from tests.support import program

DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 844}


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium-browser", "google-chrome")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright's event loop makes Django take the test for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium, live_server, transactional_db):
    """A tab. A test that expects console errors removes them from `page.problems`."""
    context = chromium.new_context(base_url=live_server.url, viewport=DESKTOP)
    context.set_default_timeout(60_000)
    tab = context.new_page()
    tab.problems = []
    own = (live_server.url, "data:", "blob:")
    tab.on("console", lambda message: message.type == "error" and tab.problems.append(message.text))
    tab.on("pageerror", lambda error: tab.problems.append(str(error)))
    tab.on("request", lambda request: request.url.startswith(own) or tab.problems.append(request.url))
    yield tab
    context.close()
    wait_for_open_requests()
    assert tab.problems == []


def wait_for_open_requests(limit_s=5):
    """An upload still being stored would deadlock with the flush of the test database."""
    deadline_s = time.monotonic() + limit_s
    for thread in threading.enumerate():
        if "process_request_thread" in thread.name:
            thread.join(max(0, deadline_s - time.monotonic()))


def sign_in(page, user):
    page.goto("/")
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(lambda url: "sign-in" not in url)


def wait_for_charts(page):
    page.wait_for_selector("html[data-charts=drawn]", state="attached")


def printed(page):
    """The text of each sheet."""
    wait_for_charts(page)
    return [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf(format="Letter"))).pages]


def assert_accessible(page):
    """No serious axe-core violation, and nothing wider than a phone."""
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    serious = [
        (v["id"], [n["html"][:150] for n in v["nodes"][:3]])
        for v in found
        if v["impact"] in ("serious", "critical")
    ]
    assert serious == [], page.url
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth", timeout=15_000)
    page.set_viewport_size(size)
