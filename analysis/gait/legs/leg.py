"""One sensor's steps."""

import numpy as np

from analysis.gait.legs.gyroscope import tilt_bias_dps
from analysis.gait.legs.impacts import find_impacts
from analysis.gait.legs.motion import Motion, follow
from analysis.gait.legs.stance import Rests, find_rests, unrest_mps2
from analysis.gait.legs.steps import Steps, join
from analysis.gait.legs.swings import find_swings
from analysis.signals.fusion import Fusion, fuse
from analysis.signals.track import Track
from analysis.walk import Array

HARMLESS_BIAS_DPS = 0.5  # it tilts a stride by less than the accelerometer's own error


def find_steps(track: Track) -> Steps:
    parts = []
    for segment in track.segments:
        if segment.acc_mps2 is None:
            continue
        if segment.fusion is None:
            parts.append(find_impacts(segment.acc_mps2, segment.start_s))
            continue
        motion, rests = without_bias(segment.acc_mps2, segment.fusion, track)
        parts.append(find_swings(motion, rests, segment.start_s, track.site, track.has_gravity))
    return join(parts)


def without_bias(acc_mps2: Array, fusion: Fusion, track: Track) -> tuple[Motion, Rests]:
    """A shank's rests show what bias is left, and are found again once that is gone."""
    motion = follow(fusion)
    rests = find_rests(motion, unrest_mps2(motion, track.site))
    # A foot's rests are still enough to have shown the bias already.
    if track.has_gravity and track.site == "shank":
        bias_dps = tilt_bias_dps(motion, rests.middles)
        if np.linalg.norm(bias_dps) > HARMLESS_BIAS_DPS:
            motion = follow(fuse(acc_mps2, fusion.gyr_dps - bias_dps))
            rests = find_rests(motion, unrest_mps2(motion, track.site))
    return motion, rests
