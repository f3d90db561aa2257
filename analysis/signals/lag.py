"""A gyroscope that runs ahead of its accelerometer, or behind it.

A landing jolts a sensor in both at once, so their roughness peaks together.
"""

from dataclasses import replace

import numpy as np
from scipy import fft, ndimage

from analysis.signals.filters import norm, peak_offset
from analysis.signals.samples import select
from analysis.walk import Array, Sensor

MAX_LAG_S = 0.6
LOOKED_AT_S = 60.0
# The correlation at the best lag, and by how much that beats no lag. Sound sensors reach neither pair.
PROOFS = ((0.5, 0.22), (0.75, 0.13))
IN_STEP = 0.75  # this correlation with no lag settles it


def lag_s(acc_mps2: Array, gyr_dps: Array, rate_hz: float) -> float:
    """How late the gyroscope is; zero unless that is beyond doubt."""
    first = max(0, len(acc_mps2) - round(LOOKED_AT_S * rate_hz)) // 2
    rows = slice(first, len(acc_mps2) - first)
    reach = round(MAX_LAG_S * rate_hz)
    if len(acc_mps2) < 6 * reach:
        return 0.0
    jolts, twists = (_roughness(values[rows], rate_hz) for values in (acc_mps2, gyr_dps))
    if jolts @ twists > IN_STEP:
        return 0.0
    size = fft.next_fast_len(len(jolts) + reach, real=True)
    alike = fft.irfft(fft.rfft(twists, size) * fft.rfft(jolts, size).conj(), size)
    alike = np.concatenate([alike[-reach:], alike[: reach + 1]])
    best = np.array([alike.argmax()])
    late_s = float((best + peak_offset(alike, best))[0] - reach) / rate_hz
    clear = any(alike.max() > max(least, alike[reach] + gain) for least, gain in PROOFS)
    return late_s if clear else 0.0


def without_lag(sensor: Sensor, late_s: float, rate_hz: float) -> Sensor:
    """The gyroscope's values in their own rows. The rows at one end have none, and go."""
    assert sensor.gyr_dps is not None
    rows = np.arange(len(sensor.time_s))
    read_at = rows + late_s * rate_hz
    gyr = np.array([np.interp(read_at, rows, axis) for axis in sensor.gyr_dps.T]).T
    return select(replace(sensor, gyr_dps=gyr), (read_at >= 0) & (read_at <= rows[-1]))


def _roughness(values: Array, rate_hz: float) -> Array:
    """Of unit length. The root keeps one hard landing from outweighing the rest."""
    rough = np.sqrt(norm(values[2:] + values[:-2] - 2 * values[1:-1]))
    rough -= ndimage.uniform_filter1d(rough, round(rate_hz))
    return rough / (np.sqrt(rough @ rough) + 1e-12)
