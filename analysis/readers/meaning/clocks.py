"""A table's time column, in seconds."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np
import pandas as pd

from analysis.readers.contradictions import unit_not_used
from analysis.readers.meaning.columns import Column, split_name
from analysis.readers.meaning.units import typical_step
from analysis.readers.options import RANGES, TIME_UNITS, Ambiguous, ReadOptions
from analysis.readers.tables.table import Table, numbers
from analysis.walk import Array, InvalidWalk

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_DAY_S = 86_400
_BELIEVABLE_STEP_S = (1 / 8000, 1)
_EPOCH_RANGE_S = (1.2e9, 4e9)  # 2008 to 2096; a sensor whose clock was never set starts before that
_STAMP = re.compile(
    r"(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ]\d{2,4}(?=[ T_,]))?[ T_,]*"
    r"(?:(?P<hour>\d\d?):)?(?P<minute>\d\d?):(?P<second>\d\d?)(?:[.,:_](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|(?:UTC|GMT)?[-+]\d\d?:?(?:\d\d)?)?",
    re.IGNORECASE,
)
_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d-%b-%Y", "%d %b %Y", "%d %B %Y")
_STATED_START = re.compile(r"start ?time\W*(\d[^\n,;\t\"]{10,40})", re.IGNORECASE)
_STATED_RATE = re.compile(
    r"(?:rate|freq\w*|\bfs)[\W_]*(?:hz[\W_]*)?(\d+(?:[.,]\d+(?= ?hz|\W*$))?)", re.IGNORECASE | re.MULTILINE
)


@dataclass(frozen=True, eq=False)
class Clock:
    time_s: Array  # one per row, NaN where the row has none
    dated: bool = False  # `time_s` counts from 1970, so two such clocks can be compared
    started_at: datetime | None = None  # without a zone where the file gives local time
    notes: tuple[str, ...] = ()
    from_given_rate: bool = False  # the file has no clock of its own


def read_clock(table: Table, channel: int, options: ReadOptions, usual_unit: str | None = None) -> Clock:
    """The clock of the column at position `channel`. `usual_unit` is what the format writes."""
    stated_hz = table.rate_hz or _stated_rate(table.preamble)
    columns = _candidates(table, channel)
    # MT Manager's SampleTimeFine is empty or in one of several units, but its counter is sound.
    if not (table.counter and "update rate" in table.preamble.lower()):
        best = _finest(table, columns)
        if best is not None:
            position, clock = best
            if not _is_text(table.cells[position]):
                clock = _in_seconds(
                    clock.time_s, columns[position], table.headers[position], options, usual_unit
                )
            if clock.started_at and clock.started_at.tzinfo:
                return clock
            others = [other for other in columns if other != position]
            return replace(clock, started_at=_start(table, others, clock.started_at))
    rate_hz = stated_hz or options.rate_hz
    if not rate_hz:
        unread = [p for p in columns if table.cells[p].notna().any() and not table.counter]
        cause = "There is no time column, and no sampling rate is stated."
        if unread:
            example = str(table.cells[unread[0]].dropna().iloc[0])[:40]
            cause = f"The column “{table.headers[unread[0]]}” holds no running time (it begins “{example}”)."
        raise Ambiguous(cause, "rate_hz")
    if table.counter:  # lost packets are simply missing, so rows cannot be counted
        time_s = _unwrapped(numbers(table.column(table.counter)), 2**16) / rate_hz
    else:
        time_s = np.arange(len(table.cells)) / rate_hz
    if table.started_at:  # so that loggers which started apart line up
        time_s += table.started_at.replace(tzinfo=UTC).timestamp()
    started_at = table.started_at or (_start(table, [], None) if table.rate_hz else None)
    return Clock(time_s, started_at=started_at, from_given_rate=not stated_hz)


def from_epoch(time_s: Array) -> Clock:
    known = time_s[np.isfinite(time_s)]
    if not len(known) or not _is_epoch(float(np.median(known))):
        return Clock(time_s)
    start_s = known[(known > _EPOCH_RANGE_S[0]) & (known < _EPOCH_RANGE_S[1])].min(initial=_EPOCH_RANGE_S[1])
    return Clock(time_s, True, datetime.fromtimestamp(round(start_s, 3), UTC))


def _is_epoch(seconds: float) -> bool:
    return _EPOCH_RANGE_S[0] < seconds < _EPOCH_RANGE_S[1]


def _stated_rate(preamble: str) -> float | None:
    lines = (
        line for line in preamble.splitlines() if not re.search("baud|heart|request", line, re.IGNORECASE)
    )
    match = _STATED_RATE.search("\n".join(line[:200] for line in lines))
    rate_hz = float(match[1].replace(",", ".")) if match else 0
    return rate_hz if 1 <= rate_hz <= 10_000 else None


def _candidates(table: Table, channel: int) -> dict[int, Column]:
    """The channel's own clock, such as gyroTimestamp for gyroRotationX, and then the general ones."""
    # Tables pasted side by side repeat a clock's name. The nearest on the left is the channel's.
    nearest: dict[Column, int] = {}
    for position, column in table.having("clock").items():
        if position < channel or column not in nearest:
            nearest[column] = position
    clocks = [(p, column) for column, p in nearest.items() if table.names[channel].startswith(column.owner)]
    clocks = clocks or [(p, column) for column, p in nearest.items() if not split_name(column.owner)[0]]
    return dict(sorted(clocks, key=lambda item: -len(item[1].owner)))


