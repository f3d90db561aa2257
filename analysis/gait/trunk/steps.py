"""Initial contacts and their sides."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.gait.trunk.motion import COARSE, COARSE_HZ, Motion, coarse
from analysis.gait.trunk.sequence import best_sequence
from analysis.signals.filters import RATE_HZ, moving_mean, norm, samples
from analysis.signals.rhythm import local_mean
from analysis.walk import Array

LOADING_S = 0.07  # the width of the filter that finds a leg taking the weight
IMPACT_S = 0.02  # and of the one that times the impact within it
IMPACT_DELAY_S = 0.02  # from heel to back
MIN_RISE_MPS2 = 0.08
STEP_COST = 0.6  # of the usual loading; a fainter landing needs surge or sway to speak for it
FIDGET_SHARE, MEMORY_S = 0.25, 10.0  # beside firm steps, much fainter movement is no step
JOLT_WEIGHT = 1.5
SURGE_WEIGHT, SIDE_WEIGHT = 0.3, 0.5
ROLL_WEIGHT, YAW_WEIGHT = 0.2, 0.25  # against sway, which is the surest sign of the side


@dataclass(frozen=True, eq=False)
class Steps:
    """One entry per initial contact."""

    index: np.ndarray  # on the common grid
    is_left: np.ndarray
    impact_mps2: Array
    lean: Array  # how clearly the body moved towards this side; about 1 in steady walking

    def __getitem__(self, rows: slice | np.ndarray) -> "Steps":
        return Steps(self.index[rows], self.is_left[rows], self.impact_mps2[rows], self.lean[rows])

    def __len__(self) -> int:
        return len(self.index)


def find_steps(motion: Motion, stride_s: Array) -> Steps:
    """A landing leg pushes the trunk up and back: a step is a rise in upward minus forward acceleration.

    A slow walker loads the leg so gradually that the jolt of the foot meeting the ground shows it better.
    """
    load = motion.vertical_mps2 - motion.forward_mps2
    rise = ndimage.gaussian_filter1d(load, samples(LOADING_S), order=1, truncate=3) * samples(LOADING_S)
    rise += JOLT_WEIGHT * _jolt_mps2(motion)
    inner = rise[1:-1]
    index = 1 + np.flatnonzero((inner > rise[:-2]) & (inner >= rise[2:]) & (inner > MIN_RISE_MPS2))
    at = index // COARSE
    usual = 2.5 * np.sqrt(np.abs(local_mean(np.maximum(rise[::COARSE], 0) ** 2, 1.5 * stride_s, COARSE_HZ)))
    usual = np.maximum(usual, FIDGET_SHARE * ndimage.maximum_filter1d(usual, round(MEMORY_S * COARSE_HZ)))
    strength = np.minimum(rise[index] / (usual[at] + 0.1), 1.2) ** 0.7
    surge = _swing(motion.velocity_mps[:, 1], stride_s / 2, 0.02)[at]
    leftward = _leftward(motion, stride_s, at)
    gain = strength + SURGE_WEIGHT * surge - STEP_COST
    rows, is_left = best_sequence(index / RATE_HZ, gain, SIDE_WEIGHT * leftward, stride_s[at])
    lean = np.where(is_left, 1, -1) * leftward[rows]
    return Steps(_sharpen(load, index[rows]), is_left, rise[index[rows]], lean)


def _jolt_mps2(motion: Motion) -> Array:
    """How much more the trunk rings than just before and after."""
    acc = np.column_stack([motion.vertical_mps2, motion.forward_mps2, motion.left_mps2])
    ringing = moving_mean(moving_mean(norm(acc - moving_mean(acc, 0.07)), 0.11), 0.11)
    return ringing - moving_mean(ringing, 0.6)


def _leftward(motion: Motion, stride_s: Array, at: np.ndarray) -> Array:
    """As the left foot lands, the body moves to the left, and the left hip leads and begins to rise."""
    leftward = _swing(motion.velocity_mps[:, 2], stride_s, 0.02)[at]
    if motion.roll_dps is None or motion.yaw_dps is None:
        return leftward
    roll = _swing(coarse(motion.roll_dps), stride_s, 2)
    reach = np.round(stride_s[at] * COARSE_HZ / 8).astype(int)
    rising = roll.take(at + reach, mode="clip") - roll.take(at - reach, mode="clip")
    return leftward + ROLL_WEIGHT * rising - YAW_WEIGHT * _swing(coarse(motion.yaw_dps), stride_s, 3)[at]


def _swing(values: Array, period_s: Array, floor: float) -> Array:
    """The oscillation with this period, on the coarse grid, scaled to ±1 unless it is as small as `floor`."""
    wave = local_mean(values, period_s / 4, COARSE_HZ) - local_mean(values, period_s, COARSE_HZ)
    return wave / np.sqrt(2 * local_mean(wave**2, 2 * period_s, COARSE_HZ) + floor**2)


def _sharpen(load_mps2: Array, index: np.ndarray) -> np.ndarray:
    """Move each landing to the steepest moment of its loading."""
    jerk = ndimage.gaussian_filter1d(load_mps2, samples(IMPACT_S), order=1)
    reach = samples(LOADING_S) + 1
    near = np.clip(index[:, None] + np.arange(-reach, reach + 1), 0, len(jerk) - 1)
    return np.maximum(near[np.arange(len(index)), jerk[near].argmax(axis=1)] - samples(IMPACT_DELAY_S), 0)
