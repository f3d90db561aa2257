"""Steps grouped into bouts of walking, stairs and running."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import ndimage

from analysis.gait.legs.pieces import Mask
from analysis.gait.legs.steps import Steps
from analysis.result import Span
from analysis.signals.filters import lasting, runs
from analysis.signals.vectors import dot, unit
from analysis.walk import Array

PAUSE_S = (2.5, 9.0)  # the shortest and longest wait for a step that can end a bout
PAUSE_STEPS = 2.5
MIN_ONWARD = 2  # steps that carry on from the one before; a foot moved to and fro has none
ONWARD_COSINE = 0.5
ONWARD_RHYTHM = 0.2  # change of stride time
ONWARD_SHARE = 0.25
STAIR_RISE_M = 0.12  # for each stride: less than one riser
STAIR_SLOPE = 0.25  # steeper than any ramp, shallower than any stair
RISE_DRIFT_MPS2 = 0.05  # the integrated rise errs with the square of the swing's time
RUN_STRIDE_S = 0.95
RUN_SWING_SHARE = 0.53  # over a half, there are moments with neither foot on the ground
RUN_STRIDE_ALONE_S = 0.76  # where swing is unknown: few people walk at 158 steps a minute
LABELS = ("walking", "stairs", "running")


def stride_times_s(steps: Steps) -> Array:
    """For each step, the time since this foot last landed; NaN across a gap in the signal."""
    times_s = np.full(len(steps), np.nan)
    unbroken = steps.segment_s[1:] == steps.segment_s[:-1]
    np.subtract(steps.land_s[1:], steps.land_s[:-1], out=times_s[1:], where=unbroken)
    return times_s


def find_bouts(legs: Sequence[Steps]) -> list[Span]:
    """Each bout runs from its first landing to its last. Steps outside every bout are fidgeting."""
    land_s = np.concatenate([leg.land_s for leg in legs])
    order = np.argsort(land_s)
    land_s = land_s[order]
    if len(land_s) < 3:
        return []
    onward = np.concatenate([_onward(leg) for leg in legs])[order]
    kinds = np.concatenate([_kinds(leg) for leg in legs])[order]
    # Two steps span a stride however uneven the limp, or the two sensors' clocks, make them.
    span = len(legs)
    step_s = ndimage.median_filter(land_s[span:] - land_s[:-span], 9, mode="mirror") / span
    patience_s = np.clip(PAUSE_STEPS * np.append(step_s, step_s[-1:].repeat(span - 1)), *PAUSE_S)
    linked = np.diff(land_s) < patience_s
    bouts = []
    for first, last in runs(linked).tolist():
        carried_on = np.count_nonzero(onward[first + 1 : last + 1])
        if carried_on >= max(MIN_ONWARD, ONWARD_SHARE * (last - first)):
            bouts += _split(land_s[first : last + 1], kinds[first : last + 1], span)
    return bouts


def _onward(steps: Steps) -> Mask:
    """Steps that carry on from the one before: in its direction or, where that is unknown, in its rhythm."""
    way, stride_s = unit(steps.travel_m), stride_times_s(steps)
    before = np.arange(len(steps)) - 1
    same_way = dot(way, way[before]) > ONWARD_COSINE
    in_rhythm = np.abs(np.log(stride_s / stride_s[before])) < ONWARD_RHYTHM
    return np.where(np.isnan(way[:, 0]), in_rhythm, same_way) & np.isfinite(stride_s) & ~steps.slight


def _kinds(steps: Steps) -> np.ndarray:
    """Each step's index in LABELS."""
    stride_s = stride_times_s(steps)
    swing_share = (steps.land_s - steps.lift_s) / stride_s
    quick = np.where(np.isnan(steps.lift_s), stride_s < RUN_STRIDE_ALONE_S, swing_share > RUN_SWING_SHARE)
    running = lasting(quick & (stride_s < RUN_STRIDE_S) & ~(steps.length_m < 1), 3)
    doubt_m = RISE_DRIFT_MPS2 * (steps.land_s - steps.lift_s) ** 2
    steep = np.abs(steps.rise_m) - doubt_m > np.maximum(STAIR_RISE_M, STAIR_SLOPE * steps.length_m)
    stairs = lasting(steep & (steps.rise_m > 0), 3) | lasting(steep & (steps.rise_m < 0), 3)
    return np.where(stairs, 1, np.where(running, 2, 0))


def _split(land_s: Array, kinds: np.ndarray, legs: int) -> list[Span]:
    """Cut a run of steps where its kind changes. A few level steps at its edge or on a landing join it."""
    kinds = kinds.copy()
    if kinds.any():
        for first, end in runs(kinds == 0).tolist():
            beside = kinds[first - 1] if first else kinds[end]
            if end - first <= (legs if LABELS[beside] == "stairs" else 3 * legs):
                kinds[first:end] = beside
    edges = [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(kinds)]
    return [Span(LABELS[kinds[a]], float(land_s[a]), float(land_s[b - 1])) for a, b in pairwise(edges)]
