"""What is known of the course: a measured distance, a run-up, and the timed walking tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.measures import Measures, withhold
from analysis.gait.steady import ENOUGH_STRIDES, overlap_s
from analysis.signals.track import Track
from analysis.walk import Array, Walk

# About twice the usual error of a distance from the sensors.
INTEGRATED_TOLERANCE, MODELLED_TOLERANCE = 0.15, 0.3
MAX_RESCALING = 3.0  # beyond this, the distance cannot be this recording's
MAX_RUN_UP_M = 10.0  # both ends together
MAX_UNSEEN = 0.03  # the share of a walk that may be lost in gaps
STEPS_LOST_PER_BOUT = 1.5  # the first steps are short, and the last only closes the feet
TIMED_WALKS = {"2mwt": ("two_minute_distance_m", 120.0), "6mwt": ("six_minute_distance_m", 360.0)}


@dataclass(frozen=True)
class Fit:
    """A gait after the course has had its say."""

    gait: Gait
    measured: bool = False  # stride lengths now add up to the measured distance
    warnings: tuple[str, ...] = ()


def is_level(walk: Walk) -> bool:
    """Timed tests and measured courses are level, and nobody takes a frame up the stairs."""
    measured = bool(walk.distance_m or walk.timed_distance_m)
    return walk.test != "free_walk" or measured or walk.aid in ("walker", "rollator")


def fit_to_course(gait: Gait, walk: Walk, tracks: Sequence[Track], *, whole: bool) -> Fit:
    """Scale the strides to a measured distance, so that starts, stops and turns do not lower the speed.

    `whole` says that no steps are known to be missing.
    """
    fit = _scale(gait, walk.distance_m, tracks, whole) if walk.distance_m else Fit(gait)
    total_m, timed_m = fit.gait.distance_m, walk.timed_distance_m
    if not (timed_m and total_m and whole):
        return fit
    slack = 0 if fit.measured else _tolerance(gait)
    if not timed_m * (1 - slack) <= total_m <= (timed_m + MAX_RUN_UP_M) * (1 + slack):
        warning = (
            f"The timed distance of {timed_m:g} m does not fit a walk of {total_m:.1f} m. "
            "Check the distance, and that the recording holds one whole walk."
        )
        return replace(fit, warnings=(*fit.warnings, warning))
    return replace(fit, gait=_without_run_up(fit.gait, timed_m / total_m))


def timed_walk(walk: Walk, gait: Gait, tracks: Sequence[Track], found: Measures) -> Measures:
    """The score of a 10 m, 2-minute or 6-minute walk."""
    if walk.test == "10mwt":
        if speed_mps := found.values.get("speed_mps"):
            return Measures({"ten_metre_time_s": 10 / speed_mps})
        return withhold(["ten_metre_time_s"], found.withheld["speed_mps"])
    if walk.test not in TIMED_WALKS:
        return Measures()
    key, limit_s = TIMED_WALKS[walk.test]
    start_s = min(bout.start_s for bout in gait.bouts) if gait.bouts else gait.contacts[0].t_s
    end_s = min(start_s + limit_s, *(track.segments[-1].end_s for track in tracks))
    # A recording that starts on the signal and lasts just the test's time ends a few seconds early.
    if end_s - start_s < limit_s - 6:
        reason = (
            f"The recording ends {end_s - start_s:.0f} s into the {limit_s:.0f} s test. Record all of it."
        )
    elif _unseen_s(tracks, start_s, end_s) > MAX_UNSEEN * limit_s:
        reason = "Part of the test was lost in gaps. Enter the distance walked, or record it again."
    else:
        moving_s = overlap_s(np.array([start_s]), np.array([end_s]), gait.bouts)[0]
        rest = Measures(
            {"rest_time_s": max(0.0, end_s - start_s - moving_s - _unseen_s(tracks, start_s, end_s))}
        )
        if "distance_m" not in found.values:
            return rest | withhold([key], found.withheld["distance_m"])
        # Whoever measures the test measures to where the time ran out.
        share = 1.0 if walk.distance_m else float(_progress(gait, np.array([end_s]))[0])
        return rest | Measures({key: found.values["distance_m"] * share})
    unknown = withhold([key, "rest_time_s"], reason)
    return unknown | Measures({key: walk.distance_m}) if walk.distance_m else unknown


def _scale(gait: Gait, measured_m: float, tracks: Sequence[Track], whole: bool) -> Fit:
    start_s, end_s = gait.contacts[0].t_s, gait.contacts[-1].t_s
    unscaled = replace(gait, distance_m=measured_m)
    unseen = not whole or _unseen_s(tracks, start_s, end_s) > MAX_UNSEEN * (end_s - start_s)
    if unseen or any(bout.label != "walking" for bout in gait.bouts):
        warning = (
            "The measured distance was not used for speed: gaps, faults, stairs or running hide part of the "
            "walk."
        )
        return Fit(unscaled, warnings=(warning,))
    if not gait.distance_m or not any(stride.length_m for stride in gait.strides if stride.steady):
        return _share_out(gait, measured_m)
    factor = measured_m / gait.distance_m
    doubt = (
        f"The sensors put the distance at {gait.distance_m:.1f} m, not the {measured_m:g} m entered. "
        "Check the distance, and that the recording holds the whole walk and nothing more."
    )
    if not 1 / MAX_RESCALING < factor < MAX_RESCALING:
        return Fit(unscaled, warnings=(f"{doubt} Speed is the sensors' own.",))
    strides = tuple(replace(s, length_m=s.length_m and s.length_m * factor) for s in gait.strides)
    contradicted = abs(1 / factor - 1) > _tolerance(gait)
    return Fit(replace(unscaled, strides=strides), True, (doubt,) if contradicted else ())


def _share_out(gait: Gait, measured_m: float) -> Fit:
    """With no lengths from the sensors, every steady stride gets an equal share of the distance."""
    steps = len(gait.contacts) * (1 if gait.both_feet else 2)
    contacts_s = np.array([contact.t_s for contact in gait.contacts])
    turning = float((overlap_s(contacts_s - 0.01, contacts_s, gait.turns) > 0).mean())
    full_steps = steps * (1 - turning / 2) - STEPS_LOST_PER_BOUT * len(gait.bouts)
    stride_m = 2 * measured_m / max(full_steps, 1)
    if not 0.05 < stride_m < 2.6:
        warning = f"The {measured_m:g} m entered cannot be walked in {steps} steps. Check the distance."
        return Fit(replace(gait, distance_m=measured_m), warnings=(warning,))
    strides = tuple(replace(s, length_m=stride_m if s.steady else None) for s in gait.strides)
    return Fit(replace(gait, distance_m=measured_m, strides=strides), True)


def _without_run_up(gait: Gait, timed_share: float) -> Gait:
    """Keep as steady only the strides in the middle of a straight course."""
    if len(gait.bouts) != 1 or any(abs(turn.angle_deg) > 90 for turn in gait.turns):
        return gait
    middles_s = np.array([(stride.start_s + stride.end_s) / 2 for stride in gait.strides])
    timed = np.abs(_progress(gait, middles_s) - 0.5) <= timed_share / 2
    strides = tuple(
        replace(s, steady=s.steady and t) for s, t in zip(gait.strides, timed.tolist(), strict=True)
    )
    return replace(gait, strides=strides) if sum(s.steady for s in strides) >= ENOUGH_STRIDES else gait


def _progress(gait: Gait, times_s: Array) -> Array:
    """The share of the whole distance covered by each time."""
    strides = sorted(((s.start_s + s.end_s) / 2, s.length_m) for s in gait.strides if s.length_m)
    if not strides:
        return np.interp(times_s, [gait.contacts[0].t_s, gait.contacts[-1].t_s], [0, 1])
    middles_s, lengths_m = np.array(strides).T
    shares = (np.cumsum(lengths_m) - lengths_m / 2) / lengths_m.sum()
    return np.interp(
        times_s, np.r_[gait.contacts[0].t_s, middles_s, gait.contacts[-1].t_s], np.r_[0, shares, 1]
    )


def _tolerance(gait: Gait) -> float:
    return INTEGRATED_TOLERANCE if gait.integrated else MODELLED_TOLERANCE


def _unseen_s(tracks: Sequence[Track], start_s: float, end_s: float) -> float:
    return max(sum(max(0.0, min(b, end_s) - max(a, start_s)) for a, b in track.gaps_s) for track in tracks)
