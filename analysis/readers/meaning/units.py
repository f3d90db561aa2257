"""Units, and what the values themselves prove about a unit that is not stated."""

import numpy as np

from analysis.walk import GRAVITY_MPS2, Array

# To m/s², deg/s and degrees.
SCALES = {
    "m/s2": 1.0,
    "g": GRAVITY_MPS2,
    "mg": GRAVITY_MPS2 / 1000,
    "deg/s": 1.0,
    "rad/s": 180 / np.pi,
    "deg": 1.0,
    "rad": 180 / np.pi,
}

_FULL_SCALE_RAD_S = 35  # 2000 deg/s, where wearable gyroscopes end
_FULL_SCALE_DPS = 2000
# A sensor on someone who walks briskly turns faster than this; in rad/s, even a foot is slower.
_SLOWEST_WALKING_DPS = 12


def typical_step(time: Array) -> float:
    """The mean step outside gaps. Stamps often come in bursts, so the median would mislead."""
    steps = np.diff(np.sort(time[np.isfinite(time)]))
    moving = steps[steps > 0]
    return float(steps[steps <= 10 * np.percentile(moving, 90)].mean()) if len(moving) else 0.0


def magnitude(values: Array) -> Array:
    return np.linalg.norm(values, axis=1)


def steady_size(acc: Array) -> float | None:
    """Averaged over a few strides, motion cancels and gravity stays. None if little stays."""
    acc = acc[np.isfinite(acc).all(axis=1) & (np.abs(acc) < 1e9).all(axis=1)]
    if not len(acc):
        return None
    blocks = np.array_split(acc, max(1, len(acc) // 200))
    steady = float(np.median([np.linalg.norm(block.mean(axis=0)) for block in blocks]))
    return None if steady < 0.6 * np.median(magnitude(acc)) else steady


def unit_shown_by_gravity(acc: Array) -> str | None:
    steady = steady_size(acc) or 0
    return next((unit for unit in ("m/s2", "g") if 0.75 < steady * SCALES[unit] / GRAVITY_MPS2 < 1.4), None)


def unit_shown_by_size(acc: Array) -> str | None:
    """For a stream that is known to hold gravity, however hard it was shaken or turned."""
    sizes = magnitude(acc[np.isfinite(acc).all(axis=1)])
    size = np.median(sizes) if len(sizes) else 0
    return next((unit for unit in ("m/s2", "g") if 0.5 < size * SCALES[unit] / GRAVITY_MPS2 < 3), None)


def is_gravity_alone(acc: Array) -> bool:
    """A phone's estimate of gravity turns, but keeps its length."""
    sizes = magnitude(acc[np.isfinite(acc).all(axis=1)])
    return bool(len(sizes) and np.ptp(np.percentile(sizes, [10, 90])) < 0.03 * np.median(sizes))


def has_gravity(acc_mps2: Array) -> bool:
    """Asked of a mean, because a shaken sensor reaches 1 g without gravity too."""
    blocks = np.array_split(acc_mps2, max(1, len(acc_mps2) // 50))
    steady = np.median([np.linalg.norm(block.mean(axis=0)) for block in blocks])
    return bool(steady > 0.6 * GRAVITY_MPS2)


def unit_shown_by_turning(gyr: Array, acc_mps2: Array | None) -> str | None:
    fastest = np.percentile(magnitude(gyr), 99)
    if _FULL_SCALE_RAD_S < fastest < _FULL_SCALE_DPS:
        return "deg/s"
    brisk = acc_mps2 is not None and magnitude(acc_mps2).std() > 1
    return "rad/s" if brisk and fastest < _SLOWEST_WALKING_DPS else None
