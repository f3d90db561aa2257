"""A walk's signal as it is charted, in full detail: a line for each sensor, and what was found on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
import numpy as np

from analysis.signals.filters import RATE_HZ, norm
from analysis.signals.track import Segment, Track
from analysis.walk import Array, Placement
from gaitweb.web import charts

SIDES = ("left", "right", None)
_LARGEST = float(np.finfo(np.float16).max)

Span = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """The unbroken stretches of one sensor, end to end."""

    placement: Placement
    is_angle: bool  # the roll, for want of an acceleration
    starts_s: list[float]
    sizes: list[int]
    values: bytes  # half-precision floats, whose three digits are more than a chart shows


@dataclass(frozen=True)
class Lines:
    """Times count from the walk's first sample."""

    sensors: list[Line]
    contacts_s: list[list[float]]  # for each of `SIDES`
    steady_s: list[Span]
    turns_s: list[Span]


def lines_of(tracks: Sequence[Track], result: dict[str, Any], origin_s: float) -> Lines:
    contacts = result.get("contacts", ())
    steady = (stride for stride in result.get("strides", ()) if stride["steady"])
    return Lines(
        [_line(track, origin_s) for track in tracks if track.segments],
        [[round(c["t_s"] - origin_s, 2) for c in contacts if c["side"] == side] for side in SIDES],
        _spans(steady, origin_s),
        _spans(result.get("turns", ()), origin_s),
    )


def pack(lines: Lines) -> bytes:
    return msgspec.msgpack.encode(lines)


def unpack(data: bytes | memoryview) -> Lines:
    return msgspec.msgpack.decode(data, type=Lines)


def between(line: Line, from_s: float, to_s: float, most: int) -> tuple[Array, Array]:
    """Times and values of about `most` points, with one beyond each end, and a NaN for each gap."""
    starts_s, sizes = np.array(line.starts_s), np.array(line.sizes)
    before, until = (int(np.ceil((t - starts_s) * RATE_HZ).clip(0, sizes).sum()) for t in (from_s, to_s))
    first = max(0, before - 1)
    values = np.frombuffer(line.values, "<f2")[first : until + 1]
    kept = charts.extremes(values.astype(np.float32), most)
    offsets = np.cumsum(sizes) - sizes
    stretch = np.searchsorted(offsets, first + kept, side="right") - 1
    time_s = starts_s[stretch] + (first + kept - offsets[stretch]) / RATE_HZ
    gaps = np.flatnonzero(np.diff(stretch)) + 1
    return np.insert(time_s, gaps, time_s[gaps]), np.insert(values[kept].astype(float).round(2), gaps, np.nan)


def joined(spans_s: Iterable[Span], gap_s: float) -> list[Span]:
    """In order, and as one where no more than `gap_s` lies between them."""
    found: list[Span] = []
    for start_s, end_s in sorted(spans_s):
        if found and start_s <= found[-1][1] + gap_s:
            found[-1] = (found[-1][0], max(found[-1][1], end_s))
        else:
            found.append((start_s, end_s))
    return found


def _spans(found: Iterable[dict[str, Any]], origin_s: float) -> list[Span]:
    return joined(((span["start_s"] - origin_s, span["end_s"] - origin_s) for span in found), 0)


def _line(track: Track, origin_s: float) -> Line:
    values = np.concatenate([_charted(segment) for segment in track.segments])
    return Line(
        track.placement,
        track.segments[0].acc_mps2 is None,
        [float(segment.start_s - origin_s) for segment in track.segments],
        [int(segment.size) for segment in track.segments],
        values.clip(-_LARGEST, _LARGEST).astype("<f2").tobytes(),
    )


def _charted(segment: Segment) -> Array:
    if segment.acc_mps2 is not None:
        return norm(segment.acc_mps2)
    return np.zeros(segment.size) if segment.orientation_deg is None else segment.orientation_deg[:, 0]
