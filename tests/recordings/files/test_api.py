import gzip
import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.readers import walk_json
from gaitweb.accounts import tokens
from gaitweb.recordings import storage
from gaitweb.recordings.files import intake
from gaitweb.recordings.models import Recording
from tests.exports import motion, phyphox_csv, plain_csv, table, zipped
from tests.fixtures import bearer
from tests.walks import run_jobs, standing_json, synthetic_json


def file(content, name="walk.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


@pytest.fixture
def url(patient):
    return f"/api/v1/patients/{patient.pk}/recordings/"


@pytest.mark.parametrize("field", ["file", "files[]", "anything"])
def test_a_file_is_taken_under_any_field_name(api, url, field):
    response = api.post(url, {field: file(phyphox_csv()), "placement": "hand"})
    assert response.status_code == 201
    recording = Recording.objects.get(pk=response.json()["id"])
    assert (recording.source_format, recording.placements) == ("phyphox", ["hand"])


@pytest.mark.parametrize("by_field_name", [True, False])
def test_several_files_are_one_walk_with_a_placement_each(api, url, by_field_name):
    feet = ["right_foot", "left_foot"]
    files = [file(plain_csv(foot), name) for foot, name in zip(feet, ["b.csv", "a.csv"], strict=True)]
    form = dict(zip(feet, files, strict=True)) if by_field_name else {"file": files, "placement": feet}
    response = api.post(url, {**form, "date": "2026-02-03", "test": "10mwt", "distance_m": "6,5", "aid": ""})
    recording = Recording.objects.get(pk=response.json()["id"])
    assert (recording.session.date, recording.test, recording.distance_m) == (date(2026, 2, 3), "10mwt", 6.5)
    stored = json.loads(walk_json.encode(storage.received_document(recording)))["sensors"]
    assert {s["placement"]: s["acc"]["x"] for s in stored} == {f: motion(f)[1][:, 0].tolist() for f in feet}
    run_jobs()
    assert api.get(f"/api/v1/recordings/{recording.pk}/").json()["result"]["status"] == "ok"


def test_a_walk_is_stored_once_whether_it_comes_as_a_body_or_a_file(api, url):
    body = json.dumps(standing_json()).encode()
    first = api.post(url, body, content_type="application/json")
    again = api.post(url, {"file": file(gzip.compress(body), "a.walk.json.gz")})
    assert (first.status_code, again.status_code, again.json()["id"]) == (201, 200, first.json()["id"])


def test_the_stated_date_is_a_day_in_the_clinic(api, url, clinic):
    clinic.time_zone = "Pacific/Auckland"
    clinic.save()
    walk = {**standing_json(), "started_at": "2026-03-01T23:30:00Z"}
    api.post(url, {"file": file(json.dumps(walk)), "date": "2026-01-10"})
    assert Recording.objects.get().session.date == date(2026, 1, 10)


def test_only_motion_is_stored_and_the_sender_is_told(api, url):
    archive = zipped(
        {"Raw Data.csv": phyphox_csv(), "Location.csv": "time,latitude\n1,48.8584", "Microphone.m4a": "sound"}
    )
    response = api.post(url, {"pocket": file(archive, "export.zip")})
    assert response.json()["notes"] == ["Only motion data was kept. Dropped: location, audio."]
    assert b"48.8584" not in walk_json.encode(storage.received_document(Recording.objects.get()))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "`placement`"),
        ({"placement": "nose"}, "not “nose”"),
        ({"placement": "hand", "date": "01/02/2026"}, "year first"),
        ({"placement": "hand", "date": "2099-01-01"}, "future"),
        ({"placement": "hand", "height_m": "175"}, "height_m"),
        ({"placement": "hand", "height_m": "nan"}, "height_m"),
        ({"placement": "hand", "test": "jog"}, "one of free_walk"),
        ({"placement": "hand", "select": "a\0"}, "select"),
        ({"file": "not a file"}, "No file"),
    ],
)
def test_a_refusal_names_its_cause_and_stores_nothing(api, url, fields, cause):
    response = api.post(url, {"file": file(plain_csv()), **fields})
    assert response.status_code == 400
    assert cause in response.json()["detail"]
    assert not Recording.objects.exists()


