import gzip
import io
from dataclasses import replace
from datetime import UTC, date, datetime
from zipfile import ZipFile

import pytest
from django.urls import reverse
from django.utils import timezone

from analysis.readers import walk_json
from gaitweb.accounts.models import AuditEvent, Clinic
from gaitweb.jobs import queue
from gaitweb.operations import erasure
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.studies import enrolments
from gaitweb.studies.models import Export, ExportChunk, Study
from tests.fixtures import pair_device, signed_in
from tests.walks import add_walk, run_jobs, synthetic_document

MOMENT = datetime(2026, 5, 17, 13, 47, tzinfo=UTC)


def unpacked(data):
    """Every byte, with the names and times in archives, however deeply packed."""
    if data.startswith(b"\x1f\x8b"):
        assert data[4:8] == bytes(4)  # the time
        return unpacked(gzip.decompress(data))
    if not data.startswith(b"PK"):
        return data
    archive = ZipFile(io.BytesIO(data))
    assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    return b"\n".join(name.encode() + b"\n" + unpacked(archive.read(name)) for name in archive.namelist())


@pytest.fixture
def planted(study, patient):
    """Identifiers that are now in the records."""
    Clinic.objects.update(name="Qzx clinic")
    Study.objects.update(name="Qzx study")
    Patient.objects.update(
        name="Qzx name", record_number="Qzx1", diagnosis="Qzx", birth_date=date(1929, 7, 23)
    )
    patient.surgeries.update(procedure="Qzx procedure")
    device, _ = pair_device(patient)
    walk = walk_json.to_walk(synthetic_document(seed=5, upload_id="Qzx upload", started_at=MOMENT))
    on_epoch = tuple(replace(sensor, time_s=sensor.time_s + MOMENT.timestamp()) for sensor in walk.sensors)
    document = walk_json.to_document(replace(walk, sensors=on_epoch))
    stored = uploads.store(patient, document, device=device, source_format="Qzx.csv", notes=["Qzx file.csv"])
    add_walk(patient, seed=6, day="2026-05-17").session.recordings.exclude(pk=stored.recording.pk).update(
        excluded_reason="Qzx reason"
    )
    patient.sessions.update(notes="Qzx notes")
    stored.recording.session.scores.create(scale="Qzx scale", value=1)
    run_jobs()
    records = [patient, device, study, study.clinic, study.enrolments.get(), patient.surgeries.get()]
    records += [*patient.sessions.all(), *patient.recordings.all()]
    ids = [form for record in records for form in (str(record.pk), record.pk.hex)]
    dates = ["1929-", "2026-", "2026/", f"{timezone.now():%Y-%m}", "20260517"]
    return ["Qzx", "qzx", *ids, *dates, str(int(MOMENT.timestamp()))[:8], stored.recording.digest]


@pytest.mark.parametrize("format", ["csv", "xlsx", "fhir", "bids"])
def test_no_identifier_is_in_any_byte(export, planted, study, format):
    content = unpacked(export(format, raw_walks=format == "csv"))
    assert study.enrolments.get().code.encode() in content
    assert [word for word in planted if word.encode() in content] == []


def test_ages_are_capped(export, planted):
    assert b",89," in ZipFile(io.BytesIO(export())).read("participants.csv")


def test_only_those_who_consent_are_exported(export, study):
    (undecided,) = enrolments.enrol(study, [Patient.objects.create(clinic=study.clinic, name="B")], "B", None)
    assert undecided.code.encode() not in unpacked(export())


@pytest.mark.parametrize("leaving", ["withdrawal", "consent by API", "consent on the page", "erasure"])
def test_an_export_is_destroyed_when_someone_in_it_leaves(
    request_export, admin_api, admin, study, patient, leaving
):
    path, enrolment = request_export(), f"enrolments/{study.enrolments.get().pk}/"
    if leaving == "withdrawal":
        admin_api.post(f"/api/v1/{enrolment}withdrawal/")
    elif leaving == "consent by API":
        admin_api.patch(f"/api/v1/{enrolment}", {"consented_on": None}, content_type="application/json")
    elif leaving == "consent on the page":
        signed_in(admin).post(f"/{enrolment}", {"group": "Patients", "consented_on": ""})
    else:
        erasure.erase(patient, admin.username)
    response = admin_api.get(f"{path}download/")
    assert (response.status_code, "left the study" in response.json()["detail"]) == (410, True)
    assert not ExportChunk.objects.exists()
    failed = admin_api.get(request_export()).json()
    assert (failed["status"], "nobody to export" in failed["error"]) == ("failed", True)


def test_an_export_expires(request_export, admin_api):
    path = request_export()
    assert {"status": "done", "progress": 1}.items() <= admin_api.get(path).json().items()
    Export.objects.update(expires_at=timezone.now())
    assert admin_api.get(f"{path}download/").status_code == 410
    queue.sweep()
    assert not ExportChunk.objects.exists()


def test_each_export_and_download_is_audited_for_each_patient(export, admin, patient):
    export()
    signed_in(admin).get(reverse("studies:download", args=[Export.objects.get().pk]))
    events = AuditEvent.objects.filter(patient_id=patient.pk, kind="export", actor="admin")
    assert sorted(events.values_list("action", flat=True)) == [
        "studies:api_download",
        "studies:download",
        "studies:export",
    ]
