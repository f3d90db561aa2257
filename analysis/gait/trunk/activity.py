"""Tells level walking from running, stairs and exercise machines, at the waist."""

import numpy as np

from analysis.gait.activity import MAX_FLIGHT_STEPS, is_running, label_steps
from analysis.gait.body import excursion_m
from analysis.gait.cycles import power, typical
from analysis.gait.trunk.bouts import Bout
from analysis.signals.filters import lasting, median
from analysis.signals.track import Track
from analysis.walk import Array

MIN_STEEPNESS = 3.8  # level walks reach 3.4 at the waist, and 3.6 without a gyroscope
MIN_DIP_M = 0.04  # a patient with a frame hardly brakes either, but does not bounce
MAX_STRIDE_S = 2.2
MIN_FLIGHT_STEPS = 5

MIN_IMPACT_RATE_HZ = 20.0  # a slower sensor misses the jolts of landing
MIN_PEDAL_STROKES = 16
PEDALLING_MAX_STRIDE_S = 1.2
# At this rhythm, the frailest walkers land with 0.8 and sway with 0.7.
PEDALLING_IMPACT_MPS2, PEDALLING_SWAY_MPS2 = 0.5, 0.3


def activities(bout: Bout, track: Track, level: bool) -> np.ndarray:
    """A label for each contact. `level` rules out stairs and machines."""
    running = is_running(np.abs(bout.harmonics[:, 2, 0]), bout.stride_s)
    if level or not track.has_gravity:
        return label_steps(running, np.zeros(len(running), bool))
    steepness = np.where(running, 0, _steepness(bout))
    stepper = len(steepness) > MAX_FLIGHT_STEPS and np.quantile(steepness, 0.1) > MIN_STEEPNESS
    if stepper or is_pedalling(bout, track):
        return np.full(len(bout.steps), "exercise")
    return label_steps(running, lasting(steepness > MIN_STEEPNESS, MIN_FLIGHT_STEPS, MAX_FLIGHT_STEPS))


def is_pedalling(bout: Bout, track: Track) -> bool:
    """A cyclist's trunk rocks at a brisk walk's rhythm, but no foot lands and no weight is shifted."""
    return (
        track.source_rate_hz >= MIN_IMPACT_RATE_HZ
        and len(bout.steps) >= MIN_PEDAL_STROKES
        and median(bout.stride_s) < PEDALLING_MAX_STRIDE_S
        and median(bout.steps.impact_mps2) < PEDALLING_IMPACT_MPS2
        and median(np.abs(bout.harmonics[:, 1, 2])) < PEDALLING_SWAY_MPS2
    )


def _steepness(bout: Bout) -> Array:
    """For each stride, bounce over braking, with a weight for slowness; zero where too gentle for stairs.

    On the level, only long quick steps dip far, and those brake hard. Treads are short, and risers high.
    """
    stride_s = typical(bout.stride_s)
    bounce_mps2 = np.abs(bout.harmonics[:, 2, 0])
    braking_mps2 = np.sqrt(power(bout.harmonics[:, 2, 1:])) + 1e-9
    vigorous = (typical(excursion_m(bounce_mps2, bout.stride_s / 2)) > MIN_DIP_M) & (stride_s < MAX_STRIDE_S)
    return np.where(vigorous, typical(bounce_mps2 / braking_mps2) * stride_s**1.5, 0)
