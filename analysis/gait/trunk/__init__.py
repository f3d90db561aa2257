"""Gait from a sensor on the lower back."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.gait.body import USUAL_HEIGHT_M
from analysis.gait.course import is_level
from analysis.gait.events import Gait
from analysis.gait.modelled import Run, to_gait
from analysis.gait.trunk.activity import activities
from analysis.gait.trunk.bouts import Bout, find_bouts
from analysis.gait.trunk.length import chord_share, read_cues, stride_lengths_m
from analysis.gait.trunk.motion import body_motion
from analysis.gait.trunk.sides import doubt_of_sides
from analysis.gait.turns import find_turns, on_the_way
from analysis.result import Turn
from analysis.signals.filters import RATE_HZ
from analysis.signals.track import Track
from analysis.walk import Array, Side, Walk


def detect(tracks: Sequence[Track], walk: Walk) -> Gait:
    """The tracks share one site, and each has acceleration and at least one segment."""
    track = max(tracks, key=lambda t: (t.has_gravity, sum(segment.size for segment in t.segments)))
    by_segment = [find_bouts(body_motion(segment, track.has_gravity)) for segment in track.segments]
    bouts = [bout for own in by_segment for bout in own]
    if not bouts:
        return Gait(track.site)
    doubt = doubt_of_sides(bouts, track.has_gravity)
    gait = to_gait(track, [_run(bout, track, walk, sided=not doubt) for bout in bouts])
    turns = [turn for own in by_segment for turn in _turns(own)]
    return replace(
        gait,
        turns=on_the_way(turns, gait.strides, track.segments[-1].end_s),
        withheld=gait.withheld | ({"step_time_asymmetry_pct": doubt} if doubt else {}),
    )


def _run(bout: Bout, track: Track, walk: Walk, *, sided: bool) -> Run:
    sides: list[Side | None] = ["left" if left else "right" for left in bout.steps.is_left]
    return Run(
        time_s=bout.motion.start_s + bout.steps.index / RATE_HZ,
        sides=sides if sided else [None] * len(sides),
        labels=activities(bout, track, is_level(walk)),
        whole=bout.whole,
        lengths_m=_lengths_m(bout, walk.height_m or USUAL_HEIGHT_M),
    )


def _lengths_m(bout: Bout, height_m: float) -> Array:
    """A stride that holds a halt takes its neighbours' length."""
    lengths_m = stride_lengths_m(read_cues(bout.harmonics, bout.stride_s), height_m)
    lengths_m *= chord_share(bout.motion, bout.steps.index[:-2], bout.steps.index[2:])
    whole = np.flatnonzero(bout.whole)
    if not len(whole):
        return np.zeros(len(lengths_m))
    return np.interp(np.arange(len(lengths_m)), whole, lengths_m[whole])


def _turns(bouts: Sequence[Bout]) -> list[Turn]:
    """The bouts are one segment's."""
    if not bouts or (yaw_dps := bouts[0].motion.yaw_dps) is None:
        return []
    typical_s = float(np.median(np.concatenate([bout.usual_stride_s for bout in bouts])))
    return find_turns(np.cumsum(yaw_dps) / RATE_HZ, bouts[0].motion.start_s, typical_s)
