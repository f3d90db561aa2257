"""Tells level walking from running, stairs and exercise machines, at a phone."""

from dataclasses import dataclass

import numpy as np

from analysis.gait.activity import (
    MAX_FLIGHT_STEPS,
    MIN_STEPS,
    is_running,
    label_steps,
)
from analysis.gait.body import excursion_m
from analysis.gait.cycles import harmonics, power, typical
from analysis.gait.phone.bouts import Bout
from analysis.gait.phone.swing import Swing
from analysis.signals.filters import lasting, median
from analysis.signals.rhythm import local_mean
from analysis.signals.track import Track
from analysis.signals.vectors import dot, unit
from analysis.walk import Array

LEVEL_PHASE_DEG = -75.0  # of the bounce against the swing

# Slow or soft walking is never called stairs: a stiff hip can mimic their shape, but not their vigour.
STAIRS_MAX_STRIDE_S = 1.7
STAIRS_MIN_BOUNCE_MPS2 = 1.2
LEVEL_RANGE_DEG = 40.0
PEAKED = 0.04  # at the level range; healthy level walking stays below zero
PEAKED_PER_DEG = 1 / 300  # a larger swing needs less of a peak
CLIMBING_RANGE_DEG = 42.0  # a weak leg also comes forward in a peak, but not this far
STAIRWELL_STRIDE_S = 1.05  # nor this quickly, round and round
DESCENDING_OFF_DEG = 85.0
MIN_RANGE_DEG = 12.0  # a pocket that swings less does not follow the thigh
LANDING_TURN_DEG = 50.0  # in one stride
ABOUT_TURN_DEG, ABOUT_TURN_STEPS = 135.0, 8  # more than a corner on the way to the stairs
WINDING_DEG = 450.0  # three landings, all the same way

MIN_EXERCISE_STEPS = 10
EXERCISE = ((0.09, 100.0), (0.13, 70.0))  # lift above (m), with the bounce further off than (degrees)
EXERCISE_RANGE_DEG = 25.0
PEDALLING_MAX_PERIOD_S = 1.5
PEDALLING_LIFT_M = 0.16  # a walker's seems to reach 0.11 where the tilt is unknown
PEDALLING_JOLT_SHARE = 0.15  # of the power; climbing stairs lifts the knee as far, but lands


@dataclass(frozen=True, eq=False)
class Shape:
    """The thigh's swing, typical of the strides around each."""

    range_deg: Array
    peaked: Array  # above zero if the thigh comes forward in a brief peak
    off_deg: Array  # how far the bounce is from its usual moment, which is with the legs apart


def activities(bout: Bout, track: Track, level: bool) -> np.ndarray:
    """A label for each contact. `level` rules out stairs and machines."""
    running = is_running(np.abs(bout.bounce[:, 2]), bout.stride_s)
    flights = np.zeros(len(running), bool)
    if level or track.site != "thigh" or not track.has_gravity or running.all():
        return label_steps(running, flights)
    # A loose phone swings raggedly on the level too, so that counts only with a stairwell's turns.
    winds = _winds(bout)
    swing = bout.swing or (bout.ragged_swing if winds else None)
    shape = _shape(bout, swing) if swing else None
    lasts = len(bout.steps) >= MIN_EXERCISE_STEPS and not winds
    if lasts and (_pedalling(bout) or (shape and _on_a_machine(bout, shape))):
        return np.full(len(bout.steps), "exercise")
    if shape:
        flights = _flights(bout, shape, ~running)
    if winds and (flights | running).any():
        flights = _stairwell(flights | running | _turning_about(bout))
    return label_steps(running, flights)


def _shape(bout: Bout, swing: Swing) -> Shape:
    angle_deg = bout.cycles(swing.angle_deg - local_mean(swing.angle_deg, bout.pace.stride_s))
    once, twice = harmonics(angle_deg)[:, 1:3].T
    size = np.abs(once) + 1e-9
    to_swing_phase = (once.conj() / size) ** 2
    off = bout.bounce[:, 2] * to_swing_phase * np.exp(-1j * np.radians(LEVEL_PHASE_DEG))
    return Shape(
        range_deg=typical(np.ptp(angle_deg, axis=1)),
        peaked=typical((twice * to_swing_phase).real / size),
        off_deg=typical(np.abs(np.angle(off, deg=True))),
    )


