"""Why files gave no motion."""

from collections.abc import Collection, Sequence

from analysis.readers.meaning.columns import ACCELERATIONS
from analysis.readers.options import about
from analysis.readers.tables.table import Table
from analysis.readers.wording import column_names
from analysis.walk import InvalidWalk, Placement


def check_motion(tables: Sequence[Table], placed: Collection[Placement]) -> None:
    """Refuses if no sensor was found, or none in the files that were given a placement."""
    if not tables:
        raise InvalidWalk("There are no files to read.")
    for placement in dict.fromkeys(table.placement for table in tables):
        if not placed or (placement and placement not in placed):
            own = [table for table in tables if table.placement == placement]
            table = max(own, key=lambda table: (bool(table.unread), bool(table.channels), len(table.headers)))
            raise about(InvalidWalk(_cause(table)), table.file)


def _cause(table: Table) -> str:
    if table.unread:
        return table.unread.refusal
    if table.channels and table.cells.empty:
        return "The table has a header but no samples."
    if empty := _empty_column(table):
        return f"The column “{empty}” is empty."
    if table.container == "binary":
        return "This kind of file is not read. Export the motion data as CSV, JSON or Excel."
    if not any(table.headers):
        return "The file holds no data."
    found = column_names(table.headers)
    cause = "No acceleration was found. It needs x, y and z, as in acc_x, acc_y, acc_z."
    return f"{cause} Found: {found}." if found else cause


def _empty_column(table: Table) -> str | None:
    axes = [p for column, own in table.channels.items() if column.role in ACCELERATIONS for p in own]
    return next((table.headers[p] for p in axes if table.cells[p].isna().all()), None)
