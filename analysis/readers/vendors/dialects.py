"""What each app and sensor leaves unsaid in its tables. A new table format is one entry in `DIALECTS`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.readers.meaning.clocks import Clock, from_epoch
from analysis.readers.meaning.counts import counts_per_g
from analysis.readers.meaning.units import typical_step, unit_shown_by_gravity, unit_shown_by_size
from analysis.readers.tables.table import Table, numbers
from analysis.walk import Array

Export = Sequence[Table]  # the tables that were exported together


@dataclass(frozen=True, kw_only=True)
class Dialect:
    name: str
    matches: Callable[[Table], bool]
    units: Mapping[str, str] = field(default_factory=dict)  # by quantity, and for `time`
    # 1 where a sensor at rest reads up, -1 where it reads down (Apple), None where the export does not say.
    sign: Callable[[Export], int | None] = lambda export: 1
    adjust_clock: Callable[[Clock, Export], Clock] = lambda clock, export: clock
    phone: bool = False  # a phone's angles follow its platform's conventions, and are not used
    noise: str = ""  # a pattern for what differs between the names of one sensor's files


def _shown_unit(
    table: Table, name: str, judge: Callable[[Array], str | None] = unit_shown_by_gravity
) -> str | None:
    """The unit that gravity shows in the three columns whose first is named so."""
    found = (p for p in table.channels.values() if table.names[p[0]] == name)
    return next((judge(table.numbers(positions)) for positions in found), None)


def _is_sensor_logger(table: Table) -> bool:
    return table.has("secondselapsed") or (table.has("name", "time", "valuesx") and table.container == "json")


def _sensor_logger_sign(export: Export) -> int | None:
    for table in export:
        if platform := table.fact("platform"):
            return -1 if platform == "ios" and table.fact("standardisation") != "true" else 1
    for table in export:
        name = (table.path[-1] if table.path else table.file.rpartition("/")[2]).lower()
        if name.startswith("totalacceleration"):  # only Android has it
            return 1
        if name.startswith("accelerometeruncalibrated"):  # in g only on an iPhone that is not standardised
            return -1 if "g" in (_shown_unit(table, x, unit_shown_by_size) for x in ("x", "valuesx")) else 1
    return None


def _is_phyphox(table: Table) -> bool:
    patterns = (r"(time|t) \(s\)", r"(.*[^\W_] )?x \((m/s(\^2|²)|rad/s)\)")
    return all(any(re.fullmatch(pattern, header.lower()) for header in table.headers) for pattern in patterns)


def _phyphox_clock(clock: Clock, export: Export) -> Clock:
    """Experiment time stands still in a pause. The list of events puts the date and the gaps back."""
    events = next((table for table in export if table.has("event", "experimenttime", "systemtime")), None)
    if events is None:
        return clock
    experiment_s, system_s = numbers(events.column("experimenttime")), numbers(events.column("systemtime"))
    starts = (events.column("event").astype(str).str.upper() == "START").to_numpy()
    starts = starts & np.isfinite(experiment_s + system_s)
    if not starts.any() or (system_s[starts] % 1000 == 0).all():  # a spreadsheet has rounded them
        return clock
    latest = np.maximum(np.searchsorted(experiment_s[starts], clock.time_s, side="right") - 1, 0)
    return replace(from_epoch(clock.time_s + (system_s - experiment_s)[starts][latest]), notes=clock.notes)


def _is_researchkit(table: Table) -> bool:
    if table.container != "json" or not table.has("timestamp"):
        return False
    bare = set(table.names) == {"timestamp", "x", "y", "z"}
    # Other apps write these four keys too, but not in g on a clock of seconds since boot.
    since_boot = bare and typical_step(numbers(table.column("timestamp"))) < 0.5
    return table.has("useraccelerationx") or (since_boot and _shown_unit(table, "x") == "g")


def _is_physics_toolbox(table: Table) -> bool:
    if not table.has("time") or table.has("gx") or table.container not in ("csv", "excel"):
        return False
    # Home-made loggers also write time,ax,ay,az, but with gravity.
    return table.has("gfx") or (table.has("ax") and not _shown_unit(table, "ax", _unit_or_counts))


def _unit_or_counts(acc: Array) -> str | None:
    return "counts" if counts_per_g(acc) else unit_shown_by_gravity(acc)


def _physics_toolbox_sign(export: Export) -> int:
    """Only the iPhone app writes gFTotal, or a date with four decimals. Its g-force has Apple's sign."""
    for table in export:
        dated = re.fullmatch(r"[\d-]{10} [\d:]{7,8}[.,]\d{4}", table.fact("time"))
        if table.has("gfx") and (dated or table.has("gftotal")):
            return -1
    return 1


