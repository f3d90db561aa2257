"""A folder's manifest.csv: which files are whose walk, and when. docs/command-line.md lists the columns."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from rest_framework import serializers

from gaitweb.operations import code_pages
from gaitweb.patients.models import Sex, Side, SurgeryKind
from gaitweb.patients.validators import not_in_future
from gaitweb.recordings.files.fields import WalkFields, date_field, word_field

MAX_BYTES = 50_000_000
_TITLE_LINES = 20


class InvalidManifest(Exception):
    pass


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    fault: str = ""

    def values(self) -> dict[str, list[str]]:
        """For `fields.checked`."""
        cells = dict(self.cells)
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d", cells.get("date", "")):
            cells["started_at"] = cells.pop("date")
        return {name: text.split("|") if name == "select" else [text] for name, text in cells.items()}


@dataclass(frozen=True)
class Manifest:
    rows: list[Row]
    note: str  # on how its text was read, if that needs saying


class RowFields(WalkFields):
    path = serializers.CharField()
    patient = serializers.CharField(max_length=64)
    day = serializers.IntegerField(required=False, min_value=-9000, max_value=9000)
    day_from = word_field(["surgery", "first_session"])
    name = serializers.CharField(required=False, max_length=200)
    birth_date = date_field(not_in_future)
    sex = word_field(Sex.values)
    diagnosis = serializers.CharField(required=False, max_length=200)
    affected_side = word_field(Side.values)
    surgery_date = date_field()
    procedure = serializers.CharField(required=False, max_length=200)
    surgery_kind = word_field(SurgeryKind.values)
    surgery_side = word_field(Side.values)


def read_manifest(path: Path, encoding: str | None = None) -> Manifest:
    """`encoding` is the code page of a file that is not in Unicode."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InvalidManifest(f"{path} is larger than {MAX_BYTES // 10**6} MB. Split it.")
        text, note = code_pages.decode(path.read_bytes(), encoding)
    except OSError as error:
        raise InvalidManifest(f"{path} cannot be opened: {error.strerror}.") from None
    except code_pages.UnknownCodePage as error:
        raise InvalidManifest(f"{path}: {error}") from None
    lines = list(io.StringIO(text, newline=None))
    for start, line in enumerate(lines[:_TITLE_LINES]):
        for separator in ",;\t":
            names = [re.sub(r"\W+", "_", cell.strip(" \n\"'").lower()) for cell in line.split(separator)]
            if {"path", "patient"} <= set(names):
                return Manifest(_rows(lines, start, separator, names), note)
    raise InvalidManifest(f"{path} needs a header with the columns path, patient, and date or day.")


def _rows(lines: list[str], header: int, separator: str, names: list[str]) -> list[Row]:
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise InvalidManifest(f"The manifest has two columns named {twice}.")
    reader = csv.reader(lines[header + 1 :], delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            named = {name: cell.strip() for name, cell in zip(names, cells, strict=False) if cell.strip()}
            fault = "The row has more cells than the header. Put a value with a comma in quotation marks."
            if named:
                rows.append(Row(header + 1 + reader.line_num, named, fault * any(cells[len(names) :])))
    except csv.Error as error:
        raise InvalidManifest(
            f"Line {header + 1 + reader.line_num} of the manifest is broken: {error}."
        ) from None
    return rows
