"""Text with separated columns: CSV, TSV and their relatives."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from analysis.readers import limits
from analysis.readers.containers.text import is_binary, with_line_feeds
from analysis.readers.meaning.columns import channels, describe, parse_unit, squash
from analysis.readers.options import ReadOptions
from analysis.readers.tables import headerless
from analysis.readers.tables.rows import (
    HEAD_LINES,
    SEPARATORS,
    Text,
    check_columns,
    is_data,
    read_cells,
    split,
)
from analysis.readers.tables.table import Table, is_number
from analysis.readers.vendors import actigraph, delsys, geneactiv
from analysis.walk import InvalidWalk

# Each knows its own files by the lines above their rows.
_VENDORS = (actigraph.read, delsys.read, geneactiv.read)


@dataclass(frozen=True)
class _Header:
    line: int  # counted from 0
    separator: str
    names: tuple[str, ...]


def read(data: bytes, options: ReadOptions) -> list[Table] | None:
    return None if is_binary(data) else _tables(Text(with_line_feeds(data)), options)


def read_blocks(blocks: Iterator[bytes], options: ReadOptions) -> list[Table] | None:
    """The same for a text that is too large to hold."""
    first = next(blocks)
    if is_binary(first):
        return None
    return _tables(Text(with_line_feeds(first), map(with_line_feeds, blocks)), options)


def _tables(text: Text, options: ReadOptions) -> list[Table]:
    for read_vendor in _VENDORS:
        if tables := read_vendor(text):
            return tables
    header = _find_header(text.head)
    if header is None:
        return headerless.read(text, options) or [Table("csv", _likeliest_names(text.head))]
    names, first = _with_units(header, text.head)
    names = _with_owners(replace(header, names=names), text.head)
    cells, notes = read_cells(text, first, header.separator, names)
    return [Table("csv", names, cells, preamble="\n".join(text.head[: header.line]), notes=notes)]


def _likeliest_names(head: list[str]) -> tuple[str, ...]:
    """Of a table without motion: the line with the most cells that are not numbers."""
    filled = [line for line in head[:20] if line.strip()]
    rows = [split(line, separator)[: limits.MAX_COLUMNS] for line in filled for separator in SEPARATORS[:-1]]
    return tuple(
        max(rows, key=lambda row: sum(bool(cell) and not is_number(cell) for cell in row), default=[])
    )


def _find_header(head: list[str]) -> _Header | None:
    """The last line that names a set of axes before the numbers begin: a title may name them too."""
    found = None
    for number, line in enumerate(head[:HEAD_LINES]):
        if found and is_data(split(line, found.separator)):
            break
        for separator in SEPARATORS:
            names = split(line, separator) if separator in line else []
            if len(names) < 3 or is_data(names):
                continue
            check_columns(len(names))
            if channels(names) or {"platform", "experimenttime"} & set(map(squash, names)):
                if separator != " " or all(describe(name) for name in names[:3]):
                    found = _Header(number, separator, tuple(names))
                break
    return found


def _with_owners(header: _Header, head: list[str]) -> tuple[str, ...]:
    """Where axes repeat, the row above the header says whose they are."""

    def repeated(names: tuple[str, ...]) -> str | None:
        counts = Counter(name.lower() for name in names if (column := describe(name)) and column.axis)
        return next((name for name in names if counts[name.lower()] > 1), None)

    if not (twice := repeated(header.names)):
        return header.names
    above = split(head[header.line - 1], header.separator) if header.line > 0 else []
    names, owner = [], ""
    for position, name in enumerate(header.names):
        owner = (above[position] if position < len(above) else "") or owner
        column = describe(name)
        names.append(f"{owner} {name}" if column and column.axis else name)
    if repeated(tuple(names)):
        raise InvalidWalk(
            f"Two columns are named “{twice}”. Start each name with its sensor, as in left_acc_x."
        )
    return tuple(names)


def _with_units(header: _Header, head: list[str]) -> tuple[tuple[str, ...], int]:
    """The names, joined with Shimmer's rows of RAW or CAL and of units, and the number of lines to skip."""
    names, first = header.names, header.line + 1
    for number, line in enumerate(head[first:], first):
        if not re.search(r"\w", line):
            continue
        cells = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in split(line, header.separator)]
        pairs = list(zip(names, cells + [""] * len(names), strict=False))
        if {cell.upper() for cell in cells} <= {"RAW", "UNCAL", "CAL", ""}:
            names = tuple(name if kind.upper() in ("CAL", "") else f"{name} UNCAL" for name, kind in pairs)
        elif not any(map(is_number, cells)) and sum(parse_unit(cell) is not None for cell in cells) >= 2:
            names = tuple(f"{name} ({unit})" if parse_unit(unit) else name for name, unit in pairs)
        else:
            break
        first = number + 1
    return names, first
