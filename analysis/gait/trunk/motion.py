"""The trunk's motion along the body's own axes: up, forward and left."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.gait.cycles import cycles, harmonics
from analysis.signals.filters import RATE_HZ, lowpass, moving_mean
from analysis.signals.orientation import upright
from analysis.signals.track import Segment
from analysis.signals.vectors import unit
from analysis.walk import Array

COARSE = 5  # velocities are smooth, so they are kept at every fifth sample
COARSE_HZ = RATE_HZ / COARSE
DRIFT_CUTOFF_HZ = 0.15  # under the slowest stride frequency
BEHIND_HIPS_M = 0.1


@dataclass(frozen=True, eq=False)
class Motion:
    """One segment. Accelerations, rates and `up` are on the common grid, velocities on the coarse one."""

    start_s: float
    up: Array  # in the sensor's axes
    vertical_mps2: Array
    forward_mps2: Array
    left_mps2: Array
    yaw_dps: Array | None  # positive to the left
    roll_dps: Array | None  # positive as the left hip rises
    pitch_dps: Array | None
    velocity_mps: Array  # columns up, forward and left; about the walker's mean velocity


def body_motion(segment: Segment, has_gravity: bool) -> Motion:
    seen = upright(segment, has_gravity)
    forward, left = _level_axes(seen.up, seen.vertical_mps2, seen.horizontal_mps2)
    acc = np.stack([seen.vertical_mps2, seen.horizontal_mps2 @ forward, seen.horizontal_mps2 @ left])
    roll, pitch = (None, None) if seen.gyr_dps is None else (seen.gyr_dps @ forward, seen.gyr_dps @ left)
    velocity = np.cumsum(acc - acc.mean(axis=1, keepdims=True), axis=1) / RATE_HZ
    if pitch is not None:  # tipping the pelvis forward lifts the sensor but not the body
        velocity[0] -= BEHIND_HIPS_M * np.radians(pitch)
    velocity = (velocity.T - lowpass(velocity.T, DRIFT_CUTOFF_HZ))[::COARSE]
    return Motion(
        segment.start_s, seen.up, acc[0], acc[1], acc[2], seen.heading_rate_dps, roll, pitch, velocity
    )


def stride_harmonics(motion: Motion, first: Array, last: Array) -> np.ndarray:
    """Complex amplitudes of the body's acceleration: by stride, by multiple, and up, forward and left."""
    vertical = motion.vertical_mps2
    if motion.pitch_dps is not None:
        vertical = vertical - BEHIND_HIPS_M * np.gradient(np.radians(motion.pitch_dps)) * RATE_HZ
    return harmonics(cycles(np.array([vertical, motion.forward_mps2, motion.left_mps2]).T, first, last))


def _level_axes(up: Array, vertical_mps2: Array, horizontal_mps2: Array) -> tuple[Array, Array]:
    """Forward and left, in the sensor's axes.

    The body slows down as it rises over the standing leg and speeds up as it falls, so forward is the
    direction whose acceleration opposes the vertical velocity. Sideways pushes alternate, and cancel.
    Every moment of movement counts alike, so that one deep bend does not outweigh a walk.
    """
    rise = _stepping(np.cumsum(vertical_mps2)[::COARSE] / RATE_HZ)
    rise -= moving(rise, 1.05)
    push = _stepping(coarse(horizontal_mps2).T)
    rising, pushing = moving(rise**2, 2.0), moving(np.einsum("ij,ij->j", push, push), 2.0)
    weight = 1 / np.sqrt((rising + 0.01**2) * (pushing + 0.1**2))
    mean_up = unit((rising / (rising + 0.01**2)) @ up[::COARSE])
    left = unit(np.cross(mean_up, -push @ (rise * weight)))
    return np.cross(left, mean_up), left


def _stepping(rows: Array) -> Array:
    return moving(rows, 0.15) - moving(rows, 1.05)


def moving(rows: Array, window_s: float) -> Array:
    """A centred moving mean along the last axis, on the coarse grid."""
    return ndimage.uniform_filter1d(rows, round(window_s * COARSE_HZ) | 1)


def coarse(values: Array) -> Array:
    return moving_mean(values, 1 / COARSE_HZ)[::COARSE]
