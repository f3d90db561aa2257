"""Notes for where the user and the file disagree, saying which of them was followed."""

from collections.abc import Collection
from datetime import datetime

from analysis.walk import Placement

OTHER_DATE = "The file gives another date or time. The one given with it was used."

_RATE_TOLERANCE = 0.05  # few sensors keep their nominal rate exactly
_SAME_START_S = 60


def unit_not_used(quantity: str, given: str | None, own: str) -> list[str]:
    if given in (None, own):
        return []
    return [f"The unit given for the {quantity}, {given}, was not used: the file's is {own}."]


def unit_unusual(quantity: str, given: str | None, usual: str | None) -> list[str]:
    if given is None or usual in (None, given):
        return []
    return [f"The {quantity} was read in {given}, as given, though this format usually has {usual}."]


def rate_not_used(given_hz: float | None, step_s: float) -> list[str]:
    if not given_hz or not step_s or abs(given_hz * step_s - 1) <= _RATE_TOLERANCE:
        return []
    return [f"The rate given, {given_hz:g} Hz, was not used: the file's is {1 / step_s:.4g} Hz."]


def placements_not_used(given: Collection[Placement], used: Collection[Placement]) -> list[str]:
    unused = [placement for placement in dict.fromkeys(given) if placement not in used]
    if not unused:
        return []
    words = ", ".join(unused).replace("_", " ")
    return [f"The placement given, {words}, was not used: each sensor has one of its own."]


def overridden(what: str, given: object, own: object) -> list[str]:
    if given is None or own in (None, given):
        return []
    return [f"The file's {what}, {own}, was replaced by the one given, {given}."]


def start_overridden(given: datetime | None, own: datetime | None) -> list[str]:
    """The note is stored and names no date, since the one given may be there to hide the true one."""
    if given is None or own is None:
        return []
    if not (given.tzinfo and own.tzinfo):
        given, own = given.replace(tzinfo=None), own.replace(tzinfo=None)
    return [OTHER_DATE] if abs((given - own).total_seconds()) > _SAME_START_S else []
