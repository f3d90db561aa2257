"""One sensor's streams to its channels: in our units, with gravity where it can be restored, on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from analysis.readers.contradictions import rate_not_used
from analysis.readers.meaning import scales, units
from analysis.readers.meaning.clocks import Clock
from analysis.readers.meaning.counts import are_whole
from analysis.readers.meaning.samples import Samples, read_samples
from analysis.readers.meaning.scales import Scale
from analysis.readers.meaning.streams import Stream
from analysis.readers.meaning.units import typical_step
from analysis.readers.options import ACC_UNITS, ANGLE_UNITS, GYR_UNITS, Ambiguous, ReadOptions, about
from analysis.walk import Array, InvalidWalk

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

_REACH_S = 0.5  # how far from its nearest sample a channel is still taken to be known
_MIN_OVERLAP = 0.8
_SLOWEST_GYROSCOPE_S = 1 / 22  # once it is on the acceleration's clock, nothing shows how sparse it was


@dataclass(frozen=True, eq=False)
class Channels:
    clock: Clock
    acc_mps2: Array | None
    gyr_dps: Array | None
    orientation_deg: Array | None
    notes: tuple[str, ...]


@dataclass
class _Source:
    """A sensor's streams, and the notes on those that were read."""

    streams: Sequence[Stream]
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    acc_in_counts: bool = False

    def find(self, *quantities: str) -> list[list[Stream]]:
        """The streams of these quantities, best first; those that are spelled alike are parts of one."""
        found: dict[tuple[str, str], list[Stream]] = {}
        for quantity in quantities:
            for stream in self.streams:
                if stream.quantity == quantity:
                    found.setdefault((quantity, stream.column.word), []).append(stream)
        return list(found.values())

    def scaled(self, samples: Samples, unit: str | Scale) -> Samples:
        scale = unit if isinstance(unit, Scale) else Scale(units.SCALES[unit])
        self.notes += [*scale.notes, *samples.notes]
        return replace(samples, values=samples.values * scale.factor)


def read_channels(streams: Sequence[Stream], options: ReadOptions) -> Channels:
    source = _Source(streams, options)
    acc = _acceleration(source)
    angles = _orientation(source, needed=acc is None)
    first = acc or angles
    if first is None:
        raise InvalidWalk("There is no acceleration. Export the accelerometer too.")
    time_s, known = first.clock.time_s, np.ones(len(first.values), bool)
    if options.rate_hz and not first.clock.from_given_rate:
        source.notes += rate_not_used(options.rate_hz, typical_step(time_s))
    others: dict[str, Array] = {}
    for name, samples in (("angular rate", _angular_rate(source, acc)), ("orientation", angles)):
        if samples is None:
            continue
        values, covered = _at(time_s, samples, period=360 if name == "orientation" else None)
        if covered.mean() < (_MIN_OVERLAP if name == "angular rate" else 0.99):
            source.notes.append(
                f"The {name} covers only {covered.mean():.0%} of the recording, and was not used."
            )
            continue
        if covered.mean() < 0.99:
            source.notes.append(f"The {1 - covered.mean():.0%} of samples that have no {name} were left out.")
        others[name], known = values, known & covered
    gyr, orientation = (
        others[name][known] if name in others else None for name in ("angular rate", "orientation")
    )
    clock = replace(first.clock, time_s=time_s[known])
    return Channels(clock, acc.values[known] if acc else None, gyr, orientation, tuple(source.notes))


def _at(time_s: Array, samples: Samples, period: float | None = None) -> tuple[Array, Array]:
    """The samples' values at other times, and which of those times lie near a sample."""
    own_s = samples.clock.time_s
    if np.array_equal(own_s, time_s):
        return samples.values, np.ones(len(time_s), bool)
    after = np.searchsorted(own_s, time_s).clip(max=len(own_s) - 1)
    distance_s = np.minimum(np.abs(own_s[after] - time_s), np.abs(own_s[(after - 1).clip(min=0)] - time_s))
    smooth = np.unwrap(samples.values, period=period, axis=0) if period else samples.values
    values = np.column_stack([np.interp(time_s, own_s, column) for column in smooth.T])
    if period:
        values = (values + period / 2) % period - period / 2
    return values, distance_s <= max(_REACH_S, typical_step(own_s))


def _acceleration(source: _Source) -> Samples | None:
    """The first there is of: a stream with gravity, one without plus gravity, a raw one, one without."""
    weightless = None
    for streams in source.find("total", "acc", "unnamed", "linear"):
        samples = _without_zero_start(read_samples(streams, source.options))
        shown = units.unit_shown_by_gravity(samples.values)
        scale = scales.of_acceleration(streams[0], samples.values, source.options, None)
        factor = scale.factor if scale else units.SCALES["mg"]
        if streams[0].quantity != "linear" and units.has_gravity(samples.values * factor):
            return _upright(source, streams[0], samples)
        if streams[0].quantity == "unnamed" and shown:
            return _upright(source, streams[0], samples, shown)
        weightless = weightless or (streams[0], samples)
    if weightless and (restored := _with_gravity(source, *weightless)):
        return restored
    for streams in source.find("velocity_step"):
        return source.scaled(_per_second(read_samples(streams, source.options)), "m/s2")
    for streams in source.find("uncalibrated", *(() if weightless else ("free",))):
        samples = read_samples(streams, source.options)
        raw = streams[0].quantity == "uncalibrated"
        return _upright(
            source, streams[0], samples, units.unit_shown_by_size(samples.values) if raw else None
        )
    return _upright(source, *weightless) if weightless else None


