"""What the audit trail says of each request."""

import re

import pytest
from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from gaitweb.accounts.models import AuditEvent
from gaitweb.operations.audit_wording import SUBJECTS
from gaitweb.recorder.models import Push
from tests.privacy.saves import BY_STAFF, NAME, SAVES, path_of, push_batch
from tests.recorder.test_push import batches, fall_silent
from tests.test_access_matrix import ADMIN, ROUTES, routes


@pytest.fixture
def entries(record):
    """The kind, actor and address of the patient's entries since the record was set up."""
    newest = AuditEvent.objects.order_by("pk").last()
    since = AuditEvent.objects.filter(pk__gt=newest.pk if newest else 0, patient_id=record.patient.pk)
    return lambda: list(since.order_by("pk").values_list("kind", "actor", "address"))


def phone_of(record):
    return f"phone {str(record.arguments['device_id'])[:8]}"


@pytest.mark.parametrize("name", SAVES)
def test_a_save_is_one_change_with_its_address(record, entries, name):
    assert SAVES[name](record).status_code < 400
    ((kind, actor, address),) = entries()
    assert (kind, address) == ("change", "127.0.0.1")
    assert actor == "admin" if name in BY_STAFF else actor.startswith("phone ")
    assert AuditEvent.objects.latest("pk").action in SUBJECTS


@pytest.mark.parametrize(
    "name", ["recovery:edit", "files:upload", "recovery:confirm_dates", "recovery:respond_to_alert"]
)
def test_a_form_that_was_not_accepted_is_no_change(record, entries, name):
    assert record.pages.post(path_of(name, record), {"snooze_days": "never"}).status_code < 400
    assert entries() == [("read", "admin", "127.0.0.1")]


@pytest.mark.parametrize(
    "name", ["files:upload", "recordings:api_staff_upload", "recovery:api_acknowledge_alert"]
)
def test_a_repeat_is_no_change(record, entries, name):
    SAVES[name](record)
    SAVES[name](record)
    assert [kind for kind, *_ in entries()] == ["change", "read"]


def test_a_phone_s_polling_is_one_read_an_hour_from_each_address(record, entries):
    path = path_of("recordings:api_recording", record)
    record.phone.get(path)
    with CaptureQueriesContext(connection) as queries:
        record.phone.get(path)
    assert not any("auditevent" in query["sql"] for query in queries)
    record.phone.get(path, REMOTE_ADDR="127.0.0.2")
    cache.clear()  # as the hour's end does
    record.phone.get(path)
    assert entries() == [("read", phone_of(record), f"127.0.0.{last}") for last in (1, 2, 1)]


def test_a_phone_that_tries_a_staff_route_is_recorded(record, entries):
    assert record.phone.get("/api/v1/patients/").status_code == 403
    assert entries() == [("refused", phone_of(record), "127.0.0.1")]


def test_each_recording_of_sensor_logger_is_one_entry(record, entries):
    for message in batches():
        record.phone.post("/api/v1/sensor-logger/?platform=android", message, content_type="application/json")
    fall_silent()
    assert Push.objects.get().recording
    push_batch(record, session="two")
    assert entries() == 2 * [("change", phone_of(record), "127.0.0.1")]


def test_every_route_that_can_be_recorded_has_its_words():
    of_a_record = {name for name, needed in routes() if any(key.endswith("_id") for key in needed)}
    of_admins = {name for name, (who, _) in ROUTES.items() if who == ADMIN}
    assert (of_a_record | of_admins) - SUBJECTS.keys() == set()


def test_the_page_says_what_was_done_in_plain_words(record):
    SAVES["files:upload"](record)
    SAVES["studies:api_enrolment"](record)
    record.pages.get(path_of("operations:erase", record))
    record.pages.post(path_of("operations:erase", record), {"name": NAME})
    page = re.sub(r"\s+", " ", strip_tags(record.pages.get("/clinic/audit/").text))
    for words in ("Erased the whole record", "Changed enrolment or consent", "Changed walks, by upload"):
        assert words in page
    assert "Read the erasure form" in page
    assert "Erased patient" in page
