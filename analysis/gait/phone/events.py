"""From one sensor's bouts to its gait."""

from dataclasses import replace

import numpy as np

from analysis.gait.body import USUAL_HEIGHT_M
from analysis.gait.course import is_level
from analysis.gait.events import STEPPING, Gait
from analysis.gait.measures import LENGTHS, NEEDS_SIDES
from analysis.gait.modelled import Run, to_gait
from analysis.gait.phone.activity import activities
from analysis.gait.phone.bouts import Bout
from analysis.gait.phone.length import Cues, carried_lengths_m, read_cues, stride_lengths_m, swings_too_far
from analysis.gait.turns import find_turns
from analysis.result import Turn
from analysis.signals.filters import RATE_HZ
from analysis.signals.track import Track
from analysis.walk import Side, Walk

MAX_STRIDE_RATIO = 1.4  # to the local rhythm; a longer one spans a missed step or a halt
NEEDS_SWING = (
    "On a thigh strap this needs the gyroscope. Switch it on, or enter the length of the whole walk."
)
OVERSWUNG = (
    "The thigh swings much further than its acceleration bears out. Check the gyroscope's range, or enter "
    "the length of the whole walk."
)


def read_bouts(track: Track, bouts: list[Bout], walk: Walk) -> Gait:
    runs: list[Run] = []
    turns: list[Turn] = []
    height_m, overswung_steps = walk.height_m or USUAL_HEIGHT_M, 0
    for bout in bouts:
        labels = activities(bout, track, is_level(walk))
        if track.site == "carried":
            lengths_m = carried_lengths_m(np.abs(bout.bounce[:, 2]), bout.stride_s, height_m)
        else:
            cues = _cues(bout)
            lengths_m = stride_lengths_m(cues, height_m, strapped=_is_strapped(track))
            overswung_steps += len(bout.steps) if swings_too_far(cues, height_m) else 0
        runs.append(Run(bout.time_s, _sides(track, bout), labels, _whole_strides(bout), lengths_m))
        if np.isin(labels, STEPPING).any():
            turns += [turn for turn in _turns(bout) if not turns or turn.start_s > turns[-1].end_s]
    gait = to_gait(track, runs)
    # One thigh times the other foot's landing too loosely: its asymmetry does not follow the true one.
    withheld = {"step_time_asymmetry_pct": NEEDS_SIDES}
    if _is_strapped(track) and track.segments[0].gyr_dps is None:
        withheld |= dict.fromkeys(LENGTHS, NEEDS_SWING)
    elif overswung_steps > sum(len(bout.steps) for bout in bouts) / 2:
        withheld |= dict.fromkeys(LENGTHS, OVERSWUNG)
    return replace(gait, turns=tuple(turns), withheld=withheld | gait.withheld)


def _is_strapped(track: Track) -> bool:
    return track.placement.endswith("thigh")


def _cues(bout: Bout) -> Cues:
    rate_dps = bout.motion.gyr_dps
    turning = None if rate_dps is None else bout.harmonics(rate_dps)
    return read_cues(bout.acceleration, turning, bout.stride_s)


def _sides(track: Track, bout: Bout) -> list[Side | None]:
    if track.side is None or bout.steps.own is None or not bout.steps.sure_of_leg:
        return [None] * len(bout.steps)
    other: Side = "left" if track.side == "right" else "right"
    return [track.side if own else other for own in bout.steps.own.tolist()]


def _whole_strides(bout: Bout) -> np.ndarray:
    own = bout.steps.own
    if own is not None:
        return (own[:-2] == own[2:]) & (own[:-2] != own[1:-1])
    return bout.stride_s < MAX_STRIDE_RATIO * bout.pace.stride_s[bout.steps.rows[1:-1]]


def _turns(bout: Bout) -> list[Turn]:
    if bout.motion.heading_deg is None:
        return []
    stride_s = float(np.median(bout.stride_s))
    # A turn on the spot may begin before the first step or end after the last.
    reach = round(2 * stride_s * RATE_HZ)
    first, end = max(bout.steps.rows[0] - reach, 0), bout.steps.rows[-1] + reach
    found = find_turns(bout.motion.heading_deg[first:end], bout.motion.start_s + first / RATE_HZ, stride_s)
    return [turn for turn in found if turn.end_s > bout.time_s[0] and turn.start_s < bout.time_s[-1]]
