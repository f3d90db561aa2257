"""Which way is up, and how the sensor turns about it, in any mounting."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.filters import RATE_HZ, bandpass, lowpass
from analysis.signals.track import Segment
from analysis.signals.vectors import dot, unit
from analysis.walk import Array

TILT_CUTOFF_NO_GYRO_HZ = 0.3  # with no gyroscope, changes of posture must get through the filter


@dataclass(frozen=True, eq=False)
class Upright:
    """A segment seen against the vertical, one row per sample."""

    up: Array  # unit vectors in the sensor's axes
    vertical_mps2: Array  # positive upwards, without gravity
    horizontal_mps2: Array  # what is left of the acceleration, in the sensor's axes
    gyr_dps: Array | None  # without bias
    heading_rate_dps: Array | None  # positive to the left

    @property
    def heading_deg(self) -> Array | None:
        """Unwrapped, and zero at the start."""
        return None if self.heading_rate_dps is None else np.cumsum(self.heading_rate_dps) / RATE_HZ


def upright(segment: Segment, has_gravity: bool) -> Upright:
    """Split a segment's motion into vertical and horizontal. The segment must have acceleration.

    With a gyroscope the tilt follows every swing of the sensor; without one, only the posture.
    Without gravity, up is a guess that holds only for walking with a sensor fixed to the body.
    """
    acc = segment.acc_mps2
    if acc is None:
        raise ValueError("The vertical cannot be found without acceleration.")
    fusion = segment.fusion
    if not has_gravity:
        up = np.broadcast_to(_bounce_axis(acc), acc.shape)
    elif fusion is None:
        up = unit(lowpass(acc, TILT_CUTOFF_NO_GYRO_HZ))
    else:
        up = fusion.up
    along = dot(acc, up)
    gyr = None if fusion is None else fusion.gyr_dps
    heading_rate = None if gyr is None else dot(gyr, up)
    # The mean stands in for gravity, which takes out the accelerometer's scale error too.
    return Upright(up, along - along.mean(), acc - along[:, None] * up, gyr, heading_rate)


def _bounce_axis(acc_mps2: Array) -> Array:
    """The axis that moves most at step frequencies, pointing the way of the sharper peaks (the impacts)."""
    stepping = bandpass(acc_mps2, 1.2, 3.0)
    axis = np.linalg.eigh(stepping.T @ stepping)[1][:, -1]
    along = acc_mps2 @ axis
    return axis if np.mean((along - along.mean()) ** 3) >= 0 else -axis
