"""Steps from a sensor with a gyroscope: every movement between two rests that takes the foot somewhere."""

from dataclasses import replace

import numpy as np

from analysis.gait.legs.motion import Motion
from analysis.gait.legs.path import Moves, integrate, unclosed_mps
from analysis.gait.legs.stance import MAX_MOVE_S, Rests
from analysis.gait.legs.steps import NO_STEPS, Steps
from analysis.gait.legs.timing import landings, lifts
from analysis.signals.filters import RATE_HZ, norm, samples
from analysis.signals.vectors import cross, rotate, twist_deg, unit, unrotate
from analysis.walk import Array, Site

STEP_M = 0.08
SLIGHT_M = 0.02  # of the path; less is a shift of weight
SLIGHT_DEG = 10.0
SLIGHT_SHARE = 0.25
FOOT_M = 0.2
PIVOT_S = 1.0  # turning this long before a movement counts towards it; earlier, it is drift
MAX_DRIFT_MPS = 2.0


def find_swings(motion: Motion, rests: Rests, start_s: float, site: Site, has_gravity: bool) -> Steps:
    if len(rests.firsts) < 2:
        return NO_STEPS
    moves = integrate(motion, rests, site, has_gravity)
    right = _right_axis(motion, moves, has_gravity)
    if not has_gravity:
        moves = _levelled(motion, moves, right)
    pitch_dps = motion.gyr_dps @ right
    land = landings(motion, moves, pitch_dps, site)
    lift = np.minimum(lifts(moves, pitch_dps), land - samples(0.1))
    since = np.maximum(np.append(0, moves.ends[:-1]), moves.starts - samples(PIVOT_S))
    turn_deg = twist_deg(motion.attitude[since], motion.attitude[moves.ends], moves.up)
    travel_m = moves.travel_m
    length_m = norm(travel_m)
    path_m = np.add.reduceat(moves.speed_mps, moves.starts) / RATE_HZ
    turned = (path_m > SLIGHT_M) & (np.abs(turn_deg) > SLIGHT_DEG)
    kept = (turned | (length_m > STEP_M / 2)) & (land - lift < samples(MAX_MOVE_S))
    # Weighting by length keeps any amount of shuffling on the spot from lowering the usual length.
    usual_m = length_m @ np.minimum(length_m, 2) / max(length_m.sum(), 1e-9)
    pivot_m = 2 * FOOT_M * np.abs(np.sin(np.radians(turn_deg) / 2))
    left_mps = moves.drift_mps if site == "foot" else unclosed_mps(motion.velocity_mps, rests, site)
    sound = (moves.drift_mps < MAX_DRIFT_MPS) & has_gravity
    return Steps(
        segment_s=np.full(len(land), start_s),
        lift_s=start_s + lift / RATE_HZ,
        land_s=start_s + land / RATE_HZ,
        travel_m=travel_m,
        rise_m=np.where(sound, moves.rise_m, np.nan),
        heading_deg=np.cumsum(turn_deg),
        slight=length_m < np.maximum(max(STEP_M, SLIGHT_SHARE * usual_m), pivot_m),
        sound=sound,
        unclosed_mps=left_mps if has_gravity else np.full(len(land), np.nan),
    ).where(kept)


def _right_axis(motion: Motion, moves: Moves, has_gravity: bool) -> Array:
    """The sensor's axis that points to the walker's right. About it, a forward swing is positive."""
    if not has_gravity:
        axis = np.linalg.eigh(motion.gyr_dps.T @ motion.gyr_dps)[1][:, 2]
        return axis if motion.gyr_dps @ axis @ moves.speed_mps**3 > 0 else -axis
    rights = unrotate(motion.attitude[moves.starts], cross(moves.shift_m, moves.up))
    return unit(rights.sum(axis=0))


def _levelled(motion: Motion, moves: Moves, right: Array) -> Moves:
    """Without gravity, up is what is square to both the way the leg travels and the axis it swings about."""
    attitude = motion.attitude[moves.starts]
    forward = unrotate(attitude, moves.shift_m).sum(axis=0, keepdims=True)
    return replace(moves, up=rotate(attitude, unit(cross(right[None], forward))))
