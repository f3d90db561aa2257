"""Each format, read by the tools that its users have."""

import hashlib
import io
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from django.core.management import CommandError, call_command
from fhir.resources.R4B.bundle import Bundle

from analysis.readers import walk_json
from analysis.result import ALGORITHM_VERSION
from analysis.simulate import Walker, simulate
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.studies import enrolments
from tests.walks import add_walk, run_jobs

DTYPES = {"string": "string", "integer": "Int64", "number": "Float64"}
VERIFIED_CODES = {"724237005", "55423-8", "64098-7", "89423-8", "55430-3"}
UCUM = {"m/s", "m", "s", "%", "1", "a", "d", "deg", "{steps}", "{steps}/min", "m2/s4"}


def tables(data):
    """Read with the types that the codebook states."""
    archive = ZipFile(io.BytesIO(data))
    found = {}
    for name, columns in pd.read_csv(archive.open("codebook.csv")).groupby("table"):
        dtypes = dict(zip(columns["column"], columns["type"].map(DTYPES), strict=True))
        found[name] = pd.read_csv(archive.open(f"{name}.csv"), dtype=dtypes)
        assert list(found[name]) == list(dtypes)
    return found


def test_csv_values_equal_the_apis(export, api, patient):
    read = tables(export())
    sessions = api.get(f"/api/v1/patients/{patient.pk}/sessions/").json()["results"]
    assert read["sessions"][["day", "visit"]].values.tolist() == [[-9, "Before"], [42, "6 weeks"]]
    for index, session in enumerate(sessions):
        (summary,) = session["summaries"]
        result = api.get(f"/api/v1/recordings/{summary['recordings'][0]}/").json()["result"]
        for table, metrics in ("sessions", summary["metrics"]), ("walks", result["metrics"]):
            assert read[table].loc[index, list(metrics)].to_dict() == metrics
        strides = read["strides"][read["strides"]["day"] == session["days_since_surgery"]]
        assert strides["length_m"].tolist() == [stride["length_m"] for stride in result["strides"]]


def test_the_manifest_has_versions_and_checksums(export):
    archive = ZipFile(io.BytesIO(export(raw_walks=True)))
    manifest = json.loads(archive.read("manifest.json"))
    sums = {name: hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist()[:-1]}
    assert {file["path"]: file["sha256"] for file in manifest["files"]} == sums
    assert manifest["algorithm_versions"] == [ALGORITHM_VERSION]


def test_filters(export, study):
    control = Patient.objects.create(clinic=study.clinic, name="Control")
    add_walk(control, day="2026-03-01", test="10mwt")
    enrolments.enrol(study, [control], "Controls", date(2026, 2, 1))
    assert tables(export(groups=["Controls"]))["walks"]["day"].tolist() == [0]
    assert tables(export(tests=["free_walk"], first_day=0))["walks"]["day"].tolist() == [42]
    assert "strides" not in tables(export(strides=False))


def test_raw_walks_give_the_same_results_in_another_clinic(export, patient, outsider, tmp_path):
    ZipFile(io.BytesIO(export(raw_walks=True))).extractall(tmp_path)
    call_command("import_walks", tmp_path / "raw", "--clinic", outsider.clinic.name)
    run_jobs()
    copy = Patient.objects.get(clinic=outsider.clinic)
    assert [s.metrics for s in copy.summaries.all()] == [s.metrics for s in patient.summaries.all()]
    assert [(s.date - copy.surgeries.get().date).days for s in copy.sessions.all()] == [-9, 42]


def test_the_workbook_has_the_same_tables_with_numbers_as_numbers(export):
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx")))
    for name, table in tables(export()).items():
        head, *rows = book[name].values
        assert list(head) == list(table)
        assert [list(row) for row in rows] == table.astype(object).where(table.notna(), None).values.tolist()
    assert "codebook" in book


@pytest.mark.parametrize("formula", ["=1+1", "@SUM(A1)", "-2+3", "a;=1+1"])
def test_a_formula_stays_text(export, study, formula):
    study.enrolments.update(group=formula)
    written = tables(export())["participants"].loc[0, "group"]
    assert not any(cell[0] in "=+-@" for cell in written.split(";"))
    cell = openpyxl.load_workbook(io.BytesIO(export("xlsx")))["participants"]["B2"]
    assert (cell.value, cell.data_type) == (formula, "s")


def nested(value):
    yield value
    if isinstance(value, (dict, list)):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from nested(inner)


