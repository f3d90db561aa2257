"""From the steps that one trunk or phone sensor saw to contacts, strides, bouts and distance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.gait.events import STEPPING, Gait
from analysis.gait.measures import LENGTHS, NEEDS_GRAVITY
from analysis.result import Contact, Span, Stride
from analysis.signals.track import Track
from analysis.walk import Array, Side


@dataclass(frozen=True, eq=False)
class Run:
    """Steps without a pause. A stride lasts from each contact to the next but one."""

    time_s: Array
    sides: Sequence[Side | None]
    labels: np.ndarray
    whole: np.ndarray  # for each stride: it holds no halt and no missed step
    lengths_m: Array  # for each stride


def to_gait(track: Track, runs: Sequence[Run]) -> Gait:
    contacts: list[Contact] = []
    strides: list[Stride] = []
    spans: list[Span] = []
    distance_m = 0.0
    for run in runs:
        time_s, sides, lengths_m = run.time_s.tolist(), run.sides, run.lengths_m.tolist()
        stepping, level = np.isin(run.labels, STEPPING), run.labels == "walking"
        spans += _spans(run.labels, time_s)
        contacts += [Contact(time_s[i], sides[i]) for i in np.flatnonzero(stepping).tolist()]
        flat = (level[:-2] & level[2:]).tolist()
        strides += [
            Stride(sides[i], time_s[i], time_s[i + 2], lengths_m[i] if flat[i] else None)
            for i in np.flatnonzero(run.whole & stepping[:-2] & stepping[2:]).tolist()
        ]
        # Each step is half the stride around it; from standing to standing, first and last make one.
        distance_m += float(np.array([lengths_m[0] / 2, *lengths_m, lengths_m[-1] / 2]) @ level) / 2
    return Gait(
        track.site,
        contacts=tuple(contacts),
        strides=tuple(strides),
        bouts=tuple(spans),
        distance_m=distance_m or None,
        placements=(track.placement,),
        # Without gravity the vertical is a guess, and a tilting sensor's readings are another signal.
        withheld={} if track.has_gravity else dict.fromkeys(LENGTHS, NEEDS_GRAVITY),
    )


def _spans(labels: np.ndarray, time_s: list[float]) -> list[Span]:
    firsts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]]).tolist()
    ends = [*firsts[1:], len(labels) - 1]
    return [Span(str(labels[a]), time_s[a], time_s[b]) for a, b in zip(firsts, ends, strict=True)]