def _per_second(steps: Samples) -> Samples:
    """Each step covers one period of the sensor's steady clock, also after a lost packet."""
    periods_s = np.diff(np.unique(steps.clock.time_s))
    if not len(periods_s):
        raise InvalidWalk("The table has only one sample.")
    return replace(steps, values=steps.values / np.median(periods_s))


def _without_zero_start(samples: Samples) -> Samples:
    """Xsens DOT and Physics Toolbox write zeros until the sensor's first reading."""
    first = int(samples.values.any(axis=1).argmax())
    return replace(
        samples,
        clock=replace(samples.clock, time_s=samples.clock.time_s[first:]),
        values=samples.values[first:],
    )


def _with_gravity(source: _Source, stream: Stream, samples: Samples) -> Samples | None:
    for streams in source.find("gravity"):
        gravity = read_samples(streams, source.options)
        shown = units.unit_shown_by_gravity(gravity.values)
        values, covered = _at(samples.clock.time_s, gravity)
        if shown and covered.mean() >= _MIN_OVERLAP:
            values = values * units.SCALES[shown] / units.SCALES[stream.column.unit or shown]
            clock = replace(samples.clock, time_s=samples.clock.time_s[covered])
            return _upright(
                source, stream, Samples(clock, (samples.values + values)[covered], samples.notes), shown
            )
    return None


def _upright(source: _Source, stream: Stream, samples: Samples, known_unit: str | None = None) -> Samples:
    """In m/s², and pointing up at rest."""
    scale = scales.of_acceleration(stream, samples.values, source.options, known_unit)
    if scale is None:
        size = np.median(units.magnitude(samples.values))
        cause = f"The acceleration has no unit, and its usual size, {size:.4g}, does not show one."
        if size > 20 and are_whole(samples.values):
            cause += " If these are raw counts, convert them to g first."
        raise about(Ambiguous(cause, "acc_unit", ACC_UNITS), stream.table.file)
    if stream.quantity == "unnamed" and stream.dialect.name == "sensor_logger":
        source.notes.append(
            "The file's name does not say which sensor wrote it. It was read as acceleration."
        )
    source.acc_in_counts = scale.in_counts
    samples = source.scaled(samples, scale)
    sign = stream.dialect.sign(stream.export)
    if sign is None and units.has_gravity(samples.values):
        source.notes.append(
            "The export does not say if the phone is an iPhone, so left and right may be swapped."
        )
    return replace(samples, values=samples.values * (sign or 1))


def _angular_rate(source: _Source, acc: Samples | None) -> Samples | None:
    for streams in source.find("gyr", "gyr_uncalibrated"):
        stream, samples = streams[0], read_samples(streams, source.options)
        if not samples.values.any():  # a phone without a gyroscope writes zeros
            continue
        step_s = units.typical_step(samples.clock.time_s)
        if acc and step_s > max(_SLOWEST_GYROSCOPE_S, 2 * units.typical_step(acc.clock.time_s)):
            source.notes.append(f"The gyroscope ran at only {1 / step_s:.2g} Hz, and was not used.")
            continue
        acc_mps2 = acc.values if acc else None
        if scales.is_rate_in_counts(stream, samples.values, source.options, acc_mps2, source.acc_in_counts):
            source.notes.append(
                "The gyroscope's values are whole numbers, like raw counts, whose scale is unknown. "
                "They were not used. Convert them to deg/s; if they are that already, give the unit."
            )
            continue
        if scale := scales.of_angular_rate(stream, samples.values, source.options, acc_mps2):
            return source.scaled(samples, scale)
        if acc and _could_be_a_walk(acc):
            raise about(Ambiguous("The angular rate has no unit.", "gyr_unit", GYR_UNITS), stream.table.file)
        source.notes.append("The angular rate has no unit, and was not used.")
    for streams in source.find("turn_step"):
        steps = read_samples(streams, source.options)
        return source.scaled(
            _per_second(replace(steps, values=_rotations(steps.values).as_rotvec())), "rad/s"
        )
    table = source.streams[0].table
    if not source.find("gyr") and 0 < sum(table.cells[p].notna().any() for p in table.having("gyr")) < 3:
        source.notes.append("The angular rate lacks an axis, and was not used.")
    return None


def _could_be_a_walk(acc: Samples) -> bool:
    """Nobody is asked for a unit that could not change the result."""
    return typical_step(acc.clock.time_s) < 0.25 and bool(acc.values.std(axis=0).max() > 0.1)


def _orientation(source: _Source, needed: bool) -> Samples | None:
    for streams in source.find("angles", "quaternion"):
        stream = streams[0]
        if stream.dialect.phone:
            continue
        try:
            samples = read_samples(streams, source.options)
        except InvalidWalk:
            if needed:
                raise
            continue
        if not samples.values.any():
            continue
        if stream.quantity == "quaternion":
            angles = _rotations(samples.values).as_euler("xyz", suppress_warnings=True)  # about fixed axes
            return source.scaled(replace(samples, values=angles), "rad")
        if scale := scales.of_angles(stream, samples.values, source.options):
            return source.scaled(samples, scale)
        if needed:
            raise about(Ambiguous("The angles have no unit.", "angle_unit", ANGLE_UNITS), stream.table.file)
        source.notes.append("The angles have no unit, and were not used.")
    return None


def _rotations(quaternions: Array) -> "Rotation":
    from scipy.spatial.transform import Rotation  # slow to import, and few files need it

    valid = np.where((units.magnitude(quaternions) > 1e-6)[:, None], quaternions, [0, 0, 0, 1])
    return Rotation.from_quat(valid)
