"""Gait from a phone or sensor on the thigh, in a pocket, in the hand or in a bag."""

from collections.abc import Sequence

from analysis.gait.events import Gait
from analysis.gait.phone.bouts import Bout, find_bouts
from analysis.gait.phone.events import read_bouts
from analysis.gait.phone.faint import with_faint_steps
from analysis.gait.phone.motion import to_motion
from analysis.gait.phone.pace import find_pace
from analysis.signals.track import Track
from analysis.walk import Walk

__all__ = ["detect"]


def detect(tracks: Sequence[Track], walk: Walk) -> Gait:
    """The tracks share one site, and each has acceleration and at least one segment."""
    gaits = [read_bouts(track, _bouts(track), walk) for track in tracks]
    return max(gaits, key=lambda gait: len(gait.contacts))


def _bouts(track: Track) -> list[Bout]:
    bouts: list[Bout] = []
    on_thigh = track.site == "thigh"
    for segment in track.segments:
        motion = to_motion(segment, track.has_gravity)
        pace = find_pace(motion)
        found = list(find_bouts(motion, pace, on_thigh)) if pace else []
        bouts += with_faint_steps(found, track, segment, motion) if on_thigh and track.has_gravity else found
    return bouts
