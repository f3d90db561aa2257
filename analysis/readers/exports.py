"""Exports of apps and sensors to a walk: files to tables, tables to streams, streams to sensors."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from analysis.readers import limits
from analysis.readers.containers.files import File
from analysis.readers.containers.text import to_utf8, utf8_blocks
from analysis.readers.containers.unread import HEAD_BYTES, WORKBOOKS
from analysis.readers.contradictions import start_overridden
from analysis.readers.meaning.placing import find_sensors, place, placement_question
from analysis.readers.meaning.questions import open_questions
from analysis.readers.meaning.sensors import Channels, read_channels
from analysis.readers.meaning.streams import Stream, find_streams
from analysis.readers.no_motion import check_motion
from analysis.readers.options import Ambiguous, ReadOptions, SeveralQuestions, about
from analysis.readers.privacy import dropped_note
from analysis.readers.tables import delimited, json_tables, workbooks
from analysis.readers.tables.rows import HEAD_LINES
from analysis.readers.tables.table import Table
from analysis.readers.vendors import serial_log
from analysis.signals.bursts import SPREAD
from analysis.walk import Array, InvalidWalk, Placement, Sensor, Walk

# Each gives the tables in a file of its kind, and None for any other. Text reaches them as UTF-8.
READERS: tuple[Callable[[bytes, ReadOptions], list[Table] | None], ...] = (
    workbooks.read,
    json_tables.read,
    serial_log.read,
    delimited.read,
)

_HELD_BYTES = 4 * limits.MIB  # a longer table is read in blocks
_LARGE_ROWS = 100_000
_DECIMALS = 6  # far below any sensor's noise, and half the size to store


def read_tables(file: File, options: ReadOptions) -> list[Table]:
    """A file that no reader knows gives one table without columns."""
    if file.unread:
        return [Table("binary", (), file=file.name, placement=file.placement, unread=file.unread)]
    try:
        found = _tables(file, options)
    except Ambiguous as error:
        raise about(SeveralQuestions(error, *placement_question(file, options)), file.name) from None
    except InvalidWalk as error:
        raise about(error, file.name) from None
    unknown = [Table("binary" if file.data else "empty", ())]
    return [replace(table, file=file.name, placement=file.placement) for table in found or unknown]


def is_delimited(file: File) -> bool:
    """By its head, which no other reader claims."""
    head = to_utf8(file.data[:HEAD_BYTES])
    return not (
        file.data.startswith(WORKBOOKS) or json_tables.recognises(head) or serial_log.recognises(head)
    )


def _tables(file: File, options: ReadOptions) -> list[Table] | None:
    if file.size > _HELD_BYTES and is_delimited(file):
        with closing(utf8_blocks(file)) as blocks:
            return delimited.read_blocks(blocks, options)
    data = file.whole() if file.data.startswith(WORKBOOKS) else to_utf8(file.whole())
    return next((tables for read in READERS if (tables := read(data, options))), None)


@np.errstate(all="ignore")  # a damaged file overflows here and there; those rows are left out
def to_walk(tables: Sequence[Table], options: ReadOptions) -> Walk:
    """Large tables are used up by this: the samples are not held both as cells and as channels."""
    streams = find_streams(tables)
    channels: dict[Placement, Channels] = {}
    done: set[Stream] = set()
    try:
        placed, assumed = place(streams, options)
        check_motion(tables, placed)
        for placement, members in placed.items():
            channels[placement] = read_channels(members, options)
            done.update(members)
            _let_go({stream.table for stream in members} - {s.table for s in streams if s not in done})
    except Ambiguous as first:
        unread = [members for members in find_sensors(streams, options) if done.isdisjoint(members)]
        raise SeveralQuestions(first, *open_questions(unread, options)) from None
    origins_s = _origins_s(list(channels.values()))
    notes: list[str] = []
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
    started_at = next(filter(None, (found.clock.started_at for found in channels.values())), None)
    notes += start_overridden(options.started_at, started_at)
    notes += [f"Left out: {table.unread.kind}, which is not read." for table in tables if table.unread]
    return Walk(
        sensors,
        started_at=started_at,
        source_format=next(iter(placed.values()))[0].dialect.name,
        notes=(*assumed, *dict.fromkeys(notes), *dropped_note(names)),
        synchronised=_share_a_clock([members[0].table for members in placed.values()], [*channels.values()]),
    )


def _let_go(tables: Iterable[Table]) -> None:
    """Of all but their first rows, where another sensor's dialect may yet look up a fact."""
    for table in tables:
        if len(table.cells) > _LARGE_ROWS:
            table.cells.drop(table.cells.index[HEAD_LINES:], inplace=True)


def _rounded(values: Array | None) -> Array | None:
    """In place, as a long walk has no room for a copy."""
    if values is None:
        return None
    if np.abs(values).max() > limits.MAX_SAMPLE:
        raise InvalidWalk("Some values are far beyond any sensor's range. Check the decimal marks and units.")
    values.round(_DECIMALS, out=values)
    values += 0.0  # clears -0.0
    return values


def _origins_s(channels: list[Channels]) -> list[float]:
    """The time on each sensor's clock that becomes zero."""
    starts_s = [float(found.clock.time_s[0]) for found in channels]
    if _overlap(channels):
        return [min(starts_s)] * len(channels)
    if all(found.clock.dated for found in channels):
        raise InvalidWalk("The sensors did not record at the same time. Send each walk on its own.")
    return starts_s


def _overlap(channels: list[Channels]) -> bool:
    return bool(max(c.clock.time_s[0] for c in channels) <= min(c.clock.time_s[-1] for c in channels))


def _share_a_clock(tables: list[Table], channels: list[Channels]) -> bool:
    if len(set(tables)) == 1:
        return True
    if not _overlap(channels) or any(SPREAD in found.notes for found in channels):
        return False  # stamps given on delivery are late by a time of each link's own
    # Clocks that start at zero are one only if one logger wrote them. Sheets are pasted in by hand.
    one_logger = len({table.file for table in tables}) == 1 and tables[0].container != "excel"
    return one_logger or max(found.clock.time_s[0] for found in channels) >= 1
