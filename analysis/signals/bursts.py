"""Samples that were stamped on delivery, or by a coarse clock, and so come in bursts.

The sensor itself sampled evenly. Its clock is the smooth line through the bursts' stamps against their rows.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.walk import Array

TIGHT_SHARE, LOOSE_SHARE = 0.3, 0.7  # of the mean step: stamps this close belong to one burst
QUICKEST_STEP_S = 0.0012  # of a wearable sensor
MIN_LOOSE_BURST = 5  # samples; fewer, with some time between them, are only a phone's jitter
MAX_JUMP = 1.4  # of the change between two samples of one burst
MIN_BUNCHED = 0.25  # of the samples
MAX_BURST_S = 3.0
CATCH_UP_S = 2.0  # a late delivery is made up for within this; a lost one never is
SMOOTHING_S = 4.0
CHANGED_RATE = 1.3
MIN_LOSS_S = 0.025
JITTER_MARGIN = 2.5
LOST_SHARE = 0.6  # of the time between bursts

SPREAD = "The time stamps come in bursts. The samples were spaced evenly between them."


def evenly_spaced(time_s: Array, values: Array) -> Array | None:
    """Rising times for stamps that are in order; None unless they come in bursts."""
    if (lasts := _last_rows(time_s, values)) is None:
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


def _last_rows(time_s: Array, values: Array) -> np.ndarray | None:
    """The last row of each burst."""
    steps_s = np.diff(time_s)
    usual_s = steps_s[steps_s < MAX_BURST_S]
    if len(usual_s) < 20:
        return None
    tight = _bunches(time_s, steps_s < TIGHT_SHARE * usual_s.mean())
    if tight is not None and np.median(np.delete(steps_s, tight[:-1])) < QUICKEST_STEP_S:
        return tight
    loose = _bunches(time_s, steps_s < LOOSE_SHARE * usual_s.mean())
    if loose is None or np.median(np.repeat(np.diff(loose), np.diff(loose))) < MIN_LOOSE_BURST:
        return None
    # True samples between holes are bunched too. But their values jump at each hole, and a burst's go on.
    changes = np.linalg.norm(np.diff(values, axis=0), axis=1)
    return loose if changes[loose[:-1]].mean() < MAX_JUMP * np.delete(changes, loose[:-1]).mean() else None


def _bunches(time_s: Array, close: np.ndarray) -> np.ndarray | None:
    """The last row of each run of close stamps, if most rows lie in brief ones."""
    lasts = np.append(np.flatnonzero(~close), len(time_s) - 1)
    if close.mean() < MIN_BUNCHED or len(lasts) < 4:
        return None
    spans_s, filled_s = np.diff(time_s[lasts]), time_s[lasts[1:]] - time_s[lasts[:-1] + 1]
    brief = (filled_s <= LOOSE_SHARE * spans_s) & (spans_s < MAX_BURST_S)
    return lasts if np.diff(lasts)[brief].sum() > len(time_s) / 2 else None


def _sampling_steps_s(stamps_s: Array, lasts: np.ndarray) -> Array:
    """The sensor's own step in each burst. Medians over several bursts let lateness and losses drop out."""
    burst_s = float(np.median(np.diff(stamps_s)))
    reach = min(int(0.5 / burst_s) + 2, 20, len(lasts) // 3)
    steps_s = (stamps_s[reach:] - stamps_s[:-reach]) / (lasts[reach:] - lasts[:-reach])
    half = min(int(np.clip(round(SMOOTHING_S / 2 / burst_s), 5, 50)), len(steps_s) - 1)
    near_s = np.median(sliding_window_view(np.pad(steps_s, half, "reflect"), 2 * half + 1), axis=1)
    changed = np.abs(np.log(near_s / np.quantile(near_s, 0.3, method="lower"))) > np.log(CHANGED_RATE)
    changed, near_s = (np.pad(each, ((reach + 1) // 2, reach // 2), "edge") for each in (changed, near_s))
    usual_s = _unbroken_step_s(np.diff(stamps_s)[~changed[1:]], np.diff(lasts)[~changed[1:]], burst_s)
    return np.where(changed, near_s, usual_s or near_s)


def _unbroken_step_s(spans_s: Array, counts: np.ndarray, burst_s: float) -> float | None:
    """The mean over the bursts that follow no loss. Those that are as early are left out too, for balance."""
    if not len(spans_s):
        return None
    rough_s = np.quantile(spans_s / counts, 0.5, method="lower")
    late_s = spans_s - counts * rough_s
    timely = np.abs(late_s) <= _least_loss_s(late_s, burst_s)
    return float(spans_s[timely].sum() / counts[timely].sum())


def _least_loss_s(late_s: Array, burst_s: float) -> float:
    """From how late each burst is after the one before. No loss makes one early: that shows the jitter."""
    return max(MIN_LOSS_S, LOST_SHARE * burst_s, -JITTER_MARGIN * float(np.quantile(late_s, 0.02)))


def _after_losses(stamps_s: Array, lasts: np.ndarray, sampling_s: Array) -> list[int]:
    """The bursts from which on even the promptest delivery is later than it was before."""
    late_s = stamps_s - np.cumsum(np.diff(lasts, prepend=-1) * sampling_s)
    burst_s = float(np.median(np.diff(stamps_s)))
    size = int(np.clip(round(CATCH_UP_S / burst_s), 3, 100))
    promptest_s = sliding_window_view(np.pad(late_s, size - 1, "edge"), size).min(axis=1)
    behind_s, ahead_s = promptest_s[: len(late_s)], promptest_s[size - 1 :]
    least_s = _least_loss_s(np.diff(late_s), burst_s)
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
