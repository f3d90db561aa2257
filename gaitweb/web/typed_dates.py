"""Dates as people type them into a search."""

import re
from contextlib import suppress
from datetime import date

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_MONTH_NAME = "|".join([*_MONTHS, "sept", *(name[:3] for name in _MONTHS)])
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_MONTH = rf"(?P<month>\d\d?|{_MONTH_NAME})"
_GAP = r"[-/., 年月]{1,2}"
_SPELLINGS = [
    re.compile(rf"(?<!\S){spelling}[.,日]?(?!\S)", re.ASCII | re.IGNORECASE)
    for spelling in (
        rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
        rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
        rf"(?P<day>\d\d)(?P<month>\d\d|{_MONTH_NAME}){_YEAR}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    )
]


def find(text: str) -> tuple[str, set[date]]:
    """The first date in the text, and every day it can mean: 3/4/50 has two orders and two centuries."""
    readings: dict[str, set[date]] = {}
    for spelling in _SPELLINGS:
        if (found := spelling.search(text)) and (days := _days(**found.groupdict())):
            readings.setdefault(found[0], set()).update(days)
    return next(iter(readings.items()), ("", set()))


def _days(year: str, month: str, day: str) -> set[date]:
    names = [name[:3] for name in _MONTHS]
    month_number = int(month) if month.isdigit() else names.index(month[:3].lower()) + 1
    days = set()
    for century in (1900, 2000) if len(year) == 2 else (0,):
        with suppress(ValueError):
            days.add(date(century + int(year), month_number, int(day)))
    return days
