"""Refusing files that are past a limit from one pass over their bytes, before any is held or decoded."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.readers import exports, limits
from analysis.readers.containers.files import File
from analysis.readers.containers.text import to_utf8, utf8_blocks, with_line_feeds
from analysis.readers.containers.unread import HEAD_BYTES, WORKBOOKS
from analysis.readers.meaning.columns import ACCELERATIONS
from analysis.readers.meaning.placing import place
from analysis.readers.meaning.streams import Stream, find_streams
from analysis.readers.options import ReadOptions, about
from analysis.readers.tables import json_tables
from analysis.readers.tables.rows import HEAD_LINES
from analysis.readers.tables.table import Table
from analysis.walk import InvalidWalk, WalkTooLarge

_EVERY = 997  # lines; a prime, so as not to keep step with sensors that take turns
_MOST_KEPT_BYTES = limits.MAX_JSON_VALUES + 4 * limits.MIB
_OF_NUMBERS = b"0123456789.+-eE \t\r\n"
# Without those characters, a list of samples is its commas, and some words lose a letter.
_FIRST_LISTS = (
    re.compile(rb'"acc":\{[^{}]*?"x":\[(,*)'),
    re.compile(rb'"orintation":\{[^{}]*?"roll":\[(,*)'),
)


@dataclass(frozen=True)
class _Excerpt:
    """A text's first `HEAD_LINES` lines, and from there each `_EVERY`th."""

    data: bytes
    lines: int  # of the whole text


def check(files: Sequence[File], options: ReadOptions) -> None:
    """Raises WalkTooLarge. Any other fault is left for the readers to name."""
    samples = 0
    tables: list[Table] = []
    lines: dict[str, int] = {}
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
        lines[file.name] = min(excerpt.lines, lines.get(file.name, excerpt.lines))  # names can repeat
        tables += _tables(replace(file, data=excerpt.data, source=None), options)
    limits.check_samples(samples + _samples_of_tables(tables, lines, options))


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
        in_head = max(0, HEAD_LINES - count)
        kept += lines[:in_head] + lines[in_head + (-count - in_head) % _EVERY :: _EVERY]
        count += len(lines)
        if sum(map(len, kept)) > _MOST_KEPT_BYTES:  # no table has such lines
            return _Excerpt(b"", count)
    return _Excerpt(b"\n".join(kept), count)


def _tables(excerpt: File, options: ReadOptions) -> list[Table]:
    try:
        return exports.read_tables(excerpt, options) if exports.is_delimited(excerpt) else []
    except InvalidWalk:
        return []


def _samples_of_tables(tables: Sequence[Table], lines: dict[str, int], options: ReadOptions) -> int:
    """A sensor has as many samples as the acceleration that is read, and so no fewer than its shortest."""
    try:
        placed, _ = place(find_streams(tables), options)
    except InvalidWalk:
        return 0
    samples = 0
    for streams in placed.values():
        by_kind: dict[tuple[str, str], int] = defaultdict(int)
        for stream in [stream for stream in streams if stream.quantity in ACCELERATIONS] or streams:
            by_kind[stream.quantity, stream.column.word] += _rows(stream, lines[stream.table.file])
        samples += min(by_kind.values())
    return samples


def _rows(stream: Stream, lines: int) -> int:
    """Exact where every row has a sample; otherwise each row of the excerpt stands for its stretch."""
    filled = stream.table.cells[stream.positions].dropna().index
    in_head = int((filled <= HEAD_LINES).sum())
    taken = (lines - 1) // _EVERY
    return in_head + ((len(filled) - in_head) * (lines - HEAD_LINES) // taken if taken else 0)
