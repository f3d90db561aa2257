"""A sensor's samples as gap-free segments on the common 100 Hz grid."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import ndimage

from analysis.signals.clock import order_samples
from analysis.signals.filters import RATE_HZ, norm, runs
from analysis.signals.fusion import Fusion, fuse
from analysis.signals.gyroscope import bias_dps, unclipped
from analysis.signals.quality import MIN_RANGE_DPS, MIN_RANGE_MPS2, check_scale, clipped_share
from analysis.walk import Array, Axis, Placement, Sensor, Side, Site, side_of, site_of

MAX_GAP_S = 0.25  # half a step: a longer hole could hide a contact
MIN_SEGMENT_S = 1.0
MIN_RATE_HZ = 8.0  # four samples a step
CLIPPING_NOTED = 0.005  # of the samples
MAX_GAPS_NAMED = 3

TOO_SHORT = "The recording is too short to judge. Record at least 10 s of walking."
BROKEN_UP = (
    "The recording is broken up by gaps. Keep the screen on and the sensor in range, and record again."
)


@dataclass(frozen=True, eq=False)
class Segment:
    """An unbroken stretch of samples, one row every 1 / RATE_HZ seconds, in the sensor's own axes."""

    start_s: float
    acc_mps2: Array | None
    gyr_dps: Array | None
    orientation_deg: Array | None  # unwrapped, so free of jumps at ±180°
    size: int

    @property
    def end_s(self) -> float:
        return self.start_s + (self.size - 1) / RATE_HZ

    @property
    def time_s(self) -> Array:
        return self.start_s + np.arange(self.size) / RATE_HZ

    @cached_property
    def fusion(self) -> Fusion | None:
        """Made once, for the detectors and the methods alike. It needs acceleration and a gyroscope."""
        if self.acc_mps2 is None or self.gyr_dps is None:
            return None
        return fuse(self.acc_mps2, unclipped(self.gyr_dps) - bias_dps(self.gyr_dps, self.acc_mps2))


@dataclass(frozen=True, eq=False)
class Track:
    placement: Placement
    segments: tuple[Segment, ...]
    source_rate_hz: float
    has_gravity: bool
    forward_axis: Axis | None = None
    warnings: tuple[str, ...] = ()
    clipped_share: float = 0.0  # of the samples, in the worse of acceleration and turn rate
    gaps_s: tuple[tuple[float, float], ...] = ()  # start and end of what lies between the segments
    fault: str = ""  # why there are no segments, and what to do

    @property
    def duration_s(self) -> float:
        """Of the usable signal, without gaps."""
        return sum(segment.size for segment in self.segments) / RATE_HZ

    @property
    def site(self) -> Site:
        return site_of(self.placement)

    @property
    def side(self) -> Side | None:
        return side_of(self.placement)


def to_track(sensor: Sensor) -> Track:
    """Sort the samples, cut them at gaps, and resample each piece. Nothing is interpolated across a gap."""
    empty = Track(sensor.placement, (), 0.0, False, sensor.forward_axis)
    if fault := _malformed(sensor):
        return replace(empty, fault=fault)
    sensor, warnings = _in_order(sensor)
    time_s, acc, gyr = sensor.time_s, sensor.acc_mps2, sensor.gyr_dps
    steps_s = np.diff(time_s)
    unbroken = steps_s <= MAX_GAP_S
    rate_hz = float(1 / steps_s[unbroken].mean()) if unbroken.any() else 0.0
    pieces = [slice(a, b + 1) for a, b in runs(unbroken) if time_s[b] - time_s[a] >= MIN_SEGMENT_S]
    if not pieces or rate_hz < MIN_RATE_HZ:
        return _unusable(empty, steps_s)

    has_gravity, clipped = False, 0.0
    if acc is not None:
        scale = check_scale(acc, gyr, rate_hz)
        if scale.acc is None and sensor.orientation_deg is None:
            return replace(empty, source_rate_hz=rate_hz, fault=" ".join(scale.warnings))
        acc, gyr, has_gravity = _scaled(acc, scale.acc), _scaled(gyr, scale.gyr), scale.has_gravity
        warnings += scale.warnings
    for name, values, limit in ("acceleration", acc, MIN_RANGE_MPS2), ("turn rate", gyr, MIN_RANGE_DPS):
        if values is not None and (share := clipped_share(values, limit)) > CLIPPING_NOTED:
            clipped = max(clipped, share)
            warnings.append(f"The {name} is clipped in {share:.1%} of samples. Set a wider range if you can.")

    angles = sensor.orientation_deg
    angles = None if angles is None else np.unwrap(angles, period=360, axis=0)
    segments = tuple(_segment(time_s, (acc, gyr, angles), piece) for piece in pieces)
    gaps_s = tuple((float(time_s[a.stop - 1]), float(time_s[b.start])) for a, b in pairwise(pieces))
    return Track(
        sensor.placement,
        segments,
        rate_hz,
        has_gravity,
        sensor.forward_axis,
        (*warnings, *_name_gaps(gaps_s)),
        clipped,
        gaps_s,
    )


