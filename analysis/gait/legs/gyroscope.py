"""The gyroscope's bias as a shank's strides show it."""

import numpy as np

from analysis.gait.legs.motion import Motion
from analysis.gait.legs.pieces import Indices
from analysis.signals.filters import RATE_HZ, samples
from analysis.signals.vectors import cross, rotate, unit
from analysis.walk import Array

TILT_EVERY_S = 0.1
PRIOR_S2 = 2.0  # the weight of no bias: about two strides' evidence
MAX_STRIDE_S = 6.0


def tilt_bias_dps(motion: Motion, rests: Indices) -> Array:
    """The bias that is left, from how gravity wanders through the fixed frame from stride to stride.

    A slow walker's shank turns so evenly in stance that it passes for standing. Gravity shows the difference.
    """
    up = unit(np.diff(motion.velocity_mps[rests], axis=0))
    if len(up) < 3:
        return np.zeros(3)
    every = samples(TILT_EVERY_S)
    attitude = motion.attitude[::every]
    middles = (rests[1:] + rests[:-1]) // (2 * every)
    # A bias about each of the sensor's axes turns the frame by that axis's integral.
    turned_s = (np.cumsum(rotate(attitude, axis), axis=0)[middles] * TILT_EVERY_S for axis in np.eye(3))
    slopes = np.stack([cross(np.diff(turned, axis=0), up[1:]) for turned in turned_s], axis=2)
    slopes = slopes[usable := rests[2:] - rests[:-2] < 2 * MAX_STRIDE_S * RATE_HZ].reshape(-1, 3)
    wander = np.diff(up, axis=0)[usable].ravel()
    return np.degrees(np.linalg.solve(slopes.T @ slopes + PRIOR_S2 * np.eye(3), slopes.T @ wander))
