"""The main job over HTTP, with SQLite and a thread, and with PostgreSQL, Redis and a Celery worker."""

import gzip
import http.client
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta

import pytest

from tests.browser import wait_for_charts
from tests.fixtures import PASSWORD
from tests.services import finished
from tests.support import shared_walk
from tests.walks import synthetic_json

pytestmark = pytest.mark.services

SURGERY = date(2026, 3, 10)
VISITS = {"T2": -9, "T3": 12, "T4": 33, "T5": 54}


@pytest.fixture(scope="module")
def followed(site_api):
    """A patient whose phone uploaded four real visits around a surgery."""
    patient = site_api.create("patients/", {"name": "Felius S2158H"})["id"]
    site_api.create(
        f"patients/{patient}/surgeries/", {"date": str(SURGERY), "procedure": "Test", "side": "left"}
    )
    phone = site_api.new_phone(patient)
    for visit, days in VISITS.items():
        walk = shared_walk("felius_recovery", f"felius-S2158H-{visit}-aid")
        walk["started_at"] = f"{SURGERY + timedelta(days)}T10:00:00Z"
        first = phone.create("recordings/", walk)
        packed = gzip.compress(json.dumps(walk).encode())
        status, again = phone.send("POST", "recordings/", packed, Content_Encoding="gzip")
        assert (status, again["id"]) == (200, first["id"])
        assert finished(phone, first["id"])["result"]["status"] == "ok"
    return patient


def test_real_visits_become_one_session_a_day(site_api, followed):
    sessions = site_api.get(f"patients/{followed}/sessions/")["results"]
    assert [session["days_since_surgery"] for session in sessions] == list(VISITS.values())
    for session in sessions:
        (summary,) = session["summaries"]
        assert len(summary["recordings"]) == 1
        assert -1 <= summary["metrics"]["ankle_energy_correlation"] <= 1
        assert 25 < summary["metrics"]["cadence_spm"] < 130


@pytest.mark.browser
def test_they_are_drawn_on_the_patient_page(site, followed, chromium):
    added = site.run(
        "add_user", "physio", "--clinic", "Synthetic clinic", "--role", "clinician", stdin=PASSWORD
    )
    assert added.returncode == 0, added.stderr
    with chromium.new_context() as context:
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{site.port}/patients/{followed}/trends/")
        page.get_by_label("Username").fill("physio")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        wait_for_charts(page)
        for title in ("Cadence", "correlation"):
            chart = page.locator(".chart", has=page.get_by_role("heading", name=title))
            assert chart.locator(".scatterlayer .point").count() >= len(VISITS)
            assert "Surgery" in chart.locator(".plot").text_content()


def test_a_chunked_upload_arrives_whole(site_api):
    phone = site_api.new_phone(site_api.create("patients/", {"name": "Synthetic"})["id"])
    body = json.dumps(synthetic_json()).encode()
    with closing(http.client.HTTPConnection("127.0.0.1", phone.port)) as connection:
        headers = {"Authorization": f"Bearer {phone.token}", "Content-Type": "application/json"}
        connection.request("POST", "/api/v1/recordings/", iter([body[:999], body[999:]]), headers)
        assert connection.getresponse().status == 201


def upload_at_once(site_api, walks):
    patient = site_api.create("patients/", {"name": "Synthetic"})["id"]
    phone, bodies = site_api.new_phone(patient), [json.dumps(walk).encode() for walk in walks]
    with ThreadPoolExecutor(len(bodies)) as pool:
        answers = list(pool.map(lambda body: phone.send("POST", "recordings/", body), bodies))
    for _, answer in answers:
        assert finished(phone, answer["id"])["status"] == "done"
    (session,) = site_api.get(f"patients/{patient}/sessions/")["results"]
    return sorted(status for status, _ in answers), [
        id for s in session["summaries"] for id in s["recordings"]
    ]


def test_twenty_identical_uploads_at_once_make_one_recording(site_api):
    statuses, recordings = upload_at_once(site_api, [synthetic_json(day="2026-03-01")] * 20)
    assert statuses == [200] * 19 + [201]
    assert len(recordings) == 1


def test_twenty_different_uploads_at_once_make_one_session(site_api):
    statuses, recordings = upload_at_once(
        site_api, [synthetic_json(day="2026-03-01", seed=n) for n in range(20)]
    )
    assert statuses == [201] * 20
    assert len(set(recordings)) == 20
