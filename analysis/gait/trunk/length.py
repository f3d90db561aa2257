"""Stride length from an inverted pendulum: the body vaults over a stiff leg once a step."""

from dataclasses import dataclass

import numpy as np

from analysis.gait.body import LEG_SHARE, lasting_limp, vaulted_m
from analysis.gait.cycles import power
from analysis.gait.trunk.motion import Motion
from analysis.signals.filters import RATE_HZ
from analysis.walk import GRAVITY_MPS2, Array


@dataclass(frozen=True)
class Constants:
    """Fitted by `python -m benchmarks.leave_out`."""

    gain: float = 1.37  # the pendulum leaves out the ground covered on two feet
    surge_weight: float = 0.08
    limp_loss: float = 0.51  # the share of the length that wholly uneven motion loses


FITTED = Constants()


@dataclass(frozen=True, eq=False)
class Cues:
    """One value per stride. Accelerations are amplitudes at the step frequency."""

    stride_s: Array
    bounce_mps2: Array
    surge_mps2: Array
    uneven_share: Array  # of the motion: what repeats once or three times a stride, not once a step


def read_cues(harmonics: np.ndarray, stride_s: Array) -> Cues:
    """From `stride_harmonics`."""
    once, twice, thrice = power(harmonics[:, 1:4, :2]).T
    bounce_mps2, surge_mps2 = np.abs(harmonics[:, 2, :2]).T
    uneven = (once + thrice) / (once + twice + thrice + 1e-12)
    return Cues(stride_s, bounce_mps2, surge_mps2, lasting_limp(uneven))


def stride_lengths_m(cues: Cues, height_m: float | Array, constants: Constants = FITTED) -> Array:
    """A longer step makes the pendulum both dip further and brake harder; the two estimates err differently.

    Hitching a hip or lurching covers no ground, but is so abrupt that part of it shows at the step
    frequency. So an uneven stride is shorter than its bounce says.
    """
    from_dip = vaulted_m(cues.bounce_mps2, cues.stride_s, height_m)
    # Forward acceleration is g x / leg, a sawtooth whose first harmonic is g step / (pi leg).
    from_surge = 2 * np.pi * LEG_SHARE * height_m * cues.surge_mps2 / GRAVITY_MPS2
    blend = from_dip ** (1 - constants.surge_weight) * from_surge**constants.surge_weight
    return constants.gain * blend * (1 - constants.limp_loss * cues.uneven_share)


def chord_share(motion: Motion, first: np.ndarray, last: np.ndarray) -> Array:
    """Part of a turning stride goes into the pivot; its chord is what is left."""
    if motion.yaw_dps is None:
        return np.ones(len(first))
    heading_deg = np.cumsum(motion.yaw_dps) / RATE_HZ
    return np.sinc(np.minimum(np.abs(heading_deg[last] - heading_deg[first]), 180) / 360)