def test_what_is_asked_for_can_be_given(api, url):
    text = table("acc_x,acc_y,acc_z", motion()[1])
    assert "`rate_hz`" in api.post(url, {"hand": file(text)}).json()["detail"]
    assert api.post(url, {"hand": file(text), "rate_hz": 50}).status_code == 201


def test_every_open_question_is_in_one_refusal(api, url):
    text = table("ax,ay,az", motion()[1] - motion()[1].mean(axis=0))
    response = api.post(url, {"file": file(text)})
    questions = {question["name"]: question for question in response.json()["questions"]}
    assert (response.status_code, list(questions)) == (400, ["placement", "rate_hz", "acc_unit"])
    assert questions["acc_unit"]["choices"] == ["m/s2", "g", "mg"]
    assert all(f"`{name}`" in response.json()["detail"] for name in questions)


def test_placements_against_the_files_names_are_stored_only_when_confirmed(api, url):
    def send(**more):
        files = [file(plain_csv(f"{side}_foot"), f"{side}.csv") for side in ("right", "left")]
        return api.post(url, {"file": files, "placement": "left_foot,right_foot", **more})

    assert send().json()["questions"][0]["name"] == "ignore_names"
    assert not Recording.objects.exists()
    assert "calls right was read as left foot" in send(ignore_names="true").json()["notes"][0]


def test_fields_that_contradict_the_file_are_pointed_out(api, url):
    walk = json.dumps({**standing_json(), "started_at": "2026-03-01T10:00:00Z"})
    notes = api.post(url, {"file": file(walk), "rate_hz": 7, "date": "2026-01-10"}).json()["notes"]
    assert "The rate given, 7 Hz, was not used" in notes[0]
    assert "another date" in notes[1]


@pytest.mark.parametrize("upload_id", ["marche-été-1", "걷기 😀", "a\0b", "a\r\nb", "é" * 100])
def test_an_upload_id_is_any_text_in_a_body_and_in_a_form(api, url, upload_id):
    def send(walk, upload_id):
        return api.post(url, json.dumps(walk | {"upload_id": upload_id}), content_type="application/json")

    first = send(standing_json(), upload_id)
    again = api.post(url, {"file": file(json.dumps(standing_json())), "upload_id": upload_id})
    assert (first.status_code, again.status_code, again.json()["id"]) == (201, 200, first.json()["id"])
    assert storage.received_document(Recording.objects.get()).upload_id == upload_id
    assert "\0" not in Recording.objects.get().upload_key
    assert send(synthetic_json(), upload_id).status_code == 409
    assert send(synthetic_json(), upload_id[:-1] + "è").status_code == 201


def test_an_ascii_upload_id_keeps_the_key_that_stored_walks_have(api, url):
    api.post(url, {"hand": file(plain_csv()), "upload_id": "walk 1"})
    assert Recording.objects.get().upload_key == "id:walk 1"


def test_too_many_files_or_bytes_are_413(api, url, monkeypatch):
    assert api.post(url, {"file": [file("x") for _ in range(101)]}).status_code == 413
    monkeypatch.setattr(intake, "MAX_UPLOAD_BYTES", 1000)
    assert api.post(url, {"hand": file(plain_csv())}).status_code == 413


def test_another_clinic_and_a_phone_cannot_upload(url, outsider, phone):
    assert bearer(tokens.issue(outsider)).post(url, {"hand": file(plain_csv())}).status_code == 404
    assert phone.post(url, {"hand": file(plain_csv())}).status_code == 403
    assert not Recording.objects.exists()
