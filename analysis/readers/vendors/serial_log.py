"""A saved stream of EBIMU or Razor AHRS lines."""

import re
from collections import Counter
from dataclasses import replace

import pandas as pd

from analysis.readers.options import ReadOptions
from analysis.readers.tables.table import Table
from analysis.readers.vendors.lines import BLOCKS, Layout, Reading, layout_question, parse_layout, parse_line

# Not anchored: a terminal may put its own time before each line.
_RAZOR = re.compile(r"#(?:YPR|[AMG]-[CR])=.*", re.IGNORECASE)
_EBIMU = re.compile(r"(?:\*|^\d{1,3}-\d{1,2},) ?[-−]?\d[^,]*,.*")
_RAZOR_RATE_HZ = 50  # the firmware's fixed loop

_HEADERS = {
    "orientation_deg": ("roll (deg)", "pitch (deg)", "yaw (deg)"),
    "acc_mps2": ("acc x (m/s2)", "acc y (m/s2)", "acc z (m/s2)"),
    "gyr_dps": ("gyr x (deg/s)", "gyr y (deg/s)", "gyr z (deg/s)"),
}


def recognises(head: bytes) -> bool:
    return _pattern(head) is not None


def read(data: bytes, options: ReadOptions) -> list[Table] | None:
    pattern = _pattern(data)
    if pattern is None:
        return None
    found = map(pattern.search, data.decode(errors="replace").splitlines())
    lines = [match[0] for match in found if match]
    return _razor(lines, options) if pattern is _RAZOR else _ebimu(lines, options)


def _pattern(data: bytes) -> re.Pattern[str] | None:
    head = [line for line in data[:8192].decode(errors="replace").splitlines() if line.strip()]
    for pattern in (_RAZOR, _EBIMU):
        if sum(bool(pattern.search(line)) for line in head) > len(head) / 2:
            return pattern
    return None


def _razor(lines: list[str], options: ReadOptions) -> list[Table]:
    """A frame is several lines, so each kind of line is a table of its own, one row a frame."""
    kinds: dict[str, list[Reading | None]] = {}
    for line in lines:
        kinds.setdefault(line[1:4].upper(), []).append(parse_line(line))
    chosen = ("YPR", "A-C" if "A-C" in kinds else "A-R", "G-C" if "G-C" in kinds else "G-R")
    preamble = f"rate: {options.rate_hz or _RAZOR_RATE_HZ} Hz"
    tables = [_table("razor", kinds[kind], (), preamble) for kind in chosen if kind in kinds]
    if options.rate_hz in (None, _RAZOR_RATE_HZ):
        return tables
    note = f"The rate given, {options.rate_hz:g} Hz, was used, though a Razor AHRS sends {_RAZOR_RATE_HZ}."
    return [replace(table, notes=(*table.notes, note)) for table in tables]


def _ebimu(lines: list[str], options: ReadOptions) -> list[Table]:
    widths = Counter(line.rstrip(", ").count(",") + line.startswith("*") for line in lines)
    width = widths.most_common(1)[0][0]
    layout: Layout = parse_layout(options.layout) if options.layout else ("euler",)
    described = sum(BLOCKS[block] for block in layout)
    if described != width:
        misfit = (
            f"the layout describes {described}" if options.layout else "what they are depends on its settings"
        )
        rows = [line.lstrip("*").rstrip(", ").split(",")[-width:] for line in lines[:20]]
        whole = [row for row in rows if len(row) == width]
        raise layout_question(f"The EBIMU's lines have {width} numbers, and {misfit}.", whole, options)
    devices: dict[str, list[Reading | None]] = {}
    for line in lines:
        device = "" if line.startswith("*") else line.partition(",")[0]
        devices.setdefault(device, []).append(parse_line(line, layout))
    return [
        _table("ebimu", readings, (device,) if device else (), "") for device, readings in devices.items()
    ]


def _table(container: str, readings: list[Reading | None], path: tuple[str, ...], preamble: str) -> Table:
    """A torn line stays as an empty row, so that the rows after it keep their time."""
    first = next(filter(None, readings), Reading())
    columns: dict[str, list[float | None]] = {}
    for field, headers in _HEADERS.items():
        if getattr(first, field):
            for axis, header in enumerate(headers):
                columns[header] = [getattr(r, field)[axis] if r else None for r in readings]
    if first.time_s is not None:
        columns["time (s)"] = [reading.time_s if reading else None for reading in readings]
    cells = pd.DataFrame(dict(enumerate(columns.values())), dtype=float)
    cells.index += 1
    torn = readings.count(None)
    notes = (f"Torn lines were left out: {torn}.",) if torn else ()
    return Table(container, tuple(columns), cells, path, preamble, notes)
