"""The body as an inverted pendulum, for sensors that cannot follow a foot's path."""

import numpy as np

from analysis.gait.cycles import typical
from analysis.walk import Array

USUAL_HEIGHT_M = 1.67  # of older adults, women and men together
LEG_SHARE = 0.53  # hip height over body height
LIMP_STEPS = 21


def excursion_m(amplitude_mps2: Array, period_s: Array) -> Array:
    """From the lowest to the highest point of an oscillation with this acceleration."""
    return 2 * amplitude_mps2 * (period_s / (2 * np.pi)) ** 2


def vaulted_m(bounce_mps2: Array, stride_s: Array, height_m: float | Array) -> Array:
    """Twice a stride the body vaults over a stiff leg, whose dip gives the chord (Zijlstra and Hof 2003)."""
    leg_m = LEG_SHARE * height_m
    dip_m = np.minimum(excursion_m(bounce_mps2, stride_s / 2), leg_m / 4)
    return 4 * np.sqrt(2 * leg_m * dip_m - dip_m**2)


def lasting_limp(uneven_share: Array) -> Array:
    """Starts, stops and turns are uneven too, but only a limp lasts."""
    return typical(uneven_share, LIMP_STEPS)