def _is_xsens_dot(table: Table) -> bool:
    if not table.has("sampletimefine") or table.preamble.lstrip('" \n').startswith("//"):
        return False
    in_microseconds = typical_step(numbers(table.column("sampletimefine"))) >= 1000
    return in_microseconds or "devicetag" in table.preamble.lower()


def _is_witmotion(table: Table) -> bool:
    return table.has("asx") or table.has("加速度x") or table.has("anglex", "wx") or table.has("chiptime")


def _all(unit: str) -> dict[str, str]:
    return dict.fromkeys(("total", "acc", "linear", "free"), unit)


_RAD_S = {"gyr": "rad/s", "gyr_uncalibrated": "rad/s"}
_G_AND_DPS = {"acc": "g", "gyr": "deg/s"}
_APPLE = _all("g") | _RAD_S | {"unnamed": "g", "time": "s"}

# The first that matches is used.
DIALECTS = (
    Dialect(name="actigraph", matches=lambda table: table.container == "actigraph", units=_G_AND_DPS),
    Dialect(name="delsys", matches=lambda table: table.container == "delsys", units=_G_AND_DPS),
    Dialect(
        name="sensor_logger",
        matches=_is_sensor_logger,
        units=_all("m/s2") | _RAD_S | {"unnamed": "m/s2"},
        sign=_sensor_logger_sign,
        phone=True,
    ),
    Dialect(name="phyphox", matches=_is_phyphox, adjust_clock=_phyphox_clock, phone=True),
    Dialect(
        name="sensorlog",
        matches=lambda table: table.has("accelerometeraccelerationx") or table.has("motionuseraccelerationx"),
        units=_APPLE,
        sign=lambda export: -1,
        phone=True,
    ),
    Dialect(
        name="researchkit",
        matches=_is_researchkit,
        units=_APPLE,
        sign=lambda export: -1,
        phone=True,
        noise=r"device_?motion|outbound|return|rest|items.*",
    ),
    Dialect(
        name="core_motion",
        matches=lambda table: (
            table.has("useraccelerationx", "gravityx") and _shown_unit(table, "gravityx") == "g"
        ),
        units=_APPLE,
        sign=lambda export: -1,
        phone=True,
    ),
    Dialect(name="xsens_dot", matches=_is_xsens_dot, units=_all("m/s2") | {"gyr": "deg/s", "angles": "deg"}),
    Dialect(
        name="xsens_mtw",
        matches=lambda table: bool(table.counter) or table.has("sampletimefine"),
        units=_all("m/s2") | _RAD_S | {"angles": "deg"},
    ),
    Dialect(
        name="metawear",
        matches=lambda table: table.has("xaxis", "elapsed"),
        noise=r"[\d.]+ ?hz|\d{4}-\d\d-\d\dT[\d.]+",
    ),
    Dialect(
        name="shimmer",
        matches=lambda table: any(
            re.search(r"accel(ln|wr)xcal|(lownoise|widerange)accelerometerx", name) for name in table.names
        ),
        units=_all("m/s2") | {"gyr": "deg/s", "time": "ms"},
    ),
    Dialect(name="witmotion", matches=_is_witmotion, units={"acc": "g", "gyr": "deg/s", "angles": "deg"}),
    Dialect(
        name="physics_toolbox",
        matches=_is_physics_toolbox,
        units={"total": "g", "acc": "m/s2", "gyr": "rad/s", "time": "s"},
        sign=_physics_toolbox_sign,
        phone=True,
    ),
)


def dialect_of(table: Table) -> Dialect:
    return next((d for d in DIALECTS if d.matches(table)), Dialect(name=table.container, matches=bool))
