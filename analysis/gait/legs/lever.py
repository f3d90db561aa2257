"""Where on the shank a sensor sits. Only the ankle stands still in stance, and the sensor swings above it."""

import numpy as np

from analysis.gait.legs.motion import Motion
from analysis.gait.legs.pieces import spread
from analysis.gait.legs.stance import Rests
from analysis.signals.filters import moving_mean
from analysis.signals.vectors import cross, rotate, unit, unrotate
from analysis.walk import Array

USUAL_M, LONGEST_M = 0.14, 0.35
PRIOR_RAD2PS2 = 1.0  # the weight of the usual height: about one stride's evidence
FLAT_SHARE = 0.19  # of a stride: the foot is flat this long before and after mid-stance
WOBBLE_S = 0.1  # the calf shakes a sensor faster than this, without moving it anywhere
SHANK_INSET_S = 0.3  # how far into a rest a shank has settled


def ankle_velocity_mps(motion: Motion, rests: Rests) -> Array:
    """The ankle's velocity, gravity's integral included.

    In stance the sensor moves at the shank's rate of turn times its height above the ankle. The rate
    varies, so the height is the least-squares slope of one against the other.
    """
    middles = rests.middles
    up = unit(np.diff(motion.velocity_mps[middles], axis=0))
    along = unit(unrotate(motion.attitude[middles[1:]], up).sum(axis=0, keepdims=True))
    per_metre = rotate(motion.attitude, cross(np.radians(motion.gyr_dps), along))
    if len(middles) < 3:
        return motion.velocity_mps - USUAL_M * per_metre
    arrived, leaving = rests.edges(SHANK_INSET_S)
    before, middles, after = leaving[:-2], middles[1:-1], arrived[2:]
    reach = (FLAT_SHARE * np.minimum(middles - before, after - middles)).astype(int)
    index, owner, offsets = spread(middles - reach, middles + reach + 1)

    def in_stance(velocity: Array) -> Array:
        smooth = moving_mean(velocity, WOBBLE_S)
        gravity = (smooth[after] - smooth[before]) / (after - before)[:, None]
        return smooth[index] - gravity[owner] * index[:, None]

    x, y = in_stance(per_metre), in_stance(motion.velocity_mps)
    x -= (np.add.reduceat(x, offsets) / (2 * reach + 1)[:, None])[owner]
    height_m = (np.vdot(x, y) + PRIOR_RAD2PS2 * USUAL_M) / (np.vdot(x, x) + PRIOR_RAD2PS2)
    return motion.velocity_mps - np.clip(height_m, 0, LONGEST_M) * per_metre