def _flights(bout: Bout, shape: Shape, possible: np.ndarray) -> np.ndarray:
    """On the level the thigh lingers in front, and the body is lowest with the legs apart.

    Going up, the thigh comes far forward in a brief peak. Going down, the body drops at another moment.
    """
    vigorous = typical(bout.stride_s) < STAIRS_MAX_STRIDE_S
    vigorous &= typical(np.abs(bout.bounce[:, 2])) > STAIRS_MIN_BOUNCE_MPS2
    peaked = shape.peaked + (shape.range_deg - LEVEL_RANGE_DEG) * PEAKED_PER_DEG > PEAKED
    descending = shape.off_deg > DESCENDING_OFF_DEG
    possible = possible & vigorous & (shape.range_deg > MIN_RANGE_DEG) & ~_turning(bout)
    hurried = _winds(bout) & (typical(bout.stride_s) < STAIRWELL_STRIDE_S)
    shortest = min(MIN_STEPS, len(possible))
    clear = possible & (descending | (peaked & ((shape.range_deg > CLIMBING_RANGE_DEG) | hurried)))
    flights = lasting(clear, shortest, MAX_FLIGHT_STEPS)
    if not flights.any():
        return flights
    # Beside one clear flight, fainter ones count too.
    return flights | lasting(possible & (descending | peaked), shortest, MAX_FLIGHT_STEPS)


def _stairwell(known: np.ndarray) -> np.ndarray:
    """What lies between a stairwell's flights and landings may be a flight that did not show."""
    rows = np.flatnonzero(known)
    between = lasting(~known, 1, MAX_FLIGHT_STEPS)
    between[: rows[0]] = between[rows[-1] :] = False
    return known | between


def _pedalling(bout: Bout) -> bool:
    """The knee rises far and smoothly. Without a gyroscope, a pedal turn may have passed for a step."""
    powers = power(bout.acceleration)
    multiple = 1 if median(powers[:, 1]) > median(powers[:, 2]) else 2
    period_s = bout.stride_s / multiple
    up = unit(bout.acceleration[:, 0].real)
    lift_m = excursion_m(np.abs(dot(bout.acceleration[:, multiple], up)), period_s)
    jolts = powers[:, 4 * multiple :].sum(axis=1) / (powers[:, 1:].sum(axis=1) + 1e-12)
    return (
        median(period_s) < PEDALLING_MAX_PERIOD_S
        and median(lift_m) > PEDALLING_LIFT_M
        and median(jolts) < PEDALLING_JOLT_SHARE
    )


def _on_a_machine(bout: Bout, shape: Shape) -> bool:
    """A walker's thigh hangs. A pedal, a step or a sliding seat lifts it once a stride, with no vault."""
    if bout.motion.vertical_mps2 is None:
        return False
    lift_m = excursion_m(np.abs(bout.harmonics(bout.motion.vertical_mps2)[:, 1]), bout.stride_s)
    lifted = any(
        median(lift_m) > least_m and median(shape.off_deg) > off_deg for least_m, off_deg in EXERCISE
    )
    return lifted and median(shape.range_deg) > EXERCISE_RANGE_DEG


def _winds(bout: Bout) -> bool:
    heading_deg = bout.motion.heading_deg
    return heading_deg is not None and abs(np.diff(heading_deg[bout.steps.rows[[0, -1]]])[0]) > WINDING_DEG


def _turning(bout: Bout) -> np.ndarray:
    """A stairwell's landings may be too brief to show as level strides, but they turn."""
    if (heading_deg := bout.motion.heading_deg) is None:
        return np.zeros(len(bout.stride_s), bool)
    return np.abs(heading_deg[bout.steps.rows[2:]] - heading_deg[bout.steps.rows[:-2]]) > LANDING_TURN_DEG


def _turning_about(bout: Bout) -> np.ndarray:
    assert bout.motion.heading_deg is not None
    heading_deg = bout.motion.heading_deg[bout.steps.rows[1:-1]]
    rows, reach = np.arange(len(heading_deg)), ABOUT_TURN_STEPS // 2
    before, after = (heading_deg.take(rows + shift, mode="clip") for shift in (-reach, reach))
    return np.abs(after - before) > ABOUT_TURN_DEG
