"""Every route and method, for every kind of caller. A route that is missing from `ROUTES` fails."""

from datetime import date

import pytest
from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.urls import get_resolver, reverse

from gaitweb.accounts import links, tokens
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.studies import enrolments
from gaitweb.studies.exports import jobs
from gaitweb.studies.exports.selection import Selection
from tests.fixtures import bearer, make_user, pair_device, signed_in
from tests.recovery.made_up import add_day
from tests.walks import run_jobs, synthetic_document

DEVICE, ADMIN = {"device"}, {"admin", "outsider"}
STAFF = ADMIN | {"clinician"}
ANYONE = STAFF | DEVICE | {"anonymous"}
GET, POST, FORM = {"GET", "HEAD"}, {"POST"}, {"GET", "HEAD", "POST"}
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
SECRET = "Qzxname"

# Who may call which methods. Another clinic's admin, the outsider, is refused whatever names a record.
ROUTES = {
    name: (who, methods)
    for who, methods, names in [
        (ANYONE, GET, "operations:healthz recorder:app recorder:manifest recorder:service_worker"),
        (ANYONE, GET, "api_schema api_docs"),
        (ANYONE, FORM, "accounts:sign_in"),
        (STAFF, FORM, "accounts:second_step"),  # others get here only with a right password
        (ANYONE, POST, "patients:api_devices"),
        (ANYONE, set(METHODS), "accounts:choose_password"),  # with a valid link, which only redirects
        (DEVICE, POST, "recordings:api_device_upload recorder:api_push"),
        (DEVICE, GET | {"DELETE"}, "recorder:api_this_device"),
        (STAFF | DEVICE, GET, "recordings:api_recording"),
        (STAFF, GET, "recovery:worklist recovery:patient recovery:report recovery:measures_csv"),
        (STAFF, GET, "recovery:trends recovery:visits recovery:set_up recovery:upload"),
        (STAFF, GET, "accounts:still_here"),
        (STAFF, POST, "recovery:choose_whose"),
        (STAFF, GET, "recovery:compare recovery:session recovery:api_sessions recorder:count_devices"),
        (STAFF, GET, "recordings:zoom"),
        (STAFF, GET, "recordings:walk recovery:choose_patient recordings:pending patients:api_patient"),
        (STAFF, FORM, "accounts:account accounts:change_password accounts:set_up_second_step"),
        (STAFF, FORM, "accounts:renew_recovery_codes accounts:turn_off_second_step"),
        (STAFF, FORM, "patients:add recovery:edit recovery:add_surgery recovery:edit_surgery"),
        (STAFF, FORM, "patients:api_patients recovery:correct recovery:exclude"),
        (STAFF, FORM, "recorder:tests recorder:add_logger"),
        (STAFF, GET, "recorder:clinic recorder:clinic_start recorder:clinic_sign_in_state"),
        (STAFF, GET, "recorder:clinic_search recorder:clinic_visit recorder:clinic_measuring"),
        (STAFF, POST, "recorder:clinic_upload recorder:clinic_discard recorder:clinic_by_hand"),
        (ADMIN, FORM, "recorder:default_tests"),
        (DEVICE, POST, "recorder:whose_code"),
        (STAFF, POST, "accounts:sign_out accounts:revoke_token patients:archive"),
        (STAFF, POST, "patients:restore recovery:delete_surgery patients:api_pairings recovery:include"),
        (
            STAFF,
            POST,
            "studies:move_walk recordings:api_staff_upload files:upload recorder:pair recorder:revoke",
        ),
        (STAFF, POST, "recovery:delete_result recovery:api_surgeries"),
        (STAFF, FORM, "recovery:new_visit recovery:redate_visit recovery:correct_result recovery:scales"),
        (STAFF, POST, "files:group"),
        (STAFF, GET, "recovery:api_course"),
        (STAFF, POST, "recovery:respond_to_alert recovery:api_acknowledge_alert recovery:api_snooze_alert"),
        (STAFF, POST, "recovery:confirm_dates recovery:api_results"),
        (ADMIN, GET, "accounts:users accounts:user operations:audit operations:status studies:list"),
        (ADMIN, GET, "studies:study studies:cohort studies:export_list"),
        (ADMIN, {"GET"}, "studies:download"),
        (ADMIN, GET, "studies:api_export studies:api_download"),
        (ADMIN, GET | {"PATCH"}, "studies:api_study studies:api_enrolment"),
        (ADMIN, FORM, "accounts:invite accounts:settings operations:erase studies:add studies:edit"),
        (ADMIN, FORM, "studies:enrol studies:exports studies:enrolment"),
        (ADMIN, FORM, "studies:api_studies studies:api_enrolments studies:api_exports"),
        (ADMIN, POST, "accounts:set_role accounts:disable accounts:enable accounts:end_sessions"),
        (ADMIN, POST, "accounts:reset_link accounts:reset_second_step operations:retry"),
        (ADMIN, POST, "studies:delete studies:withdraw studies:delete_export studies:api_withdraw"),
    ]
    for name in names.split()
}