def _finest(table: Table, columns: dict[int, Column]) -> tuple[int, Clock] | None:
    """The first clock, unless another is much finer: a spreadsheet rounds long stamps."""
    best, most = None, 1.0 if len(table.cells) > 1 else 0.0
    for position, column in columns.items():
        cells = table.cells[position]
        clock = _from_text(cells) if _is_text(cells) else Clock(numbers(cells))
        known = clock.time_s[np.isfinite(clock.time_s)]
        distinct = len(np.unique(known))
        if distinct > most and len(known) >= cells.count() / 2:
            best, most = (position, clock), 1.2 * distinct
            if column.owner or most >= len(cells):
                break
    return best


def _is_text(cells: pd.Series) -> bool:
    head = cells.dropna().iloc[:20].tolist()
    return sum(isinstance(cell, str) and bool(re.search(r"\d:\d", cell)) for cell in head) > len(head) / 2


def _start(table: Table, others: list[int], own: datetime | None) -> datetime | None:
    """When the recording began, from the other clocks or the preamble. One with a zone is best."""
    found = [own, table.started_at]
    for cells in (table.cells[position] for position in others):
        if _is_text(cells):
            found.append(_from_text(cells.iloc[:20]).started_at)
        elif cells.nunique() > 2:  # else a spreadsheet has rounded them, by up to months
            found += [from_epoch(numbers(cells.iloc[:20]) * unit).started_at for unit in _SECONDS.values()]
    if stated := _STATED_START.search(table.preamble):
        found.append(_from_text(pd.Series([stated[1]])).started_at)
    return min(filter(None, found), key=lambda start: start.tzinfo is None, default=None)


def _in_seconds(stamps: Array, column: Column, header: str, options: ReadOptions, usual: str | None) -> Clock:
    given = options.time_unit
    if column.word == "sampletimefine":  # Xsens: microseconds on a DOT, a 10 kHz counter on the others
        stamps = _unwrapped(stamps, 2**32)
        own, tick_s = ("us", 1e-6) if typical_step(stamps) >= 1000 else ("0.1 ms", 1e-4)
        return Clock(stamps * tick_s, notes=tuple(unit_not_used("time", given, own)))
    step = typical_step(stamps)
    if column.unit:
        if not 0 < step * _SECONDS[column.unit] < 1 / RANGES["rate_hz"][1]:
            return _counted_in(stamps, column.unit, given)
        if not given:
            cause = f"In {column.unit}, the column “{header}” gives over 10,000 samples a second."
            raise Ambiguous(cause, "time_unit", TIME_UNITS)
        note = f"The time was read in {given}, as given, though its column says {column.unit}."
        return replace(from_epoch(stamps * _SECONDS[given]), notes=() if given == column.unit else (note,))
    if given and (not step or _BELIEVABLE_STEP_S[0] < step * _SECONDS[given] <= _BELIEVABLE_STEP_S[1]):
        return _counted_in(stamps, given, given)
    if not step or (usual and step * _SECONDS[usual] < 1):
        return _counted_in(stamps, usual or "s", given)
    return _without_unit(stamps, step, header, options)


