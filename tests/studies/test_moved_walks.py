"""No export keeps a walk under the code of someone whose walk it was not."""

import io
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from gaitweb.patients.models import Patient
from gaitweb.studies.exports import csv_format
from gaitweb.studies.exports.build import WRITERS, Writer
from gaitweb.studies.models import Export, ExportChunk
from tests.fixtures import signed_in
from tests.walks import add_walk


@pytest.fixture
def move(pages, clinic):
    other = Patient.objects.create(clinic=clinic, name="Another")
    return lambda walk: pages.post(f"/walks/{walk.pk}/move/{other.pk}/", follow=True)


@pytest.fixture
def move_while_exporting(monkeypatch, move, patient):
    """The first export to be written has read the walk by the time it is moved."""

    def write(source, out):
        csv_format.write(source, out)
        if patient.recordings.count() == 2:
            move(patient.recordings.first())

    monkeypatch.setitem(WRITERS, "csv", Writer(write, "study-csv.zip", "application/zip"))


def test_moving_a_walk_destroys_the_exports_that_held_it(request_export, admin_api, admin, patient, move):
    path = request_export()
    assert "1 export" in move(patient.recordings.first()).text
    response = admin_api.get(f"{path}download/")
    assert (response.status_code, "moved to another patient" in response.json()["detail"]) == (410, True)
    assert not ExportChunk.objects.exists()
    assert "moved to another patient" in signed_in(admin).get(Export.objects.get().get_absolute_url()).text


def test_an_export_from_before_the_walk_arrived_is_kept(request_export, admin_api, patient, move):
    path = request_export()
    assert "destroyed" not in move(add_walk(patient, seed=7)).text
    assert admin_api.get(f"{path}download/").status_code == 200


def test_an_export_that_is_gone_keeps_its_reason(request_export, admin_api, patient, move):
    path = request_export()
    Export.objects.update(removed="deleted")
    move(patient.recordings.first())
    assert admin_api.get(path).json()["removed"] == "deleted"


def test_an_export_under_way_starts_again(export, move_while_exporting):
    walks = ZipFile(io.BytesIO(export())).read("walks.csv").splitlines()[1:]
    assert len(walks) == 1


def test_the_command_writes_nothing(transactional_db, study, move_while_exporting, tmp_path):
    with pytest.raises(CommandError, match="moved"):
        call_command("export_study", study.name, output=tmp_path)
    assert list(tmp_path.iterdir()) == []
