"""A gyroscope's faults: its bias, and the peaks that its range cut off."""

import numpy as np

from analysis.signals.filters import moving_mean, norm, runs, samples
from analysis.walk import Array

STILL_WINDOWS_S = (1.0, 0.26)  # standing, or failing that a foot that is flat
STILL_SPREAD_DPS = 3.0
STILL_TILT_MPS3 = 0.4  # gravity's change in a sensor that tilts by about 2°/s
MAX_BIAS_DPS = 20.0  # a steady rate above this is rotation
MIN_RESTLESS_S = 8.0  # in less, the swings do not cancel
MAX_SWINGING_DPS = 90.0  # root mean square; a wider swing about two axes has a mean rate of its own
SMALLEST_RANGE_DPS = 240.0  # the narrowest common gyroscope range is ±245 or ±250°/s
MAX_CLIPPED_S = 0.35


def bias_dps(gyr_dps: Array, acc_mps2: Array) -> Array:
    """The rate read in the stillest moments; with none, the typical mean, as most walking is straight."""
    for window_s in STILL_WINDOWS_S:
        if len(still_dps := _still_rates_dps(gyr_dps, acc_mps2, window_s)):
            return still_dps.mean(axis=0)
    if len(gyr_dps) < samples(MIN_RESTLESS_S) or np.sqrt(np.mean(norm(gyr_dps) ** 2)) > MAX_SWINGING_DPS:
        return np.zeros(3)
    typical_dps = _spatial_median(moving_mean(moving_mean(gyr_dps, 2.5), 2.0)[:: samples(0.5)])
    return typical_dps if np.linalg.norm(typical_dps) < MAX_BIAS_DPS else np.zeros(3)


def _still_rates_dps(gyr_dps: Array, acc_mps2: Array, window_s: float) -> Array:
    """The mean rate in each of the stillest windows, one a row."""
    size = samples(window_s)
    whole = len(gyr_dps) // size * size
    windows = gyr_dps[:whole].reshape(-1, size, 3)
    means = np.einsum("ijk->ik", windows) / size
    sizes = norm(means)
    spread = np.sqrt(np.maximum(np.einsum("ijk,ijk->i", windows, windows) / size - sizes**2, 0))
    # A very slow walker's leg turns evenly enough to pass for still, but gravity moves through it.
    halves = np.einsum("ihjk->hik", acc_mps2[:whole].reshape(-1, 2, size // 2, 3)) / (size // 2)
    tilting = norm(halves[1] - halves[0]) > STILL_TILT_MPS3 * window_s / 2
    spread[tilting | (sizes > MAX_BIAS_DPS)] = np.inf
    return means[spread < min(STILL_SPREAD_DPS, 2 * spread.min(initial=np.inf) + 0.5)]


def _spatial_median(points: Array) -> Array:
    """Weiszfeld's iteration. Unlike a median of each axis, it does not depend on the mounting."""
    centre = points.mean(axis=0)
    for _ in range(20):
        weights = 1 / (norm(points - centre) + 0.05)
        centre = weights @ points / weights.sum()
    return centre


def unclipped(gyr_dps: Array) -> Array:
    """Put back the peaks that the range cut off, as arches that continue the slopes beside them."""
    restored = gyr_dps.copy()
    for column in restored.T:
        for sign in (1, -1):
            rate = sign * column
            top = rate.max()
            flat = rate > 0.998 * top
            if top < SMALLEST_RANGE_DPS or np.count_nonzero(flat) < 6:
                continue
            for first, end in runs(flat).tolist():
                if 2 <= end - first <= samples(MAX_CLIPPED_S) and first >= 2 and end + 2 <= len(rate):
                    rising = max(rate[first - 1] - rate[first - 2], 0)
                    falling = max(rate[end] - rate[end + 1], 0)
                    width = end - first + 1
                    x = np.arange(1, width) / width
                    chord = rate[first - 1] * (1 - x) + rate[end] * x
                    arch = chord + width * x * (1 - x) * (rising * (1 - x) + falling * x)
                    column[first:end] = sign * np.clip(arch, top, 3 * top)
    return restored
