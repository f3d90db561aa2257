"""One foot's steps and their toe angles, over one unbroken stretch of a recording."""

from dataclasses import dataclass

import numpy as np

from analysis.gait.events import STEPPING, Gait
from analysis.methods.attitude import attitude, last_standing, turn_rate_dps, usual_attitude, wrap_deg
from analysis.methods.base import rows_between
from analysis.methods.foot_angle.device import ShoeDevice, outward
from analysis.methods.foot_angle.pose import FootPose
from analysis.methods.foot_angle.steps import STOP_S, TURNING_DEG, SwingCounter, ToeJudge
from analysis.signals.filters import RATE_HZ, median, moving_mean, samples
from analysis.signals.track import Segment, Track
from analysis.signals.vectors import rotate
from analysis.walk import Array, Axis, Side

MOVING_DPS = 50.0
BOUT_MARGIN_S = 1.5  # a bout may begin at its first contact, a whole swing after the foot set off
MAX_STANCE_S = 2.5  # how far from a swing its stance is looked for
MIN_TRAVEL_M = 0.15  # a shorter stride has no direction worth the name
SETTING_OFF_STRIDES = 3
MAX_SETTING_OFF_DEG = 45.0  # past this the walker turned away from where they stood facing


@dataclass(frozen=True, eq=False)
class Footsteps:
    """One value for each of this foot's own steps. An angle is NaN where it was not judged."""

    time_s: Array  # of the stance that the step ended in
    toe_deg: Array  # against standing
    progression_deg: Array  # against the direction of travel
    direction_changes: int
    stops: int
    stood_first: bool
    source: str
    device: ShoeDevice
    cycle_toe_deg: Array  # as published: every sample from the first step to the last


