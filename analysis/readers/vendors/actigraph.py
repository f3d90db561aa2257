"""ActiLife's raw CSV. Ten lines state the rate and the start; column names and stamps are optional."""

import re
from datetime import datetime

from analysis.readers.containers import unread
from analysis.readers.tables.rows import Text, is_data, read_cells, separator_of, split
from analysis.readers.tables.table import Table

_TITLE = re.compile(r"Data (?:Table )?File Created By ActiGraph", re.IGNORECASE)
_RATE = re.compile(r" at (\d{1,4}) Hz", re.IGNORECASE)
_DATE_FORMAT = re.compile(r"date format ([dMy][dMy./ -]{4,20})", re.IGNORECASE)
_EPOCH = re.compile(r"Epoch Period \(hh:mm:ss\)\W{1,4}([\d:.]{1,12})", re.IGNORECASE)
_START_DATE = re.compile(r"Start Date(.{1,30})", re.IGNORECASE)
_START_TIME = re.compile(r"Start Time(.{1,30})", re.IGNORECASE)
_TIME = re.compile(r"(\d\d?)[:.](\d\d)[:.](\d\d)([.,]\d+)?\W*$")
_AXES = ("Accelerometer X", "Accelerometer Y", "Accelerometer Z")
_NUMBERED_AXES = {"axis1": _AXES[1], "axis2": _AXES[0], "axis3": _AXES[2]}  # the first is the upright one
_PREAMBLE_LINES = 30


def read(text: Text) -> list[Table] | None:
    head = text.head[:_PREAMBLE_LINES]
    title = next((number for number, line in enumerate(head) if _TITLE.search(line)), None)
    if title is None:
        return None
    rule = next((n for n, line in enumerate(head) if n > title and re.match(r"\W?-{10}", line)), None)
    if rule is None:
        return None
    preamble = "\n".join(head[: rule + 1])
    if (epoch := _EPOCH.search(preamble)) and epoch[1].strip("0:."):
        return [Table("actigraph", (), unread=unread.ACTIGRAPH_EPOCHS)]
    lines = {n: line for n, line in enumerate(text.head) if n > rule and re.search(r"\w", line)}
    rows = {number: split(line, separator_of(line)) for number, line in lines.items()}
    skipped = next((number for number, row in rows.items() if is_data(row)), None)
    if skipped is None:
        return None
    separator, row = separator_of(lines[skipped]), rows[skipped]
    above = [cells for number, cells in rows.items() if number < skipped and len(cells) >= 3]
    if above:
        names = tuple(_NUMBERED_AXES.get(name.lower(), name) for name in above[-1])
    else:
        names = ("Timestamp", *_AXES) if ":" in row[0] else _AXES
    stamp = row[0] if ":" in row[0] else ""
    if stamp and not ((time := _TIME.search(stamp)) and time[4]):  # a spreadsheet has rounded the stamps
        names = ("rounded", *names[1:])
    cells, notes = read_cells(text, skipped, separator, names)
    rate = _RATE.search(head[title])
    rate_hz = float(rate[1]) if rate else None
    started_at = _started_at(preamble, stamp)
    return [Table("actigraph", names, cells, (), preamble, notes, rate_hz=rate_hz, started_at=started_at)]


def _started_at(preamble: str, stamp: str) -> datetime | None:
    """The first stamp comes first: an export of part of a recording keeps the whole one's start above it."""
    stated = _DATE_FORMAT.search(preamble)
    order = "".join(dict.fromkeys(re.findall("[dmy]", stated[1].lower()))) if stated else ""
    if stamp and (time := _TIME.search(stamp)) and (moment := _moment(stamp[: time.start()], stamp, order)):
        return moment
    date, time = _START_DATE.search(preamble), _START_TIME.search(preamble)
    return _moment(date[1], time[1], order) if date and time else None


def _moment(date: str, time: str, order: str) -> datetime | None:
    """`order` is that of the date's day, month and year, as in "mdy". Local time, without a zone."""
    parts, clock = re.findall(r"\d{1,4}", date), _TIME.search(time)
    if len(parts) != 3 or not clock:
        return None
    if len(parts[0]) == 4:
        order = "ymd"
    if len(order) != 3:
        return None
    year, month, day = (int(parts[order.index(part)]) for part in "ymd")
    hour, minute, second = map(int, clock.group(1, 2, 3))
    try:
        return datetime(year + 2000 if year < 100 else year, month, day, hour, minute, second)  # noqa: DTZ001
    except ValueError:
        return None
