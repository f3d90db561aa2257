"""What goes wrong between a sensor and its file. Each damage draws its size from a generator."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy import ndimage
from vqf import offlineVQF

from analysis import Sensor, Walk
from analysis.signals.vectors import unrotate
from analysis.walk import GRAVITY_MPS2, Array

Random = np.random.Generator
Damage = Callable[[Sensor, Random], Sensor]

# Counters of 16-bit milliseconds, 24 bits at 32,768 Hz and 32-bit microseconds; an hour, and a day.
WRAPS_S = (65.536, 512.0, 4294.967296, 3600.0, 86_400.0)
AXIS_ORDERS = list(permutations(range(3)))[1:]


def rows(sensor: Sensor, kept: np.ndarray | slice) -> Sensor:
    acc, gyr = (None if c is None else c[kept] for c in (sensor.acc_mps2, sensor.gyr_dps))
    return replace(sensor, time_s=sensor.time_s[kept], acc_mps2=acc, gyr_dps=gyr, orientation_deg=None)


def _rate_hz(sensor: Sensor) -> float:
    return (len(sensor.time_s) - 1) / float(np.ptp(sensor.time_s))


def _stretch(sensor: Sensor, random: Random) -> slice:
    """A fifth to a half of the rows, from somewhere in the middle; or all the rest from there."""
    size = len(sensor.time_s)
    first = int(size * random.uniform(0.25, 0.5))
    return slice(first, size if random.random() < 0.4 else first + int(size * random.uniform(0.2, 0.5)))


def _held(values: Array, stretch: slice, axes: slice = slice(None)) -> Array:
    held = values.copy()
    held[stretch, axes] = values[stretch.start, axes]
    return held


def _acc(sensor: Sensor) -> Array:
    assert sensor.acc_mps2 is not None
    return sensor.acc_mps2


def _gyr(sensor: Sensor) -> Array:
    assert sensor.gyr_dps is not None
    return sensor.gyr_dps


def stamps_in_bursts(sensor: Sensor, random: Random) -> Sensor:
    every_s, apart_s = random.choice([0.05, 0.1, 0.2, 0.5, 1.0]), random.choice([0, 0.0001, 0.0003])
    count = int(np.ptp(sensor.time_s) / every_s) + 3
    late = random.uniform(0, random.choice([0, 0.3]), count)
    deliveries_s = sensor.time_s.min() + every_s * (np.arange(1, count + 1) + late)
    batch = np.searchsorted(deliveries_s, sensor.time_s)
    place = np.arange(len(batch)) - np.searchsorted(batch, batch)
    return replace(sensor, time_s=deliveries_s[batch] + place * apart_s)


def counter_wraps(sensor: Sensor, random: Random) -> Sensor:
    period_s, at_s = random.choice(WRAPS_S), round(sensor.time_s[0]) + random.uniform(2, 9)
    return replace(sensor, time_s=(sensor.time_s - at_s) % period_s)


def summer_time(sensor: Sensor, random: Random) -> Sensor:
    after = np.arange(len(sensor.time_s)) > len(sensor.time_s) * random.uniform(0.2, 0.8)
    return replace(sensor, time_s=sensor.time_s + 1.79e9 + random.choice([-3600, 3600]) * after)


def stray_zero_stamps(sensor: Sensor, random: Random) -> Sensor:
    time_s = sensor.time_s + random.choice([0, 500, 1.79e9])
    time_s[random.integers(len(time_s), size=random.choice([1, 2, 5, 20]))] = 0
    return replace(sensor, time_s=time_s)


def rate_collapses(sensor: Sensor, random: Random) -> Sensor:
    index, stretch = np.arange(len(sensor.time_s)), _stretch(sensor, random)
    every = max(2, round(_rate_hz(sensor) / random.choice([2, 5, 8, 12])))
    return rows(sensor, (index < stretch.start) | (index >= stretch.stop) | (index % every == 0))


def wrong_rate(sensor: Sensor, random: Random) -> Sensor:
    return replace(sensor, time_s=sensor.time_s * random.choice([0.25, 0.5, 0.6, 1 / 0.6, 2, 4]))


def low_rate(sensor: Sensor, random: Random) -> Sensor:
    """Unfiltered, as a polled sensor gives."""
    every = max(1, round(_rate_hz(sensor) / random.choice([10, 12.5, 15, 20, 25, 33])))
    return rows(sensor, slice(int(random.integers(every)), None, every))


def values_repeat(sensor: Sensor, random: Random) -> Sensor:
    """A slow sensor that is polled quickly."""
    every = max(1, round(_rate_hz(sensor) / random.choice([10, 15, 20, 25])))
    return replace(rows(sensor, np.arange(len(sensor.time_s)) // every * every), time_s=sensor.time_s)


def acceleration_freezes(sensor: Sensor, random: Random) -> Sensor:
    return replace(sensor, acc_mps2=_held(_acc(sensor), _stretch(sensor, random)))


def gyroscope_freezes(sensor: Sensor, random: Random) -> Sensor:
    return replace(sensor, gyr_dps=_held(_gyr(sensor), _stretch(sensor, random)))


def everything_freezes(sensor: Sensor, random: Random) -> Sensor:
    stretch = _stretch(sensor, random)
    gyr = None if sensor.gyr_dps is None else _held(sensor.gyr_dps, stretch)
    return replace(sensor, acc_mps2=_held(_acc(sensor), stretch), gyr_dps=gyr)


def one_axis_freezes(sensor: Sensor, random: Random) -> Sensor:
    axis, stretch = int(random.integers(3)), _stretch(sensor, random)
    if sensor.gyr_dps is not None and random.random() < 0.5:
        return replace(sensor, gyr_dps=_held(sensor.gyr_dps, stretch, slice(axis, axis + 1)))
    return replace(sensor, acc_mps2=_held(_acc(sensor), stretch, slice(axis, axis + 1)))


def gyroscope_out_of_time(sensor: Sensor, random: Random) -> Sensor:
    late_s = random.choice([0.02, 0.04, 0.06, 0.1, 0.2, 0.4]) * random.choice([-1, 1])
    index = np.arange(len(sensor.time_s))
    shifted = [np.interp(index - late_s * _rate_hz(sensor), index, axis) for axis in _gyr(sensor).T]
    return replace(sensor, gyr_dps=np.column_stack(shifted))


def gyroscope_scaled(sensor: Sensor, random: Random) -> Sensor:
    return replace(sensor, gyr_dps=_gyr(sensor) * random.choice([0.25, 0.5, 0.75, 1.3, 2, 4]))


def gyroscope_axes(sensor: Sensor, random: Random) -> Sensor:
    if random.random() < 0.3:
        signs = [(-1, 1, 1), (1, -1, 1), (1, 1, -1), (-1, -1, -1)][random.integers(4)]
        return replace(sensor, gyr_dps=_gyr(sensor) * signs)
    return replace(sensor, gyr_dps=_gyr(sensor)[:, AXIS_ORDERS[random.integers(len(AXIS_ORDERS))]])


def acceleration_scaled(sensor: Sensor, random: Random) -> Sensor:
    return replace(sensor, acc_mps2=_acc(sensor) * random.choice([0.25, 0.5, 0.75, 1.3, 2, 4]))


def gravity_partly_removed(sensor: Sensor, random: Random) -> Sensor:
    """A phone's estimate of gravity that is too small, or that takes a while to settle."""
    gravity = ndimage.gaussian_filter1d(_acc(sensor), 0.5 * _rate_hz(sensor), axis=0)
    if sensor.gyr_dps is not None:
        turning = np.ascontiguousarray(np.radians(sensor.gyr_dps))
        fused = offlineVQF(turning, np.ascontiguousarray(_acc(sensor)), None, 1 / _rate_hz(sensor))
        gravity = unrotate(fused["quat6D"], np.array([0, 0, GRAVITY_MPS2]))
    progress = np.linspace(0, 1, len(gravity))[:, None]
    share = [0.3, 0.5, 1.0, progress, 1 - np.exp(-4 * progress)][random.integers(5)]
    return replace(sensor, acc_mps2=_acc(sensor) - share * gravity)


OF_A_GYROSCOPE: tuple[Damage, ...] = (
    gyroscope_freezes,
    gyroscope_out_of_time,
    gyroscope_scaled,
    gyroscope_axes,
)
# In the order in which they arise: in the sensor, then in its samples, then in their stamps.
DAMAGES: tuple[Damage, ...] = (
    gravity_partly_removed,
    acceleration_scaled,
    *OF_A_GYROSCOPE,
    acceleration_freezes,
    everything_freezes,
    one_axis_freezes,
    values_repeat,
    low_rate,
    rate_collapses,
    wrong_rate,
    stamps_in_bursts,
    counter_wraps,
    summer_time,
    stray_zero_stamps,
)


def applies(damage: Damage, walk: Walk) -> bool:
    return damage not in OF_A_GYROSCOPE or all(sensor.gyr_dps is not None for sensor in walk.sensors)


def damaged(walk: Walk, damage: Damage, seed: int) -> Walk:
    """Every sensor alike, as they share a maker and a logger."""
    return replace(walk, sensors=tuple(damage(s, np.random.default_rng(seed)) for s in walk.sensors))
