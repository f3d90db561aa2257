"""The table that every file becomes, and its cells as numbers."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.readers.containers.text import NARROW
from analysis.readers.containers.unread import Unread
from analysis.readers.meaning.columns import Column, channels, describe, squash
from analysis.walk import Array, Placement

_SPELLINGS = NARROW | str.maketrans(
    dict.fromkeys("−–‒﹣－", "-") | dict.fromkeys(" \t\u00a0\u202f\u2009\u200b'’\"=", "")
)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"
EMPTY = ("", "nan", "null", "none", "na", "n/a", "#n/a", "-")


@dataclass(frozen=True, eq=False)
class Table:
    container: str  # the format's name where no dialect claims the table: csv, excel, json, ...
    headers: tuple[str, ...]
    # Only the columns that `describe` knows, labelled by position. The index is the row's number in the file.
    # Without any, the headers only serve to tell the user what was found instead.
    cells: pd.DataFrame = field(default_factory=pd.DataFrame)
    path: tuple[str, ...] = ()  # within the file: a sheet, JSON keys, a device's name
    preamble: str = ""  # what stands above the header
    notes: tuple[str, ...] = ()
    file: str = ""
    placement: Placement | None = None
    # What a vendor's own header states about rows that may have no clock.
    rate_hz: float | None = None
    started_at: datetime | None = None
    unread: Unread | None = None  # the table only stands for a file of this kind

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(map(squash, self.headers)) if len(self.cells.columns) else ()

    @cached_property
    def channels(self) -> dict[Column, list[int]]:
        return channels(self.headers) if self.names else {}

    @property
    def folder(self) -> str:
        return self.file.rpartition("/")[0]

    @cached_property
    def counter(self) -> str | None:
        """The name of Xsens's packet counter. Older exports, which begin with //, call it Counter."""
        if self.has("packetcounter"):
            return "packetcounter"
        return "counter" if self.has("counter") and self.preamble.lstrip('" \n').startswith("//") else None

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def having(self, role: str) -> dict[int, Column]:
        described = enumerate(map(describe, self.headers))
        return {position: column for position, column in described if column and column.role == role}

    def column(self, name: str) -> pd.Series:
        return self.cells[self.names.index(name)]

    def fact(self, name: str) -> str:
        """The first value in the named column, in lower case."""
        return str(next(iter(self.column(name).dropna()), "")).strip().lower() if self.has(name) else ""

    def numbers(self, positions: list[int]) -> Array:
        return np.column_stack([numbers(self.cells[position]) for position in positions])


def used(headers: tuple[str, ...]) -> list[int]:
    return [position for position, header in enumerate(headers) if describe(header)]


def numbers(cells: pd.Series) -> Array:
    """The cells as floats, with NaN for one that is empty or not a finite number."""
    if pd.api.types.is_bool_dtype(cells):
        return np.full(len(cells), np.nan)
    try:
        values = cells.to_numpy(dtype=float, na_value=np.nan)
    except (ValueError, TypeError, OverflowError):
        text = pd.Series([str(cell).translate(_SPELLINGS) for cell in cells.tolist()], dtype=object)
        values = pd.to_numeric(_with_decimal_points(text), errors="coerce").to_numpy(dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?", cell.translate(_SPELLINGS), re.IGNORECASE))


def _with_decimal_points(text: pd.Series) -> pd.Series:
    """Decide for the whole column whether a comma marks decimals or groups thousands."""
    with_comma = text[text.str.contains(",", regex=False)]
    if with_comma.empty:
        return text
    grouped = with_comma.str.fullmatch(_GROUPED % "," + r"(?:\.\d+)?").all()
    # 1,234 alone reads as a decimal. It is thousands beside 1,234.5 or 1,234,567, or beside 999.
    if grouped and text.str.contains(r"\.\d|,.*,|^[-+]?\d{3}$").any():
        return text.str.replace(",", "", regex=False)
    if with_comma.str.fullmatch(_GROUPED % r"\." + r",\d+").any():
        text = text.str.replace(".", "", regex=False)
    return text.str.replace(",", ".", regex=False)
