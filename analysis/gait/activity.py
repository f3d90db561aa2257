"""What the steps of a trunk or phone sensor are: walking, stairs, running or exercise.

Calling a patient's walk something else withholds its speed, so doubt counts as walking.
"""

import numpy as np

from analysis.gait.cycles import typical
from analysis.signals.filters import lasting
from analysis.walk import Array

# Stride time below (s), with bounce above (m/s²). A run leaves the ground, so its bounce nears 1 g;
# past 170 steps a minute, only a shuffle is still a walk.
RUNNING = ((1.0, 8.0), (0.7, 1.5))
# An old person's jog is softer. A brisk walker sets off just as quickly, but does not keep it up.
JOGGING = ((0.8, 3.5), (0.84, 6.5))
MIN_JOGGING_STEPS = 24
MIN_STEPS = 4
MAX_FLIGHT_STEPS = 40  # no flight is this long without a landing, so this is how the person walks
MAX_LANDING_STEPS = 12


def is_running(bounce_mps2: Array, stride_s: Array) -> np.ndarray:
    def within(limits: tuple[tuple[float, float], ...], strides: int) -> np.ndarray:
        usual_s, usual_mps2 = typical(stride_s, strides), typical(bounce_mps2, strides)
        return np.any([(usual_s < time_s) & (usual_mps2 > size_mps2) for time_s, size_mps2 in limits], axis=0)

    if not any(
        stride_s.min() < time_s and bounce_mps2.max() > size_mps2 for time_s, size_mps2 in RUNNING + JOGGING
    ):
        return np.zeros(len(stride_s), bool)
    running = lasting(within(RUNNING, 5), min(MIN_STEPS, len(stride_s)))
    return running | lasting(within(JOGGING, 21), MIN_JOGGING_STEPS)


def label_steps(running: np.ndarray, stairs: np.ndarray) -> np.ndarray:
    """A label for each contact, from flags for each stride."""
    labels = np.full(len(running), "walking")
    labels[_with_gaps(stairs)] = "stairs"
    labels[_with_gaps(running)] = "running"
    return np.pad(labels, 1, mode="edge")


def _with_gaps(mask: np.ndarray) -> np.ndarray:
    """A landing, or the few steps into and out of a run, is not a walk to be measured."""
    return mask | lasting(~mask, 1, MAX_LANDING_STEPS) if mask.any() else mask
