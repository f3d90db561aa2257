"""What the steps of a trunk or phone sensor are: walking, stairs, running or exercise.

Calling a patient's walk something else withholds its speed, so each limit lies clear of every level walk
in the reference recordings, and doubt counts as walking.
"""

import numpy as np

from analysis.gait.cycles import typical
from analysis.signals.filters import lasting
from analysis.walk import Array

# A run leaves the ground, so its bounce nears 1 g. An old person's jog is softer, but quicker than a walk.
RUNNING = ((0.8, 3.5), (0.84, 6.5), (1.0, 8.0))  # stride time below (s), with bounce above (m/s²)
RUNNING_STEPS = 15  # judged over this many, as a brisk walker has a few quicker ones
MIN_STEPS = 4
MAX_FLIGHT_STEPS = 40  # no flight is this long without a landing, so this is how the person walks
MAX_LANDING_STEPS = 12


def is_running(bounce_mps2: Array, stride_s: Array) -> np.ndarray:
    bounce_mps2, stride_s = typical(bounce_mps2, RUNNING_STEPS), typical(stride_s, RUNNING_STEPS)
    return np.any([(stride_s < time_s) & (bounce_mps2 > size_mps2) for time_s, size_mps2 in RUNNING], axis=0)


def label_steps(
    running: np.ndarray, flights: np.ndarray, landing_steps: int = MAX_LANDING_STEPS
) -> np.ndarray:
    """A label for each contact, from flags for each stride."""
    labels = np.full(len(running), "walking")
    labels[_with_gaps(flights, landing_steps)] = "stairs"
    labels[_with_gaps(lasting(running, min(MIN_STEPS, len(running))), landing_steps)] = "running"
    return np.pad(labels, 1, mode="edge")


def _with_gaps(mask: np.ndarray, longest: int) -> np.ndarray:
    """A landing, or the few steps into and out of a run, is not a walk to be measured."""
    return mask | lasting(~mask, 1, longest) if mask.any() else mask
