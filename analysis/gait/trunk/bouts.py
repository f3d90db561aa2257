"""Which runs of steps are gait, and which are other movement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from analysis.gait.trunk.motion import COARSE, Motion, coarse, stride_harmonics
from analysis.gait.trunk.period import stride_times_s
from analysis.gait.trunk.steps import Steps, find_steps
from analysis.signals.filters import RATE_HZ, runs
from analysis.signals.vectors import dot
from analysis.walk import Array

MIN_STEPS = 4
MAX_PAUSE_S = 2.5
MIN_REPEAT = 0.45
MIN_VAULT = 0.5
FIRM_MPS2 = 0.3
MAX_BEND_DEG = 12.0  # within a stride; more is rising, sitting or lying down
REACH_STEPS = 8  # starts, turns and stops this close to certain walking belong to it
FIRST_SHARE, LAST_SHARE = 0.25, 0.2  # of the neighbouring steps' impact
MAX_STRIDE_RATIO = 1.8  # to the stride time around it; a longer one holds a pause or a missed step


@dataclass(frozen=True, eq=False)
class Bout:
    """Steps without a pause. A stride lasts from each contact to the next but one."""

    motion: Motion
    steps: Steps
    usual_stride_s: Array  # the rhythm around each contact

    @property
    def stride_s(self) -> Array:
        return (self.steps.index[2:] - self.steps.index[:-2]) / RATE_HZ

    @property
    def whole(self) -> np.ndarray:
        """The contacts that are followed, without a pause, by the other foot's and then their own."""
        alternates = self.steps.is_left[1:] != self.steps.is_left[:-1]
        unbroken = self.stride_s < MAX_STRIDE_RATIO * self.usual_stride_s[1:-1]
        return alternates[1:] & alternates[:-1] & unbroken

    @cached_property
    def harmonics(self) -> np.ndarray:
        return stride_harmonics(self.motion, self.steps.index[:-2], self.steps.index[2:])


def find_bouts(motion: Motion) -> list[Bout]:
    """In time order.

    Gait is certain where the motion repeats from stride to stride, or, in a bout too short for that,
    where three steps in a row vault like a pendulum.
    """
    stride_s, repeats = stride_times_s(motion)
    steps = find_steps(motion, stride_s)
    at = steps.index // COARSE
    firm = (steps.impact_mps2 > FIRM_MPS2) & (steps.lean > 0)
    certain = (repeats[at] > MIN_REPEAT) | (firm & (_vaulting(motion)[at] > MIN_VAULT))
    certain |= (stride_s[at] > 2.2) & (repeats[at] > 0.3) & (steps.lean > 0.6)
    certain &= bend_deg(motion, steps) < MAX_BEND_DEG
    joined = np.diff(steps.index) / RATE_HZ <= np.maximum(MAX_PAUSE_S, stride_s[at[1:]])
    chains = [slice(first, last + 1) for first, last in runs(joined).tolist()]
    cores = [_in_a_row(certain[rows], MIN_STEPS) for rows in chains]
    if not any(core.any() for core in cores):
        return []
    found = []
    for rows, core in zip(chains, cores, strict=True):
        core |= _in_a_row(firm[rows], 3)
        moving = ndimage.maximum_filter1d(core, 2 * REACH_STEPS + 1, mode="constant")
        found += [_trim(steps[rows][first:end]) for first, end in runs(moving).tolist()]
    return [Bout(motion, own, stride_s[own.index // COARSE]) for own in found if len(own) >= MIN_STEPS]


def bend_deg(motion: Motion, steps: Steps) -> Array:
    """For each contact, how far the trunk tilts between the contacts before and after it."""
    up = motion.up[steps.index]
    rows = np.arange(len(up))
    before, after = (up.take(rows + shift, axis=0, mode="clip") for shift in (-1, 1))
    return np.degrees(np.arccos(dot(before, after).clip(-1, 1)))


def _in_a_row(flags: np.ndarray, count: int) -> np.ndarray:
    return ndimage.minimum_filter1d(flags, count, mode="constant")


def _trim(steps: Steps) -> Steps:
    """Shifting the weight before the first step and settling after the last look like faint landings."""
    impacts = steps.impact_mps2
    first = np.argmax(impacts >= FIRST_SHARE * np.median(impacts[:8]))
    last = len(steps) - np.argmax(impacts[::-1] >= LAST_SHARE * np.median(impacts[-8:]))
    # The trailing foot closes up gently, but on the beat.
    if 1 < last < len(steps) and steps.is_left[last] != steps.is_left[last - 1] and steps.lean[last] > 0:
        before, closing = np.diff(steps.index[last - 2 : last + 1])
        last += closing < 1.5 * before
    return steps[first:last]


def _vaulting(motion: Motion) -> Array:
    """The local correlation between rising and slowing down, which is how a pendulum trades its energy."""
    pair = np.stack([motion.velocity_mps[:, 0], -coarse(motion.forward_mps2)])
    rise, brake = ndimage.uniform_filter1d(pair, 3) - ndimage.uniform_filter1d(pair, 13)
    both, rises, brakes = ndimage.uniform_filter1d(np.stack([rise * brake, rise**2, brake**2]), 25)
    return both / np.sqrt(np.abs(rises * brakes) + 1e-9)
