"""Gait from a foot, ankle or shank sensor, on one side or both."""

from collections.abc import Sequence

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.legs.bouts import find_bouts, stride_times_s
from analysis.gait.legs.heading import turns_of
from analysis.gait.legs.leg import find_steps
from analysis.gait.legs.pairing import without_pivots
from analysis.gait.legs.steps import Steps
from analysis.gait.measures import LENGTHS, NEEDS_GRAVITY, PHASES
from analysis.gait.turns import on_the_way
from analysis.result import Contact, Span, Stride
from analysis.signals.filters import median
from analysis.signals.track import Track
from analysis.walk import Array, Side, Walk

MIN_KNOWN_SHARE = 0.8
NEEDS_GYROSCOPE = "Needs a gyroscope in the leg's sensor."


def detect(tracks: Sequence[Track], walk: Walk) -> Gait:
    """The tracks share one site, and each has acceleration and at least one segment."""
    by_side = {track.side: track for track in tracks}
    legs = dict(zip(by_side, without_pivots([find_steps(track) for track in by_side.values()]), strict=True))
    unclosed_mps = {
        by_side[side].placement: median(known)
        for side, steps in legs.items()
        if len(known := steps.unclosed_mps[~steps.slight & np.isfinite(steps.unclosed_mps)])
    }
    legs, warnings = _without_idle_leg(legs)
    if not (bouts := find_bouts(list(legs.values()))):
        return Gait(tracks[0].site, unclosed_mps=unclosed_mps)
    contacts, finals, strides, distances_m = [], [], [], []
    for side in legs:
        steps, bout = _in_bouts(legs[side], bouts)
        legs[side] = steps
        contacts += [Contact(t_s, side) for t_s in steps.land_s.tolist()]
        finals += [Contact(t_s, side) for t_s in steps.lift_s[np.isfinite(steps.lift_s)].tolist()]
        strides += _strides(steps, bout, side)
        level = np.array([span.label == "walking" for span in bouts])[bout]
        if distance_m := _distance_m(steps.length_m[level]):
            distances_m.append(distance_m)
    strides.sort(key=lambda stride: stride.start_s)
    return Gait(
        tracks[0].site,
        contacts=tuple(sorted(contacts, key=lambda contact: contact.t_s)),
        final_contacts=tuple(sorted(finals, key=lambda contact: contact.t_s)),
        strides=tuple(strides),
        turns=on_the_way(turns_of(list(legs.values())), strides, tracks[0].segments[-1].end_s),
        bouts=tuple(bouts),
        both_feet=len(legs) == 2,
        distance_m=sum(distances_m) / len(distances_m) if distances_m else None,
        integrated=any(stride.length_m for stride in strides),
        warnings=warnings,
        withheld=_unsupported([by_side[side] for side in legs]),
        placements=tuple(by_side[side].placement for side in legs),
        unclosed_mps=unclosed_mps,
    )


def _distance_m(lengths_m: Array) -> float:
    """A few steps without a length count as much as the others do. With more, the sum would be a guess."""
    known = np.isfinite(lengths_m)
    if not known.any() or known.mean() < MIN_KNOWN_SHARE:
        return 0.0
    return float(lengths_m[known].mean() * len(lengths_m))


def _without_idle_leg(legs: dict[Side | None, Steps]) -> tuple[dict[Side | None, Steps], tuple[str, ...]]:
    """Feet take turns, so a sensor with half the other's steps has stopped or fallen off."""
    idle, busy = (choose(legs, key=lambda side: len(legs[side])) for choose in (min, max))
    if len(legs[busy]) < 4 or 2 * len(legs[idle]) > len(legs[busy]):
        return legs, ()
    warning = f"The {idle} sensor missed most of the walk and was left out. Check how it sits."
    return {busy: legs[busy]}, (warning,)


def _in_bouts(steps: Steps, bouts: Sequence[Span]) -> tuple[Steps, np.ndarray]:
    """The steps that belong to a bout other than running, and which bout each is in."""
    starts_s, ends_s = np.array([(span.start_s, span.end_s) for span in bouts]).T
    running = np.array([span.label == "running" for span in bouts])
    bout = np.searchsorted(starts_s, steps.land_s, "right") - 1
    inside = (bout >= 0) & (steps.land_s <= ends_s[bout]) & ~running[bout]
    return steps.where(inside), bout[inside]


def _strides(steps: Steps, bout: np.ndarray, side: Side | None) -> list[Stride]:
    land_s, length_m = steps.land_s.tolist(), steps.length_m.tolist()
    whole = np.flatnonzero((np.diff(bout) == 0) & np.isfinite(stride_times_s(steps)[1:])).tolist()
    return [
        Stride(side, land_s[i], land_s[i + 1], length_m[i + 1] if steps.sound[i + 1] else None) for i in whole
    ]


def _unsupported(tracks: Sequence[Track]) -> dict[str, str]:
    turning = [track for track in tracks if track.segments[0].gyr_dps is not None]
    withheld: dict[str, str] = {}
    if len(turning) < len(tracks):
        # An impact alone times a landing loosely enough to treble the variability.
        withheld |= dict.fromkeys(
            ("stride_time_cv_pct", "step_time_asymmetry_pct", *PHASES[2:]), NEEDS_GYROSCOPE
        )
    if not turning:
        withheld |= dict.fromkeys(LENGTHS, "Needs a gyroscope in the leg's sensor, or the distance walked.")
        return withheld | dict.fromkeys(PHASES, NEEDS_GYROSCOPE)
    if not any(track.has_gravity for track in turning):
        withheld |= dict.fromkeys(LENGTHS, NEEDS_GRAVITY)
    if turning[0].site == "shank" and not all(track.has_gravity for track in turning):
        withheld |= dict.fromkeys(PHASES, "On an ankle or shank this needs acceleration with gravity.")
    return withheld
