"""A patient with something of every kind, and every request that changes their record."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import reverse

from gaitweb.accounts import tokens
from gaitweb.patients import devices
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock_remaining
from gaitweb.recordings import uploads
from gaitweb.studies import enrolments
from tests.fixtures import bearer, pair_device, signed_in
from tests.recovery.made_up import add_day
from tests.test_access_matrix import routes
from tests.walks import run_jobs, standing_json, synthetic_document

MARK = "Qzx"
NAME = f"{MARK}name"


@dataclass(frozen=True)
class Record:
    patient: Patient
    arguments: dict[str, Any]  # of the routes
    pages: Client
    api: Client
    phone: Client
    code: str  # an open pairing code


def full_record(clinic, admin):
    patient = Patient.objects.create(clinic=clinic, name=NAME)
    device, device_token = pair_device(patient)
    recording = uploads.store(patient, synthetic_document(placements=["pocket"]), device=device).recording
    run_jobs()
    add_day(patient, 60, 2.4, placements="pocket", speed_source="modelled")
    recording.session.scores.create(scale="Pain", value=1)
    study = clinic.studies.create(name="Joined")
    (enrolment,) = enrolments.enrol(study, [patient], "Patients", date(2026, 1, 1))
    arguments = {
        "patient_id": patient.pk,
        "surgery_id": patient.surgeries.create(date=date(2020, 1, 1)).pk,
        "session_id": recording.session_id,
        "result_id": recording.session.results.create(test="tug", measure="tug_duration_s", value=9).pk,
        "alert_id": patient.alerts.get().pk,
        "recording_id": recording.pk,
        "device_id": device.pk,
        "study_id": clinic.studies.create(name="Not joined").pk,
        "enrolment_id": enrolment.pk,
    }
    clients = signed_in(admin), bearer(tokens.issue(admin)), bearer(device_token)
    return Record(patient, arguments, *clients, devices.start_pairing(patient).code)


def path_of(name, record, **other_arguments):
    arguments = record.arguments | other_arguments
    return reverse(name, kwargs={key: arguments[key] for key in dict(routes())[name]})


def _form(name, /, **fields):
    return lambda record: record.pages.post(path_of(name, record), fields)


def _api(name, method="POST", **fields):
    return lambda record: _send(record.api, method, path_of(name, record), fields)


def _phone(name, method="POST", **fields):
    return lambda record: _send(record.phone, method, path_of(name, record), fields)


def _send(client, method, path, fields):
    return client.generic(method, path, json.dumps(fields), content_type="application/json")


def _drop_file(record):
    file = SimpleUploadedFile(f"{NAME}.json", json.dumps(standing_json() | {"upload_id": NAME}).encode())
    path = path_of("files:upload", record)
    return record.pages.post(path, {"file": file}, headers={"Accept": "application/json"})


def _enrol(record):
    return _form("studies:enrol", patients=record.patient.pk, group="Patients")(record)


def _enrol_by_api(record):
    return _api("studies:api_enrolments", patient=str(record.patient.pk), group="Patients")(record)


def _confirm_dates(record):
    return _form("recovery:confirm_dates", walk=record.arguments["recording_id"])(record)


def _move(record):
    other, _ = Patient.objects.get_or_create(clinic_id=record.patient.clinic_id, name="Another")
    return record.pages.post(f"/walks/{record.arguments['recording_id']}/move/{other.pk}/")


def _pair(record):
    return _send(Client(), "POST", reverse("patients:api_devices"), {"code": record.code})


def _trial(name, **fields):
    """On the record's walk, as if the clinic's phone had sent it."""

    def save(record):
        with transaction.atomic():
            lock_remaining(record.patient.pk)
            walk = record.patient.recordings.filter(pk=record.arguments["recording_id"])
            walk.update(upload_key="id:trial-1", test="tug", excluded_reason="")
        return _form(name, trial="trial-1", **fields)(record)

    return save


def _send_trial(record):
    return _send(record.pages, "POST", path_of("recorder:clinic_upload", record), standing_json())


def push_batch(record, number=0, session="one"):
    sample = {"name": "totalacceleration", "time": 10**18 + number, "values": {"x": 0, "y": 0, "z": 9.8}}
    return _phone("recorder:api_push", sessionId=session, messageId=number, payload=[sample])(record)


_PROTOCOL = {"test": "free_walk", "pace": "comfortable", "aid": "none"}
_NEW_SCALE = {"scale": NAME, "score": 2, "least": 0, "most": 5, "better": "higher"}
_FIELDS_OF_FORMS = {
    "recovery:edit": {"name": NAME, "record_number": NAME, "diagnosis": NAME, "height_m": 1.6},
    "recovery:add_surgery": {"date": "2020-02-01", "procedure": NAME},
    "recovery:edit_surgery": {"date": "2020-03-01", "procedure": NAME},
    "recovery:new_visit": {"date": "2020-06-01", "tug_1": 11, "notes": NAME, **_NEW_SCALE},
    "recovery:correct_result": {"date": "2020-07-01", "value": 10, "pace": "fast", "aid": "none"},
    "recovery:redate_visit": {"date": "2020-08-01"},
    "recovery:respond_to_alert": {"note": NAME},
    "recovery:correct": {"started_at": "2026-03-01T10:00", "placement_0": "bag", **_PROTOCOL},
    "recovery:exclude": {"reason": NAME},
    "recorder:tests": {"tests": "tug", "course_m": 10},
    "recorder:add_logger": {"platform": "android", "placement": "pocket", **_PROTOCOL},
    "studies:enrolment": {"group": "Controls", "consented_on": "2026-01-02"},
}
_BUTTONS = (
    "patients:archive patients:restore recovery:delete_surgery recovery:delete_result recovery:include "
    "recorder:pair recorder:revoke studies:withdraw"
)
_FIELDS_OF_API_CALLS = {
    "patients:api_pairings": {},
    "recovery:api_surgeries": {"date": "2020-04-01", "procedure": NAME},
    "recovery:api_results": {"date": "2020-05-01", "test": "tug", "measure": "tug_duration_s", "value": 12},
    "recovery:api_acknowledge_alert": {"note": NAME},
    "recovery:api_snooze_alert": {"note": NAME, "days": 7},
    "recordings:api_staff_upload": standing_json(),
    "studies:api_withdraw": {},
}

BY_STAFF = {
    **{name: _form(name, **fields) for name, fields in _FIELDS_OF_FORMS.items()},
    **{name: _form(name) for name in _BUTTONS.split()},
    **{name: _api(name, **fields) for name, fields in _FIELDS_OF_API_CALLS.items()},
    "files:upload": _drop_file,
    "recorder:clinic_upload": _send_trial,
    "recorder:clinic_discard": _trial("recorder:clinic_discard"),
    "recorder:clinic_by_hand": _trial("recorder:clinic_by_hand", text="12,5", confirmed="yes"),
    "recovery:confirm_dates": _confirm_dates,
    "studies:api_enrolment": _api("studies:api_enrolment", "PATCH", consented_on=None),
    "studies:api_enrolments": _enrol_by_api,
    "studies:enrol": _enrol,
    "studies:move_walk": _move,
}
BY_PHONE = {
    "patients:api_devices": _pair,
    "recorder:api_push": push_batch,
    "recorder:api_this_device": _phone("recorder:api_this_device", "DELETE"),
    "recordings:api_device_upload": _phone("recordings:api_device_upload", **standing_json()),
}
SAVES = BY_STAFF | BY_PHONE
