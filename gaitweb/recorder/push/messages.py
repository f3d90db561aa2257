"""One pushed message, and the motion data that is kept of it."""

import re
import sys
import zlib
from typing import Annotated

import msgspec
from msgspec import Meta, Raw

from analysis.walk import InvalidWalk, WalkTooLarge
from gaitweb.recorder.push.counting import has_more_items
from gaitweb.recorder.push.limits import MAX_SAMPLES

ACCELERATION = {"accelerometer", "totalacceleration", "accelerometeruncalibrated"}
MOTION = ACCELERATION | {"gravity", "gyroscope", "gyroscopeuncalibrated"}
_MAX_DROPPED_NAMES = 50
_EARLIEST_NS, _LATEST_NS = 1e18, 4e18  # 2001 and 2096

Sample = tuple[str, int, float, float, float]  # sensor, nanoseconds since 1970, x, y, z


class ImpossibleTime(InvalidWalk):
    pass


class Motion(msgspec.Struct, frozen=True):
    number: int
    samples: list[Sample]
    dropped: list[str]  # the kinds of sensor whose readings were left out


class Message(msgspec.Struct, frozen=True, rename="camel"):
    payload: list[Raw]
    session_id: Annotated[str, Meta(min_length=1, max_length=200)] | None = None
    message_id: Annotated[int, Meta(ge=0, le=2**31)] | None = None


class _Item(msgspec.Struct):
    name: str


class _Values(msgspec.Struct):
    x: float | None
    y: float | None
    z: float | None


class _Reading(msgspec.Struct):
    time: float  # nanoseconds since 1970; a float holds them to a microsecond
    values: _Values


def decode(body: bytes) -> tuple[str, Motion] | None:
    """The recording's id and the message's motion data. None for the app's test message."""
    if has_more_items(body, MAX_SAMPLES):
        raise WalkTooLarge(f"A message may hold {MAX_SAMPLES:,} readings at most.")
    try:
        message = msgspec.json.decode(body, type=Message)
        names = [sys.intern(msgspec.json.decode(item, type=_Item).name.lower()) for item in message.payload]
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InvalidWalk(f"This is not a Sensor Logger message: {error}.") from None
    if names[:1] == ["test"]:
        return None
    if message.session_id is None or message.message_id is None:
        raise InvalidWalk("A Sensor Logger message needs `sessionId` and `messageId`.")
    samples = (_sample(name, message.payload[i], i) for i, name in enumerate(names) if name in MOTION)
    # Only the first word: a Bluetooth sensor's name goes on with its address.
    dropped = {re.split("[^a-z]", name[:40])[0] for name in set(names) - MOTION}
    kept = [sample for sample in samples if sample]
    return message.session_id, Motion(message.message_id, kept, sorted(dropped)[:_MAX_DROPPED_NAMES])


def pack(motion: Motion) -> bytes:
    return zlib.compress(msgspec.json.encode(motion), level=1)


def unpack(data: bytes | memoryview) -> Motion:
    return msgspec.json.decode(zlib.decompress(data), type=Motion)


def _sample(name: str, item: Raw, index: int) -> Sample | None:
    """None where the phone had no value, which costs the walk that sample and not the whole batch."""
    try:
        reading = msgspec.json.decode(item, type=_Reading)
    except msgspec.DecodeError as error:
        raise InvalidWalk(f"Item {index} of the payload is not a {name} reading: {error}.") from None
    if not _EARLIEST_NS <= reading.time <= _LATEST_NS:
        raise ImpossibleTime(f"Item {index} of the payload needs a `time` from 2001 to 2096, in nanoseconds.")
    x, y, z = msgspec.structs.astuple(reading.values)
    return None if x is None or y is None or z is None else (name, int(reading.time), x, y, z)
