"""Refusing files that are past a limit from one pass over their bytes, before any is held or decoded."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from analysis.readers import exports, limits
from analysis.readers.containers.files import File
from analysis.readers.containers.text import to_utf8, utf8_blocks, with_line_feeds
from analysis.readers.containers.unread import HEAD_BYTES, WORKBOOKS
from analysis.readers.meaning.clocks import read_clock
from analysis.readers.meaning.columns import ACCELERATIONS
from analysis.readers.meaning.placing import find_sensors, place
from analysis.readers.meaning.streams import Stream, find_streams
from analysis.readers.options import ReadOptions, about
from analysis.readers.tables import json_tables
from analysis.readers.tables.rows import HEAD_LINES
from analysis.readers.tables.table import Table
from analysis.walk import InvalidWalk, WalkTooLarge

_RUN, _EVERY = 10, 9973  # lines; a prime, so as not to keep step with sensors that take turns
_SURELY = 0.9  # of a duration that is worked out from the usual step
_MOST_KEPT_BYTES = limits.MAX_JSON_VALUES + 4 * limits.MIB
_OF_NUMBERS = b"0123456789.+-eE \t\r\n"
# Without those characters, a list of samples is its commas, and some words lose a letter.
_FIRST_LISTS = (
    re.compile(rb'"acc":\{[^{}]*?"x":\[(,*)'),
    re.compile(rb'"orintation":\{[^{}]*?"roll":\[(,*)'),
)


@dataclass(frozen=True)
class _Excerpt:
    """A text's first `HEAD_LINES` lines, and from there a `_RUN` in `_EVERY`."""

    data: bytes
    stands_for: Fraction  # how many lines each of those below the head does


def check(files: Sequence[File], options: ReadOptions) -> None:
    """Raises WalkTooLarge. Any other fault is left for the readers to name."""
    samples = 0
    tables: list[Table] = []
    weights: dict[str, Fraction] = {}
    for file in files:
        if file.unread or file.data.startswith(WORKBOOKS):
            continue
        try:
            if json_tables.recognises(to_utf8(file.data[:HEAD_BYTES])):
                samples += _samples_of_json(file)
                continue
            excerpt = _excerpt(file)
        except WalkTooLarge as error:
            raise about(error, file.name) from None
        # Of files with one name, the shorter stands for both.
        weights[file.name] = min(excerpt.stands_for, weights.get(file.name, excerpt.stands_for))
        tables += _tables(replace(file, data=excerpt.data, source=None), options)
    sensors = _sensors(tables, weights, options)
    limits.check_samples(samples + sum(count for count, _ in sensors))
    limits.check_durations([_SURELY * count * step_s for count, step_s in sensors])


def _samples_of_json(file: File) -> int:
    """Of a `gait-walk/1` document. In other JSON, only each list is held to the limit on rows."""
    containers, values, kept = 0, 0, bytearray()
    for block in utf8_blocks(file):
        frame = block.translate(None, _OF_NUMBERS)
        containers += frame.count(b"{") + frame.count(b"[")
        values += frame.count(b",")
        limits.check_json(containers, values)
        if len(kept) < _MOST_KEPT_BYTES:
            kept += frame
    if b"," * limits.MAX_ROWS in kept:
        limits.check_rows(limits.MAX_ROWS + 1)
    if b'"gaitwalk/"' not in kept:
        return 0
    return max(
        sum(found.end(1) - found.start(1) + 1 for found in first.finditer(kept)) for first in _FIRST_LISTS
    )


def _excerpt(file: File) -> _Excerpt:
    kept: list[bytes] = []
    count = 0
    for block in map(with_line_feeds, utf8_blocks(file)):
        limits.check_rows(count + block.count(b"\n"))
        lines = block.removesuffix(b"\n").split(b"\n")
        numbers = count + np.arange(len(lines))
        kept += [lines[at] for at in np.flatnonzero((numbers < HEAD_LINES) | (numbers % _EVERY < _RUN))]
        count += len(lines)
        if sum(map(len, kept)) > _MOST_KEPT_BYTES:  # no table has such lines
            return _Excerpt(b"", Fraction(0))
    return _Excerpt(b"\n".join(kept), Fraction(count - HEAD_LINES, max(1, len(kept) - HEAD_LINES)))


def _tables(excerpt: File, options: ReadOptions) -> list[Table]:
    try:
        return exports.read_tables(excerpt, options) if exports.is_delimited(excerpt) else []
    except InvalidWalk:
        return []


def _sensors(
    tables: Sequence[Table], weights: dict[str, Fraction], options: ReadOptions
) -> list[tuple[int, float]]:
    """Each one's samples, and seconds a sample."""
    try:
        streams = find_streams(tables)
        sizes = [_size(own, weights, options) for own in find_sensors(streams, options)]
    except InvalidWalk:
        return []
    try:
        place(streams, options)
    except InvalidWalk:  # the user may yet choose among them, but no less than one
        return sorted(sizes)[:1]
    return sizes


def _size(streams: list[Stream], weights: dict[str, Fraction], options: ReadOptions) -> tuple[int, float]:
    """By the sensor's acceleration, and the least if it has several."""
    own = [stream for stream in streams if stream.quantity in ACCELERATIONS] or streams
    by_kind: dict[tuple[str, str], int] = defaultdict(int)
    for stream in own:
        by_kind[stream.quantity, stream.column.word] += _rows(stream, weights[stream.table.file])
    return min(by_kind.values()), min(_step_s(stream, options) for stream in own)


def _rows(stream: Stream, weight: Fraction) -> int:
    """Exact where every row has a sample."""
    filled = stream.table.cells[stream.positions].dropna().index
    in_head = int((filled <= HEAD_LINES).sum())
    return in_head + int((len(filled) - in_head) * weight)


@np.errstate(all="ignore")
def _step_s(stream: Stream, options: ReadOptions) -> float:
    """Zero where it cannot be told.

    The head alone can mislead, as a sensor may start slowly. So can the rest: where sensors take
    turns by row, most of its steps are the jumps between its runs.
    """
    table = stream.table
    head = replace(table, cells=table.cells[table.cells.index <= HEAD_LINES])
    below = replace(table, cells=table.cells[table.cells.index > HEAD_LINES])
    try:
        return min(_usual_step_s(part, stream, options) for part in (head, below))
    except InvalidWalk:
        return 0.0


def _usual_step_s(table: Table, stream: Stream, options: ReadOptions) -> float:
    """As in `limits`, a step counts for a second at most."""
    if len(table.cells) < 2:
        return 0.0
    time_s = read_clock(table, stream.positions[0], options, stream.dialect.units.get("time")).time_s
    steps_s = np.diff(time_s[np.isfinite(time_s)])
    return float(np.median(steps_s).clip(0, 1)) if len(steps_s) else 0.0
