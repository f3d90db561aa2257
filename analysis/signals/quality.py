"""Whether a sensor's numbers are what they claim to be: units, gravity and clipping."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.filters import RATE_HZ
from analysis.walk import GRAVITY_MPS2, Array

BLOCK_S = 2.0  # over a stride or two, a body's own acceleration averages out and gravity remains
MAX_BLOCKS = 60  # a sample of the recording is enough
MOVING_MPS2 = 0.5
# Walking turns a body segment by 7 to 50 deg/s for each m/s² of shaking; a wrong unit is 57 times off.
TURN_PER_SHAKE = (1.2, 300.0)
MISLABELLED = {"g": GRAVITY_MPS2, "m/s², but was labelled g": 1 / GRAVITY_MPS2, "mg": GRAVITY_MPS2 / 1000}
# The smallest ranges that devices offer are 2 g and 125 deg/s.
MIN_RANGE_MPS2, MIN_RANGE_DPS = 19.0, 120.0


@dataclass(frozen=True)
class Scale:
    """What to multiply each channel by. A factor of None means that the channel is of no use."""

    acc: float | None
    gyr: float | None
    has_gravity: bool
    warnings: tuple[str, ...]


def check_scale(acc_mps2: Array, gyr_dps: Array | None, rate_hz: float) -> Scale:
    """Use gravity as the yardstick for acceleration, and acceleration for the gyroscope."""
    acc, _ = blocks(acc_mps2, rate_hz)
    sizes = np.sort(np.sqrt(np.einsum("bik,bik->bk", acc, acc)), axis=None)
    low, middle = sizes[len(sizes) // 10], sizes[len(sizes) // 2]
    level = _middle(np.linalg.norm(acc.mean(axis=2), axis=1))
    if not acc_mps2.any():
        return Scale(None, None, False, ("The acceleration is zero throughout.",))
    factor, warnings = 1.0, []
    # Without gravity, acceleration keeps passing near zero and its mean is far below its size.
    if level > 0.65 * middle and low > 0.25 * level:
        for unit, candidate in MISLABELLED.items():
            if 0.85 < level * candidate / GRAVITY_MPS2 < 2:
                factor = candidate
                warnings.append(f"The acceleration is evidently in {unit}; it was converted.")
    level_g, low_g = level * factor / GRAVITY_MPS2, low * factor / GRAVITY_MPS2
    if middle * factor > 5 * GRAVITY_MPS2:
        problem = f"The acceleration reads {middle:.3g} m/s², where gravity is 9.8. Check the unit."
        return Scale(None, None, False, (problem,))
    has_gravity = bool(level_g > 0.85 or (level_g > 0.6 and low_g > 0.25))
    if gyr_dps is None:
        return Scale(factor, None, has_gravity, tuple(warnings))
    gyr_factor, warning = _check_gyroscope(blocks(gyr_dps, rate_hz)[0], factor * spread(acc))
    return Scale(factor, gyr_factor, has_gravity, (*warnings, warning) if warning else tuple(warnings))


def _check_gyroscope(gyr: Array, shake_mps2: Array) -> tuple[float | None, str]:
    moving = shake_mps2 > MOVING_MPS2
    if not moving.any():
        return 1.0, ""
    ratio = _middle(spread(gyr)[moving] / shake_mps2[moving])
    low, high = TURN_PER_SHAKE
    if low <= ratio <= high:
        return 1.0, ""
    if 4 < np.degrees(ratio) < high:
        return 180 / np.pi, "The turn rate is evidently in rad/s; it was converted."
    if low < np.radians(ratio) < 60:
        return np.pi / 180, "The turn rate is evidently in deg/s, but was labelled rad/s; it was converted."
    return None, "The gyroscope does not follow the movement, and was left out."


def clipped_share(values: Array, min_range: float) -> float:
    """The share of samples pinned at the end of the sensor's range."""
    sizes = np.abs(values)
    if (top := sizes.max()) < min_range:
        return 0.0
    pinned = np.count_nonzero(sizes >= 0.998 * top)
    return pinned / len(values) if pinned >= 8 else 0.0


def blocks(values: Array, rate_hz: float = RATE_HZ) -> tuple[Array, float]:
    """Evenly chosen and thinned blocks, indexed by block, axis and sample, and the time between samples."""
    size = min(len(values), max(1, round(BLOCK_S * rate_hz)))
    count, step = len(values) // size, max(1, size // 50)
    every = values.T[:, : count * size].reshape(3, count, size)
    return every[:, :: -(-count // MAX_BLOCKS), ::step].transpose(1, 0, 2).copy(), step / rate_hz


def spread(values: Array) -> Array:
    """Each block's root mean square distance from its mean."""
    centred = values - np.einsum("bik->bi", values)[:, :, None] / values.shape[2]
    return np.sqrt(np.einsum("bik,bik->b", centred, centred) / values.shape[2])


def _middle(values: Array) -> float:
    return float(np.sort(values)[len(values) // 2])
