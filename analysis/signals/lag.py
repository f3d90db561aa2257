"""A gyroscope that runs ahead of its accelerometer, or behind it.

A landing jolts a sensor in both at once, so their roughness peaks together.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage

from analysis.signals.filters import norm, peak_offset
from analysis.signals.samples import select
from analysis.walk import Array, Sensor

# One chip's filters differ by the first. Above the knee, flesh and cloth delay the gyroscope's jolt too.
MIN_LEG_LAG_S, MIN_LAG_S = 0.025, 0.09
MAX_LAG_S = 3.0
MIN_PART_S, MAX_PART_S = 4.0, 20.0  # a recording is looked at in three parts
IN_STEP = 0.75  # this correlation with no lag settles it
# The correlation at the best lag, and by how much that beats no lag. Sound sensors reach none of the pairs.
SURE = ((0.7, 0.22), (0.75, 0.13))
# Some devices smooth one of the two, which blunts the peak and moves it.
SEEN = (0.5, 0.3)

OUT_OF_TIME = "The gyroscope is out of time with the accelerometer, so it was left out."


@dataclass(frozen=True)
class Lag:
    late_s: float
    sure: bool  # of its size, and that it holds throughout


def find_lag(acc_mps2: Array, gyr_dps: Array, rate_hz: float, *, on_a_leg: bool) -> Lag | None:
    """None unless the gyroscope is out of time beyond doubt. Only a leg's path needs it to the sample."""
    least_s = MIN_LEG_LAG_S if on_a_leg else MIN_LAG_S
    if len(acc_mps2) < MIN_PART_S * rate_hz:
        return None
    jolts, twists = (_roughness(values, rate_hz) for values in (acc_mps2, gyr_dps))
    if jolts @ twists > IN_STEP * np.sqrt((jolts @ jolts) * (twists @ twists)):
        return None
    whole = _best(jolts, twists, rate_hz)
    late_s = whole.late_s if whole and abs(whole.late_s) >= least_s else 0.0
    size = len(jolts) // 3
    if on_a_leg and size >= MIN_PART_S * rate_hz:
        shifted = np.roll(twists, -round(late_s * rate_hz))
        for first in (0, size, 2 * size):
            rows = slice(first, first + min(size, round(MAX_PART_S * rate_hz)))
            part = _best(jolts[rows], shifted[rows], rate_hz, proofs=SURE[:1])
            if part and part.sure and abs(part.late_s) >= max(least_s, 2 / rate_hz):
                return Lag(late_s + part.late_s, sure=False)
    return whole if late_s else None


def without_lag(sensor: Sensor, late_s: float, rate_hz: float) -> Sensor:
    """The gyroscope's values in their own rows. The rows at one end have none, and go."""
    assert sensor.gyr_dps is not None
    rows = np.arange(len(sensor.time_s))
    read_at = rows + late_s * rate_hz
    gyr = np.array([np.interp(read_at, rows, axis) for axis in sensor.gyr_dps.T]).T
    return select(replace(sensor, gyr_dps=gyr), (read_at >= 0) & (read_at <= rows[-1]))


def _best(
    jolts: Array, twists: Array, rate_hz: float, proofs: tuple[tuple[float, float], ...] = SURE
) -> Lag | None:
    reach = min(round(MAX_LAG_S * rate_hz), len(jolts) // 4)
    size = fft.next_fast_len(len(jolts) + reach, real=True)
    alike = fft.irfft(fft.rfft(twists, size) * fft.rfft(jolts, size).conj(), size)
    alike = np.concatenate([alike[-reach:], alike[: reach + 1]])
    alike /= np.sqrt((jolts @ jolts) * (twists @ twists)) + 1e-12
    best = np.array([alike.argmax()])
    late_s = float((best + peak_offset(alike, best))[0] - reach) / rate_hz

    def shows(least: float, gain: float) -> bool:
        return bool(alike.max() > max(least, alike[reach] + gain))

    if any(shows(*proof) for proof in proofs):
        return Lag(late_s, sure=True)
    return Lag(late_s, sure=False) if shows(*SEEN) else None


def _roughness(values: Array, rate_hz: float) -> Array:
    """The root keeps one hard landing from outweighing the rest."""
    rough = np.sqrt(norm(values[2:] + values[:-2] - 2 * values[1:-1]))
    return rough - ndimage.uniform_filter1d(rough, round(rate_hz))
