"""Steps from the swing of a thigh, for a sensor with a gyroscope.

Every sweep of the thigh ends in a contact: a forward one in its own foot's, a backward one in the other
foot's. That holds for first and closing steps, and for walking too slow or soft to bounce.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.gait.phone.motion import Motion
from analysis.gait.phone.pace import Pace
from analysis.gait.phone.steps import Steps
from analysis.signals.filters import RATE_HZ, correlation, lowpass, norm, peak_offset, runs
from analysis.signals.rhythm import local_mean
from analysis.walk import Array

MIN_SWEEP_DEG = 2.5
MIN_SHARE = 0.25  # of the usual sweep; the knee's give after landing moves the thigh less than this
STEP_SHARE = 0.6  # a smaller one with no rhythm shifts the weight, unless it opens or closes a walk
STILL_SHARE = 0.05  # of the root mean square rate
IMPACT_WINDOW = (-0.05, 0.25)  # strides from the end of a forward sweep
IMPACT_DELAY_S = 0.04  # from the contact to the height of the shock at the thigh
SURE_OF_FORWARD = 0.3


@dataclass(frozen=True, eq=False)
class Swing:
    """One value per sample."""

    rate_dps: Array  # positive while the thigh moves forwards
    angle_deg: Array  # its integral, which drifts
    shock: Array  # how sharply the acceleration changes
    sure_of_forward: bool


def find_swing(motion: Motion, pace: Pace) -> Swing | None:
    regular = pace.regularity > 0
    if motion.tilt_rate_dps is None or not regular.any():
        return None
    # A loose phone also rocks at every step, about another axis. A mean over one step removes that.
    rates = np.column_stack([local_mean(rate, pace.stride_s / 2) for rate in motion.tilt_rate_dps.T])[regular]
    axis = np.linalg.eigh(rates.T @ rates)[1][:, -1]
    rate = motion.tilt_rate_dps @ axis
    angle = np.cumsum(rate) / RATE_HZ
    shock = lowpass(norm(np.gradient(lowpass(motion.acc_mps2, 15.0), axis=0)), 6.0)
    # Two signs of forwards: swing is quicker than stance, and the leg's own landing is the harder one.
    about_mean = angle - local_mean(angle, pace.stride_s)
    quicker = correlation(rate[regular], rate[regular] ** 2)
    harder = correlation(about_mean[regular], shock[regular])
    sign = 1 if quicker + harder >= 0 else -1
    return Swing(sign * rate, sign * angle, shock, abs(quicker + harder) > SURE_OF_FORWARD)


def swing_steps(swing: Swing, pace: Pace) -> Steps:
    ends, sweeps_deg = _sweeps(swing, pace)
    own = sweeps_deg > 0
    index = ends.astype(float)
    index[own] = _impacts(swing.shock, ends[own], pace.stride_s[ends[own]])
    steps = Steps(index, np.abs(sweeps_deg), own, swing.sure_of_forward)
    return steps.take(index > np.maximum.accumulate(np.r_[-1, index[:-1]]))


def _sweeps(swing: Swing, pace: Pace) -> tuple[np.ndarray, Array]:
    """The last sample and the signed size of each sweep, across any hesitation within it."""
    rate = local_mean(swing.rate_dps, pace.stride_s / 8)
    still_dps = STILL_SHARE * np.sqrt(np.mean(rate[pace.regularity > 0] ** 2))
    moves = np.vstack([runs(rate > still_dps), runs(rate < -still_dps)])
    first, last = moves[np.argsort(moves[:, 0])].T
    last -= 1
    moved_deg = swing.angle_deg[last] - swing.angle_deg[first]
    regular = np.abs(moved_deg[pace.regularity[last] > 0])
    if not regular.any():
        return last[:0], moved_deg[:0]
    usual_deg = regular @ regular / regular.sum()  # weighted by size, so that wobbles do not count
    large = np.abs(moved_deg) > max(MIN_SWEEP_DEG, MIN_SHARE * usual_deg)
    first, last, forward = first[large], last[large], moved_deg[large] > 0
    paused = first[1:] - last[:-1] > pace.stride_s[first[1:]] * RATE_HZ / 2
    parted = (forward[1:] != forward[:-1]) | paused
    first, last = first[np.r_[True, parted][: len(first)]], last[np.r_[parted, True][: len(last)]]
    sweeps_deg = swing.angle_deg[last] - swing.angle_deg[first]
    stepping = (np.abs(sweeps_deg) > STEP_SHARE * usual_deg) | (pace.regularity[last] > 0)
    kept = ndimage.maximum_filter1d(stepping, 3, mode="constant") & (last < len(rate) - 1)
    return last[kept], sweeps_deg[kept]


def _impacts(shock: Array, ends: np.ndarray, stride_s: Array) -> Array:
    """The thigh stops a little before its foot lands, so the landing is timed by its shock."""
    early, late = (np.rint(share * stride_s * RATE_HZ).astype(int) for share in IMPACT_WINDOW)
    offsets = np.arange((late - early).max(initial=1))
    rows = np.clip((ends + early)[:, None] + np.minimum(offsets, (late - early)[:, None]), 0, len(shock) - 1)
    peaks = rows[np.arange(len(rows)), shock[rows].argmax(axis=1)]
    return (peaks + peak_offset(shock, peaks) - IMPACT_DELAY_S * RATE_HZ).clip(0)