def follow_foot(track: Track, side: Side, segment: Segment, gait: Gait) -> Footsteps | None:
    quaternions, source = attitude(segment, track.has_gravity)
    rate_dps = turn_rate_dps(quaternions)
    walking = _walking(segment, gait, rate_dps)
    if walking.sum() < RATE_HZ:
        return None
    roll_deg, yaw_deg = FootPose(_flat_pose(quaternions, rate_dps, walking)).feed(quaternions)
    counter = SwingCounter()
    counter.feed(np.where(walking, roll_deg, 0))
    swings = counter.swings()
    if not swings:
        return None
    device = ShoeDevice(side)
    cycle_toe_deg = device.feed(roll_deg, yaw_deg)[swings[0] : swings[-1]]

    before, after = _stances(swings, rate_dps)
    standing = last_standing(rate_dps, swings[0])
    standing_deg = yaw_deg[(standing.start + standing.stop) // 2 if standing else before[0]]
    judge = ToeJudge(side, float(standing_deg))
    toe_deg = np.array([judge.judge(yaw) for yaw in yaw_deg[after].tolist()])
    progression_deg = np.full(len(after), np.nan)
    if segment.acc_mps2 is not None:
        travel_m = _travel_m(quaternions, segment.acc_mps2, before, after)
        straight = np.abs(wrap_deg(yaw_deg[after] - yaw_deg[before])) < TURNING_DEG
        usable = straight & (np.abs(travel_m) > MIN_TRAVEL_M)
        course_deg = np.where(usable, np.angle(travel_m, deg=True), np.nan)
        toe_deg = _against_standing(yaw_deg[after] - standing_deg, course_deg, travel_m) * outward(side)
        if track.forward_axis:
            pointing_deg = _heading_deg(quaternions[after], track.forward_axis)
            progression_deg = wrap_deg(pointing_deg - course_deg) * outward(side)
    return Footsteps(
        time_s=segment.start_s + after / RATE_HZ,
        toe_deg=toe_deg if standing else np.full(len(after), np.nan),
        progression_deg=progression_deg,
        direction_changes=judge.direction_changes,
        stops=_stops(swings, segment.size),
        stood_first=standing is not None,
        source=source,
        device=device,
        cycle_toe_deg=cycle_toe_deg,
    )


def _walking(segment: Segment, gait: Gait, rate_dps: Array) -> np.ndarray:
    """The samples in a bout; with only orientation there are no bouts, so those near a movement."""
    if not gait.contacts:
        return moving_mean((rate_dps > MOVING_DPS).astype(float), 2 * BOUT_MARGIN_S) > 1e-6
    walking = np.zeros(segment.size, bool)
    for bout in gait.bouts:
        if bout.label in STEPPING:
            walking[rows_between(segment, bout.start_s - BOUT_MARGIN_S, bout.end_s + BOUT_MARGIN_S)] = True
    return walking


def _flat_pose(quaternions: Array, rate_dps: Array, walking: np.ndarray) -> Array:
    """The foot's attitude in stance, which the paper takes from the recording's second second."""
    rows = np.flatnonzero(walking)[::5]
    stillest = len(rows) // 5
    return usual_attitude(quaternions[rows[np.argpartition(rate_dps[rows], stillest)[:stillest]]])


def _stances(swings: list[int], rate_dps: Array) -> tuple[np.ndarray, np.ndarray]:
    """The stillest sample before each swing, and the stillest after it."""
    reach = samples(MAX_STANCE_S)
    unrest = moving_mean(rate_dps, 0.1)
    before, after = [], []
    for start, end in zip([0, *swings], [*swings, len(unrest)], strict=True):
        landed = start + int(unrest[start : max(min(end, start + reach), start + 1)].argmin())
        after.append(landed)
        before.append(
            landed if end - start <= reach else end - reach + int(unrest[end - reach : end].argmin())
        )
    return np.array(before[:-1]), np.array(after[1:])


def _travel_m(quaternions: Array, acc_mps2: Array, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The level displacement from each rest to the next, as x + iy.

    The foot is at rest at both ends, so velocity that builds up in between is drift, taken as linear.
    """
    velocity = rotate(quaternions, acc_mps2).T[:2].cumsum(axis=1) / RATE_HZ
    position = (np.cumsum(velocity, axis=1) - velocity / 2) / RATE_HZ
    drift = (velocity[:, starts] + velocity[:, ends]) / 2 * (ends - starts) / RATE_HZ
    x, y = position[:, ends] - position[:, starts] - drift
    return x + 1j * y


def _against_standing(turned_deg: Array, course_deg: Array, travel_m: np.ndarray) -> Array:
    """The foot's turn since standing, less the path's turn since setting off.

    Yaw and course come from one orientation, so its drift and every bend in the path cancel.
    """
    first = np.abs(wrap_deg(turned_deg[:SETTING_OFF_STRIDES])) < MAX_SETTING_OFF_DEG
    setting_off_m = travel_m[:SETTING_OFF_STRIDES][np.logical_and.accumulate(first)].sum()
    if abs(setting_off_m) < MIN_TRAVEL_M:
        return np.full(len(turned_deg), np.nan)
    return wrap_deg(turned_deg - (course_deg - np.angle(setting_off_m, deg=True)))


def _heading_deg(quaternions: Array, axis: Axis) -> Array:
    forward = np.eye(3)["xyz".index(axis[-1])] * (-1 if axis.startswith("-") else 1)
    x, y, _ = rotate(quaternions, forward).T
    # An axis that is nearer to upright than to level cannot be the one that points at the toes.
    return np.where(np.hypot(x, y) > 0.5, np.degrees(np.arctan2(y, x)), np.nan)


def _stops(swings: list[int], size: int) -> int:
    """Pauses after a step. The slowest walkers take five seconds over one stride, which is no stop."""
    gaps_s = np.diff([*swings, size]) / RATE_HZ
    return int((gaps_s > max(STOP_S, 2 * median(gaps_s[:-1].tolist() or [0]))).sum())
