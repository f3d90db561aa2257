"""A leg sensor's motion in a frame that does not turn with it."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.filters import RATE_HZ, norm
from analysis.signals.fusion import Fusion
from analysis.walk import Array


@dataclass(frozen=True, eq=False)
class Motion:
    """One row per sample, in the fusion's fixed frame."""

    gyr_dps: Array  # in the sensor's axes, without bias
    attitude: Array  # quaternions from the sensor's axes to the fixed frame
    force_mps2: Array  # what the accelerometer reads, in the fixed frame
    velocity_mps: Array  # the integral of that, so it includes gravity's
    jolt_mps2: Array  # how much that reading changed since the sample before


def follow(fusion: Fusion) -> Motion:
    force_mps2 = fusion.force_mps2
    velocity_mps = (np.cumsum(force_mps2, axis=0) - force_mps2 / 2) / RATE_HZ
    jolt_mps2 = norm(np.diff(force_mps2, axis=0, prepend=force_mps2[:1]))
    return Motion(fusion.gyr_dps, fusion.attitude, force_mps2, velocity_mps, jolt_mps2)
