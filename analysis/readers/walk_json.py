"""Gaitweb's own format, `gait-walk/1`: checked decoding, and encoding."""

import re
import struct
from datetime import datetime
from typing import Annotated, Literal

import msgspec
import numpy as np
from msgspec import Meta

from analysis.readers.containers.text import is_binary, to_utf8
from analysis.readers.containers.unread import told_by_head
from analysis.readers.limits import MAX_JSON_DEPTH, MAX_SAMPLE, MAX_SENSORS, MAX_TIME_S, check_size
from analysis.readers.meaning.units import SCALES
from analysis.readers.options import CHOICES
from analysis.walk import Aid, Array, Axis, InvalidWalk, Pace, Placement, Sensor, Test, Walk

FORMAT: Literal["gait-walk/1"] = "gait-walk/1"

Distance = Annotated[float, Meta(gt=0, le=50_000)]


class Acceleration(msgspec.Struct, frozen=True):
    unit: Literal["m/s2", "g"]
    x: list[float]
    y: list[float]
    z: list[float]


class AngularRate(msgspec.Struct, frozen=True):
    unit: Literal["deg/s", "rad/s"]
    x: list[float]
    y: list[float]
    z: list[float]


class Orientation(msgspec.Struct, frozen=True):
    unit: Literal["deg", "rad"]
    roll: list[float]
    pitch: list[float]
    yaw: list[float]


class SensorDocument(msgspec.Struct, frozen=True, omit_defaults=True):
    """Needs a clock (`rate_hz` or `time_s`), and `acc` or `orientation`."""

    placement: Placement
    rate_hz: Annotated[float, Meta(ge=0.1, le=10_000)] | None = None
    start_s: Annotated[float, Meta(ge=-MAX_TIME_S, le=MAX_TIME_S)] | None = None
    time_s: list[float] | None = None
    acc: Acceleration | None = None
    gyr: AngularRate | None = None
    orientation: Orientation | None = None
    forward_axis: Axis | None = None


class Subject(msgspec.Struct, frozen=True, omit_defaults=True):
    height_m: Annotated[float, Meta(ge=0.5, le=2.5)] | None = None


class WalkDocument(msgspec.Struct, frozen=True, omit_defaults=True):
    """One walk. Unknown keys are ignored."""

    format: Literal["gait-walk/1"]
    sensors: Annotated[list[SensorDocument], Meta(min_length=1, max_length=MAX_SENSORS)]
    upload_id: Annotated[str, Meta(min_length=1, max_length=100)] | None = None
    started_at: datetime | None = None
    test: Test | None = None
    pace: Pace | None = None
    aid: Aid | None = None
    distance_m: Distance | None = None
    timed_distance_m: Distance | None = None
    subject: Subject | None = None
    synchronised: bool | None = None  # false if each sensor counts time from its own start


_DECODER = msgspec.json.Decoder(WalkDocument)
_CHOICES = CHOICES | {
    "format": (FORMAT,),
    "acc.unit": ("m/s2", "g"),
    "gyr.unit": CHOICES["gyr_unit"],
    "orientation.unit": CHOICES["angle_unit"],
}
# Each escape in turn, so that the half of a surrogate pair is caught only where it stands alone.
_ESCAPE = re.compile(rb"\\(?:ud[89ab]\w\w\\ud[c-f]\w\w|(ud[89a-f]\w\w)|.)", re.IGNORECASE)


def is_walk(data: bytes) -> bool:
    return bool(re.match(rb"\s*\{", data) and re.search(rb'"format"\s*:\s*"gait-walk', data))


def decode(data: bytes | str) -> WalkDocument:
    """The document, with its types checked. `to_walk` checks the rest."""
    try:
        return _DECODER.decode(data)
    except msgspec.ValidationError as error:
        raise InvalidWalk(_invalid(str(error))) from None
    except RecursionError:
        raise InvalidWalk(f"The JSON is nested more than {MAX_JSON_DEPTH} deep.") from None
    except (msgspec.DecodeError, UnicodeError) as error:
        # Only a document that has failed pays for a look at its encoding.
        raw = data.encode(errors="replace") if isinstance(data, str) else bytes(data)
        if unread := told_by_head(raw):
            raise InvalidWalk(unread.refusal) from None
        if (utf8 := to_utf8(raw)) != raw:
            return decode(utf8)
        raise InvalidWalk(_malformed(raw, str(error))) from None


def _invalid(fault: str) -> str:
    if wrong := re.fullmatch(r"(?s)Invalid enum value (.*) - at `(\$[^`]*?\.(\w+\.unit|\w+))`", fault):
        value = wrong[1] if len(wrong[1]) <= 40 and "\\" not in wrong[1] else "This"
        return f"{value} is not one of {', '.join(_CHOICES[wrong[3]])} - at `{wrong[2]}`."
    fault = fault.replace(
        "Invalid RFC3339 encoded datetime", "Expected a time such as 2026-03-01T10:00:00+09:00"
    )
    return f"{fault}."


