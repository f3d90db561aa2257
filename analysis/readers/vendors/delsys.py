"""Delsys's CSV, from EMGworks or Trigno Discover.

Channels of different rates stand side by side, so a row is not one moment and the slower columns end early.
Each quantity of each sensor therefore becomes a table of its own.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.readers.tables.rows import Text, check_columns, read_columns, separator_of, split
from analysis.readers.tables.table import Table, is_number, numbers

_EMGWORKS_HEADER = re.compile(r"\W?X ?\[s\]", re.IGNORECASE)
# "Left shank: Acc 2.X (IM) [g]" or "Avanti sensor 2: GYRO.X 2"
_EMGWORKS_CHANNEL = re.compile(
    r"(?P<sensor>.*): ?(?P<quantity>acc|gyro) ?(?P<before>\d*)[. ](?P<axis>[xyz]) ?(?P<after>\d*)"
    r"(?: ?\(\w+\))?(?: ?\[(?P<unit>.*)\])?",
    re.IGNORECASE,
)
_DISCOVER_TITLE = re.compile(r"\W?Application:\W{1,4}Trigno Discover", re.IGNORECASE)
# "ACC X (G)", or before version 1.5 "ACC X (148Hz)"
_DISCOVER_CHANNEL = re.compile(r"(?P<quantity>acc|gyro) (?P<axis>[xyz])(?: \((?P<unit>.*)\))?", re.IGNORECASE)
_CLOCK = re.compile(r"X ?\[s\](\.\d+)?|.* Time Series \(s\)", re.IGNORECASE)
_RATE = re.compile(r"(\d{1,5}(?:[.,]\d+)?) ?Hz", re.IGNORECASE)
_SERIAL = re.compile(r" ?\(\d+\)$")
_MAX_NAME = 200


@dataclass(frozen=True)
class _Channel:
    position: int
    sensor: tuple[str, str]  # its name, and a number that tells it from another of that name
    quantity: str
    axis: str
    unit: str
    clock: int | None  # the position of its time column
    rate_hz: float | None = None


def read(text: Text) -> list[Table] | None:
    if any(_DISCOVER_TITLE.match(line) for line in text.head[:10]):
        return _discover(text)
    header = next((number for number, line in enumerate(text.head) if _EMGWORKS_HEADER.match(line)), None)
    return None if header is None else _emgworks(text, header)


def _emgworks(text: Text, header: int) -> list[Table] | None:
    separator = separator_of(text.head[header])
    names = _names(text.head[header], separator)
    channels, clock = [], None
    for position, name in enumerate(names):
        if _CLOCK.fullmatch(name):
            clock = position
        elif found := _EMGWORKS_CHANNEL.fullmatch(name):
            sensor = (found["sensor"], found["before"] or found["after"])
            quantity, axis = found["quantity"].lower(), found["axis"].lower()
            channels.append(_Channel(position, sensor, quantity, axis, found["unit"] or "", clock))
    return _tables(text, header + 1, separator, len(names), channels, "")


def _discover(text: Text) -> list[Table] | None:
    """Above the channels' names are their sensors and modes; below them, their rates."""
    filled = [(number, line) for number, line in enumerate(text.head[:30]) if re.search(r"\w", line)]
    mode = next((index for index, (_, line) in enumerate(filled[:-2]) if "sensor mode" in line.lower()), 0)
    if not mode:
        return None
    separator = separator_of(filled[mode + 1][1])
    sensors, _, names, rates = (_names(line, separator) for _, line in filled[mode - 1 : mode + 3])
    channels, sensor, clock = [], ("", ""), None
    for position, name in enumerate(names):
        if position < len(sensors) and sensors[position]:
            sensor = (_SERIAL.sub("", sensors[position]), str(position))
        if _CLOCK.fullmatch(name):
            clock = position
        elif found := _DISCOVER_CHANNEL.fullmatch(name):
            below = rates[position] if position < len(rates) else ""
            rate = _RATE.search(name) or _RATE.search(below)
            unit = "" if _RATE.search(name) else found["unit"] or ""
            rate_hz = float(rate[1].replace(",", ".")) if rate else None
            quantity, axis = found["quantity"].lower(), found["axis"].lower()
            channels.append(_Channel(position, sensor, quantity, axis, unit, clock, rate_hz))
    rows = (number for number, line in filled[mode + 2 :] if is_number("".join(split(line, separator)[:1])))
    start = next((line for _, line in filled[:mode] if "date/time" in line.lower()), "")
    preamble = re.sub(r"(?i)date/time", "start time", start)
    return _tables(text, next(rows, filled[-1][0] + 1), separator, len(names), channels, preamble)


def _names(line: str, separator: str) -> list[str]:
    names = split(line, separator)
    check_columns(len(names))
    return [name[:_MAX_NAME] for name in names]


def _tables(
    text: Text, skipped: int, separator: str, width: int, channels: list[_Channel], preamble: str
) -> list[Table] | None:
    found: dict[tuple[tuple[str, str], str], dict[str, _Channel]] = {}
    for channel in channels:
        found.setdefault((channel.sensor, channel.quantity), {})[channel.axis] = channel
    triples = [[axes[axis] for axis in "xyz"] for axes in found.values() if len(axes) == 3]
    if not triples:
        return None
    wanted = {channel.position for triple in triples for channel in triple}
    wanted |= {x.clock for x, _, _ in triples if x.clock is not None}
    cells = read_columns(text.after(skipped), skipped, separator, width, sorted(wanted))
    labels = _labels([triple[0].sensor for triple in triples])
    tables = []
    for triple in triples:
        sensor = triple[0].sensor
        table = _table(cells, triple, labels[sensor], preamble)
        gyro = found.get((sensor, "gyro"), {}).values()
        if gyro and (len(gyro) < 3 or any(cells[channel.position].isna().all() for channel in gyro)):
            table = replace(table, notes=("The angular rate lacks an axis, and was not used.",))
        tables.append(table)
    return tables


def _labels(sensors: list[tuple[str, str]]) -> dict[tuple[str, str], str]:
    distinct = list(dict.fromkeys(sensors))
    counts = Counter(name.lower() for name, _ in distinct)
    return {
        sensor: f"{sensor[0]} {number}" if counts[sensor[0].lower()] > 1 else sensor[0]
        for number, sensor in enumerate(distinct, 1)
    }


def _header(channel: _Channel) -> str:
    name = f"{channel.quantity} {channel.axis}"
    return f"{name} ({channel.unit})" if channel.unit else name


def _table(cells: pd.DataFrame, triple: list[_Channel], sensor: str, preamble: str) -> Table:
    x = triple[0]
    columns = {_header(channel): cells[channel.position] for channel in triple}
    # A column that ends early is filled up with empty cells or with zeros.
    read = np.flatnonzero(np.any([np.nan_to_num(numbers(column)) for column in columns.values()], axis=0))
    rows = read[-1] + 1 if len(read) else len(cells)
    if x.clock is not None:
        columns["time (s)"] = cells[x.clock]
    own = pd.DataFrame(dict(enumerate(columns.values()))).iloc[:rows]
    return Table("delsys", tuple(columns), own, (sensor,), preamble, rate_hz=x.rate_hz)
