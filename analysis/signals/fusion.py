"""Sensor fusion: how a sensor with a gyroscope turns, and which way is up.

The gyroscope holds a frame still, and gravity is the slow part of the acceleration in it, as in VQF
(Laidig and Seel 2023).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from vqf import BasicVQF

from analysis.signals.filters import RATE_HZ, lowpass
from analysis.signals.vectors import product, rotate, unit, unrotate
from analysis.walk import Array

TILT_CUTOFF_HZ = 0.15  # below the slowest stride, so that the body's own acceleration averages out
LEVEL_EVERY = 10  # samples; the fixed frame drifts slowly


@dataclass(frozen=True, eq=False)
class Fusion:
    """One row per sample. The fixed frame is the sensor's own at the first: not level, and drifting slowly.

    `up` and `level` hold only for acceleration with gravity.
    """

    gyr_dps: Array  # in the sensor's axes, without bias
    attitude: Array  # quaternions from the sensor's axes to the fixed frame
    force_mps2: Array  # what the accelerometer reads, in the fixed frame

    @cached_property
    def up(self) -> Array:
        """Unit vectors in the sensor's axes. The filter has zero phase, so leftover bias causes no lag."""
        return unit(unrotate(self.attitude, lowpass(self.force_mps2, TILT_CUTOFF_HZ)))

    @cached_property
    def level(self) -> Array:
        """Quaternions from the sensor's axes to a world whose z points up.

        Angles are counted from standing, which setting off would tilt by a degree if the filter looked ahead.
        """
        step_s = LEVEL_EVERY / RATE_HZ
        rows = np.arange(len(self.attitude))
        # VQF reads only the direction, so each block's sum stands for its mean.
        force_mps2 = np.ascontiguousarray(np.add.reduceat(self.force_mps2, rows[::LEVEL_EVERY]))
        tips = BasicVQF(step_s).updateBatch(np.zeros(force_mps2.shape), force_mps2)["quat6D"]
        tip = np.array([np.interp(rows, rows[::LEVEL_EVERY], part) for part in tips.T]).T
        return product(tip, self.attitude)


def fuse(acc_mps2: Array, gyr_dps: Array) -> Fusion:
    """`gyr_dps` is taken to be free of bias."""
    # The mean of two neighbouring rates turns the frame from one sample's instant to the next's.
    between = np.radians(np.concatenate([gyr_dps[:1], (gyr_dps[1:] + gyr_dps[:-1]) / 2]), order="C")
    # VQF skips accelerometer samples that are zero, which leaves plain strapdown integration.
    attitude = BasicVQF(1 / RATE_HZ).updateBatch(between, np.zeros(between.shape))["quat6D"]
    attitude = np.asfortranarray(attitude)  # numpy is several times faster along columns this long
    return Fusion(gyr_dps, attitude, rotate(attitude, acc_mps2))
