"""Text with separated columns: CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from analysis.readers import limits
from analysis.readers.containers.text import NARROW, is_binary
from analysis.readers.meaning.columns import channels, describe, parse_unit, squash
from analysis.readers.options import Ambiguous, ReadOptions
from analysis.readers.tables.table import Table, is_number, used
from analysis.readers.vendors.lines import BLOCKS, parse_layout
from analysis.walk import InvalidWalk, WalkTooLarge

_SEPARATORS = ("\t", ";", ",", "|", " ")
_HEAD_LINES = 200  # the header must be among these
_HEAD_BYTES = 2**19
_LAYOUT_AXES = {"quaternion": "zyxw", "quaternion_wxyz": "wxyz"}


@dataclass(frozen=True)
class _Header:
    line: int  # counted from 0
    separator: str
    names: tuple[str, ...]


def read(data: bytes, options: ReadOptions) -> list[Table] | None:
    if is_binary(data):
        return None
    data = re.sub(rb"\r+\n?", b"\n", data).replace(b"\0", b"") if b"\r" in data or b"\0" in data else data
    limits.check_rows(data.count(b"\n"))
    head = data[:_HEAD_BYTES].decode(errors="replace").split("\n")[: _HEAD_LINES + 20]
    header = _find_header(head) or _header_from_layout(head, options)
    if header is None:
        filled = [line for line in head[:20] if line.strip()]
        widest = max((_split(line, s) for line in filled for s in _SEPARATORS[:-1]), key=len, default=[])
        return [Table("csv", tuple(widest[: limits.MAX_COLUMNS]))]
    names, first = _with_units(header, head)
    names = _with_owners(replace(header, names=names), head)
    body = b"".join(data.split(b"\n", first)[first:])
    cells, notes = _cells(body, header.separator, names, first)
    return [Table("csv", names, cells, preamble="\n".join(head[: max(header.line, 0)]), notes=notes)]


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"\s+(?=[(\[])", "", " ".join(line.lstrip("#% ").split()))
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip().translate(NARROW) for cell in cells]


def _is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells[: limits.MAX_COLUMNS])) >= 3


def _find_header(head: list[str]) -> _Header | None:
    """The last line that names a set of axes before the numbers begin: a title may name them too."""
    found = None
    for number, line in enumerate(head[:_HEAD_LINES]):
        if found and _is_data(_split(line, found.separator)):
            break
        for separator in _SEPARATORS:
            names = _split(line, separator) if separator in line else []
            if len(names) < 3 or _is_data(names):
                continue
            if len(names) > limits.MAX_COLUMNS:
                raise WalkTooLarge(f"The table has more than {limits.MAX_COLUMNS:,} columns.")
            if channels(names) or {"platform", "experimenttime"} & set(map(squash, names)):
                if separator != " " or all(describe(name) for name in names[:3]):
                    found = _Header(number, separator, tuple(names))
                break
    return found


def _header_from_layout(head: list[str], options: ReadOptions) -> _Header | None:
    """Names for a file of bare numbers, such as a Razor M0 writes."""
    lines = [(number, line) for number, line in enumerate(head) if line.strip()][:20]
    for separator in _SEPARATORS:
        rows = [(number, _split(line.rstrip(separator + " "), separator)) for number, line in lines]
        numeric = [(number, row) for number, row in rows if len(row) >= 3 and all(map(is_number, row))]
        titled = any(len(row) >= 3 and not any(map(is_number, row)) for _, row in rows[:3])
        if len(numeric) < max(2, len(rows) / 2) or (titled and not options.layout):
            continue
        width = Counter(len(row) for _, row in numeric).most_common(1)[0][0]
        names = (
            [name for block in parse_layout(options.layout) for name in _block(block)]
            if options.layout
            else []
        )
        if len(names) != width:
            hint = " A Razor M0 writes time,acc,gyro,mag unless it was changed." if width == 10 else ""
            misfit = f", but the layout describes {len(names)}" if names else " and no header"
            raise Ambiguous(f"The lines have {width} numbers{misfit}.{hint}", "layout")
        return _Header(
            next(number for number, row in numeric if len(row) == width) - 1, separator, tuple(names)
        )
    return None


def _block(block: str) -> list[str]:
    if block == "pitch_roll_yaw":
        return ["pitch (deg)", "roll (deg)", "yaw (deg)"]
    if block == "euler":
        return ["roll (deg)", "pitch (deg)", "yaw (deg)"]
    if BLOCKS[block] == 1:
        return [block]
    return [f"{block.partition('_')[0]} {axis}" for axis in _LAYOUT_AXES.get(block, "xyz")]


def _with_owners(header: _Header, head: list[str]) -> tuple[str, ...]:
    """Where axes repeat, the row above the header says whose they are."""

    def repeated(names: tuple[str, ...]) -> str | None:
        counts = Counter(name.lower() for name in names if (column := describe(name)) and column.axis)
        return next((name for name in names if counts[name.lower()] > 1), None)

    if not (twice := repeated(header.names)):
        return header.names
    above = _split(head[header.line - 1], header.separator) if header.line > 0 else []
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
        cells = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in _split(line, header.separator)]
        pairs = list(zip(names, cells + [""] * len(names), strict=False))
        if {cell.upper() for cell in cells} <= {"RAW", "UNCAL", "CAL", ""}:
            names = tuple(name if kind.upper() in ("CAL", "") else f"{name} UNCAL" for name, kind in pairs)
        elif not any(map(is_number, cells)) and sum(parse_unit(cell) is not None for cell in cells) >= 2:
            names = tuple(f"{name} ({unit})" if parse_unit(unit) else name for name, unit in pairs)
        else:
            break
        first = number + 1
    return names, first


def _cells(
    body: bytes, separator: str, names: tuple[str, ...], skipped: int
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    strict = separator == " "
    if strict:
        body, separator = re.sub(rb"[ \t]+", b"\t", re.sub(rb"(?m)^[ \t]+|[ \t]+$", b"", body)), "\t"
    _check_width(body, separator, names, strict)
    body, notes = _without_long_rows(body, separator.encode(), len(names), skipped)
    # A header of our own fixes the width, whatever the first row has.
    numbered = separator.join(map(str, range(len(names)))).encode() + b"\n"
    try:
        cells = pd.read_csv(
            io.BytesIO(numbered + body),
            sep=separator,
            usecols=used(names),
            dtype={str(p): object for p, name in enumerate(names) if _is_label(name)},
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            encoding_errors="replace",
        )
    except (ValueError, OverflowError):
        raise InvalidWalk("The rows cannot be split into columns. Look for a stray quotation mark.") from None
    cells.index += skipped + 1
    return cells.rename(columns=int).dropna(how="all"), notes


def _is_label(name: str) -> bool:
    column = describe(name)
    return column is not None and column.role in ("split", "kind")


def _check_width(body: bytes, separator: str, names: tuple[str, ...], strict: bool) -> None:
    """Rows that are wider than the header would be read into the wrong columns."""
    lines = body[:_HEAD_BYTES].decode(errors="replace").split("\n")[:50]
    rows = [row for line in lines if _is_data(row := _split(line.rstrip(separator + " "), separator))]
    width = len(names) - next((i for i, name in enumerate(reversed(names)) if name), 0)
    wide = [row for row in rows if len(row) > width]
    if len(wide) <= len(rows) / 2:
        return
    cause = f"The rows have {len(wide[0])} cells, but the header names {width} columns."
    if separator == "," and not any("." in cell for row in wide for cell in row):
        raise InvalidWalk(f"{cause} Commas seem to mark both decimals and columns: save it with semicolons.")
    numbered_rows = [row[0] for row in wide[:3]] in (["0", "1", "2"], ["1", "2", "3"])
    if strict or (numbered_rows and squash(names[0]) != "packetcounter"):
        raise InvalidWalk(f"{cause} Name every column.")


def _without_long_rows(
    body: bytes, separator: bytes, width: int, skipped: int
) -> tuple[bytes, tuple[str, ...]]:
    """Blank the odd rows that have too many cells, as two rows run together do."""
    if b'"' in body:
        return body, ()
    lines = body.split(b"\n")
    usual = Counter(line.count(separator) for line in lines[:200] if line).most_common(1)
    most = max(width - 1, usual[0][0] if usual else 0)
    long = [
        number
        for number, line in enumerate(lines)
        if line.count(separator) > most and line.rstrip(separator + b" ").count(separator) > most
    ]
    if not long:
        return body, ()
    for number in long:
        lines[number] = b""
    note = f"Rows with too many cells were left out: {len(long)}, the first at row {skipped + long[0] + 1}."
    return b"\n".join(lines), (note,)