def test_the_fhir_bundle_parses_and_keeps_the_rules_that_the_parser_misses(export, patient):
    data = export("fhir")
    Bundle.model_validate_json(data)
    bundle = json.loads(data)
    assert (bundle["type"], bundle.keys()) == ("collection", {"resourceType", "type", "entry"})
    assert not any(value in (None, "", [], {}) for value in nested(bundle))
    resources = {entry["fullUrl"]: entry["resource"] for entry in bundle["entry"]}
    assert len(resources) == len(bundle["entry"])
    observations = [r for r in resources.values() if r["resourceType"] == "Observation"]
    for observation in observations:
        assert (observation["status"], "dataAbsentReason" in observation) == ("final", False)
        assert resources[observation["subject"]["reference"]]["resourceType"] == "Patient"
    for coded in (value for value in nested(bundle) if isinstance(value, dict) and "system" in value):
        if coded["system"] == "http://unitsofmeasure.org":
            assert (coded["code"] in UCUM, isinstance(coded["value"], (int, float))) == (True, True)
        elif coded["system"] in ("http://loinc.org", "http://snomed.info/sct"):
            assert coded["code"] in VERIFIED_CODES
    speeds = [
        o["valueQuantity"]["value"] for o in observations if o["code"]["coding"][0]["code"] == "724237005"
    ]
    assert speeds == [summary.metrics["speed_mps"] for summary in patient.summaries.all()]


def test_bids_passes_the_official_validator_and_what_that_misses(export, patient, tmp_path):
    Patient.objects.filter(pk=patient.pk).update(birth_date=date(1925, 1, 1), sex="female")
    ZipFile(io.BytesIO(export("bids"))).extractall(tmp_path / "bids")
    command = [Path(sys.executable).with_name("bids-validator-deno"), tmp_path / "bids", "--format", "json"]
    offline = os.environ | {"DENO_NO_UPDATE_CHECK": "1", "DENO_DIR": str(tmp_path / "deno")}
    done = subprocess.run(command, capture_output=True, text=True, env=offline)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-1000:]
    signals = list(tmp_path.glob("bids/sub-*/*/motion/*_motion.tsv"))
    assert len(signals) == 4
    for path in signals:
        samples = pd.read_csv(path, sep="\t", header=None, dtype=float)
        channels, events = (
            pd.read_csv(str(path).replace("_motion.", f"_{kind}."), sep="\t")
            for kind in ("channels", "events")
        )
        assert channels["units"].tolist() == ["m/s^2"] * 3 + ["deg/s"] * 3 + ["s"]
        assert samples.shape == (1200, len(channels))
        assert (events["trial_type"] == "initial_contact").sum() > 8


def bids_of_clock(export, patient, time_s):
    """The sidecar and the latencies of a walk whose samples bear these times."""
    walk = simulate(Walker(), ["pocket"], duration_s=20, rate_hz=60).walk
    sensors = (replace(walk.sensors[0], time_s=time_s),)
    uploads.store(patient, walk_json.to_document(replace(walk, sensors=sensors)))
    run_jobs()
    archive = ZipFile(io.BytesIO(export("bids")))
    sidecar, samples = sorted(name for name in archive.namelist() if re.search("pocket.*_motion", name))
    latencies = [row.split("\t")[-1] for row in archive.read(samples).decode().splitlines()]
    return json.loads(archive.read(sidecar)), latencies


ROWS = np.arange(1200)
CLOCKS_OF_60_HZ = {
    "exact": ROWS / 60,
    "milliseconds": np.round(ROWS / 60, 3),
    "since 1970": 1_777_629_600.123 + np.round(ROWS / 60, 3),
    "with a gap": np.round(ROWS / 60, 3) + 5 * (ROWS >= 600),
    "in bursts": ROWS // 3 / 20 + ROWS % 3 * 2e-5,
    "repeated stamps": ROWS // 2 / 30,
}


@pytest.mark.parametrize("clock", CLOCKS_OF_60_HZ)
def test_bids_gives_the_true_rate_and_latencies_of_six_decimals(export, patient, clock):
    time_s = CLOCKS_OF_60_HZ[clock]
    sidecar, latencies = bids_of_clock(export, patient, time_s)
    assert sidecar["SamplingFrequency"] == pytest.approx(60, abs=0.15)
    assert [text for text in latencies if not re.fullmatch(r"\d+(\.\d{1,6})?", text)] == []
    assert np.array(latencies, float) == pytest.approx(time_s - time_s[0], abs=1e-6)


def test_the_command_writes_the_same_file_and_overwrites_nothing(export, study, tmp_path):
    call_command("export_study", study.name, "--output", tmp_path)
    assert (tmp_path / "study-csv.zip").read_bytes() == export()
    with pytest.raises(CommandError, match="exists already"):
        call_command("export_study", study.name, "--output", tmp_path)
