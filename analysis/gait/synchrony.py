"""Whether sensors share a clock, as far as the walk itself can tell."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.measures import SIDES
from analysis.signals.samples import Loss
from analysis.signals.track import Track

MIN_STRIDES = 4
MAX_DRIFT = 0.15  # of a stride, between the walk's first and last third
MAX_FLIGHT = 0.03  # of a stride: the error of the events
EVEN_SWINGS, MAX_UNEVEN_STEPS = 0.02, 0.1  # of a stride; the latter is an asymmetry of 20%
UNEVEN_SUPPORT, LIMPING_SUPPORT = 0.3, 0.5  # of double support: with even swings, and with a limp
SLOW_SUPPORT = 0.4  # of a stride; whoever stands on both feet for longer may well step to, and pause
MAX_LEAD_STRIDES = 1.25  # one foot's first and last steps are half a stride from the other's


def share_clock(tracks: Sequence[Track]) -> tuple[tuple[Track, ...], bool]:
    """Move any track that lies wholly outside the first one's time to its start. Says whether one moved."""
    recorded = [track.segments for track in tracks if track.segments]
    if len(recorded) < 2:
        return tuple(tracks), False
    start_s, end_s = recorded[0][0].start_s, recorded[0][-1].end_s

    def moved(track: Track) -> Track:
        if not track.segments or (track.segments[0].start_s < end_s and start_s < track.segments[-1].end_s):
            return track
        shift_s = start_s - track.segments[0].start_s
        return replace(
            track,
            segments=tuple(replace(part, start_s=part.start_s + shift_s) for part in track.segments),
            gaps_s=tuple((a + shift_s, b + shift_s) for a, b in track.gaps_s),
            losses=tuple(
                Loss(lost.start_s + shift_s, lost.end_s + shift_s, lost.cause) for lost in track.losses
            ),
        )

    shared = tuple(map(moved, tracks))
    return shared, any(new is not old for new, old in zip(shared, tracks, strict=True))


def feet_out_of_step(gait: Gait) -> bool:
    """True when two leg sensors show what no walker does.

    Both feet are in the air at once, one foot slides through the other's cycle, one starts and stops well
    before the other, or the steps are far more uneven than the swings. A smaller offset cannot
    be told from a limp.
    """
    left_s, right_s = (np.array([c.t_s for c in gait.contacts if c.side == side]) for side in SIDES)
    strides_s = np.array([(s.start_s, s.end_s) for s in gait.strides if s.steady and s.side == "left"])
    if min(len(left_s), len(right_s), len(strides_s)) < MIN_STRIDES:
        return False
    start_s, time_s = strides_s[:, 0], strides_s[:, 1] - strides_s[:, 0]
    leads = (right_s[[0, -1]] - left_s[[0, -1]]) / time_s.mean()
    if leads.min() > MAX_LEAD_STRIDES or leads.max() < -MAX_LEAD_STRIDES:
        return True

    def phase(events_s: np.ndarray) -> np.ndarray:
        """Where in each left stride the next event falls, as a point on the unit circle."""
        following_s = events_s.take(np.searchsorted(events_s, start_s), mode="clip")
        return np.exp(2j * np.pi * (following_s - start_s) / time_s)

    landing, third = phase(right_s), len(start_s) // 3
    drift = np.angle(landing[-third:].sum() * landing[:third].sum().conjugate()) / (2 * np.pi)
    if third > 1 and (abs(drift) > MAX_DRIFT or abs(landing.mean()) < 0.5):
        return True
    offs_s = [np.array([c.t_s for c in gait.final_contacts if c.side == side]) for side in SIDES]
    if not all(map(len, offs_s)):
        return False
    right_on, left_off, right_off = (
        np.angle(points.sum()) / (2 * np.pi) % 1 for points in (landing, *map(phase, offs_s))
    )
    if right_on > left_off + MAX_FLIGHT or right_on < right_off < 1 - MAX_FLIGHT:
        return True
    left_swing, right_swing = 1 - left_off, (right_on - right_off) % 1
    # An offset lengthens one double support by what it takes from the other, and leaves the swings alone.
    uneven_steps, uneven_swings = 2 * right_on - 1, right_swing - left_swing
    double_support = 1 - left_swing - right_swing
    unexplained = min(abs(uneven_steps), abs(uneven_steps - uneven_swings))
    if unexplained <= MAX_UNEVEN_STEPS:
        return False
    if abs(uneven_swings) < EVEN_SWINGS:
        return bool(unexplained > UNEVEN_SUPPORT * double_support)
    return bool(double_support < SLOW_SUPPORT and unexplained > LIMPING_SUPPORT * double_support)
