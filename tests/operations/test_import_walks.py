import io
from contextlib import nullcontext
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient, Surgery
from gaitweb.recordings.models import Analysis, Recording
from tests.exports import motion, plain_csv, table


@pytest.fixture
def load(tmp_path, clinic):
    """Runs the command on a manifest, in a folder of three walks, and gives its report."""
    folder = tmp_path / "walks"
    folder.mkdir()
    for name, placement in (("a", "pocket"), ("b", "left_foot"), ("c", "right_foot")):
        (folder / f"{name}.csv").write_text(plain_csv(placement))

    def run(manifest, *options, encoding="utf-8", refusals=False):
        (folder / "manifest.csv").write_text(manifest, encoding=encoding)
        report = io.StringIO()
        with pytest.raises(CommandError, match="refused") if refusals else nullcontext():
            call_command("import_walks", folder, *options, stdout=report)
        return report.getvalue()

    return run


def days(patient, zero):
    return [(session.date - zero).days for session in patient.sessions.all()]


def test_walks_are_loaded_with_their_patients_and_a_second_run_adds_nothing(load):
    manifest = (
        "path,patient,date,placement,test,name,height_m,surgery_date,procedure\n"
        "a.csv,R-1,2026-01-05,pocket,,,,,\n"
        "b.csv|c.csv,R-1,2026-02-20T09:30,left_foot right_foot,10mwt,Synthetic one,1.7,2026-01-09,Knee\n"
    )
    assert "2 added, 0 stored before, 0 refused." in load(manifest, "--analyse")
    assert "0 added, 2 stored before, 0 refused." in load(manifest)
    patient = Patient.objects.get()
    assert (patient.record_number, patient.name, patient.height_m) == ("R-1", "Synthetic one", 1.7)
    assert days(patient, Surgery.objects.get(procedure="Knee").date) == [-4, 42]
    assert Recording.objects.get(test="10mwt").placements == ["left_foot", "right_foot"]
    assert [analysis.outcome for analysis in Analysis.objects.all()] == ["ok", "ok"]
    assert AuditEvent.objects.filter(patient_id=patient.pk, action="import_walks").count() == 2


def test_each_refused_row_is_reported_and_leaves_nothing_behind(load, tmp_path):
    (tmp_path / "outside.csv").write_text(plain_csv())
    report = load(
        "path,patient,date,placement\n"
        "missing.csv,A,2026-01-05,pocket\n"
        "a.csv,B,01/02/2026,pocket\n"
        "a.csv,C,2026-01-05,\n"
        "../outside.csv,D,2026-01-05,pocket\n"
        "a.csv,E,,pocket\n"
        "a.csv,F,2026-01-05,left_foot,right_foot\n"
        "a.csv,G,2026-01-05,pocket\n",
        refusals=True,
    )
    causes = ["No such file", "year first", "the column placement", "outside", "date or day", "more cells"]
    for number, (line, cause) in enumerate(zip(report.splitlines(), causes, strict=False), 2):
        assert line.startswith(f"Line {number}, ") and cause in line
    assert "1 added, 0 stored before, 6 refused." in report
    assert Patient.objects.get().record_number == "G"


@pytest.mark.parametrize(("day_from", "first"), [("surgery", -3), ("first_session", 0)])
def test_days_stand_in_for_dates_in_any_order_and_over_several_runs(load, day_from, first):
    manifest = f"path,patient,day,day_from,placement\na.csv,S1,42,{day_from},hand\n"
    load(manifest)
    load(f"{manifest}b.csv,S1,{first},{day_from},hand\nc.csv,S1,90,{day_from},hand\n")
    patient = Patient.objects.get()
    assert patient.surgeries.count() == (day_from == "surgery")
    zero = (patient.surgeries.first() or patient.sessions.first()).date
    assert days(patient, zero) == [first, 42, 90]


def test_days_count_from_a_known_patients_surgery(load, patient):
    Surgery.objects.create(patient=patient, date=date(2026, 1, 9))
    load(f"path,patient,day,placement\na.csv,{patient.pk},7,hand\n")
    assert patient.sessions.get().date == date(2026, 1, 16)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_manifest_saved_by_a_spreadsheet_reads_the_same(load, encoding):
    manifest = (
        "Our walks;;\r\n Path;PATIENT;Date;Placement;Height m\r\n;;;;\r\na.csv;Zoë;5.1.2026;Hand;1,68\r\n"
    )
    load(manifest, encoding=encoding)
    patient = Patient.objects.get()
    assert (patient.name, patient.height_m, patient.sessions.get().date) == ("Zoë", 1.68, date(2026, 1, 5))


def test_an_assumed_code_page_is_reported(load):
    report = load("path,patient,date,placement\na.csv,José Müller,2026-01-05,hand\n", encoding="cp1252")
    assert "read as Western text (cp1252), with é, ü." in report


@pytest.mark.parametrize(
    "name, encoding",
    [("Dvořák", "cp1250"), ("Søren", "cp1252"), ("Yılmaz", "cp1254"), ("зоб", "cp1251"), ("홍길동", "cp949")],
)
def test_a_name_that_depends_on_the_code_page_is_never_guessed(load, name, encoding):
    manifest = f"path,patient,date,placement\na.csv,{name},2026-01-05,hand\n"
    with pytest.raises(CommandError, match=r"Line 2 .*--encoding"):
        load(manifest, encoding=encoding)
    load(manifest, "--encoding", encoding, encoding=encoding)
    assert Patient.objects.get().name == name


def test_a_row_is_asked_everything_at_once_and_columns_answer(load, tmp_path):
    for name in "left", "right":
        (tmp_path / "walks" / f"{name}.csv").write_text(table("x,y,z", motion(f"{name}_foot")[1]))
    row = "left.csv|right.csv,A,2026-01-05,right_foot left_foot"
    report = load(f"path,patient,date,placement\n{row}\n", refusals=True)
    assert "the column ignore_names" in report and "the column rate_hz" in report
    assert "1 added" in load(f"path,patient,date,placement,ignore_names,rate_hz\n{row},yes,50\n")


def test_a_manifest_that_cannot_be_trusted_is_refused_whole(load):
    with pytest.raises(CommandError, match="no encoding called"):
        load("path,patient,date\na.csv,Zoë,2026-01-05\n", "--encoding", "western", encoding="cp1252")
    with pytest.raises(CommandError, match="path, patient"):
        load("file,who\na.csv,A\n")


def test_patients_are_looked_for_in_the_named_clinic_only(load, clinic, outsider):
    theirs = Patient.objects.create(clinic=outsider.clinic, name="Theirs", record_number="R-1")
    manifest = "path,patient,date,placement\na.csv,R-1,2026-01-05,hand\n"
    with pytest.raises(CommandError, match="--clinic"):
        load(manifest)
    load(manifest, "--clinic", clinic.name)
    assert not theirs.recordings.exists()
    assert Recording.objects.get().patient.clinic == clinic


def test_a_file_that_an_earlier_release_read_otherwise_is_not_stored_again(load, tmp_path):
    time_s, acc, _ = motion()
    manifest, path = "path,patient,date,placement\na.csv,R-1,2026-01-05,pocket\n", tmp_path / "walks/a.csv"
    load(manifest, "--analyse")
    path.write_text(table("time_s,acc_x (m/s2),acc_y (m/s2),acc_z (m/s2)", time_s * 1.01, acc))
    Analysis.objects.update(algorithm_version="1")
    assert "0 added, 1 stored before" in load(manifest)
    # What this release read may be sent again with a better rate.
    Analysis.objects.update(algorithm_version="2")
    assert "1 added" in load(manifest)
