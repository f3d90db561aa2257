"""The unit of a sensor's channel.

A column's own unit comes first, then what the values prove, then what the user says, then the format's habit.
"""

from dataclasses import dataclass

import numpy as np

from analysis.readers.contradictions import unit_not_used, unit_unusual
from analysis.readers.meaning import counts, units
from analysis.readers.meaning.streams import Stream
from analysis.readers.options import ReadOptions
from analysis.walk import GRAVITY_MPS2, Array

_WEIGHTLESS = ("linear", "free")
_FULL_TURN_RAD = 7  # with a margin
_FULL_SCALE_DPS = 2000 * np.sqrt(3)  # on all axes at once
_MAX_DPS_PER_MPS2 = 55  # in walking; counts are eight times as large or more


@dataclass(frozen=True)
class Scale:
    factor: float  # to m/s², deg/s or degrees
    notes: tuple[str, ...] = ()
    in_counts: bool = False


def of_acceleration(stream: Stream, values: Array, options: ReadOptions, known: str | None) -> Scale | None:
    """`known` is a unit that other streams prove."""
    given, usual = options.acc_unit, stream.dialect.units.get(stream.quantity)
    if own := stream.column.unit or known:
        return _scale(own, unit_not_used("acceleration", given, own))
    weighed = stream.quantity not in _WEIGHTLESS
    shown = units.unit_shown_by_gravity(values) if weighed or not (given or usual) else None
    if shown and given and not _always_weighs(values * units.SCALES[shown]):
        shown = None
    if shown and (given or not usual):
        note = f"The acceleration has no unit. Gravity shows it to be in {shown}."
        return _scale(shown, unit_not_used("acceleration", given, shown) if given else [note])
    per_g = counts.counts_per_g(values) if weighed else None
    if per_g and not (given == "mg" and 750 < per_g < 1400):
        note = f"The acceleration is in raw counts. Gravity shows {per_g:g} of them to be 1 g."
        return Scale(GRAVITY_MPS2 / per_g, (note, *unit_not_used("acceleration", given, "counts")), True)
    return _given_or_usual("acceleration", given, usual)


def _always_weighs(acc_mps2: Array) -> bool:
    """Without gravity, a foot's mean in m/s² can pass for 1 g, but it falls to nothing in each stance."""
    return bool(np.percentile(units.magnitude(acc_mps2), 10) > 0.4 * GRAVITY_MPS2)


def of_angular_rate(
    stream: Stream, values: Array, options: ReadOptions, acc_mps2: Array | None
) -> Scale | None:
    given, usual = options.gyr_unit, stream.dialect.units.get("gyr")
    if own := stream.column.unit:
        return _scale(own, unit_not_used("angular rate", given, own))
    if (given or not usual) and (shown := units.unit_shown_by_turning(values, acc_mps2)):
        note = f"The angular rate has no unit. Its size shows it to be in {shown}."
        return _scale(shown, unit_not_used("angular rate", given, shown) if given else [note])
    return _given_or_usual("angular rate", given, usual)


def is_rate_in_counts(
    stream: Stream, values: Array, options: ReadOptions, acc_mps2: Array | None, acc_in_counts: bool
) -> bool:
    """Nothing shows a gyroscope's scale, so whole numbers are counts unless something vouches for a unit."""
    if stream.column.unit or not counts.are_whole(values):
        return False
    if np.percentile(units.magnitude(values), 99) > _FULL_SCALE_DPS:
        return True
    if options.gyr_unit:
        return False
    if acc_in_counts or acc_mps2 is None:
        return acc_in_counts
    turning, shaking = (np.sqrt(channel.var(axis=0).sum()) for channel in (values, acc_mps2))
    return "gyr" not in stream.dialect.units and bool(turning > _MAX_DPS_PER_MPS2 * shaking)


def of_angles(stream: Stream, values: Array, options: ReadOptions) -> Scale | None:
    shown = "deg" if np.abs(values).max() > _FULL_TURN_RAD else None
    if own := stream.column.unit or shown:
        return _scale(own, unit_not_used("angles", options.angle_unit, own))
    return _given_or_usual("angles", options.angle_unit, stream.dialect.units.get("angles"))


def _given_or_usual(quantity: str, given: str | None, usual: str | None) -> Scale | None:
    unit = given or usual
    return _scale(unit, unit_unusual(quantity, given, usual)) if unit else None


def _scale(unit: str, notes: list[str]) -> Scale:
    return Scale(units.SCALES[unit], tuple(notes))
