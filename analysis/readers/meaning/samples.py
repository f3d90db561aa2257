"""A stream's rows as samples: readable, timed and in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.readers import limits
from analysis.readers.meaning.clocks import Clock, read_clock
from analysis.readers.meaning.streams import Stream
from analysis.readers.options import ReadOptions, about
from analysis.readers.tables.table import EMPTY, Table
from analysis.walk import Array, InvalidWalk

Mask = NDArray[np.bool_]

_MAX_UNREADABLE = 0.05  # more than this is a wrong column or a broken file, not a stray cell


@dataclass(frozen=True, eq=False)
class Samples:
    """In the file's own unit and in order of time."""

    clock: Clock
    values: Array
    notes: tuple[str, ...] = ()


def read_samples(streams: Sequence[Stream], options: ReadOptions) -> Samples:
    """One quantity's samples. Several streams must be consecutive parts of one recording."""
    pieces = sorted((_read(stream, options) for stream in streams), key=lambda piece: piece.clock.time_s[0])
    for earlier, later in pairwise(pieces):
        if later.clock.time_s[0] < earlier.clock.time_s[-1] - 1:
            names = " and ".join(stream.table.file for stream in streams[:2])
            raise InvalidWalk(
                f"{names} hold the same kind of data for the same time. Give each its own placement."
            )
    time_s = np.concatenate([piece.clock.time_s for piece in pieces])
    order = np.argsort(time_s, kind="stable")
    return Samples(
        replace(pieces[0].clock, time_s=time_s[order]),
        np.concatenate([piece.values for piece in pieces])[order],
        tuple(note for piece in pieces for note in piece.notes),
    )


def _read(stream: Stream, options: ReadOptions) -> Samples:
    table = stream.table
    try:
        values = table.numbers(stream.positions)
        values[np.abs(values) > limits.MAX_SAMPLE] = np.nan
        filled = np.isfinite(values.sum(axis=1))
        notes = _unreadable(stream, values, filled)
        clock = read_clock(table, stream.positions[0], options, stream.dialect.units.get("time"))
        clock = stream.dialect.adjust_clock(clock, stream.export)
        timed = np.abs(clock.time_s) < limits.MAX_TIME_S
        notes += _untimed(table, filled, timed)
        kept = filled & timed
        time_s, values = _in_order(clock.time_s[kept], values[kept], table.cells.index.to_numpy()[kept])
    except InvalidWalk as error:
        raise about(error, table.file) from None
    return Samples(replace(clock, time_s=_spread(time_s)), values, (*table.notes, *clock.notes, *notes))


def _unreadable(stream: Stream, values: Array, filled: Mask) -> tuple[str, ...]:
    """Rows without this quantity are usual where sensors share a table. Half a sample, or text, is not."""
    cells = stream.table.cells[stream.positions][~filled]
    text = cells.astype(object).where(cells.notna(), "").map(lambda cell: str(cell).strip())
    first = text.iloc[:, 0]
    header = first == stream.table.headers[stream.positions[0]]
    faulty = np.flatnonzero(~text.map(str.lower).isin(EMPTY).all(axis=1) & ~header)
    if not len(faulty):
        if not filled.any():
            raise InvalidWalk("The table has a header but no samples.")
        return ()
    axis = int(np.isnan(values[~filled][faulty[0]]).argmax())
    row, cell = cells.index[faulty[0]], str(text.iloc[faulty[0], axis])[:40]
    if not filled.any() or len(faulty) > max(3, _MAX_UNREADABLE * filled.sum()):
        column = stream.table.headers[stream.positions[axis]]
        fault = f"holds “{cell}”, which is not a sensor reading" if cell else "is empty"
        raise InvalidWalk(f"{len(faulty)} rows cannot be read. In row {row}, “{column}” {fault}.")
    return (f"Rows with a missing or unreadable value were left out: {len(faulty)}, the first at row {row}.",)


def _untimed(table: Table, filled: Mask, timed: Mask) -> tuple[str, ...]:
    rows = table.cells.index[filled & ~timed]
    if len(rows) == filled.sum() or len(rows) > max(3, _MAX_UNREADABLE * filled.sum()):
        raise InvalidWalk(f"{len(rows)} rows have no readable time, the first at row {rows[0]}.")
    return (
        (f"Rows without a time were left out: {len(rows)}, the first at row {rows[0]}.",) if len(rows) else ()
    )


def _in_order(time_s: Array, values: Array, rows: Array) -> tuple[Array, Array]:
    """Sorted by time. Two recordings in one table would be shuffled together by that, and are refused."""
    restarts = np.flatnonzero(np.diff(time_s) < -1) + 1
    order = np.argsort(time_s, kind="stable")
    if len(restarts):
        _, distinct = np.unique(np.column_stack([time_s, values]), axis=0, return_index=True)
        order = order[np.isin(order, distinct)]  # a batch may have been sent twice
        changes = np.count_nonzero(np.diff(np.searchsorted(restarts, order, side="right")))
        if len(restarts) <= len(time_s) / 50 and changes > 4 * len(restarts) + 10:
            raise InvalidWalk(
                f"The time starts again at row {rows[restarts[0]]}. Save each recording on its own."
            )
    return time_s[order], values[order]


def _spread(time_s: Array) -> Array:
    """Samples that arrive in packets, or under a coarse clock, share a stamp: space them up to the next."""
    stamps, first, counts = np.unique(time_s, return_index=True, return_counts=True)
    if len(stamps) < 3 or len(stamps) > 0.75 * len(time_s):
        return time_s
    spans = np.diff(stamps)
    usual = np.median(spans)
    spans = np.append(np.where(spans > max(5 * usual, 0.25), usual, spans), usual)
    return time_s + (np.arange(len(time_s)) - np.repeat(first, counts)) * np.repeat(spans / counts, counts)
