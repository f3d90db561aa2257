"""What every method shares: its interface, and the stretches of a walk that it may judge."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol

import numpy as np

from analysis.gait.events import Gait
from analysis.result import Span, Stride, Turn
from analysis.signals.filters import RATE_HZ, median, norm
from analysis.signals.track import Segment, Track
from analysis.walk import GRAVITY_MPS2, Array

MIN_STEADY_STRIDES = 3  # for each foot
QUIET_BLOCK_S = 0.1  # shorter than the foot-flat of a fast walk


class NotApplicable(Exception):
    """The walk lacks something that the method needs. The message says what, and is fit to show a user."""


class Outcome(Protocol):
    """What a method found. Curves for its picture are attributes, and stay out of the result."""

    def summary(self) -> dict[str, Any]:
        """Its entry in `Result.methods`."""

    def metrics(self) -> dict[str, float]:
        """Its headline values, under their keys in the metric catalogue."""


@dataclass(frozen=True)
class Pass:
    """An unbroken run of straight, level strides."""

    start_s: float
    end_s: float
    stride_s: float  # the median of its strides


def straight_strides(gait: Gait) -> list[Stride]:
    """The steady strides. Where they are too few, starts and stops are let in, and then curves."""
    feet = 2 if gait.both_feet else 1
    steady = [stride for stride in gait.strides if stride.steady]
    if len(steady) >= MIN_STEADY_STRIDES * feet:
        return steady
    level = _clear_of(gait.strides, [bout for bout in gait.bouts if bout.label != "walking"])
    straight = _clear_of(level, gait.turns)
    return straight if len(straight) >= MIN_STEADY_STRIDES * feet else level


def _clear_of(strides: Sequence[Stride], spans: Sequence[Span | Turn]) -> list[Stride]:
    """The spans are in time order and do not overlap."""
    ends_s = [span.end_s for span in spans]
    starts_s = [*(span.start_s for span in spans), np.inf]
    return [stride for stride in strides if starts_s[bisect_right(ends_s, stride.start_s)] >= stride.end_s]


def straight_passes(gait: Gait) -> list[Pass]:
    groups: list[list[Stride]] = []
    reached_s = -np.inf
    for stride in straight_strides(gait):
        if stride.start_s > reached_s + 1 / RATE_HZ:
            groups.append([])
        groups[-1].append(stride)
        reached_s = max(reached_s, stride.end_s)
    return [
        Pass(group[0].start_s, max(s.end_s for s in group), median(s.end_s - s.start_s for s in group))
        for group in groups
    ]


def pieces(track: Track, start_s: float, end_s: float) -> Iterator[tuple[Segment, slice]]:
    """The track's segments that overlap a span of time, each with its rows inside the span."""
    first = bisect_left(track.segments, start_s, key=lambda segment: segment.end_s)
    for segment in islice(track.segments, first, None):
        if segment.start_s >= end_s:
            return
        rows = rows_between(segment, start_s, end_s)
        if rows.stop > rows.start:
            yield segment, rows


def rows_between(segment: Segment, start_s: float, end_s: float) -> slice:
    first, last = (round((t - segment.start_s) * RATE_HZ) for t in (start_s, end_s))
    return slice(min(max(first, 0), segment.size), min(max(last, 0), segment.size))


def has_acceleration(track: Track) -> bool:
    return bool(track.segments) and track.segments[0].acc_mps2 is not None


def acceleration(segment: Segment) -> Array:
    if segment.acc_mps2 is None:
        raise NotApplicable("Needs acceleration, and the sensor sent only its orientation.")
    return segment.acc_mps2


def resting_mps2(acc_mps2: Array, rate_hz: float = RATE_HZ) -> Array:
    """What a leg sensor reads while its foot is flat: the mean over the quietest quarter of the time."""
    size = max(2, round(QUIET_BLOCK_S * rate_hz))
    if len(acc_mps2) < 4 * size:
        return acc_mps2.mean(axis=0)
    blocks = acc_mps2[: len(acc_mps2) // size * size].reshape(-1, size, 3)
    means = np.einsum("ijk->ik", blocks) / size
    magnitude = norm(means)
    unrest = np.einsum("ijk,ijk->i", blocks, blocks) / size - magnitude**2 + (magnitude - GRAVITY_MPS2) ** 2
    quarter = len(unrest) // 4
    return means[np.argpartition(unrest, quarter)[:quarter]].mean(axis=0)
