"""Loading a manifest's rows into a clinic. Each row is stored whole or not at all."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Literal
from uuid import UUID
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from analysis.readers import File
from analysis.readers.containers import archives
from analysis.readers.options import Ambiguous
from analysis.walk import InvalidWalk
from gaitweb.accounts import audit
from gaitweb.accounts.models import AuditEvent, Clinic
from gaitweb.operations.manifest import Row, RowFields
from gaitweb.patients.models import Patient, Surgery
from gaitweb.recordings import uploads
from gaitweb.recordings.files import intake
from gaitweb.recordings.files.fields import checked
from gaitweb.recovery import surgeries

# Day 0 where no date is known. It is fixed, so that every run and every installation agrees.
NOMINAL_DAY_ZERO = date(2000, 1, 1)
_PATIENT_FIELDS = ("birth_date", "sex", "height_m", "diagnosis", "affected_side")

Stated = Mapping[str, Any]


@dataclass(frozen=True)
class Outcome:
    row: Row
    state: Literal["added", "stored before", "refused"]
    message: str = ""


def import_rows(rows: Sequence[Row], folder: Path, clinic: Clinic) -> Iterator[Outcome]:
    by_patient: dict[str, list[tuple[Row, Stated]]] = {}
    for row in rows:
        try:
            if row.fault:
                raise InvalidWalk(row.fault)
            with timezone.override(clinic.time_zone):
                stated: Stated = checked(RowFields, row.values())
            by_patient.setdefault(stated["patient"], []).append((row, stated))
        except InvalidWalk as error:
            yield Outcome(row, "refused", str(error))
    for own in by_patient.values():
        # A patient's facts may stand on any one of their rows.
        facts = {name: value for _, stated in reversed(own) for name, value in stated.items()}
        days = [stated["day"] for _, stated in own if "day" in stated]
        for row, stated in own:
            try:
                stored = _import_row(stated, facts, days, folder, clinic)
            except Ambiguous as error:
                yield Outcome(row, "refused", error.asking(lambda option: f"the column {option}"))
            except (InvalidWalk, uploads.UploadConflict) as error:
                yield Outcome(row, "refused", str(error))
            else:
                notes = " ".join(stored.notes) if stored.created or stored.moved else ""
                yield Outcome(row, "added" if stored.created else "stored before", notes)


def _import_row(
    stated: Stated, facts: Stated, days: list[int], folder: Path, clinic: Clinic
) -> uploads.Stored:
    patient = _find_patient(clinic, stated["patient"])
    surgery_date = stated.get("surgery_date")
    if "day" in stated and not stated.keys() & {"date", "started_at"}:
        day_zero = _day_zero(patient, facts, days)
        stated = {**stated, "date": day_zero + timedelta(days=stated["day"])}
        if stated["date"] > timezone.now().date() + timedelta(days=1):
            raise InvalidWalk(f"Day {stated['day']} from {day_zero} is in the future.")
        if facts.get("day_from") == "surgery":
            surgery_date = surgery_date or day_zero
    found = intake.read(_sources(folder, stated["path"]), stated, ZoneInfo(clinic.time_zone))
    if found.document.started_at is None:
        raise InvalidWalk("Neither the row nor the file says when this was. Give the column date or day.")
    with transaction.atomic():
        patient = patient or _add_patient(clinic, facts)
        stored = intake.store(patient, found)
        if stored.created:
            stored.recording.analyses.update(backlog=True)  # a clinic's live uploads go first
            if surgery_date:
                _ensure_surgery(patient, surgery_date, stated if "surgery_date" in stated else facts)
            audit.record(clinic.pk, "command line", AuditEvent.Kind.CHANGE, "import_walks", [patient.pk])
    return stored


def _find_patient(clinic: Clinic, key: str) -> Patient | None:
    patients = Patient.objects.filter(clinic=clinic).select_related("clinic")
    searches: list[dict[str, object]] = [{"record_number": key}, {"name": key}]
    with suppress(ValueError):
        searches.insert(0, {"pk": UUID(key)})
    for search in searches:
        if found := list(patients.filter(**search)[:2]):
            if len(found) > 1:
                raise InvalidWalk(
                    "Several patients have this name or number. Give the id from the page's address."
                )
            return found[0]
    return None


def _add_patient(clinic: Clinic, facts: Stated) -> Patient:
    patient = Patient(
        clinic=clinic,
        record_number=facts["patient"],
        name=facts.get("name", facts["patient"]),
        **{name: facts[name] for name in _PATIENT_FIELDS if name in facts},
    )
    patient.save()
    return patient


def _ensure_surgery(patient: Patient, day: date, stated: Stated) -> None:
    if not patient.surgeries.filter(date=day).exists():
        kind, procedure, side = (
            stated.get(name, "") for name in ("surgery_kind", "procedure", "surgery_side")
        )
        surgeries.save(Surgery(patient=patient, date=day, kind=kind, procedure=procedure, side=side))


def _day_zero(patient: Patient | None, facts: Stated, days: list[int]) -> date:
    if facts.get("day_from") != "first_session":
        if "surgery_date" in facts:
            return facts["surgery_date"]
        if patient and (surgery := patient.surgeries.first()):
            return surgery.date
    sessions = list(patient.sessions.values_list("date", flat=True)) if patient else []
    # Rows come in any order, so the first session stored from them need not be day 0.
    if not sessions or (sessions[0] - NOMINAL_DAY_ZERO).days in (0, *days):
        return NOMINAL_DAY_ZERO
    if facts.get("day_from") == "surgery":
        raise InvalidWalk("The days count from a surgery, but this patient has none. Give surgery_date.")
    return sessions[0]


def _sources(folder: Path, paths: str) -> list[list[File]]:
    names = [name.strip().replace("\\", "/") for name in paths.split("|")]
    sources = []
    for name in names:
        path = (folder / name).resolve()
        # A manifest may come from someone else, and must not reach other files on the server.
        if not path.is_relative_to(folder.resolve()):
            raise InvalidWalk("The path leads outside the manifest's folder.")
        prefix = "" if len(names) == 1 else f"{name}/" if path.is_dir() else name[: name.rfind("/") + 1]
        sources.append([replace(file, name=prefix + file.name) for file in archives.load(path)])
    return sources
