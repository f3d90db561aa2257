"""What is usual around each day, so that an odd one can be told."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.walk import Array

NEIGHBOURS, NEIGHBOUR_DAYS = 5, 14
SETTLED_DAYS = 182  # until so long after surgery, one high visit may well be the top of a true climb
CLIMBS = {2: 2.5, 3: 0.75}  # so many gains in a row, each of so many retest errors, are rarely chance


def usual_scores(days: Array, scores: Array, periods: Any, surgery_days: Array) -> Array:
    """The median of each day and its neighbours, or the day's own score where there is no telling."""
    medians, counts = _close_medians(days, scores, periods)
    usual = np.where(counts >= 3, medians, scores)
    for period in np.unique(periods[counts < 3]):
        settled_day = surgery_days[period - 1] + SETTLED_DAYS if period else -np.inf
        own = np.flatnonzero((periods == period) & (days > settled_day))
        if len(own) >= NEIGHBOURS:
            usual[own] = np.where(counts[own] >= 3, usual[own], _visit_medians(scores[own]))
    return usual


def is_climbing(scores: Array, periods: Any, retest_error: float | None) -> NDArray[np.bool_]:
    """The days of a run of clear gains. Its two ends lie far from their neighbours, and yet are not odd."""
    climbing = np.zeros(len(scores), bool)
    gains = np.where(np.diff(periods) == 0, np.diff(scores), 0)
    for count, errors in CLIMBS.items():
        if retest_error and len(gains) >= count:
            starts = np.flatnonzero(sliding_window_view(gains > errors * retest_error, count).all(axis=1))
            climbing[starts[:, None] + np.arange(count + 1)] = True
    return climbing


def _close_medians(days: Array, scores: Array, periods: Any) -> tuple[Array, Any]:
    """Of the nearest days within two weeks and the same period, and how many those are."""
    rows = np.arange(len(days))
    starts, ends = (np.searchsorted(periods, periods, side=side) for side in ("left", "right"))
    centred = np.minimum(rows - NEIGHBOURS // 2, ends - NEIGHBOURS)
    near = np.maximum(centred, starts)[:, None] + np.arange(NEIGHBOURS)
    exists = near < ends[:, None]
    near = np.where(exists, near, 0)
    exists &= np.abs(days[near] - days[:, None]) <= NEIGHBOUR_DAYS
    ranked, counts = np.sort(np.where(exists, scores[near], np.inf)), exists.sum(axis=1)
    return (ranked[rows, (counts - 1) // 2] + ranked[rows, counts // 2]) / 2, counts


def _visit_medians(scores: Array) -> Array:
    """For visits far apart. A steady rise or fall is left as it is, and the last two are believed."""
    usual = scores.copy()
    usual[2:-2] = np.sort(sliding_window_view(scores, NEIGHBOURS))[:, NEIGHBOURS // 2]
    usual[1] = sorted(scores[:3])[1]
    usual[0] = sorted([scores[0], usual[1], 3 * usual[1] - 2 * usual[2]])[1]  # Tukey's rule for an end
    return usual
