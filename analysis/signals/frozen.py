"""Channels that repeat their last value: for a few samples, as a slow sensor that is polled, or for good."""

import numpy as np

from analysis.signals.filters import lasting, norm, runs
from analysis.signals.gyroscope import MAX_BIAS_DPS
from analysis.walk import GRAVITY_MPS2, Array

MIN_FROZEN_S = 0.25
MIN_AXIS_FROZEN_S = 1.0  # one axis alone can stay within its resolution for a while
HELD_SHARE = 0.25  # of the samples; with fewer repeats, the sensor keeps up
TRIFLING_S, TRIFLING_SHARE = 1.0, 0.08  # each time, and all of them together
LIVELY_MPS2, LIVELY_DPS = 0.4, 5.0  # root mean square about the mean: more than standing gives
NOISE_SHARE = 0.02  # of those
COARSE_MPS2 = 0.02  # a resolution that hides the sensor's noise
ABRUPT_STEPS = 2.5  # of that resolution
NEARBY_S = 1.0


def repeats(values: Array) -> np.ndarray:
    """For each sample after the first, and each axis: it is the same as the one before."""
    return values[1:] == values[:-1]


def without_holds(time_s: Array, values: Array) -> tuple[Array, float]:
    """The values with a line from each new one to the next, and the share of samples that are new."""
    same = repeats(values)
    if np.count_nonzero(same) < HELD_SHARE * same.size:
        return values, 1.0
    fresh = np.flatnonzero(np.append(True, ~same.all(axis=1)))
    brief = np.diff(time_s[fresh]) < MIN_FROZEN_S
    if brief.sum() < 10:
        return values, 1.0
    # At rest any sensor may repeat itself, so each hold counts by how fast the value moved in it.
    rows = np.diff(fresh)[brief]
    share = 1 / float(np.average(rows, weights=norm(np.diff(values[fresh], axis=0))[brief] / rows + 1e-12))
    if share > 1 - HELD_SHARE:
        return values, 1.0
    kept = np.append(np.repeat(~brief, np.diff(fresh)), np.ones(len(values) - fresh[-1], bool))
    kept[fresh] = True
    return np.array([np.interp(time_s, time_s[kept], axis[kept]) for axis in values.T]).T, share


def frozen_rows(acc_mps2: Array, gyr_dps: Array | None, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """The rows in which the acceleration stands still although the sensor moves, and the same for turning."""
    acc = _stuck_axes(acc_mps2, LIVELY_MPS2, rate_hz)
    for first, last in _stills(acc_mps2, rate_hz):
        turns = gyr_dps is not None and _turns(gyr_dps[first : last + 1])
        acc[first + 1 : last + 1] |= turns or _stops_dead(acc_mps2, first, last, rate_hz)
    if gyr_dps is None:
        return _unless_trifling(acc, rate_hz), np.zeros(len(acc), bool)
    gyr = _stuck_axes(gyr_dps, LIVELY_DPS, rate_hz)
    for first, last in _stills(gyr_dps, rate_hz):  # some gyroscopes read exactly zero at rest
        gyr[first + 1 : last + 1] |= _spread(acc_mps2[first : last + 1]) > LIVELY_MPS2
    return _unless_trifling(acc, rate_hz), _unless_trifling(gyr, rate_hz)


def has_dead_axis(values: Array) -> bool:
    """One axis reads the same throughout, and another does not."""
    if (values[0] != values[len(values) // 2]).all():
        return False
    alive = np.ptp(values, axis=0) > 0
    return bool(alive.any() and not alive.all())


def may_be_held(values: Array) -> bool:
    """A quick look, which most recordings fail: some axis repeats itself several times in a row."""
    same = repeats(values)
    if not (count := np.count_nonzero(same)):
        return False
    return bool(count >= HELD_SHARE * same.size or (same[4:] & same[2:-2] & same[:-4]).any())


def _turns(gyr_dps: Array) -> bool:
    return _spread(gyr_dps) > LIVELY_DPS or bool(np.linalg.norm(gyr_dps[0]) > MAX_BIAS_DPS)


def _stills(values: Array, rate_hz: float) -> list[list[int]]:
    """The first and last row of each time in which no axis changes."""
    return _long_runs(np.asarray(repeats(values).all(axis=1)), MIN_FROZEN_S * rate_hz)


def _stuck_axes(values: Array, lively: float, rate_hz: float) -> np.ndarray:
    stuck = np.zeros(len(values), bool)
    for same in repeats(values).T:
        for first, last in _long_runs(same, MIN_AXIS_FROZEN_S * rate_hz):
            # An axis that never moves at all is `has_dead_axis`'s.
            part = values[first : last + 1]
            if last - first < len(same) and _spread(part) > 2 * lively and _is_noisy(part, lively):
                stuck[first + 1 : last + 1] = True
    return stuck


def _unless_trifling(frozen: np.ndarray, rate_hz: float) -> np.ndarray:
    """A radio link stalls for a moment now and then. Cutting there would lose more steps than it does."""
    return frozen if frozen.mean() > TRIFLING_SHARE else lasting(frozen, round(TRIFLING_S * rate_hz))


def _long_runs(mask: np.ndarray, least: float) -> list[list[int]]:
    found = runs(mask)
    return found[found[:, 1] - found[:, 0] >= max(3, least)].tolist()


def _stops_dead(acc_mps2: Array, first: int, last: int, rate_hz: float) -> bool:
    size = max(2, round(NEARBY_S * rate_hz))
    before, after = acc_mps2[max(0, first - size) : first + 1], acc_mps2[last : last + size + 1]
    if not any(_spread(part) > LIVELY_MPS2 and _is_noisy(part, LIVELY_MPS2) for part in (before, after)):
        return False
    entering, leaving = np.diff(before, axis=0), np.diff(after, axis=0)
    changes = np.abs(np.concatenate([entering, leaving]))
    if (resolution := changes[changes > 0].min()) < COARSE_MPS2:
        return True
    # A coarse sensor at rest repeats itself too, but it gets there and away by its smallest steps.
    # Set down hard, it stops at once, but then it reads gravity alone.
    size_mps2 = float(np.linalg.norm(acc_mps2[first]))
    at_rest = min(size_mps2, abs(size_mps2 - GRAVITY_MPS2)) < LIVELY_MPS2
    stops = not at_rest and norm(entering[-3:]).sum() / 3 > ABRUPT_STEPS * resolution
    return bool(stops or norm(leaving[:1]).sum() > ABRUPT_STEPS * max(resolution, LIVELY_MPS2))


def _is_noisy(values: Array, lively: float) -> bool:
    """Only a sensor's noise makes a constant suspect. A computed signal may well hold one."""
    return len(values) < 10 or bool(
        np.quantile(norm(np.diff(values, 4, axis=0)), 0.75) > NOISE_SHARE * lively
    )


def _spread(values: Array) -> float:
    return float(np.sqrt(values.var(axis=0).sum()))
