"""A stored signal gives back every sample, and a walk that is sent again is known."""

import gzip
import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.readers import walk_json
from analysis.readers.walk_document import columns
from analysis.walk import Sensor, Walk
from gaitweb.patients.models import Patient
from gaitweb.recordings import packing, storage, uploads
from gaitweb.recordings.models import Recording, SignalPart
from gaitweb.recovery import corrections
from tests.exports import plain_csv
from tests.recordings.first_release import first_digest, store_as_first_released
from tests.support import shared
from tests.walks import add_walk, standing_json, synthetic_document, synthetic_json

ANY = st.floats(-1e11, 1e11)
ROUNDED = st.integers(0, 9).flatmap(
    lambda decimals: st.lists(ANY.map(lambda x: round(x, decimals)), min_size=1)
)


def bits(document):
    return [(name, column.tobytes()) for sensor in document.sensors for name, column in columns(sensor)]


def of_column(values):
    column = np.array(values, float)
    return walk_json.to_document(
        Walk((Sensor("bag", column, np.column_stack([column, -column, column / 7])),))
    )


@settings(derandomize=True, max_examples=150, deadline=None)
@given(ROUNDED | st.lists(ANY, min_size=1), st.lists(ANY, max_size=1))
def test_every_sample_comes_back_to_the_bit(values, odd_one):
    document = of_column([*values * 40, -0.0, *odd_one, 0.0])
    assert bits(packing.unpack(packing.pack(document))) == bits(document)


def test_rounded_samples_take_less_room_than_gzipped_text():
    walk = json.loads(json.dumps(synthetic_json()), parse_float=lambda text: round(float(text), 4))
    document = walk_json.decode(json.dumps(walk))
    assert len(packing.pack(document)) < 0.8 * len(gzip.compress(walk_json.encode(document)))


def test_units_clocks_and_facts_stay_as_they_were_sent(patient):
    sent = standing_json() | {"upload_id": "a\0é", "started_at": "2026-03-01T10:00:00+09:00", "aid": "cane"}
    sent["sensors"][0] |= {"start_s": 2.5, "forward_axis": "-y"}
    recording = uploads.store(patient, walk_json.decode(json.dumps(sent))).recording
    assert json.loads(walk_json.encode(storage.received_document(recording))) == sent


def test_a_long_signal_is_kept_in_parts(patient, monkeypatch):
    monkeypatch.setattr(storage, "PART_BYTES", 10_000)
    document = synthetic_document()
    recording = uploads.store(patient, document).recording
    assert {len(part.data) <= 10_000 for part in SignalPart.objects.all()} == {True}
    assert bits(storage.received_document(recording)) == bits(document)


def test_the_digest_is_that_of_the_first_release(monkeypatch):
    monkeypatch.setattr(packing, "_DIGESTED_AT_ONCE", 100)
    for document in (synthetic_document(), walk_json.decode(json.dumps(standing_json()))):
        assert packing.digest(document) == first_digest(document)


def test_every_released_signal_opens_and_has_the_digest_that_was_stored(tmp_path):
    for stored in shared("releases").glob("*/database.gz"):
        (tmp_path / "database").write_bytes(gzip.decompress(stored.read_bytes()))
        with closing(sqlite3.connect(tmp_path / "database")) as database:
            query = (
                "SELECT digest, data FROM recordings_recording JOIN recordings_signal ON recording_id = id"
            )
            digests, signals = zip(*database.execute(query), strict=True)
        assert tuple(packing.digest(packing.unpack(data)) for data in signals) == digests


@pytest.mark.parametrize("named", [{}, {"upload_id": "one"}])
def test_a_phone_that_retries_an_upload_to_the_first_release_is_recognised(phone, named):
    def send():
        return phone.post("/api/v1/recordings/", standing_json() | named, content_type="application/json")

    first = send().json()["id"]
    store_as_first_released(Recording.objects.get())
    again = send()
    assert (again.status_code, again.json()["id"]) == (200, first)
    assert (
        storage.received_walk(Recording.objects.get()).sensors[0].acc_mps2[:, 2].tolist() == [9.80665] * 1000
    )


@pytest.mark.parametrize("named", [{}, {"upload_id": "one"}])
def test_a_moved_walk_that_is_dropped_again_is_stored_once_and_found(pages, api, patient, named):
    def drop(on):
        file = SimpleUploadedFile("walk.json", json.dumps(standing_json() | named).encode())
        return pages.post(f"/patients/{on.pk}/upload/", {"file": file}, follow=True).text

    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic <other>")
    drop(patient)
    corrections.refile(Recording.objects.get(), other)
    assert "This walk is already stored, under" in drop(other)
    assert "was moved to Synthetic &lt;other&gt;" in drop(patient)
    again = api.post(
        f"/api/v1/patients/{patient.pk}/recordings/", standing_json() | named, "application/json"
    )
    assert (again.status_code, "moved to another patient" in again.json()["notes"][0]) == (200, True)
    assert Recording.objects.get().patient == other


def test_a_moved_walk_does_not_use_up_its_id_with_its_new_patient(patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic other")
    corrections.refile(add_walk(patient, upload_id="1"), other)
    assert uploads.store(other, synthetic_document(seed=1, upload_id="1")).created


@pytest.mark.parametrize(
    ("written", "moment"),
    [
        ("2026-07-01T00:30:00", datetime(2026, 6, 30, 12, 30, tzinfo=UTC)),
        ("2026-07-01T00:30:00Z", datetime(2026, 7, 1, 0, 30, tzinfo=UTC)),
        ("2026-04-05T02:30:00", datetime(2026, 4, 4, 13, 30, tzinfo=UTC)),  # that hour came twice
    ],
)
def test_a_start_means_the_same_beside_a_file_as_in_a_document(api, pages, patient, written, moment):
    patient.clinic.time_zone = "Pacific/Auckland"
    patient.clinic.save()
    url = f"/api/v1/patients/{patient.pk}/recordings/"
    api.post(url, standing_json() | {"started_at": written}, "application/json")
    for client, path, at in ((api, url, "pocket"), (pages, f"/patients/{patient.pk}/upload/", "hand")):
        file = SimpleUploadedFile("a.csv", plain_csv(at).encode())
        client.post(path, {"file": file, "placement": at, "started_at": written})
    assert list(Recording.objects.values_list("started_at", flat=True)) == [moment] * 3
