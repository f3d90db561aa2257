"""Stride length from a model of the body.

At the height of a trouser pocket it rests on acceleration alone, so the gyroscope does not change the speed.
"""

from dataclasses import dataclass

import numpy as np

from analysis.gait.body import LEG_SHARE, lasting_limp, vaulted_m
from analysis.gait.cycles import power
from analysis.signals.filters import median
from analysis.signals.vectors import cross, dot, unit
from analysis.walk import GRAVITY_MPS2, Array

CARRIED_GAIN = 1.25  # rolling over the feet adds to the pendulum's chord (Zijlstra and Hof 2003)
MAX_STRIDE_SHARE = 1.3  # of body height
LEVEL_WEIGHT = 0.7  # of horizontal acceleration in the surge, as part of it is the knee's
# A pocket follows an unknown part of the thigh's swing. The swing counts only for a sensor that is strapped
# on or sits lower than a pocket, and only if it is not far too small for the stride.
SWING_WEIGHT = 0.5
LOW_M = (0.17, 0.27)  # below the hip
FOLLOWING_SHARE, STRAPPED_SHARE = (0.6, 0.8), (0.35, 0.5)  # of the length that the acceleration gives
OVERSWUNG_M, OVERSWUNG_SHARE = 0.22, 1.3  # a stiff knee swings as wide, but seems to sit higher
STILL_RAD = 0.05  # a smaller swing does not show where it is hinged


@dataclass(frozen=True)
class Constants:
    """Fitted by `python -m benchmarks.leave_out`."""

    surge_gain: float = 0.58  # in √s
    vault_gain: float = 1.31
    limp_loss: float = 0.2  # the share of the length that a wholly uneven bounce loses
    swing_gain: float = 0.95


FITTED = Constants()


@dataclass(frozen=True, eq=False)
class Cues:
    """One value per stride. Accelerations are amplitudes at the step frequency."""

    stride_s: Array
    bounce_mps2: Array
    level_mps2: Array  # in any horizontal direction
    uneven_share: Array  # of the bounce: what repeats once a stride, not once a step
    swing_rad: Array  # to either side; zero without a gyroscope
    below_hip_m: Array  # how far down the thigh the sensor sits


def read_cues(acc_mps2: np.ndarray, gyr_dps: np.ndarray | None, stride_s: Array) -> Cues:
    """From the harmonics of the acceleration and of the turn rate, by stride, multiple and axis."""
    up = unit(acc_mps2[:, 0].real)
    lurch, bounce = (np.abs(dot(acc_mps2[:, multiple], up)) for multiple in (1, 2))
    level = np.sqrt(np.maximum(power(acc_mps2[:, 2]) - bounce**2, 0))
    uneven = lasting_limp(lurch**2 / (lurch**2 + bounce**2 + 1e-12))
    if gyr_dps is None:
        return Cues(stride_s, bounce, level, uneven, np.zeros(len(up)), np.zeros(len(up)))
    stride_radps = 2 * np.pi / stride_s
    tilt = cross(gyr_dps[:, 1] * np.pi / 180 / (1j * stride_radps[:, None]), up)
    # What the tilting of gravity leaves of the once-a-stride acceleration grows with the way from the hip.
    swung = dot(acc_mps2[:, 1] + GRAVITY_MPS2 * tilt, tilt.conj()).real
    below_hip_m = median(swung / (stride_radps**2 * (power(tilt) + STILL_RAD**2)))
    return Cues(stride_s, bounce, level, uneven, np.sqrt(power(tilt)), np.full(len(up), below_hip_m))


def stride_lengths_m(
    cues: Cues, height_m: float | Array, constants: Constants = FITTED, *, strapped: bool = False
) -> Array:
    felt_m, by_swing = _felt_m(cues, height_m, constants), _by_swing_m(cues, height_m, constants)
    if strapped:
        weight = SWING_WEIGHT * np.interp(by_swing / felt_m, STRAPPED_SHARE, (0, 1))
    else:
        low = np.interp(cues.below_hip_m, LOW_M, (0, 1))
        weight = SWING_WEIGHT * low * np.interp(by_swing / felt_m, FOLLOWING_SHARE, (0, 1))
    return np.minimum(felt_m ** (1 - weight) * by_swing**weight, MAX_STRIDE_SHARE * height_m)


def swings_too_far(cues: Cues, height_m: float) -> bool:
    """A gyroscope that reads too high widens the swing, and makes the sensor seem to sit lower as well."""
    if cues.below_hip_m[0] < OVERSWUNG_M:
        return False
    return median(_by_swing_m(cues, height_m, FITTED) / _felt_m(cues, height_m, FITTED)) > OVERSWUNG_SHARE


def _felt_m(cues: Cues, height_m: float | Array, constants: Constants) -> Array:
    """The smaller of two estimates, since whatever else moves a phone can only add to either.

    The velocity gained and lost in a step grows as its length squared, but far down the thigh the knee adds
    its own. The dip gives the pendulum's chord, but a slow walker dips on each foot without getting far.
    """
    surge_mps2 = np.hypot(cues.bounce_mps2, LEVEL_WEIGHT * cues.level_mps2)
    by_surge = constants.surge_gain * np.sqrt(height_m * surge_mps2 * cues.stride_s)
    by_dip = constants.vault_gain * vaulted_m(cues.bounce_mps2, cues.stride_s, height_m)
    return np.minimum(by_surge, by_dip) * (1 - constants.limp_loss * cues.uneven_share) + 1e-9


def _by_swing_m(cues: Cues, height_m: float | Array, constants: Constants) -> Array:
    """The legs open like a pair of compasses, twice a stride."""
    return constants.swing_gain * 4 * LEG_SHARE * height_m * np.sin(np.minimum(cues.swing_rad, 1))


def carried_lengths_m(bounce_mps2: Array, stride_s: Array, height_m: float) -> Array:
    """An arm or a strap swings as it likes, so only the dip counts."""
    return np.minimum(CARRIED_GAIN * vaulted_m(bounce_mps2, stride_s, height_m), MAX_STRIDE_SHARE * height_m)
