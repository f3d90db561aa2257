"""Samples that were stamped on delivery, or by a coarse clock, and so come in bursts.

The sensor itself sampled evenly. Its clock is the smooth line through the bursts' stamps against their rows.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.walk import Array

CLOSE_SHARE = 0.3  # of the mean step: stamps this close belong to one burst
MIN_BUNCHED = 0.25  # of the samples
MAX_BURST_S = 3.0
CATCH_UP_S = 2.0  # a late delivery is made up for within this; a lost one never is
SMOOTHING_S = 4.0
CHANGED_RATE = 1.3
MIN_LOSS_S = 0.1

SPREAD = "The time stamps come in bursts. The samples were spaced evenly between them."


def evenly_spaced(time_s: Array) -> Array | None:
    """Rising times for stamps that are in order; None unless they come in bursts."""
    steps_s = np.diff(time_s)
    usual_s = steps_s[steps_s < MAX_BURST_S]
    if len(usual_s) < 20 or not (mean_s := usual_s.mean()):
        return None
    close = steps_s < CLOSE_SHARE * mean_s
    if close.mean() < MIN_BUNCHED:
        return None
    lasts = np.append(np.flatnonzero(~close), len(time_s) - 1)  # the last row of each burst
    if len(lasts) < 4 or not _are_bursts(time_s, lasts):
        return None
    stamps_s = time_s[lasts]
    sampling_s = _sampling_steps_s(stamps_s, lasts)
    edges = [0, *_after_losses(stamps_s, lasts, sampling_s), len(lasts)]
    firsts = np.append(0, lasts[:-1] + 1)
    pieces = [
        _along_line(np.arange(firsts[a], lasts[b - 1] + 1), lasts[a:b], stamps_s[a:b], sampling_s[a:b])
        for a, b in pairwise(edges)
    ]
    # Where two pieces overlap by a little, the later one gives way.
    least_s = np.arange(len(time_s)) * sampling_s.min() / 10
    return np.maximum.accumulate(np.concatenate(pieces) - least_s) + least_s


def _are_bursts(time_s: Array, lasts: np.ndarray) -> bool:
    """Even samples between gaps, or beside a slow stretch, are bunched too, but fill their own time."""
    firsts = np.append(0, lasts[:-1] + 1)
    filled_s = (time_s[lasts] - time_s[firsts])[1:]
    brief = filled_s <= 0.5 * np.diff(time_s[lasts])
    brief &= filled_s <= np.maximum(0.002 * (lasts - firsts)[1:], 0.01)
    return bool(np.diff(lasts)[brief].sum() > len(time_s) / 2)


def _sampling_steps_s(stamps_s: Array, lasts: np.ndarray) -> Array:
    """The sensor's own step in each burst. Medians over several bursts let lateness and losses drop out."""
    burst_s = float(np.median(np.diff(stamps_s)))
    reach = min(int(0.5 / burst_s) + 2, 20, len(lasts) // 3)
    steps_s = (stamps_s[reach:] - stamps_s[:-reach]) / (lasts[reach:] - lasts[:-reach])
    half = min(int(np.clip(round(SMOOTHING_S / 2 / burst_s), 5, 50)), len(steps_s) - 1)
    near_s = np.median(sliding_window_view(np.pad(steps_s, half, "reflect"), 2 * half + 1), axis=1)
    changed = np.abs(np.log(near_s / np.quantile(near_s, 0.3, method="lower"))) > np.log(CHANGED_RATE)
    usual_s = np.median(steps_s[~changed])
    return np.pad(np.where(changed, near_s, usual_s), ((reach + 1) // 2, reach // 2), "edge")


def _after_losses(stamps_s: Array, lasts: np.ndarray, sampling_s: Array) -> list[int]:
    """The bursts from which on even the promptest delivery is later than it was before."""
    late_s = stamps_s - np.cumsum(np.diff(lasts, prepend=-1) * sampling_s)
    burst_s = float(np.median(np.diff(stamps_s)))
    size = int(np.clip(round(CATCH_UP_S / burst_s), 3, 100))
    promptest_s = sliding_window_view(np.pad(late_s, size - 1, "edge"), size).min(axis=1)
    behind_s, ahead_s = promptest_s[: len(late_s)], promptest_s[size - 1 :]
    least_s = max(MIN_LOSS_S, 0.6 * burst_s)
    lost = (ahead_s[1:] - behind_s[:-1] > least_s) & (np.diff(late_s) > least_s / 2)
    # The last burst of a coarse clock is cut short, which makes it look late.
    lost[-1] = late_s[-1] - late_s[-2] > burst_s + least_s
    return (np.flatnonzero(lost) + 1).tolist()


def _along_line(rows: np.ndarray, lasts: np.ndarray, stamps_s: Array, sampling_s: Array) -> Array:
    """The rows' times: those that the sensor's steps give, and the slow part of the bursts' lateness."""
    own_s = np.cumsum(np.repeat(sampling_s, np.diff(lasts, prepend=rows[0] - 1)))
    ends_s = own_s[lasts - rows[0]]
    if len(lasts) > 2:
        ends_s, stamps_s = ends_s[:-1], stamps_s[:-1]
    size = int(np.clip(round(SMOOTHING_S * len(ends_s) / own_s[-1]), 10, 200))
    size = min(size, (len(ends_s) + 1) // 2)
    window = np.full(size, 1 / size)
    late_s = np.convolve(stamps_s - stamps_s[0] - ends_s, window, "valid")
    knots_s = np.convolve(ends_s, window, "valid")
    # Beyond the first and last knot, the sensor's clock drifts as it does between them.
    span_s = knots_s[-1] - knots_s[0]
    drift = (late_s[-1] - late_s[0]) / span_s if span_s > SMOOTHING_S / 2 else 0.0
    return stamps_s[0] + own_s * (1 + drift) + np.interp(own_s, knots_s, late_s - drift * knots_s)
