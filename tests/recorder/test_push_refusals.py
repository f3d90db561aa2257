"""A refusal reaches the app's user as a sentence, and a program with a Bearer header as it always did."""

import pytest
from django.test import Client

from gaitweb.patients.models import Patient
from gaitweb.recorder import phones
from gaitweb.recorder.push import batches
from tests.fixtures import bearer

ROUTE = "/api/v1/sensor-logger/"


def message(number=0, name="gravity", time=1_750_000_000 * 10**9):
    item = {"name": name, "time": time, "values": {"x": 0, "y": 0, "z": 9.8}}
    return {"sessionId": "one", "messageId": number, "payload": [item]}


def revoked(send, patient, monkeypatch):
    phones.revoke(patient.devices.get())
    return send(message())


def revoked_and_testing(send, patient, monkeypatch):
    phones.revoke(patient.devices.get())
    return send({"payload": [{"name": "test"}]})


def erased_meanwhile(send, patient, monkeypatch):
    monkeypatch.setattr(batches, "lock", lambda patient_id: Patient.objects.filter(pk=patient_id).delete())
    return send(message())


def address_cut_short(send, patient, monkeypatch):
    return send(message(), "placement=left_poc")


def dated_1970(send, patient, monkeypatch):
    return send(message(time=10**12))


def too_long(send, patient, monkeypatch):
    monkeypatch.setattr(batches, "MAX_BATCHES", 1)
    return [send(message(number)) for number in range(2)][-1]


def too_many(send, patient, monkeypatch):
    monkeypatch.setattr(batches, "MAX_PUSHES_A_DAY", 0)
    return send(message())


def no_acceleration(send, patient, monkeypatch):
    return [send(message(number)) for number in range(5)][-1]


# What happens, what the app's user is asked to do, and a program's status and cause.
REFUSALS = [
    (revoked, "Ask them for a new one.", 401, "revoked"),
    (revoked_and_testing, "Ask them for a new one.", 401, "revoked"),
    (erased_meanwhile, "Ask them for a new one.", 401, "revoked"),
    (address_cut_short, "Copy it again", 400, "placement"),
    (dated_1970, "Set its date", 400, "`time`"),
    (too_long, "Stop it", 499, "too long"),
    (too_many, "Try tomorrow.", 499, "too many"),
    (no_acceleration, "Turn on Accelerometer", 499, "No motion"),
]


@pytest.fixture
def as_app(patient):
    address = f"{ROUTE}?token={phones.add_logger(patient)}"
    return lambda body, query="": Client().post(f"{address}&{query}", body, content_type="application/json")


@pytest.mark.parametrize(("refused", "advice"), [refusal[:2] for refusal in REFUSALS])
def test_the_app_gets_a_plain_sentence(as_app, patient, monkeypatch, refused, advice):
    answer = refused(as_app, patient, monkeypatch)
    assert (answer.status_code, answer["Content-Type"]) == (499, "text/plain; charset=utf-8")
    assert advice in answer.text
    assert (answer.text[0].isupper(), answer.text[-1]) == (True, ".")


@pytest.mark.parametrize(("refused", "status", "cause"), [(row[0], *row[2:]) for row in REFUSALS])
def test_a_program_with_a_bearer_header_gets_json(patient, monkeypatch, refused, status, cause):
    client = bearer(phones.add_logger(patient))

    def send(body, query=""):
        return client.post(f"{ROUTE}?{query}", body, content_type="application/json")

    answer = refused(send, patient, monkeypatch)
    assert (answer.status_code, cause in answer.json()["detail"]) == (status, True)


def test_what_the_app_never_sends_is_still_a_400(as_app):
    answer = as_app({"payload": [0]})
    assert (answer.status_code, "not a Sensor Logger message" in answer.json()["detail"]) == (400, True)
