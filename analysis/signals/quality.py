"""Whether a sensor's numbers are what they claim to be: units, gravity and clipping."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.filters import RATE_HZ, median, norm
from analysis.walk import GRAVITY_MPS2, Array, Site

BLOCK_S = 2.0  # over a stride or two, a body's own acceleration averages out and gravity remains
MAX_BLOCKS = 60  # a sample of the recording is enough
MOVING_MPS2 = 0.5
# Walking turns a body segment by 7 to 50 deg/s for each m/s² of shaking; a wrong unit is 57 times off.
TURN_PER_SHAKE = (1.2, 300.0)
MISLABELLED = {"g": GRAVITY_MPS2, "m/s², but was labelled g": 1 / GRAVITY_MPS2, "mg": GRAVITY_MPS2 / 1000}
# Ranges come in powers of two. Less than 1 g may as well be gravity that was partly removed.
RANGE_ERRORS = (2, 4, 8)
RANGE_TOLERANCE = 0.12
MIN_SIZE_G, FADED_SHARE = 0.8, 0.15  # however a sensor moves, its mean size over a block is 1 g or more
REST_S = 0.15
SHANK_LEVEL = 1.1  # a swinging shank's mean reading, in g
# The smallest ranges that devices offer are 2 g and 125 deg/s.
MIN_RANGE_MPS2, MIN_RANGE_DPS = 19.0, 120.0


@dataclass(frozen=True)
class Scale:
    """What to multiply each channel by. A factor of None means that the channel is of no use."""

    acc: float | None
    gyr: float | None
    gravity_g: float  # what gravity then reads; zero if the acceleration is without it
    warnings: tuple[str, ...]


def check_scale(acc_mps2: Array, gyr_dps: Array | None, rate_hz: float, site: Site) -> Scale:
    """Use gravity as the yardstick for acceleration, and acceleration for the gyroscope."""
    acc, _ = blocks(acc_mps2, rate_hz)
    by_block = np.sqrt(np.einsum("bik,bik->bk", acc, acc))
    sizes = np.sort(by_block, axis=None)
    low, middle = sizes[len(sizes) // 10], sizes[len(sizes) // 2]
    level = _middle(norm(acc.mean(axis=2)))
    if not middle and not acc_mps2.any():
        return Scale(None, None, 0, ("The acceleration is zero throughout.",))
    gravity = (
        _at_rest(acc_mps2, rate_hz) if site == "foot" else level / (SHANK_LEVEL if site == "shank" else 1)
    )
    # Without gravity, acceleration keeps passing near zero and its mean is far below its size.
    steady = level > 0.65 * middle and low > 0.25 * level
    factor, warnings = _conversion(level, gravity) if steady else (1.0, [])
    if middle * factor > 5 * GRAVITY_MPS2:
        problem = f"The acceleration reads {middle:.3g} m/s², where gravity is 9.8. Check the unit."
        return Scale(None, None, 0, (problem,))
    least = min(
        np.sort(by_block.mean(axis=1))[int(FADED_SHARE * len(acc))], gravity if site == "foot" else np.inf
    )
    level_g, low_g, least_g, gravity_g = np.array([level, low, least, gravity]) * factor / GRAVITY_MPS2
    if not (level_g > 0.85 or (level_g > 0.6 and low_g > 0.25)) or least_g < MIN_SIZE_G:
        if steady and level_g > 0.2:
            warnings.append(
                "Gravity reads too small: it was partly removed, or the range is set wrongly. "
                "The acceleration was used as if it had none."
            )
        gravity_g = 0.0
    if gyr_dps is None:
        return Scale(factor, None, float(gravity_g), tuple(warnings))
    gyr_factor, warning = _check_gyroscope(blocks(gyr_dps, rate_hz)[0], factor * spread(acc))
    return Scale(factor, gyr_factor, float(gravity_g), (*warnings, warning) if warning else tuple(warnings))


def _at_rest(acc_mps2: Array, rate_hz: float) -> float:
    """A foot's reading in its stillest moments. Its mean is no measure, as a swing adds up to 1 g."""
    size = min(len(acc_mps2), max(2, round(REST_S * rate_hz)))
    windows = acc_mps2.T[:, : len(acc_mps2) // size * size].reshape(3, -1, size)
    squares = ((np.einsum("iwk->iw", windows) / size) ** 2).sum(axis=0)
    unrest = np.einsum("iwk,iwk->w", windows, windows) / size - squares
    return float(np.sqrt(median(squares[np.argsort(unrest)[: len(unrest) // 10 + 1]])))


def _conversion(level: float, gravity: float) -> tuple[float, list[str]]:
    """The factor that undoes a wrong unit or range, and a word on it."""
    for unit, factor in MISLABELLED.items():
        if 0.85 < level * factor / GRAVITY_MPS2 < 2 and gravity * factor / GRAVITY_MPS2 < 1.3:
            return factor, [f"The acceleration is evidently in {unit}; it was converted."]
    for times in RANGE_ERRORS:
        if abs(gravity / GRAVITY_MPS2 / times - 1) < RANGE_TOLERANCE and level > 0.85 * times * GRAVITY_MPS2:
            return 1 / times, [f"Gravity reads {times} g, so the range is set wrongly; it was converted."]
    return 1.0, []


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


def all_blocks(values: Array) -> Array:
    """Every whole block of a signal on the common grid, indexed as `blocks` are. A shorter signal is one."""
    size = min(len(values), round(BLOCK_S * RATE_HZ))
    count = len(values) // size
    return values.T[:, : count * size].reshape(3, count, size).transpose(1, 0, 2)


def spread(values: Array) -> Array:
    """Each block's root mean square distance from its mean."""
    centred = values - np.einsum("bik->bi", values)[:, :, None] / values.shape[2]
    return np.sqrt(np.einsum("bik,bik->b", centred, centred) / values.shape[2])


def _middle(values: Array) -> float:
    return float(np.sort(values)[len(values) // 2])
