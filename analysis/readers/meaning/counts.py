"""Raw counts: whole numbers, straight from a sensor's converter."""

import numpy as np

from analysis.readers.meaning.units import magnitude, steady_size
from analysis.walk import Array

_USUAL_COUNTS_PER_G = np.array([1000, *(2**power for power in range(5, 19))])
_STANDING_SAMPLES, _FOOT_FLAT_SAMPLES = 40, 5
_FOOT_MEAN_G = 1.35  # the least mean magnitude that only a foot reaches
_STILL_SPREAD = 0.03  # of the magnitude
# How far from a usual scale gravity may lie. At rest, only the sensor's own errors move it.
_TOLERANCE_AT_REST, _TOLERANCE_IN_MOTION = 0.08, 0.15


def are_whole(values: Array) -> bool:
    return bool((values == np.round(values))[np.isfinite(values)].all())


def counts_per_g(acc: Array) -> float | None:
    """The scale that gravity shows in whole numbers: a usual one if that fits, else its size at rest."""
    acc = acc[np.isfinite(acc).all(axis=1)]
    # An analogue sensor counts from the bottom of its range, and that offset would pass for gravity.
    if not are_whole(acc) or (acc >= 0).all():
        return None
    steady = steady_size(acc)
    if steady is None or steady < 0.75 * _USUAL_COUNTS_PER_G.min():
        return None
    at_rest = _size_at_rest(acc, _STANDING_SAMPLES) or _size_of_flat_foot(acc)
    errors = np.abs((at_rest or steady) / _USUAL_COUNTS_PER_G - 1)
    if errors.min() <= (_TOLERANCE_AT_REST if at_rest else _TOLERANCE_IN_MOTION):
        return float(_USUAL_COUNTS_PER_G[errors.argmin()])
    return at_rest


def _size_of_flat_foot(acc: Array) -> float | None:
    """A foot's swing adds to its mean, but it rests in every stride. Elsewhere, a lull is no rest."""
    size = _size_at_rest(acc, _FOOT_FLAT_SAMPLES)
    return size if size and magnitude(acc).mean() > _FOOT_MEAN_G * size else None


def _size_at_rest(acc: Array, samples: int) -> float | None:
    blocks = acc[: len(acc) - len(acc) % samples].reshape(-1, samples, 3)
    sizes = magnitude(blocks.mean(axis=1))
    still = magnitude(blocks.std(axis=1)) < _STILL_SPREAD * sizes
    return float(np.median(sizes[still]).round()) if still.any() else None