def _without_unit(stamps: Array, step: float, header: str, options: ReadOptions) -> Clock:
    given, middle = options.time_unit, float(np.nanmedian(stamps))
    # Units are 1000 apart, so only one of them gives a rate that a motion sensor has.
    dated = next((u for u, s in _SECONDS.items() if _is_epoch(middle * s) and step * s > 2e-4), None)
    by_rate = next((u for u, s in _SECONDS.items() if 1 / 800 < step * s < 1 / 5), None)
    if dated and (not by_rate or step * _SECONDS[dated] < 2):
        return _counted_in(stamps, dated, given)
    if by_rate:
        rate_hz = 1 / (step * _SECONDS[by_rate])
        note = f"The time has no unit. It was read as {by_rate}, which gives {rate_hz:.0f} Hz."
        notes = unit_not_used("time", given, by_rate) or ([] if by_rate == "s" else [note])
        return Clock(stamps * _SECONDS[by_rate], notes=tuple(notes))
    if given:
        return _counted_in(stamps, given, given)
    counts_rows = bool(np.median(np.abs(np.diff(stamps[np.isfinite(stamps)]))) == 1)
    if counts_rows and options.rate_hz:
        return Clock(stamps / options.rate_hz, from_given_rate=True)
    if counts_rows:
        raise Ambiguous(f"The column “{header}” only counts the rows.", "rate_hz")
    raise Ambiguous(f"The column “{header}” has no unit, and its steps fit none.", "time_unit", TIME_UNITS)


def _counted_in(stamps: Array, unit: str, given: str | None) -> Clock:
    return replace(from_epoch(stamps * _SECONDS[unit]), notes=tuple(unit_not_used("time", given, unit)))


def _unwrapped(counter: Array, period: float) -> Array:
    known = np.isfinite(counter)
    if not known.any():
        raise InvalidWalk("The packet counter holds no numbers.")
    wraps = np.diff(counter[known], prepend=counter[known][0]) < -0.9 * period
    counter = counter.copy()
    counter[known] += period * np.cumsum(wraps)
    return counter


def _from_text(cells: pd.Series) -> Clock:
    """A date such as 01/02/2026 is ambiguous and is not read: the time of day suffices."""
    matches = [_STAMP.fullmatch(str(cell).strip(" \t'\"")) for cell in cells.tolist()]
    rows = np.flatnonzero([match is not None for match in matches])
    stamps = [match for match in matches if match]
    time_s = np.full(len(cells), np.nan)
    if not stamps:
        return Clock(time_s)
    of_day_s = np.array([_second_of_day(stamp) for stamp in stamps], dtype=float)
    of_day_s += _fractions(stamps, of_day_s)
    days = np.array([_day(stamp["date"]) for stamp in stamps])
    if np.isnan(days).mean() > 0.5:
        time_s[rows] = _unwrapped(of_day_s, _DAY_S if stamps[0]["hour"] else 3600)
        return Clock(time_s)
    time_s[rows] = days * _DAY_S + of_day_s - [_offset_s(stamp["zone"]) for stamp in stamps]
    clock = from_epoch(time_s)
    if clock.started_at and not stamps[0]["zone"]:
        return replace(clock, dated=False, started_at=clock.started_at.replace(tzinfo=None))
    return clock


def _second_of_day(stamp: re.Match[str]) -> int:
    hour = int(stamp["hour"] or 0)
    if stamp["half"]:
        hour = hour % 12 + 12 * (stamp["half"].upper() == "PM")
    return hour * 3600 + int(stamp["minute"]) * 60 + int(stamp["second"])


def _fractions(stamps: list[re.Match[str]], whole_s: Array) -> Array:
    """Some apps drop a fraction's last zeros, others a millisecond count's first: .5 is 500 or 5 ms."""
    digits = [(stamp["fraction"] or "0")[:9] for stamp in stamps]
    counts = np.array(digits, dtype=float)
    lengths = np.array([len(text) for text in digits])
    readings = [counts / 10.0**lengths, *([counts / 1000] if lengths.max() == 3 else [])]
    return min(readings, key=lambda fractions: int((np.diff(whole_s + fractions) < 0).sum()))


@lru_cache(maxsize=64)
def _day(text: str | None) -> float:
    for pattern in _DATE_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(text or "", pattern).replace(tzinfo=UTC).timestamp() / _DAY_S
    return np.nan


@lru_cache(maxsize=64)
def _offset_s(zone: str | None) -> float:
    match = re.search(r"([-+])(\d\d?):?(\d\d)?$", zone or "")
    return int(match[1] + "1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60) if match else 0
