"""Absolute addresses, behind a proxy that puts its upstream's address in the Host header."""

import html
import re
from contextlib import closing
from http.client import HTTPConnection

import pytest
from django.urls import reverse

from benchmarks import stack
from gaitweb.accounts import tokens
from gaitweb.patients.models import Patient
from tests.fixtures import bearer, signed_in
from tests.support import ROOT

SITE = "https://gait.example.org:8443"
UPSTREAM = {"Host": "127.0.0.1:8000"}
LOGGER = {"platform": "ios", "placement": "pocket", "test": "free_walk", "pace": "comfortable", "aid": "none"}
ONLY_HERE, NOT_HTTPS = "works only on this computer", "is not HTTPS"


@pytest.fixture(params=[SITE, ""])
def origin(request, settings):
    """Where addresses should point, with GAITWEB_URL and without."""
    settings.SITE_URL = request.param
    return request.param or "http://127.0.0.1:8000"


def shown(user, route, *args, form=None):
    return html.unescape(signed_in(user).post(reverse(route, args=args), form, headers=UPSTREAM).text)


def origins(page):
    return set(re.findall(r"https?://[^/\s]+", page)) - {"http://www.w3.org"}


def test_the_pages_that_show_an_address(origin, admin, clinician, patient):
    pages = {
        "/record/": shown(clinician, "recorder:pair", patient.pk),
        "/api/v1/sensor-logger/?token=": shown(clinician, "recorder:add_logger", patient.pk, form=LOGGER),
        "/welcome/": shown(admin, "accounts:invite", form={"username": "new", "role": "clinician"}),
    }
    for path, page in pages.items():
        assert origin + path in page
        assert origins(page) == {origin}


def test_a_pairing_made_through_the_api(origin, api, patient):
    pairing = api.post(f"/api/v1/patients/{patient.pk}/pairings/", headers=UPSTREAM).json()
    assert pairing["url"].startswith(f"{origin}/record/")


def test_paging_keeps_its_query(origin, api, clinic):
    for number in range(3):
        Patient.objects.create(clinic=clinic, name=f"Synthetic {number}")

    def neighbours(page):
        answer = api.get(f"/api/v1/patients/?page={page}&page_size=1", headers=UPSTREAM).json()
        return answer["previous"], answer["next"]

    listed = f"{origin}/api/v1/patients/"
    assert neighbours(1) == (None, f"{listed}?page=2&page_size=1")
    assert neighbours(2) == (f"{listed}?page_size=1", f"{listed}?page=3&page_size=1")
    assert neighbours(3) == (f"{listed}?page=2&page_size=1", None)


@pytest.mark.parametrize("path", ["schema/", "docs/", "docs/?script="])
def test_the_schema_and_its_page_name_no_host(settings, admin, path):
    settings.SITE_URL = SITE
    answer = bearer(tokens.issue(admin)).get(f"/api/v1/{path}", headers=UPSTREAM)
    assert (answer.status_code, "127.0.0.1" in answer.text) == (200, False)


@pytest.mark.parametrize(
    ("site_url", "warnings"),
    [(SITE, []), ("http://gait.example.org", [NOT_HTTPS]), ("https://[::1]", [ONLY_HERE]), ("", [ONLY_HERE])],
)
def test_the_warnings_are_about_the_address_shown(settings, clinician, patient, site_url, warnings):
    settings.SITE_URL = site_url
    for route, form in ("recorder:pair", None), ("recorder:add_logger", LOGGER):
        page = shown(clinician, route, patient.pk, form=form)
        assert [words for words in (ONLY_HERE, NOT_HTTPS) if words in page] == warnings


def test_one_module_alone_reads_the_host_header():
    sources = [*ROOT.glob("gaitweb/**/*.py"), *ROOT.glob("templates/**/*.*")]
    reading = re.compile(r"build_absolute_uri|get_host|HTTP_HOST")
    assert [path for path in sources if reading.search(path.read_text())] == [
        ROOT / "gaitweb/web/addresses.py"
    ]


@pytest.mark.services
def test_a_real_server_redirects_and_links_to_its_own_address():
    with stack.installation(GAITWEB_URL=SITE) as site:
        api = site.new_admin()
        site.start()
        with closing(HTTPConnection("127.0.0.1", site.port)) as connection:
            connection.request("GET", "/sign-in/?next=/")
            assert connection.getresponse().headers["Location"] == f"{SITE}/sign-in/?next=/"
        _, patient = api.send("POST", "patients/", {"name": "Synthetic"}, X_Forwarded_Proto="https")
        _, pairing = api.send("POST", f"patients/{patient['id']}/pairings/", X_Forwarded_Proto="https")
        assert pairing["url"].startswith(f"{SITE}/record/")
