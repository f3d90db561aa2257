"""True values that a reference file implies but does not state."""

from itertools import pairwise
from typing import Any

import numpy as np

from analysis.walk import Array

Reference = dict[str, Any]


def speed_mps(reference: Reference) -> float:
    """The walk's, or the mean of its timed bouts'; NaN where there is none."""
    bouts_mps = [bout["speed_mps"] for bout in reference.get("bouts", []) if bout.get("speed_mps")]
    return reference.get("speed_mps") or float(np.mean(bouts_mps or [np.nan]))


def switch_cadence_spm(reference: Reference) -> float:
    steps_s = np.diff(reference["coarse_step_times_s"])
    return 60 / float(steps_s[steps_s < 1.5].mean())


def tug_duration_s(reference: Reference) -> float:
    moving = [phase for phase in reference["phases"] if phase["label"] != "seated"]
    return moving[-1]["end_s"] - moving[0]["start_s"]


def cadence_spm(reference: Reference) -> float:
    return 120 / float(np.diff(_straight_strides(reference)[:, ::2]).mean())


def stride_time_cv_pct(reference: Reference) -> float:
    times_s = np.diff(_straight_strides(reference)[:, ::2])
    return 100 * float(times_s.std(ddof=1) / times_s.mean())


def stance_pct(reference: Reference) -> float:
    start_s, off_s, end_s = _straight_strides(reference).T
    return 100 * float((off_s - start_s).sum() / (end_s - start_s).sum())


def _straight_strides(reference: Reference) -> Array:
    """Contact, lift-off and next contact of the straight strides, without each foot's first and last."""
    strides = []
    for side in "left", "right":
        on_s, off_s = (
            [event["t"] for event in reference[kind] if event["side"] == side]
            for kind in ("initial_contacts", "final_contacts")
        )
        for start_s, end_s in pairwise(on_s[1:-1]):
            lifts_s = [t for t in off_s if start_s < t < end_s]
            turning = any(turn["start_s"] < end_s and start_s < turn["end_s"] for turn in reference["turns"])
            if len(lifts_s) == 1 and not turning:
                strides.append((start_s, lifts_s[0], end_s))
    events_s = np.array(strides)
    # Some references run on into the standing and shuffling after the walk.
    relative = (events_s[:, 2] - events_s[:, 0]) / np.median(events_s[:, 2] - events_s[:, 0])
    return events_s[np.abs(relative - 1) < 0.25]
