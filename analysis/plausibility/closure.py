"""Why a leg's strides do not close.

Its gyroscope is tried at other scales and lags, and in other axis orders. If one of them does far better, the
gyroscope is at fault, and not the walker or a loose strap.
"""

from itertools import permutations, product

import numpy as np

from analysis.gait.legs.leg import without_bias
from analysis.gait.legs.motion import follow
from analysis.gait.legs.path import unclosed_mps
from analysis.plausibility.doubt import Mismatch
from analysis.plausibility.human import CADENCE_SPM
from analysis.signals.filters import RATE_HZ, median, samples
from analysis.signals.fusion import Fusion, fuse
from analysis.signals.lag import OUT_OF_TIME
from analysis.signals.quality import BLOCK_S, all_blocks, spread
from analysis.signals.track import Track
from analysis.walk import Array, Site

# From this velocity left over, less proof is enough.
FAR_FROM_CLOSING_MPS: dict[Site, float] = {"foot": 1.25, "shank": 0.75}
FAR_BETTER, BETTER = 0.34, 0.6  # the share of that velocity which the other scale or order leaves
EXCERPT_S = 16.0
MIN_STRIDES = 3
HALVED = 0.62
LAGS_S, LAG_BETTER = (-0.2, -0.12, -0.06, 0.06, 0.12, 0.2), 0.28  # for a lag that the landings did not show
NUDGES = (0.77, 1.3)
SCALE_ERRORS = (0.25, 1 / 3, 0.41, 0.5, 0.6, 0.68, 0.77, 1.3, 1.47, 1.67, 2.0, 2.45, 3.0, 4.0)
AXIS_ERRORS = [
    np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)
][1:]

OTHER_AXES = "The gyroscope's axes do not match the accelerometer's, so it was left out."
OTHER_SCALE = (
    "The gyroscope turns about {error:.2g} times as far as gravity does, so it was left out. "
    "Check its range, and the sampling rate."
)
FAST_CLOCK = (
    "The leg shows {steps_spm:.0f} steps a minute, and turns too little for that. The stated sampling rate "
    "seems too high: the true one is about {error:.2g} times as much."
)
CUT_OFF = "The gyroscope's range cut off too much of each swing, so it was left out. Set a wider range."


def find_fault(track: Track, acc_mps2: Array, fusion: Fusion, unclosed: float) -> Mismatch | None:
    """`unclosed` is the velocity in m/s that a usual stride of the whole walk leaves."""
    rows = _liveliest(fusion.gyr_dps)
    acc_mps2, gyr_dps = acc_mps2[rows], fusion.gyr_dps[rows]
    motion, rests = without_bias(acc_mps2, fuse(acc_mps2, gyr_dps), track)
    if len(rests.firsts) <= MIN_STRIDES:
        return None

    def misfit(turned_dps: Array) -> float:
        return median(unclosed_mps(follow(fuse(acc_mps2, turned_dps)).velocity_mps, rests, track.site))

    as_given = min(misfit(gyr_dps), misfit(motion.gyr_dps))
    if track.site == "foot":  # a shank's figure for the whole walk has a fitted bias, which hides faults too
        as_given = min(as_given, unclosed)
    by_lag = min(misfit(np.roll(gyr_dps, round(late_s * RATE_HZ), axis=0)) for late_s in LAGS_S)
    lags = by_lag < LAG_BETTER * as_given
    if track.site == "foot" and not lags:
        nudged = min(misfit(gyr_dps * factor) for factor in NUDGES)
        if nudged > 2 * as_given:  # only a sound gyroscope is so much worse at any other scale
            return None
    by_scale = {error: misfit(gyr_dps / error) for error in SCALE_ERRORS}
    by_axes = min(misfit(gyr_dps @ turn) for turn in AXIS_ERRORS)
    error = min(by_scale, key=by_scale.__getitem__)
    if lags and 2 * by_lag < min(by_scale[error], by_axes):
        return Mismatch(OUT_OF_TIME)
    # An accelerometer's own error can pass for a little too much or too little turning, but not for half.
    halved = error < HALVED and by_scale[error] < by_axes
    enough = BETTER if halved or max(unclosed, as_given) > FAR_FROM_CLOSING_MPS[track.site] else FAR_BETTER
    if min(by_scale[error], by_axes) > enough * as_given:
        return None
    if by_axes < by_scale[error]:
        return Mismatch(OTHER_AXES)
    return _at_another_scale(track, error, steps_spm=120 * RATE_HZ / median(np.diff(rests.middles)))


def _at_another_scale(track: Track, error: float, steps_spm: float) -> Mismatch:
    """A fast clock and a narrow range also make a gyroscope turn too little."""
    if steps_spm > CADENCE_SPM[1] > steps_spm * error:
        return Mismatch(FAST_CLOCK.format(steps_spm=steps_spm, error=error), of_the_clock=True)
    if error < 1 and track.clipped_share:
        return Mismatch(CUT_OFF)
    return Mismatch(OTHER_SCALE.format(error=error), error)


def _liveliest(gyr_dps: Array) -> slice:
    lively = spread(all_blocks(gyr_dps))
    count = min(len(lively), round(EXCERPT_S / BLOCK_S))
    first = int(np.convolve(lively, np.ones(count), "valid").argmax())
    return slice(first * samples(BLOCK_S), (first + count) * samples(BLOCK_S))
