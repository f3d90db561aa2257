"""Exports of apps and sensors to a walk: files to tables, tables to streams, streams to sensors."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from analysis.readers import limits
from analysis.readers.containers.archives import File
from analysis.readers.meaning.columns import ACCELERATIONS
from analysis.readers.meaning.placing import place
from analysis.readers.meaning.sensors import Channels, read_channels
from analysis.readers.meaning.streams import find_streams
from analysis.readers.options import ReadOptions, about
from analysis.readers.privacy import dropped_note
from analysis.readers.tables import delimited, json_tables, workbooks
from analysis.readers.tables.table import Table
from analysis.readers.vendors import serial_log
from analysis.walk import Array, InvalidWalk, Sensor, Walk

# Each gives the tables in a file of its kind, and None for any other. Text reaches them as UTF-8.
READERS: tuple[Callable[[bytes, ReadOptions], list[Table] | None], ...] = (
    workbooks.read,
    json_tables.read,
    serial_log.read,
    delimited.read,
)

_DECIMALS = 6  # far below any sensor's noise, and half the size to store


def read_tables(file: File, options: ReadOptions) -> list[Table]:
    """A file that no reader knows gives one table without columns."""
    try:
        found = next((tables for read in READERS if (tables := read(file.data, options))), None)
    except InvalidWalk as error:
        raise about(error, file.name) from None
    unknown = [Table("binary" if file.data else "empty", ())]
    return [replace(table, file=file.name, placement=file.placement) for table in found or unknown]


@np.errstate(all="ignore")  # a damaged file overflows here and there; those rows are left out
def to_walk(tables: Sequence[Table], options: ReadOptions) -> Walk:
    streams = find_streams(tables)
    placed, assumed = place(streams, options)
    for placement in dict.fromkeys(table.placement for table in tables):
        if not placed or (placement and placement not in placed):
            raise _no_motion([table for table in tables if table.placement == placement])
    channels = {placement: read_channels(members, options) for placement, members in placed.items()}
    origins_s, notes = _origins(list(channels.values()))
    sensors = tuple(
        Sensor(
            placement,
            np.round(found.clock.time_s - origin_s, _DECIMALS),
            _rounded(found.acc_mps2),
            _rounded(found.gyr_dps),
            _rounded(found.orientation_deg),
        )
        for (placement, found), origin_s in zip(channels.items(), origins_s, strict=True)
    )
    limits.check_size(sensors)
    for placement, found in channels.items():
        prefix = f"{placement.replace('_', ' ').capitalize()}: " if len(channels) > 1 else ""
        notes += [prefix + note for note in found.notes]
    names = [
        table.file.rpartition("/")[2]
        for table in tables
        if not table.channels or "metawear" in table.file.lower()
    ]
    names += [name for table in tables for name in (*table.headers, table.preamble)]
    names += [part for stream in streams for table in stream.export for part in table.path[-1:]]
    return Walk(
        sensors,
        started_at=next(filter(None, (found.clock.started_at for found in channels.values())), None),
        source_format=next(iter(placed.values()))[0].dialect.name,
        notes=(*assumed, *dict.fromkeys(notes), *dropped_note(names)),
    )


def _rounded(values: Array | None) -> Array | None:
    if values is not None and np.abs(values).max() > limits.MAX_SAMPLE:
        raise InvalidWalk("Some values are far beyond any sensor's range. Check the decimal marks and units.")
    return None if values is None else np.round(values, _DECIMALS) + 0.0  # adding zero clears -0.0


def _origins(channels: list[Channels]) -> tuple[list[float], list[str]]:
    """The time on each sensor's clock that becomes zero, and what to say about it."""
    starts_s = [float(found.clock.time_s[0]) for found in channels]
    if max(starts_s) <= min(found.clock.time_s[-1] for found in channels):
        own_clocks = len(channels) > 1 and max(starts_s) < 1
        note = "Each sensor counts from its own start. Measures that compare them assume they began together."
        return [min(starts_s)] * len(channels), [note] * own_clocks
    if all(found.clock.dated for found in channels):
        raise InvalidWalk("The sensors did not record at the same time. Send each walk on its own.")
    return starts_s, ["The sensors' clocks differ. Measures that compare them assume they began together."]


def _empty_column(table: Table) -> str | None:
    axes = [p for column, own in table.channels.items() if column.role in ACCELERATIONS for p in own]
    return next((table.headers[p] for p in axes if table.cells[p].isna().all()), None)


def _no_motion(tables: Sequence[Table]) -> InvalidWalk:
    if not tables:
        return InvalidWalk("There are no files to read.")
    table = max(tables, key=lambda table: (bool(table.channels), len(table.headers)))
    columns = ", ".join(filter(None, (header[:40] for header in table.headers[:12])))
    if table.channels and table.cells.empty:
        cause = "The table has a header but no samples."
    elif empty := _empty_column(table):
        cause = f"The column “{empty}” is empty."
    elif columns:
        cause = (
            f"No acceleration was found. It needs x, y and z, as in acc_x, acc_y, acc_z. Found: {columns}."
        )
    elif table.container == "binary":
        cause = "This is not a kind of file that holds a walk. Export it as CSV, JSON or Excel."
    else:
        cause = "The file holds no data."
    return about(InvalidWalk(cause), table.file)
