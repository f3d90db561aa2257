"""Time stamps that jump: stray zeros, counters that wrap, and clocks that are put forward or back.

The rows must still be in the order in which they were written, as only that shows what happened.
"""

from dataclasses import dataclass

import numpy as np

from analysis.walk import Array

JUMP_S = 1.0
MAX_JUMP_SHARE = 0.05  # with more, the rows are out of order
MAX_STRAY_ROWS = 50
HOUR_S = 3600.0
# Counters of 16 to 32 bits, in the ticks that loggers use; then minutes, hours, half days and days.
_TICKS_S = (1e-3, 1e-4, 1e-6, 1e-9, 1 / 1024, 1 / 32_768)
PERIODS_S = np.array(
    [*(2**bits * tick_s for bits in (16, 24, 31, 32) for tick_s in _TICKS_S), 60, HOUR_S, 43_200, 86_400]
)


@dataclass(frozen=True, eq=False)
class Stamps:
    time_s: Array  # one for each row; NaN where a stray stamp could not be replaced
    warnings: tuple[str, ...] = ()


def without_jumps(time_s: Array) -> Stamps:
    """The stamps as a clock that ran on evenly would have given them. They must all be finite."""
    steps_s = np.diff(time_s)
    jumps = np.count_nonzero(np.abs(steps_s) > JUMP_S)
    if not jumps or np.count_nonzero(steps_s < -JUMP_S) > MAX_JUMP_SHARE * len(steps_s) + 1:
        return Stamps(time_s)
    if np.count_nonzero(steps_s < 0) > 2 * np.count_nonzero(steps_s > 0):  # the newest row comes first
        mended = without_jumps(time_s[::-1])
        return Stamps(mended.time_s[::-1], mended.warnings)
    ordinary_s = steps_s[np.abs(steps_s) <= 1.5 * JUMP_S]
    if len(ordinary_s) < 10:
        return Stamps(time_s)
    # Stamps that come in bursts stand still, then step by a whole burst.
    slack_s = max(0.1, 1.5 * float(np.quantile(ordinary_s, 0.998)))
    stray = _strays(time_s)
    time_s, warnings = time_s.copy(), []
    time_s[~stray], moved = _unwrapped(time_s[~stray], slack_s)
    if stray.any():
        time_s[stray] = _between_neighbours(time_s, stray, float(ordinary_s.mean()), slack_s)
        warnings.append(f"Stray time stamps were put right or left out: {np.count_nonzero(stray)}.")
    if moved:
        warnings.append(
            "The clock wrapped round or changed by an hour. The samples were kept in their order."
        )
    return Stamps(time_s, tuple(warnings))


def _strays(time_s: Array) -> np.ndarray:
    """Zeros in a clock that is past zero, and a few rows that lie far outside the recording."""
    stray = np.zeros(len(time_s), bool)
    if not (stamped := np.flatnonzero(time_s)).size:
        return stray
    zeros = np.flatnonzero(time_s == 0)
    following = np.searchsorted(stamped, zeros)
    before_s = np.where(following > 0, time_s[stamped[following - 1]], 0)
    after_s = time_s[stamped.take(following, mode="clip")]
    # A clock that starts at zero, or wraps to it, goes on from there.
    stray[zeros] = (np.abs(after_s) > 1.5 * JUMP_S) | ((before_s > 0) & (after_s >= before_s))

    rows = np.flatnonzero(~stray)
    known_s = time_s[rows]
    edges = np.flatnonzero(np.abs(np.diff(known_s)) > JUMP_S) + 1
    sizes = np.diff(edges, prepend=0, append=len(rows))
    brief = np.repeat(sizes <= MAX_STRAY_ROWS, sizes)
    if not brief.all():
        low_s, high_s = known_s[~brief].min(), known_s[~brief].max()
        for first, end in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
            resumes = 0 <= known_s[end] - known_s[first - 1] < 2 * JUMP_S
            if brief[first] and resumes and not low_s - JUMP_S <= known_s[first] <= high_s + JUMP_S:
                stray[rows[first:end]] = True
    return stray


def _between_neighbours(time_s: Array, stray: np.ndarray, step_s: float, slack_s: float) -> Array:
    """Times for the stray rows, where the rows around them leave just the room."""
    sound, rows = np.flatnonzero(~stray), np.flatnonzero(stray)
    following = np.searchsorted(sound, rows)
    before, after = sound.take(following - 1, mode="clip"), sound.take(following, mode="clip")
    fits = (after > before) & (np.abs(time_s[after] - time_s[before] - (after - before) * step_s) < slack_s)
    return np.where(fits, np.interp(rows, sound, time_s[sound]), np.nan)


def _unwrapped(time_s: Array, slack_s: float) -> tuple[Array, bool]:
    steps_s = np.diff(time_s)
    jumps = np.flatnonzero(np.abs(steps_s) > JUMP_S + slack_s)
    sizes_s = steps_s[jumps]
    after_wrap_s = sizes_s[:, None] + PERIODS_S
    fitting = (after_wrap_s > -0.1) & (after_wrap_s < slack_s)
    added_s = np.where(fitting.any(axis=1), PERIODS_S[fitting.argmax(axis=1)], 0)
    # A batch that arrived late also steps back, but the rows after it step forward again.
    added_s[:-1][sizes_s[1:] > np.maximum(added_s[:-1] / 2, 0)] = 0
    added_s[(sizes_s > HOUR_S - 0.1) & (sizes_s < HOUR_S + slack_s)] = -HOUR_S
    if not added_s.any():
        return time_s, False
    shifts_s = np.zeros(len(time_s))
    shifts_s[jumps + 1] = added_s
    return time_s + np.cumsum(shifts_s), True
