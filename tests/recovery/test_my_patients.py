import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts import users
from gaitweb.accounts.models import Clinic
from gaitweb.patients import services
from gaitweb.recovery import alerts
from tests.fixtures import make_user, signed_in
from tests.recovery.made_up import add_day, listed


def declining(clinic, name, clinician=None):
    patient = clinic.patients.create(name=name, clinician=clinician)
    add_day(patient, 21, 1.0)
    add_day(patient, 1, 0.5)
    return patient


def choose(pages, whose, query=""):
    return pages.post(reverse("recovery:choose_whose") + query, {"whose": whose})


def counted(pages, path="/account/"):
    badge = re.search(r'Alerts <span class="badge alert">(\d+)', pages.get(path, follow=True).text)
    return int(badge[1]) if badge else 0


@pytest.fixture
def ward(clinic, clinician, admin, outsider):
    gone = make_user(clinic, "gone", "clinician")
    for name, carer in ("Mine", clinician), ("Theirs", admin), ("Left", gone), ("Unclaimed", None):
        declining(clinic, name, carer)
    declining(outsider.clinic, "Elsewhere")
    users.set_active(gone, False)


def test_the_choice_is_remembered_for_the_user_alone(ward, pages, clinician, admin):
    assert choose(pages, "mine", "?sort=name").url == "/?sort=name"
    pages.post(reverse("accounts:sign_out"))
    pages = signed_in(clinician)
    assert len(listed(pages, whose="everyone")) == len(listed(signed_in(admin))) == 4
    assert listed(pages) == ["Mine"]
    choose(pages, "everyone")
    assert len(listed(pages)) == 4


def test_a_search_says_whom_it_leaves_out(ward, pages):
    choose(pages, "mine")
    assert listed(pages, q="theirs") == []
    assert "1 other patient in the clinic matches" in pages.get("/?q=theirs").text
    assert "other patient" not in pages.get("/?q=mine").text


def test_patients_without_a_working_clinician_stay_in_sight(ward, pages):
    choose(pages, "mine")
    assert "2 patients with no clinician need attention" in pages.get("/").text
    assert listed(pages, whose="nobody") == ["Left", "Unclaimed"]
    assert "gone (disabled)" in pages.get("/?whose=nobody").text


@pytest.mark.parametrize(
    ("whose", "names"),
    [("mine", ["Mine", "Woken"]), ("everyone", ["Left", "Mine", "Theirs", "Unclaimed", "Woken"])],
)
def test_the_navigation_counts_what_its_link_lists(ward, pages, clinic, clinician, whose, names):
    services.set_archived(declining(clinic, "Archived", clinician), True)
    today = timezone.localdate()
    for name, until in ("Seen", None), ("Snoozed", today + timedelta(days=1)), ("Woken", today):
        alerts.respond(declining(clinic, name, clinician).alerts.get(), clinician, "", until)
    choose(pages, whose)
    assert listed(pages, show="alerts") == names
    assert counted(pages) == counted(pages, "/?q=nobody&whose=nobody") == len(names)


def test_the_count_is_one_query_and_polling_does_not_pay_it(pages, patient):
    def alert_queries(path):
        with CaptureQueriesContext(connection) as queries:
            assert pages.get(path).status_code < 300
        return sum("recovery_alert" in query["sql"] for query in queries)

    assert alert_queries("/account/") == 1
    assert alert_queries(reverse("accounts:still_here")) == 0
    assert alert_queries(reverse("recordings:pending", args=[patient.pk])) == 0


def test_nothing_is_counted_before_the_second_step(ward, pages):
    Clinic.objects.update(requires_second_factor=True)
    assert counted(pages) == 0


def test_names_sort_without_regard_to_accents(pages, clinic):
    for name in ("Zed", "Émile", "adam"):
        clinic.patients.create(name=name)
    assert listed(pages, sort="name") == ["adam", "Émile", "Zed"]