def _malformed(sensor: Sensor) -> str:
    if sensor.acc_mps2 is None and sensor.orientation_deg is None:
        return "The sensor gave neither acceleration nor orientation. Record acceleration."
    channels = sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg
    if any(c is not None and c.shape != (len(sensor.time_s), 3) for c in channels):
        return "Each channel needs three values for each time."
    return ""


def _in_order(sensor: Sensor) -> tuple[Sensor, list[str]]:
    """The sensor with finite values only, on a strictly rising clock."""
    channels = [c for c in (sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg) if c is not None]
    warnings = []
    if not np.isfinite(sensor.time_s.sum() + sum(np.einsum("ij,ij", c, c) for c in channels)):
        valid = np.isfinite(sensor.time_s) & (np.abs(np.hstack(channels)) < 1e12).all(axis=1)
        warnings.append(f"{np.count_nonzero(~valid)} samples that are not numbers were left out.")
        sensor = _select(sensor, sensor.time_s[valid], valid)
    # Some loggers write zeros for a lost packet. With gravity, a true reading is never exactly zero.
    if (acc := sensor.acc_mps2) is not None and np.count_nonzero(acc) < acc.size:
        sizes = norm(acc)
        if (lost := sizes == 0).any() and not lost.all() and np.quantile(sizes[~lost], 0.1) > 3:
            sensor = _select(sensor, sensor.time_s[~lost], ~lost)
    values = sensor.orientation_deg if sensor.acc_mps2 is None else sensor.acc_mps2
    assert values is not None
    clock = order_samples(sensor.time_s, values)
    return _select(sensor, clock.time_s, clock.rows), [*warnings, *clock.warnings]


def _select(sensor: Sensor, time_s: Array, rows: np.ndarray | slice) -> Sensor:
    channels = sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg
    acc, gyr, angles = (None if c is None else np.asfortranarray(c[rows], float) for c in channels)
    return replace(
        sensor, time_s=np.asarray(time_s, float), acc_mps2=acc, gyr_dps=gyr, orientation_deg=angles
    )


def _unusable(empty: Track, steps_s: Array) -> Track:
    rate_hz = 1 / float(np.median(steps_s)) if len(steps_s) else 0.0
    if len(steps_s) > 10 and rate_hz < MIN_RATE_HZ:
        fault = (
            f"The sensor gave {rate_hz:.2g} samples a second, too few to see steps. "
            "Record at 50 Hz or more, and check that times are in seconds."
        )
    elif steps_s.sum() < 2 * MIN_SEGMENT_S or len(steps_s) <= 10:
        fault = TOO_SHORT
    else:
        fault = BROKEN_UP
    return replace(empty, source_rate_hz=rate_hz, fault=fault)


def _scaled(values: Array | None, factor: float | None) -> Array | None:
    if values is None or factor is None:
        return None
    return values if factor == 1 else values * factor


def _name_gaps(gaps_s: tuple[tuple[float, float], ...]) -> list[str]:
    if len(gaps_s) > MAX_GAPS_NAMED:
        return [f"{len(gaps_s)} gaps, {sum(b - a for a, b in gaps_s):.1f} s in all, were left out."]
    return [f"A gap of {end - start:.1f} s at {start:.1f} s was left out." for start, end in gaps_s]


def _segment(time_s: Array, channels: tuple[Array | None, ...], piece: slice) -> Segment:
    clock_s = time_s[piece] - time_s[piece.start]
    grid_s = np.arange(int(clock_s[-1] * RATE_HZ + 1e-3) + 1) / RATE_HZ
    on_grid = len(clock_s) == len(grid_s) and np.abs(clock_s - grid_s).max() < 1e-4
    acc, gyr, angles = (
        None if c is None else c[piece] if on_grid else _resample(c[piece], clock_s, grid_s) for c in channels
    )
    return Segment(float(time_s[piece.start]), acc, gyr, angles, len(grid_s))


def _resample(values: Array, clock_s: Array, grid_s: Array) -> Array:
    ratio = len(clock_s) / len(grid_s)
    if ratio > 1.5:  # impacts would alias
        values = ndimage.gaussian_filter1d(values, 0.3 * ratio, axis=0, mode="nearest")
    return np.array([np.interp(grid_s, clock_s, column) for column in values.T]).T
