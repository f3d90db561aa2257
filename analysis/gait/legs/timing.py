"""When, within a movement, the foot leaves the ground and when it lands. Times are fractional samples."""

import numpy as np

from analysis.gait.legs.motion import Motion
from analysis.gait.legs.path import Moves
from analysis.gait.legs.pieces import argmax, first_true, last_true, peak, spread
from analysis.signals.filters import blurred, samples
from analysis.signals.vectors import dot
from analysis.walk import Array, Site

BRAKING_SHARES = (0.6, 0.2)  # of top speed: the foot lands while it slows from one to the other,
SETTLING_S = 0.1  # or this soon after
IMPACT_BLUR_S = {"foot": 0.007, "shank": 0.02}  # soft tissue spreads the impact on its way up
LOWERING_BLUR_S = 0.01
MAX_LOWERING_S = 0.08
LIFTING_SHARES = (0.15, 0.85)  # of top speed: the foot leaves the ground between these


def landings(motion: Motion, moves: Moves, pitch_dps: Array, site: Site) -> Array:
    """The ground stops the foot's fall: upward acceleration rises most steeply, whichever part lands first.

    A foot that lands on its heel takes load while it is lowered, so its contact is set half way from
    that impact to the fastest lowering.
    """
    index, owner, offsets = spread(moves.starts, moves.ends)
    speed = moves.speed_mps[index]
    top = np.maximum.reduceat(speed, offsets)[owner]
    starts, ends = (index[last_true(speed >= share * top, offsets)] for share in BRAKING_SHARES)
    ends = np.minimum(ends + samples(SETTLING_S), moves.ends)
    nearest = np.repeat(moves.up.T, np.diff([0, *moves.starts[1:].tolist(), len(pitch_dps)]), axis=1).T
    jerk = blurred(dot(motion.force_mps2, nearest), IMPACT_BLUR_S[site], slope=True)
    impacts = peak(jerk, starts, ends)
    if site == "shank":
        return impacts
    lowering = peak(-blurred(pitch_dps, LOWERING_BLUR_S), starts, ends)
    return impacts + np.clip(lowering - impacts, 0, samples(MAX_LOWERING_S)) / 2


def lifts(moves: Moves, pitch_dps: Array) -> Array:
    """The leg turns backwards as it pushes off, and the toes leave when that rate has fallen by half.

    A dragged or shuffled foot has no push-off, and leaves when it gathers speed.
    """
    index, owner, offsets = spread(moves.starts, moves.ends)
    speed = moves.speed_mps[index]
    top = np.maximum.reduceat(speed, offsets)[owner]
    earliest, latest = (index[first_true(speed >= share * top, offsets)] for share in LIFTING_SHARES)
    push = argmax(-pitch_dps, earliest, latest + 1)
    index, owner, offsets = spread(push, latest + 1)
    half = pitch_dps[push] / 2
    after = index[first_true(pitch_dps[index] >= half[owner], offsets)]
    step = np.maximum(pitch_dps[after] - pitch_dps[after - 1], 1e-9)
    return after.astype(float) - np.clip((pitch_dps[after] - half) / step, 0, 1)