def routes(patterns=None, prefix="", outer=()):
    """Each route's name, and the names of its arguments."""
    for entry in patterns or get_resolver().url_patterns:
        needed = [*outer, *entry.pattern.converters]
        if hasattr(entry, "url_patterns"):
            yield from routes(
                entry.url_patterns, f"{entry.namespace}:" if entry.namespace else prefix, needed
            )
        else:
            yield f"{prefix}{entry.name}", needed


@pytest.fixture
def world(clinic, clinician, admin, outsider):
    """The arguments of every route, and a way to call as each kind of caller."""
    patient = Patient.objects.create(clinic=clinic, name=SECRET)
    device, device_token = pair_device(patient)
    recording = uploads.store(patient, synthetic_document(placements=["pocket"]), device=device).recording
    study = clinic.studies.create(name=SECRET)
    (enrolment,) = enrolments.enrol(study, [patient], "Patients", date(2026, 1, 1))
    export = jobs.request(study, Selection("csv"), "admin")
    run_jobs()
    add_day(patient, 60, 2.4, placements="pocket", speed_source="modelled")
    colleague = make_user(clinic, "colleague", "clinician")
    _, _, uidb64, token, _ = links.new_link(colleague).split("/")
    staff = {"clinician": clinician, "admin": admin, "outsider": outsider}
    bearers = {name: tokens.issue(user) for name, user in staff.items()} | {"device": device_token}
    arguments = {
        "patient_id": patient.pk,
        "surgery_id": patient.surgeries.create(date=date(2026, 1, 1)).pk,
        "session_id": recording.session_id,
        "result_id": recording.session.results.create(test="tug", measure="tug_duration_s", value=9).pk,
        "alert_id": patient.alerts.get().pk,
        "recording_id": recording.pk,
        "device_id": device.pk,
        "study_id": study.pk,
        "enrolment_id": enrolment.pk,
        "export_id": export.pk,
        "user_id": colleague.pk,
        "token_id": clinician.tokens.get().pk,
        "uidb64": uidb64,
        "token": token,
        "kind_name": "analysis",
    }

    def client(caller, path):
        if caller in staff and not path.startswith("/api/"):
            return signed_in(staff[caller])
        return bearer(bearers[caller]) if caller in bearers else Client()

    return arguments, client


def test_every_route_has_an_expectation():
    assert {name for name, _ in routes()} == ROUTES.keys()


def test_every_route_admits_only_whom_it_should(world):
    arguments, client = world
    wrong = []
    for name, needed in routes():
        who, methods = ROUTES[name]
        path = reverse(name, kwargs={key: arguments[key] for key in needed})
        if any(key.endswith("_id") for key in needed):
            who = who - {"outsider"}
        for caller in sorted(ANYONE):
            for method in METHODS:
                cache.clear()
                with transaction.atomic():
                    response = client(caller, path).generic(method, path)
                    content = b"" if response.streaming else response.content
                    transaction.set_rollback(True)
                to_sign_in = (
                    response.get("Location", "").startswith("/sign-in/") and name != "accounts:sign_out"
                )
                refused = (
                    response.status_code in (401, 403, 404, 405)
                    or to_sign_in
                    or "?next=" in response.get("Location", "")
                )
                leaked = SECRET.encode() in content and caller not in ("clinician", "admin")
                cached = SECRET.encode() in content and "no-store" not in response["Cache-Control"]
                if (
                    refused == (caller in who and method in methods)
                    or leaked
                    or cached
                    or response.status_code >= 500
                ):
                    wrong.append(f"{name} {method} as {caller}: {response.status_code}")
    assert not wrong, "\n".join(wrong)
