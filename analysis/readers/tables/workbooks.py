"""Excel workbooks: xlsx, and the older xls that phyphox writes. Each sheet is read as a delimited table."""

import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from analysis.readers import limits
from analysis.readers.containers.unread import WORKBOOKS
from analysis.readers.options import ReadOptions
from analysis.readers.tables import delimited
from analysis.readers.tables.table import Table
from analysis.walk import InvalidWalk

XLSX, XLS = WORKBOOKS
_MAX_SHEET_ROWS = 2**20  # Excel's own limit

Sheets = Iterator[tuple[str, Iterable[Iterable[object]]]]


def read(data: bytes, options: ReadOptions) -> list[Table] | None:
    if not data.startswith((XLSX, XLS)):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            sheets = [(name, _text(rows)) for name, rows in (_xlsx if data.startswith(XLSX) else _xls)(data)]
    except Exception:  # both libraries raise errors of every kind on a damaged file
        raise InvalidWalk(
            "The workbook cannot be opened: it is damaged, has a password, or is not Excel's. "
            "Save it as xlsx or CSV."
        ) from None
    return [
        replace(
            table,
            container="excel" if table.container == "csv" else table.container,
            path=(name, *table.path),
        )
        for name, text in sheets
        for table in delimited.read(text, options) or ()
    ]


def _xlsx(data: bytes) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN) else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _text(rows: Iterable[Iterable[object]]) -> bytes:
    lines = (
        "\t".join(_cell(cell) for cell, _ in zip(row, range(limits.MAX_COLUMNS), strict=False))
        for row, _ in zip(rows, range(_MAX_SHEET_ROWS), strict=False)
    )
    return "\n".join(lines).encode(errors="replace")


def _cell(cell: object) -> str:
    if isinstance(cell, timedelta):
        return str(cell.total_seconds())
    if isinstance(cell, str):
        return " ".join(cell.replace('"', "").split())
    return "" if cell is None else str(cell)
