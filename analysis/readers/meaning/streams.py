"""A stream is one quantity of one sensor: found by its columns, and read only if it is needed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import pandas as pd

from analysis.readers.meaning.columns import ACCELERATIONS, Column, fits, split_name
from analysis.readers.meaning.units import is_gravity_alone
from analysis.readers.tables.table import Table
from analysis.readers.vendors.dialects import Dialect, Export, dialect_of
from analysis.walk import WalkTooLarge

_MAX_PARTS = 500


@dataclass(frozen=True, eq=False)
class Stream:
    quantity: str
    table: Table
    positions: list[int]
    column: Column
    dialect: Dialect
    export: Export
    sensor: tuple[str, ...]  # the parts of its name that streams of one sensor share, ready to compare
    label: tuple[str, ...]  # the same parts, as the user wrote them


def find_streams(tables: Sequence[Table]) -> list[Stream]:
    dialects = [(table, dialect_of(table)) for table in tables if table.channels]
    split = [(part, dialect) for table, dialect in dialects for part in _split(table)]
    everything = [*tables, *(part for part, _ in split)]
    streams: list[Stream] = []
    for table, dialect in split:
        # phyphox keeps its list of events in a subfolder, a JSON file or workbook in itself.
        export = [
            other
            for other in everything
            if other.placement in (table.placement, None)
            and (
                other.file == table.file or other.folder in (table.folder, f"{table.folder}/meta".lstrip("/"))
            )
        ]
        streams += _streams(table, dialect, export)
    return streams


def _split(table: Table) -> list[Table]:
    """A table for each sensor, device or person where one table interleaves several."""
    parts = [table]
    for position, column in (table.having("split") | table.having("kind")).items():
        labels = table.cells[position].dropna().astype(str).str.strip()
        labels = labels[labels != table.headers[position]]  # the header, repeated
        names = labels.unique()
        quantities = any(split_name(name)[0] for name in names[:_MAX_PARTS])
        repeated = (labels.value_counts() > 1).sum()  # a row of totals is nobody's recording
        if not quantities and (repeated < 2 or column.role == "kind"):
            continue
        parts = [
            replace(part, cells=rows, path=(*part.path, str(name)))
            for part in parts
            for name, rows in _groups(part, labels)
        ]
        if len(parts) > _MAX_PARTS:
            raise WalkTooLarge(f"The table has rows of more than {_MAX_PARTS} sensors or people.")
    return parts


def _groups(table: Table, labels: pd.Series) -> Iterator[tuple[object, pd.DataFrame]]:
    groups = table.cells.groupby(labels.reindex(table.cells.index).fillna(""), sort=False)
    return islice(iter(groups), _MAX_PARTS + 1)


def _streams(table: Table, dialect: Dialect, export: Export) -> Iterator[Stream]:
    stem = re.sub(r"(\.[a-zA-Z]\w{0,4})+$", "", table.file.rpartition("/")[2])
    parts = [stem, *table.path]
    named = [
        split_name(re.sub(dialect.noise, " ", part, flags=re.I) if dialect.noise else part) for part in parts
    ]
    hint = next((quantity for quantity, _ in reversed(named) if quantity), None)
    # Beside plain names, a column such as acc_x_filtered is a copy and not a second sensor.
    plain = any(column.role in ACCELERATIONS and not column.owner for column in table.channels)
    for column, positions in table.channels.items():
        # A file called "with gravity" holds no gravity vector. The values tell.
        misnamed = hint == "gravity" and not is_gravity_alone(table.numbers(positions))
        quantity = _quantity(column, None if misnamed else hint)
        if plain and column.owner and quantity in ACCELERATIONS:
            continue
        if quantity and table.cells[positions].notna().any().all():
            sensor = (table.folder, *(rest for _, rest in named), column.owner)
            label = (table.folder, *(p if rest else "" for p, (_, rest) in zip(parts, named, strict=True)))
            yield Stream(
                quantity, table, positions, column, dialect, export,
                tuple(filter(None, sensor)), tuple(filter(None, (*label, column.owner))),
            )  # fmt: skip


def _quantity(column: Column, hint: str | None) -> str | None:
    """Columns called x, y and z take their meaning from the name of the file, sheet or key."""
    if column.role == "acc" and hint in ("linear", "gravity"):
        return hint
    if column.word or hint is None:
        return column.role
    if column.role == "unnamed":
        return None if hint in ("other", "quaternion", "velocity_step", "turn_step") else hint
    return hint if hint != "other" and fits(column.unit, hint) else column.role
