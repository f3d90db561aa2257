"""The lines of a text with separated columns, and its rows as cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from analysis.readers import limits
from analysis.readers.containers.text import NARROW
from analysis.readers.meaning.columns import describe, squash
from analysis.readers.tables.table import is_number, used
from analysis.walk import InvalidWalk, WalkTooLarge

SEPARATORS = ("\t", ";", ",", "|", " ")
HEAD_LINES = 400  # the header must be among these
_HEAD_BYTES = 2**19
# A number whose comma cannot group thousands.
_DECIMAL_COMMA = re.compile(rb"[\t;| ]-?(0,\d+|\d+,\d\d?|\d+,\d{4,})[\t;| \n]")


@dataclass(frozen=True)
class Text:
    data: bytes  # UTF-8, with one line feed after each line
    rest: Iterator[bytes] | None = None  # of a large file, in blocks of whole lines that are read once

    @cached_property
    def head(self) -> list[str]:
        return self.data[:_HEAD_BYTES].decode(errors="replace").split("\n")[: HEAD_LINES + 20]

    def after(self, lines: int) -> Iterator[bytes]:
        yield b"".join(self.data.split(b"\n", lines)[lines:])
        yield from self.rest or ()


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r" (?=[(\[])", "", " ".join(line.lstrip("#% ").split()))
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip().translate(NARROW) for cell in cells]


def separator_of(line: str) -> str:
    """A comma comes last, because it may mark decimals beside the others."""
    return next((separator for separator in "\t;" if separator in line), ",")


def is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells[: limits.MAX_COLUMNS])) >= 3


def check_columns(count: int) -> None:
    if count > limits.MAX_COLUMNS:
        raise WalkTooLarge(f"The table has more than {limits.MAX_COLUMNS:,} columns.")


def read_cells(
    text: Text, skipped: int, separator: str, names: tuple[str, ...]
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The known columns of the rows below the `skipped` lines, and notes."""
    check_columns(len(names))
    strict = separator == " "
    long_rows: list[int] = []
    between = "\t" if strict else separator

    def bodies() -> Iterator[bytes]:
        above = skipped
        for body in text.after(skipped):
            if strict:
                body = re.sub(rb"(?m)^\t|\t$", b"", re.sub(rb"[ \t]+", b"\t", body))
            if above == skipped:
                _check_width(body, between, names, strict)
            body, long = _without_long_rows(body, between.encode(), len(names))
            long_rows.extend(above + 1 + number for number in long)
            above += body.count(b"\n")
            yield body

    labels = [position for position, name in enumerate(names) if _is_label(name)]
    # Otherwise such cells stay text until `numbers` reads them, which takes eight times the memory.
    decimal = "," if text.rest and between != "," and _DECIMAL_COMMA.search(text.data) else "."
    cells = read_columns(bodies(), skipped, between, len(names), used(names), labels, decimal)
    if not long_rows:
        return cells, ()
    note = f"Rows with too many cells were left out: {len(long_rows)}, the first at row {long_rows[0]}."
    return cells, (note,)


def read_columns(
    bodies: Iterable[bytes],
    skipped: int,
    separator: str,
    width: int,
    wanted: list[int],
    labels: Sequence[int] = (),
    decimal: str = ".",
) -> pd.DataFrame:
    """The `wanted` columns, however long or short each row is. Those in `labels` stay text."""
    # A header of our own fixes the width, whatever the first row has.
    numbered = separator.join(map(str, range(width))).encode() + b"\n"
    parts = []
    for body in bodies:
        try:
            cells = pd.read_csv(
                io.BytesIO(numbered + body),
                sep=separator,
                usecols=wanted,
                dtype={str(position): object for position in labels},
                decimal=decimal,
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                encoding_errors="replace",
            )
        except (ValueError, OverflowError):
            hint = " Look for a stray quotation mark." if b'"' in body else ""
            raise InvalidWalk(f"The rows cannot be split into columns.{hint}") from None
        cells.index += skipped + 1
        skipped += len(cells)
        parts.append(cells.rename(columns=int).dropna(how="all"))
    return _joined([part for part in parts if len(part)] or parts[:1], decimal)


def _joined(parts: list[pd.DataFrame], decimal: str) -> pd.DataFrame:
    if len(parts) == 1:
        return parts[0]
    if decimal == ",":
        for position in parts[0].columns:
            _keep_alike(parts, position)
    return pd.concat(parts)


def _keep_alike(parts: list[pd.DataFrame], position: Hashable) -> None:
    """`numbers` judges the commas of a whole column, so one that is text in any part must be so in all."""
    read = [part for part in parts if pd.api.types.is_numeric_dtype(part[position])]
    if len(read) < len(parts):
        for part in read:
            part[position] = part[position].map(lambda cell: str(cell).replace(".", ","), na_action="ignore")


def _is_label(name: str) -> bool:
    column = describe(name)
    return column is not None and column.role in ("split", "kind")


def _check_width(body: bytes, separator: str, names: tuple[str, ...], strict: bool) -> None:
    """Rows that are wider than the header would be read into the wrong columns."""
    lines = body[:_HEAD_BYTES].decode(errors="replace").split("\n")[:50]
    rows = [row for line in lines if is_data(row := split(line.rstrip(separator + " "), separator))]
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


def _without_long_rows(body: bytes, separator: bytes, width: int) -> tuple[bytes, list[int]]:
    """Blank the odd rows that have too many cells, as two rows run together do. Also gives their lines."""
    if b'"' in body:
        return body, []
    lines = body.split(b"\n")
    usual = Counter(line.count(separator) for line in lines[:200] if line).most_common(1)
    most = max(width - 1, usual[0][0] if usual else 0)
    long = [
        number
        for number, line in enumerate(lines)
        if line.count(separator) > most and line.rstrip(separator + b" ").count(separator) > most
    ]
    if not long:
        return body, []
    for number in long:
        lines[number] = b""
    return b"\n".join(lines), long
