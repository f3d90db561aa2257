"""What a column's name says: its quantity, axis and unit, and whose sensor it is.

Names are compared without case, accents or punctuation, so `Acc_X`, `accX` and `ACC X` are one name.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

_ACC = (
    r"(?:acc(?:el(?:eration|erometer|erometre|erometro|erazione|ero)?|l)?s?|acel(?:eracao|eracion|erometro)"
    r"|beschleunigung(?:ssensor)?|versnelling|ускорение|加速度[计計]?|가속도)"
)
_GYR = (
    r"(?:gyr(?:o(?:scope?|skop)?)?(?:rotation(?:rate)?)?|giroscopio|(?:motion)?rot(?:ation)?rate|rateofturn"
    r"|ang(?:ular)?(?:velocity|vel|rate|speed)|角速度|陀螺[仪儀]|자이로)"
)
# Acceleration comes in several kinds: `total` has gravity, `linear` has not, `acc` may have, and `free`
# has none and is in the earth's frame, so that a gravity vector cannot be added to it.
QUANTITIES = {
    "total": rf"total{_ACC}|{_ACC}(?:including|with|mit|avec|con)g(?:ravity)?|gf(?:orce)?|accelwr"
    r"|widerangeaccelerometer",
    "uncalibrated": rf"{_ACC}uncalibrated|uncalibrated{_ACC}",
    "free": rf"free{_ACC}",
    "linear": rf"(?:motion)?(?:lineare?|lin|user){_ACC}"
    rf"|{_ACC}(?:linea(?:re?|l|ire)|(?:without|ohne|sans|sin)g)",
    "gravity": r"(?:motion)?grav(?:ity)?",
    "acc": rf"(?:lownoise)?{_ACC}{{1,2}}(?:ln)?",
    "gyr_uncalibrated": rf"{_GYR}uncalibrated|uncalibrated{_GYR}|gyrorotation",  # Apple's raw rate
    "gyr": _GYR,
    "angles": r"euler(?:angles?)?|angles?|角度",
    "quaternion": r"(?:motion)?quat(?:ernions?)?q?|四元数",
    # Xsens can export the change of velocity and of orientation over each sample, in place of the rates.
    "velocity_step": r"velinc|dv",
    "turn_step": r"oriincq|dq",
}
_INITIALS = {"a": "acc", "g": "gyr", "w": "gyr", "as": "gyr", "omega": "gyr", "q": "quaternion"}
_WORD = "|".join([*QUANTITIES.values(), *_INITIALS])
_CHANNEL = re.compile(rf"({_WORD})([xyzwenu0-3]|alpha|beta|gamma)|([xyz])({_WORD})")
_ANGLE = re.compile(r"(?:motion|attitude|orientation|euler|angle)?(roll|pitch|yaw)")
_QUATERNIONS = ("quaternion", "turn_step")
_AXES = {
    **{quantity: {"w": "w", "0": "w", "1": "x", "2": "y", "3": "z"} for quantity in _QUATERNIONS},
    "velocity_step": {"1": "x", "2": "y", "3": "z"},
    "free": {"e": "x", "n": "y", "u": "z"},
    "gyr": {"alpha": "x", "beta": "y", "gamma": "z"},  # DeviceMotionEvent
}

_TIME = (
    r"datetime|time|epoch?|elapsed|seconds|milli(?:second)?s|micros|nanos"
    r"|zeit|temps|ti?empo|tijd|时间|時間|시간|время"
)
_ABOUT_TIME = (
    r"stamps?|since(?:re)?boot|since1970|sincestart|unix|utc|sync|logging|system|chip|片上|sample|sensor"
    r"|event|relative|rel|local|host|formatted|fine"
)
_CLOCK = re.compile(rf"(.*?)(?:{_ABOUT_TIME})*(?:{_TIME})(?:{_TIME}|{_ABOUT_TIME})*?(ms|us|ns|s|sec)?")

_UNITS = {
    "m/s2": r"m(?:p|per)?(?:s(?:a?2|s)|sec(?:a?2|sec))",
    "g": r"g",
    "mg": r"mg|millig",
    "deg/s": r"a?deg(?:rees?)?(?:per)?(?:s|sec|second)|dps",
    "rad/s": r"rad(?:ians?)?(?:p|per)?(?:s|sec|second)1?",
    "deg": r"a?deg(?:rees?)?",
    "rad": r"rad(?:ians?)?",
    "s": r"s|secs?|seconds?",
    "ms": r"ms|msecs?|millis(?:econds?)?",
    "us": r"a?us|usec|micros(?:econds?)?",
    "ns": r"ns|nsec|nanos(?:econds?)?",
    "other": r"a?[umn]t|gauss|m|mm|cm|mps|min|h",
}
ACCELERATIONS = ("total", "acc", "uncalibrated", "linear", "free", "unnamed", "velocity_step")
_FITTING_UNITS = {
    **dict.fromkeys((*ACCELERATIONS, "gravity"), ("m/s2", "g", "mg")),
    **dict.fromkeys(("gyr", "gyr_uncalibrated"), ("deg/s", "rad/s")),
    "angles": ("deg", "rad"),
    **dict.fromkeys((*_QUATERNIONS, "velocity_step"), ()),
}
_DEGREE = re.compile("[°º˚]|¡ã")  # the last is a Chinese Windows's sign, read as Western text
_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_FILLERS = {"axis", "value", "values", "val", "data", "cal", "in"}
_JOINED_FILLER = re.compile(r"(?<=[xyz])(?:axis|value|val)\b|\b(?:axis|value|val)(?=[xyz]\b)", re.IGNORECASE)
_NOT_SAMPLES = re.compile(r"uncal|bias|offset|std|mean|min|max|angular|accuracy|mag\w*")

# Columns that tell one sensor's or one person's rows from another's.
_SPLITS = re.compile(
    r"(?:device|sensor|imu|user|subject|participant|patient|session)(?:id|name)?|uid|address|placement|设备(?:名称)?"
)
_KINDS = {"type", "name", "sensortype"}  # these split rows only where they name quantities
_FACTS = {"platform", "standardisation", "event"}


@dataclass(frozen=True)
class Column:
    role: str  # a key of QUANTITIES, `unnamed` for a bare axis, or clock, counter, split, kind or fact
    axis: str = ""
    unit: str | None = None
    owner: str = ""  # the rest of the name: a sensor, or for a clock the channels it times
    word: str = ""  # the quantity as it was spelled


def tokens(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", _DEGREE.sub("deg", name)).casefold()
    plain = "".join(c for c in plain.replace("μ", "u") if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain))


def squash(name: str) -> str:
    """The name alone: lower case, without its unit or punctuation."""
    return "".join(tokens(_BRACKETS.sub(" ", name[:200])))


def parse_unit(text: str) -> str | None:
    if re.fullmatch(r"\s*m\s*/\s*s\s*", text, re.IGNORECASE):
        return "other"  # a speed, not milliseconds
    plain = "".join(tokens(text))
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, plain)), None)


def fits(unit: str | None, quantity: str) -> bool:
    return unit in _FITTING_UNITS[quantity]


@lru_cache(maxsize=4096)
def describe(header: str) -> Column | None:
    """None for a column that no reader uses."""
    if len(header) > 120:
        return None
    words, unit = _words_and_unit(header)
    name = "".join(words)
    if name in _FACTS or name in _KINDS:
        return Column("fact" if name in _FACTS else "kind")
    if _SPLITS.fullmatch(name):
        return Column("split")
    if name in ("packetcounter", "counter"):
        return Column("counter")
    return _clock(words, unit) or (_channel(words, unit) if len(words) <= 12 else None)


def _words_and_unit(header: str) -> tuple[list[str], str | None]:
    unit = None
    for bracket in _BRACKETS.finditer(header):
        found = parse_unit(bracket[1])
        last = not header[bracket.end() :].strip(" \"'")
        if found or (last and bracket[1].lower() not in ("x", "y", "z", "1", "2", "3")):
            header, unit = header[: bracket.start()] + " " + header[bracket.end() :], found
            break
    words = [word for word in tokens(_JOINED_FILLER.sub(" ", header)) if word not in _FILLERS]
    for count in (3, 2, 1):  # a unit can also be the name's last words, as in acc_x_m_s2
        if not unit and len(words) > count and (found := parse_unit("".join(words[-count:]))):
            rest = words[:-count]
            if found != "other" and not re.search("(without|with|including)$", "".join(rest)):
                words, unit = rest, found
    return words, unit


def _clock(words: list[str], unit: str | None) -> Column | None:
    name = "".join(words)
    if unit not in (None, "s", "ms", "us", "ns"):
        return None
    if name in ("t", "ts", "sec", "ms") or (name, unit) == ("x", "s"):  # Delsys's X [s]
        return Column("clock", unit=unit or parse_unit(name), word=name)
    if not (match := _CLOCK.fullmatch(name)):
        return None
    named = re.search(r"(?:milli|micro|nano)s(?:econds)?|seconds", name)
    suffix = "" if name.endswith("stamps") else match[2] or ""
    return Column("clock", unit=unit or parse_unit(named[0] if named else suffix), owner=match[1], word=name)


def _channel(words: list[str], unit: str | None) -> Column | None:
    for start in range(len(words)):
        for end in range(len(words), start, -1):
            if found := _quantity_and_axis("".join(words[start:end]), unit):
                owner = words[:start] + words[end:]
                if any(map(_NOT_SAMPLES.fullmatch, owner)):
                    return None
                quantity, axis, word = found
                return Column(quantity, axis, unit if fits(unit, quantity) else None, " ".join(owner), word)
    axes = [word for word in words if word in ("x", "y", "z")]
    rest = " ".join(word for word in words if word not in axes)
    if len(axes) != 1:
        return None
    # Without a known word, as in a translated header, the unit still tells the quantity.
    by_unit = next((quantity for quantity in ("acc", "gyr", "angles") if fits(unit, quantity)), None)
    if by_unit:
        return Column(by_unit, axes[0], unit, rest)
    return None if unit or rest else Column("unnamed", axes[0])


def _quantity_and_axis(name: str, unit: str | None) -> tuple[str, str, str] | None:
    if angle := _ANGLE.fullmatch(name):
        return "angles", {"roll": "x", "pitch": "y", "yaw": "z"}[angle[1]], "roll"
    if not (match := _CHANNEL.fullmatch(name)):
        return None
    word, axis = match[1] or match[4], match[2] or match[3]
    quantity = _INITIALS.get(word) or next(q for q, known in QUANTITIES.items() if re.fullmatch(known, word))
    if word == "g" and fits(unit, "acc"):
        quantity = "acc"
    axis = axis if axis in ("x", "y", "z") else _AXES.get(quantity, {}).get(axis, "")
    return (quantity, axis, word) if axis else None


def channels(headers: Iterable[str]) -> dict[Column, list[int]]:
    """Each complete set of axes, keyed by its x column, with the positions of x, y, z (and w)."""
    found: dict[tuple[str, str, str], dict[str, tuple[int, Column]]] = {}
    for position, column in enumerate(map(describe, headers)):
        if column and column.axis:
            axes = found.setdefault((column.role, column.owner, column.word), {})
            axes.setdefault(column.axis, (position, column))
    complete = {}
    for (role, _, _), axes in found.items():
        wanted = "xyzw" if role in _QUATERNIONS else "xyz"
        if set(axes) == set(wanted):
            complete[axes["x"][1]] = [axes[axis][0] for axis in wanted]
    return complete


_NAMED = re.compile(
    "|".join(f"(?P<{quantity}>{pattern})" for quantity, pattern in QUANTITIES.items())
    + r"|(?P<other>mag(?:n\w*)?|compass\w*|location|gps|orientation|rotationvector|attitude|position)"
)


def split_name(name: str) -> tuple[str | None, str]:
    """The quantity that a file's, sheet's or key's name states, if any, and the name's other words."""
    words = tokens(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)", " ", name[:200]))
    for start in range(len(words)):
        for end in range(min(len(words), start + 4), start, -1):
            if match := _NAMED.fullmatch("".join(words[start:end])):
                return match.lastgroup, " ".join(words[:start] + words[end:])
    return None, " ".join(words)
