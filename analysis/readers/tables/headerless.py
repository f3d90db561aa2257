"""Rows of bare numbers, such as a Razor M0 or Axivity's software writes. The user names their blocks."""

import re
from collections import Counter
from dataclasses import replace

from analysis.readers.meaning.columns import describe
from analysis.readers.options import ReadOptions
from analysis.readers.tables.rows import SEPARATORS, Text, read_cells, split
from analysis.readers.tables.table import Table, is_number
from analysis.readers.vendors import razor_m0
from analysis.readers.vendors.lines import BLOCKS, Layout, layout_question, parse_layout
from analysis.walk import InvalidWalk

_AXES = {"quaternion": "zyxw", "quaternion_wxyz": "wxyz"}
_PITCH_ROLL_YAW = ["pitch (deg)", "roll (deg)", "yaw (deg)"]
_STAMP = re.compile(r"[\d/. T-]{0,12}\d:\d\d:\d\d[.,:]\d+Z?")


def read(text: Text, options: ReadOptions) -> list[Table] | None:
    lines = [(number, line) for number, line in enumerate(text.head) if line.strip()][:20]
    for separator in SEPARATORS:
        rows = [(number, split(line.rstrip(separator + " "), separator)) for number, line in lines]
        numeric = [(number, row) for number, row in rows if _is_sample(row)]
        titled = any(len(row) >= 3 and not any(map(is_number, row)) for _, row in rows[:3])
        if len(numeric) < max(2, len(rows) / 2) or (titled and not options.layout):
            continue
        width = Counter(len(row) for _, row in numeric).most_common(1)[0][0]
        samples = {number: row for number, row in numeric if len(row) == width}
        layout = parse_layout(options.layout) if options.layout else ()
        names = tuple(name for block in layout for name in _names(block))
        if len(names) != width:
            hint = " A Razor M0 writes time,acc,gyro,mag unless it was changed." if width == 10 else ""
            misfit = f", but the layout describes {len(names)}" if names else " and no header"
            raise layout_question(f"The lines have {width} numbers{misfit}.{hint}", samples.values(), options)
        _check_once_each(names)
        skipped = min(samples)
        cells, notes = read_cells(text, skipped, separator, names)
        table = Table("csv", names, cells, preamble="\n".join(text.head[:skipped]), notes=notes)
        return [_with_razor_angles(table, layout)]
    return None


def _is_sample(row: list[str]) -> bool:
    if len(row) < 3:
        return False
    return all(map(is_number, row[1:])) and bool(is_number(row[0]) or _STAMP.fullmatch(row[0]))


def _names(block: str) -> list[str]:
    if block == "pitch_roll_yaw":
        return _PITCH_ROLL_YAW
    if block == "euler":
        return ["roll (deg)", "pitch (deg)", "yaw (deg)"]
    if BLOCKS[block] == 1:
        return [block]
    return [f"{block.partition('_')[0]} {axis}" for axis in _AXES.get(block, "xyz")]


def _check_once_each(names: tuple[str, ...]) -> None:
    counts = Counter(name for name in names if (column := describe(name)) and column.axis)
    if any(count > 1 for count in counts.values()):
        raise InvalidWalk(
            "The layout names one quantity twice. Write skip for each number that is not needed."
        )


def _with_razor_angles(table: Table, layout: Layout) -> Table:
    if "pitch_roll_yaw" not in layout:
        return table
    pitch, roll, yaw = (table.headers.index(name) for name in _PITCH_ROLL_YAW)
    printed_deg = table.numbers([pitch, roll, yaw])
    if (printed_deg < 0).any(axis=1).sum() > len(printed_deg) / 100:
        note = "A Razor M0 prints no negative angles, so these were read as plain pitch, roll and yaw."
        return replace(table, notes=(*table.notes, note))
    cells = table.cells.copy()
    cells[[roll, pitch, yaw]] = razor_m0.orientation_deg(printed_deg)
    return replace(table, cells=cells)
