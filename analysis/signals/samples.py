"""A sensor's samples, repaired where that is certain, and without those that are no readings."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from analysis.signals.clock import order_samples
from analysis.signals.filters import norm, runs
from analysis.signals.frozen import frozen_rows, may_be_held, without_holds
from analysis.walk import Sensor

MAX_GAP_S = 0.25  # half a step: a longer hole could hide a contact
BRIEF_SHARE = 0.03  # of the samples: a gyroscope that is stuck for longer is left out, and the rest kept
COLLAPSED_HZ = 24.0  # and under half the sensor's own rate
COLLAPSE_STEPS = 5
MIN_FULL_RATE_SHARE = 0.25  # of the time; with less, it is simply a slow recording


@dataclass(frozen=True)
class Loss:
    """A time in which the sensor ran but gave nothing to go by."""

    start_s: float
    end_s: float
    cause: str  # as a sentence begins


@dataclass(frozen=True, eq=False)
class Samples:
    sensor: Sensor  # with finite values only, on a strictly rising clock
    span_s: float  # from the first sample to the last, lost ones included
    warnings: tuple[str, ...] = ()
    losses: tuple[Loss, ...] = ()
    fresh_share: float = 1.0  # of the samples, in the slower channel: the others only repeated a value
    restarted: bool = False


def sound_samples(sensor: Sensor) -> Samples:
    samples = _in_order(sensor)
    if len(samples.sensor.time_s) < 10:
        return samples
    channels = samples.sensor.acc_mps2, samples.sensor.gyr_dps
    if any(values is not None and may_be_held(values) for values in channels):
        samples = _without_frozen(_without_holds(samples))
    return _without_collapse(samples)


def select(sensor: Sensor, rows: np.ndarray | slice) -> Sensor:
    channels = sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg
    acc, gyr, angles = (None if c is None else np.asfortranarray(c[rows], float) for c in channels)
    time_s = np.asarray(sensor.time_s[rows], float)
    return Sensor(sensor.placement, time_s, acc, gyr, angles, sensor.forward_axis)


def _in_order(sensor: Sensor) -> Samples:
    channels = [c for c in (sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg) if c is not None]
    warnings = []
    if not np.isfinite(sensor.time_s.sum() + sum(np.einsum("ij,ij", c, c) for c in channels)):
        valid = np.isfinite(sensor.time_s) & (np.abs(np.hstack(channels)) < 1e12).all(axis=1)
        warnings.append(f"{np.count_nonzero(~valid)} samples that are not numbers were left out.")
        sensor = select(sensor, valid)
    values = sensor.orientation_deg if sensor.acc_mps2 is None else sensor.acc_mps2
    assert values is not None
    clock = order_samples(np.asarray(sensor.time_s, float), values)
    sensor = replace(select(sensor, clock.rows), time_s=clock.time_s)
    span_s = float(clock.time_s[-1] - clock.time_s[0]) if len(clock.time_s) else 0.0
    samples = Samples(sensor, span_s, (*warnings, *clock.warnings), restarted=clock.restarted)
    # Some loggers write zeros for a lost packet. With gravity, a true reading is never exactly zero.
    if (acc := sensor.acc_mps2) is not None and np.count_nonzero(acc) < acc.size:
        sizes = norm(acc)
        if (lost := sizes == 0).any() and not lost.all() and np.quantile(sizes[~lost], 0.1) > 3:
            return _losing(samples, lost, "The acceleration was zero")
    return samples


def _without_holds(samples: Samples) -> Samples:
    sensor = samples.sensor
    if sensor.acc_mps2 is None:
        return samples
    acc, share = without_holds(sensor.time_s, sensor.acc_mps2)
    gyr, gyr_share = (None, 1.0) if sensor.gyr_dps is None else without_holds(sensor.time_s, sensor.gyr_dps)
    if (share := min(share, gyr_share)) == 1:
        return samples
    warning = f"Only {share:.0%} of the samples are new: the sensor is slower than the rate it was read at."
    return replace(
        samples,
        sensor=replace(sensor, acc_mps2=acc, gyr_dps=gyr),
        warnings=(*samples.warnings, warning),
        fresh_share=share,
    )


def _without_frozen(samples: Samples) -> Samples:
    acc, gyr, time_s = samples.sensor.acc_mps2, samples.sensor.gyr_dps, samples.sensor.time_s
    if acc is None:
        return samples
    rate_hz = len(time_s) / float(np.minimum(np.diff(time_s), MAX_GAP_S).sum())
    frozen, gyr_frozen = frozen_rows(acc, gyr, rate_hz)
    if np.count_nonzero(gyr_frozen & ~frozen) > BRIEF_SHARE * len(time_s):
        warning = f"The gyroscope was stuck for {gyr_frozen.sum() / rate_hz:.0f} s, and was left out."
        sensor = replace(samples.sensor, gyr_dps=None)
        samples = replace(samples, sensor=sensor, warnings=(*samples.warnings, warning))
    else:
        frozen |= gyr_frozen
    return _losing(samples, frozen, "The sensor was stuck")


def _without_collapse(samples: Samples) -> Samples:
    """A phone that saves power, or a radio at the end of its range, slows down for a while."""
    steps_s = np.diff(samples.sensor.time_s)
    if np.count_nonzero(steps_s > 1 / COLLAPSED_HZ) < COLLAPSE_STEPS:
        return samples
    slow_s = max(1 / COLLAPSED_HZ, 2 * float(np.quantile(steps_s, 0.25)))
    size = 2 * COLLAPSE_STEPS - 1
    # The median finds the very edge. The mean finds samples that come in pairs, and one gap cannot tip it.
    slow = ndimage.median_filter(steps_s, size, mode="mirror") > slow_s
    slow |= ndimage.uniform_filter1d(np.minimum(steps_s, 3 * slow_s), size, mode="mirror") > slow_s
    if steps_s[~slow].sum() < MIN_FULL_RATE_SHARE * np.minimum(steps_s, 1).sum():
        return samples
    return _losing(samples, np.append(False, slow) & np.append(slow, True), "The sampling rate collapsed")


def _losing(samples: Samples, lost: np.ndarray, cause: str) -> Samples:
    if not lost.any():
        return samples
    time_s = samples.sensor.time_s
    spans_s = time_s.take(runs(lost) - [1, 0], mode="clip").tolist()
    losses = [Loss(start_s, end_s, cause) for start_s, end_s in spans_s if end_s - start_s > MAX_GAP_S]
    return replace(samples, sensor=select(samples.sensor, ~lost), losses=(*samples.losses, *losses))
