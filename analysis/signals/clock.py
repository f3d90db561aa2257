"""Putting samples in time order, whatever the device did to their stamps."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.bursts import SPREAD, evenly_spaced
from analysis.signals.stamps import JUMP_S, without_jumps
from analysis.walk import Array

MAX_RESTARTS = 10  # more backward jumps than this are rows out of order, not a clock that restarts
EVEN_RATIO = 3.0  # of the longest step to the shortest


@dataclass(frozen=True, eq=False)
class Clock:
    """Strictly rising times, and the rows that belong to them."""

    time_s: Array
    rows: np.ndarray | slice
    warnings: tuple[str, ...] = ()
    restarted: bool = False  # only the longest stretch was kept


def order_samples(time_s: Array, values: Array) -> Clock:
    """Mend the stamps that jump, drop the rows sent twice, sort the rest, and space out their bursts."""
    steps_s = np.diff(time_s)
    if not len(steps_s) or 0 < steps_s.max() < EVEN_RATIO * steps_s.min():
        return Clock(time_s, slice(None))
    stamps = without_jumps(time_s)
    time_s, warnings = stamps.time_s, list(stamps.warnings)
    rows = np.flatnonzero(np.isfinite(time_s))
    restarted = False
    if not (np.diff(time_s[rows]) > 0).all():
        rows = rows[~_sent_before(time_s[rows], values[rows])]
        kept = _longest_lap(time_s[rows])
        restarted, rows = len(kept) < len(rows), rows[kept]
        if np.count_nonzero(np.diff(time_s[rows]) < 0) > np.count_nonzero(np.diff(time_s[rows]) > 0):
            rows = rows[::-1]
        rows = rows[np.argsort(time_s[rows], kind="stable")]
    if restarted:
        warnings.append("The clock restarted during the recording; only the longest stretch was used.")
    if (even_s := evenly_spaced(time_s[rows], values[rows])) is not None:
        return Clock(even_s, rows, (*warnings, SPREAD), restarted)
    distinct_s, firsts = np.unique(time_s[rows], return_index=True)
    return Clock(distinct_s, rows[firsts], tuple(warnings), restarted)


def _sent_before(time_s: Array, values: Array) -> np.ndarray:
    """Rows that repeat an earlier one. Under one coarse stamp, a sensor at rest may also repeat itself."""
    table = np.column_stack([time_s, values])
    repeats = np.ones(len(table), bool)
    repeats[np.unique(table, axis=0, return_index=True)[1]] = False
    in_turn = np.append(False, np.diff(time_s) == 0) & (time_s == np.maximum.accumulate(time_s))
    return repeats & ~in_turn if np.mean(in_turn & ~repeats) > 0.25 else repeats


def _longest_lap(time_s: Array) -> np.ndarray:
    """The rows to keep: all, unless sorting would shuffle two stretches of the recording together."""
    lap = np.cumsum(np.diff(time_s, prepend=time_s[0]) < -JUMP_S)
    if 0 < lap[-1] <= MAX_RESTARTS:
        crossings = np.count_nonzero(np.diff(lap[np.argsort(time_s, kind="stable")]))
        if crossings > 4 * MAX_RESTARTS:
            return np.flatnonzero(lap == np.bincount(lap).argmax())
    return np.arange(len(time_s))
