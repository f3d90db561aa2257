"""The shape of a typical stride, for laying one session over another."""

from collections.abc import Sequence

import numpy as np

from analysis.result import Stride
from analysis.signals.filters import lowpass, norm
from analysis.signals.track import Track
from analysis.walk import Array, side_of

CYCLE_PCT = np.linspace(0, 100, 101)


def stride_curves(track: Track, strides: Sequence[Stride]) -> Array:
    """The size of the acceleration, which no mounting changes: a row for each steady stride of one leg."""
    steady = [stride for stride in strides if stride.steady]
    own = [stride for stride in steady if stride.side == (track.side or "left")] or _one_leg(steady)
    starts_s, ends_s = np.array([(stride.start_s, stride.end_s) for stride in own]).reshape(-1, 2).T
    curves = [np.empty((0, len(CYCLE_PCT)))]
    for segment in track.segments:
        inside = (segment.start_s <= starts_s) & (ends_s <= segment.end_s)
        if inside.any() and segment.acc_mps2 is not None:
            times_s = np.linspace(starts_s[inside], ends_s[inside], len(CYCLE_PCT), axis=1)
            curves.append(np.interp(times_s, segment.time_s, lowpass(norm(segment.acc_mps2), 12)))
    return np.vstack(curves)


def in_step_with(placement: str, curves: Array, reference: Array) -> Array:
    """With a phone, a stride may start with either foot. Each row starts with the one that matches better."""
    if side_of(placement) or placement == "lower_back":
        return curves
    half = len(CYCLE_PCT) // 2
    swapped = np.hstack([curves[:, half:], curves[:, 1 : half + 1]])
    better = np.square(swapped - reference).sum(axis=1) < np.square(curves - reference).sum(axis=1)
    return np.where(better[:, None], swapped, curves)


def _one_leg(strides: Sequence[Stride]) -> list[Stride]:
    """Where sides are unknown, strides that follow one another belong to one leg."""
    chain: list[Stride] = []
    for stride in strides:
        if not chain or stride.start_s >= chain[-1].end_s - 0.05:
            chain.append(stride)
    return chain