def _malformed(raw: bytes, fault: str) -> str:
    if is_binary(raw):
        return "The walk is binary data, not JSON."
    if half := next((escape[1] for escape in _ESCAPE.finditer(raw) if escape[1]), None):
        return f"The walk is not valid JSON: \\{half.decode()} is only half of a character."
    return f"The walk is not valid JSON: {fault.removeprefix('JSON is malformed: ')}.{_near(raw, fault)}"


def _near(raw: bytes, fault: str) -> str:
    if not (byte := re.search(r"\(byte (\d+)\)", fault)):
        return ""
    text = " ".join(raw[max(0, int(byte[1]) - 15) : int(byte[1]) + 10].decode(errors="ignore").split())
    return f" Look near “{text}”." if text.isprintable() else ""


def encode(document: WalkDocument) -> bytes:
    return msgspec.json.encode(document)


def to_walk(document: WalkDocument) -> Walk:
    placements = [sensor.placement for sensor in document.sensors]
    for index, placement in enumerate(placements):
        if placement in placements[:index]:
            raise InvalidWalk(f"Two sensors are placed at {placement} - at `$.sensors[{index}].placement`.")
    sensors = tuple(_sensor(sensor, f"$.sensors[{i}]") for i, sensor in enumerate(document.sensors))
    check_size(sensors)
    return Walk(
        sensors=sensors,
        test=document.test or "free_walk",
        pace=document.pace or "comfortable",
        aid=document.aid or "none",
        distance_m=document.distance_m,
        timed_distance_m=document.timed_distance_m,
        height_m=document.subject.height_m if document.subject else None,
        started_at=document.started_at,
        upload_id=document.upload_id,
        synchronised=document.synchronised is not False,
    )


def to_document(walk: Walk) -> WalkDocument:
    return WalkDocument(
        format=FORMAT,
        sensors=[_sensor_document(sensor) for sensor in walk.sensors],
        upload_id=walk.upload_id,
        started_at=walk.started_at,
        test=walk.test,
        pace=walk.pace,
        aid=walk.aid,
        distance_m=walk.distance_m,
        timed_distance_m=walk.timed_distance_m,
        subject=Subject(walk.height_m) if walk.height_m else None,
        synchronised=None if walk.synchronised else False,
    )


def _sensor(sensor: SensorDocument, path: str) -> Sensor:
    first = sensor.acc.x if sensor.acc else sensor.orientation.roll if sensor.orientation else None
    if first is None:
        raise InvalidWalk(f"A sensor needs `acc` or `orientation` - at `{path}`.")
    count = len(first)
    if count == 0:
        raise InvalidWalk(f"The sensor has no samples - at `{path}`.")
    if sensor.time_s is not None:
        time_s = _column(sensor.time_s, count, MAX_TIME_S, f"{path}.time_s")
    elif sensor.rate_hz is not None:
        time_s = (sensor.start_s or 0.0) + np.arange(count) / sensor.rate_hz
    else:
        raise InvalidWalk(f"A sensor needs a clock, `rate_hz` or `time_s` - at `{path}`.")
    return Sensor(
        placement=sensor.placement,
        time_s=time_s,
        acc_mps2=_channel(sensor.acc, count, f"{path}.acc"),
        gyr_dps=_channel(sensor.gyr, count, f"{path}.gyr"),
        orientation_deg=_channel(sensor.orientation, count, f"{path}.orientation"),
        forward_axis=sensor.forward_axis,
    )


def _channel(channel: Acceleration | AngularRate | Orientation | None, count: int, path: str) -> Array | None:
    if channel is None:
        return None
    axes = channel.__struct_fields__[1:]
    columns = [_column(getattr(channel, axis), count, MAX_SAMPLE, f"{path}.{axis}") for axis in axes]
    return np.array(columns).T * SCALES[channel.unit]


def _column(values: list[float], count: int, limit: float, path: str) -> Array:
    if len(values) != count:
        raise InvalidWalk(f"Expected {count} values, one per sample, got {len(values)} - at `{path}`.")
    column = np.empty(count)
    struct.pack_into(f"{count}d", column.data, 0, *values)  # three times as fast as numpy's own conversion
    in_range = np.abs(column) <= limit
    if not in_range.all():
        raise InvalidWalk(f"Expected a number within ±{limit:g} - at `{path}[{in_range.argmin()}]`.")
    return column


def _sensor_document(sensor: Sensor) -> SensorDocument:
    acc, gyr, orientation = sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg
    return SensorDocument(
        placement=sensor.placement,
        time_s=sensor.time_s.tolist(),
        acc=None if acc is None else Acceleration("m/s2", *acc.T.tolist()),
        gyr=None if gyr is None else AngularRate("deg/s", *gyr.T.tolist()),
        orientation=None if orientation is None else Orientation("deg", *orientation.T.tolist()),
        forward_axis=sensor.forward_axis,
    )
