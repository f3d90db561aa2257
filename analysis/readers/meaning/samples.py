"""A stream's rows as samples: readable, timed and in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.readers import limits
from analysis.readers.meaning.clocks import Clock, read_clock
from analysis.readers.meaning.streams import Stream
from analysis.readers.options import ReadOptions, about
from analysis.readers.tables.table import EMPTY, Table
from analysis.signals.bursts import SPREAD, evenly_spaced
from analysis.signals.stamps import HOUR_S, without_jumps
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
        stamps = without_jumps(clock.time_s[kept])
        clock = _started_at_first(clock, clock.time_s[kept], stamps.time_s)
        known = np.isfinite(stamps.time_s)
        rows = table.cells.index.to_numpy()[kept][known]
        time_s, values = _in_order(stamps.time_s[known], values[kept][known], rows)
    except InvalidWalk as error:
        raise about(error, table.file) from None
    notes += stamps.warnings
    # Each stream is delivered on its own, so its bursts must go before the streams are matched by time.
    if (even_s := evenly_spaced(time_s, values)) is not None:
        time_s, notes = even_s, (*notes, SPREAD)
    return Samples(replace(clock, time_s=time_s), values, (*table.notes, *clock.notes, *notes))


def _started_at_first(clock: Clock, written_s: Array, mended_s: Array) -> Clock:
    """The start was taken from the earliest stamp, which is a later row's if the clock was put back."""
    if clock.started_at is None:
        return clock
    early_s = np.nanmin(mended_s) - written_s[written_s > 0].min(initial=np.inf)
    if not 0 < early_s <= HOUR_S:
        return clock
    return replace(clock, started_at=clock.started_at + timedelta(seconds=round(early_s, 3)))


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
