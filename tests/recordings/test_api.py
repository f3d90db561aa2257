import gzip
import json

import pytest
from django.utils import timezone

from gaitweb.patients.models import Patient
from gaitweb.recordings import storage
from gaitweb.recordings.models import Recording
from tests.fixtures import bearer, pair_device
from tests.walks import run_jobs, standing_json, synthetic_json


def upload(client, walk, **headers):
    body = walk if isinstance(walk, bytes) else json.dumps(walk)
    return client.post("/api/v1/recordings/", body, content_type="application/json", headers=headers)


def analysed(client, walk):
    recording_id = upload(client, walk).json()["id"]
    run_jobs()
    return f"/api/v1/recordings/{recording_id}/"


def with_sensor(**changes):
    walk = standing_json()
    return walk | {"sensors": [walk["sensors"][0] | changes]}


STILL = standing_json()["sensors"][0]["acc"]


@pytest.mark.parametrize(
    "body, names",
    [
        (b'{"format": ', "JSON"),
        (b"", "empty"),
        (b"MD\xfc\x03\0\0\xff", "Axivity"),
        (bytes(range(256)), "binary data"),
        (standing_json() | {"upload_id": "\ud83d"}, "half of a character"),
        (b"[" * 100_000, "array"),
        (with_sensor(acc=STILL | {"y": [0.0]}), "$.sensors[0].acc.y"),
        (with_sensor(acc=STILL | {"x": [float("nan")] * 1000}), "NaN"),
        (with_sensor(acc=STILL | {"z": [None] * 1000}), "$.sensors[0].acc.z[0]"),
        (with_sensor(acc=STILL | {"unit": "furlong"}), "$.sensors[0].acc.unit"),
        (with_sensor(placement="nose"), "$.sensors[0].placement"),
        (with_sensor(rate_hz=0), "$.sensors[0].rate_hz"),
        (standing_json() | {"started_at": "0001-01-01T00:00:00Z"}, "$.started_at"),
        (standing_json() | {"sensors": []}, "$.sensors"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_walk_is_refused_with_the_field(phone, body, names):
    response = upload(phone, body)
    assert response.status_code == 400
    assert names in response.json()["detail"]
    assert not Recording.objects.exists()


@pytest.mark.parametrize("packed", [False, True])
def test_more_than_50_mb_is_too_large(phone, packed):
    body = b" " * 50_000_001
    response = (
        upload(phone, gzip.compress(body, 1), **{"Content-Encoding": "gzip"})
        if packed
        else upload(phone, body)
    )
    assert (response.status_code, "50 MB" in response.json()["detail"]) == (413, True)


def test_an_upload_id_names_one_walk(phone):
    walk = synthetic_json() | {"upload_id": "one"}
    first, again = upload(phone, walk), upload(phone, walk)
    assert (first.status_code, again.status_code, again.json()["id"]) == (201, 200, first.json()["id"])
    assert upload(phone, synthetic_json(seed=1) | {"upload_id": "one"}).status_code == 409
    assert Recording.objects.count() == 1


def test_standing_is_stored_and_answered_with_advice(phone):
    answer = phone.get(analysed(phone, standing_json())).json()
    assert (answer["status"], answer["result"]["status"]) == ("done", "no_walking")
    assert "record at least" in answer["result"]["message"]
    assert answer["dated_by_receipt"]


def test_a_device_reads_basic_measures_of_its_own_walks_only(phone, api, patient):
    path = analysed(phone, synthetic_json())
    assert phone.get(path).json()["result"].keys() == {"status", "message", "metrics"}
    assert "autocorrelation_score" not in phone.get(path).json()["result"]["metrics"]
    assert "verdict" in api.get(path).json()["result"]["methods"]["autocorrelation"]
    assert bearer(pair_device(patient)[1]).get(path).status_code == 404


def test_an_upload_cannot_choose_its_patient_and_unknown_keys_are_not_kept(phone, patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Other")
    upload(phone, standing_json() | {"patient": str(other.pk), "latitude": 51.5})
    recording = Recording.objects.get()
    assert recording.patient == patient
    assert "latitude" not in repr(storage.received_document(recording))


def test_the_session_is_the_day_in_the_clinics_time_zone(phone, patient):
    patient.clinic.time_zone = "Asia/Seoul"
    patient.clinic.save()
    upload(phone, standing_json() | {"started_at": "2026-03-01T20:00:00Z"})
    assert str(patient.sessions.get().date) == "2026-03-02"


def test_each_device_has_its_own_rate_limit(phone, patient, settings):
    settings.DEVICE_UPLOADS_PER_MINUTE = 2
    answers = [upload(phone, standing_json()) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [201, 200, 429]
    assert int(answers[-1]["Retry-After"]) > 0
    assert upload(bearer(pair_device(patient)[1]), standing_json()).status_code == 200


def test_a_revoked_device_must_pair_again(phone, patient):
    patient.devices.update(revoked_at=timezone.now())
    assert upload(phone, standing_json()).status_code == 401
