"""Whether a gyroscope turns the sensor as gravity says it turned.

With a sound one, gravity stands still in the fixed frame, and a leg is at rest again after each stride.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.gait.events import Gait
from analysis.plausibility import closure
from analysis.plausibility.doubt import Mismatch
from analysis.plausibility.human import CLOSING_MPS
from analysis.plausibility.sensors import MAX_CLIPPED_SHARE, MIN_TIMING_RATE_HZ, SPARSE_HZ
from analysis.result import Turn
from analysis.signals.filters import norm
from analysis.signals.fusion import Fusion
from analysis.signals.quality import all_blocks
from analysis.signals.track import Track
from analysis.signals.vectors import unit
from analysis.walk import LEGS, Array

MAX_UNCLOSED_MPS = 1.6
MAX_WANDER_DEG = 30.0  # from one block to the next
MAX_SWING_DEG = 75.0  # samples that go missing unnoticed can take one swing of a thigh with them
SPIN_DEG, SPIN_DPS = 450.0, 180.0  # nobody turns both this far and this fast on the way

LIKE_ITS_PAIR = "The gyroscope fits its strides as badly as the other leg's, so it was left out too."
SPINS = "The gyroscope shows turns that no walker makes, so it was left out. Check its range."
TURNS_ALONE = (
    "The gyroscope shows a tilt that gravity does not, so it was left out. Check its axes and range."
)
NEVER_CLOSES = (
    "The gyroscope and the acceleration do not add up to a stride, so the gyroscope was left out. "
    "Check their axes, ranges and rate."
)


def mismatches(tracks: Sequence[Track], gait: Gait) -> dict[Track, Mismatch]:
    """Of one site's sensors. A pair shares its settings, so one's fault makes the other suspect."""
    found = {track: fault for track in tracks if (fault := _mismatch(track, gait))}
    if gait.site in LEGS and (fault := next(iter(found.values()), None)):
        shared = fault if fault.of_the_clock else replace(fault, words=LIKE_ITS_PAIR)
        for track in tracks:
            if gait.unclosed_mps.get(track.placement, 0) > CLOSING_MPS[gait.site]:
                found.setdefault(track, shared)
    return found


def _mismatch(track: Track, gait: Gait) -> Mismatch | None:
    segment = max(track.segments, key=lambda segment: segment.size)
    if not track.has_gravity or segment.fusion is None or segment.acc_mps2 is None:
        return None
    if track.source_rate_hz < MIN_TIMING_RATE_HZ:  # too sparse to follow the turning, whatever the gyroscope
        return None
    if track.clipped_share > MAX_CLIPPED_SHARE:  # it has a plainer fault
        return None
    if track.site not in LEGS:
        if any(_is_a_spin(turn) for turn in gait.turns):
            return Mismatch(SPINS)
        return Mismatch(TURNS_ALONE) if _turns_alone(segment.acc_mps2, segment.fusion) else None
    unclosed = gait.unclosed_mps.get(track.placement, 0)
    if unclosed <= CLOSING_MPS[track.site]:
        return None
    if found := closure.find_fault(track, segment.acc_mps2, segment.fusion, unclosed):
        return found
    hopeless = unclosed > MAX_UNCLOSED_MPS and track.source_rate_hz >= SPARSE_HZ
    return Mismatch(NEVER_CLOSES) if hopeless else None


def _is_a_spin(turn: Turn) -> bool:
    return abs(turn.angle_deg) > max(SPIN_DEG, SPIN_DPS * (turn.end_s - turn.start_s))


def _turns_alone(acc_mps2: Array, fusion: Fusion) -> bool:
    """Gravity swings through the fixed frame while it stays put in the sensor's own, as in an about-turn."""
    wander_deg = _wander_deg(fusion.force_mps2)
    if wander_deg.max(initial=0) < MAX_WANDER_DEG:
        return False
    alone_deg = wander_deg[wander_deg > np.maximum(MAX_WANDER_DEG, 3 * _wander_deg(acc_mps2))]
    return bool(len(alone_deg) > 1 or alone_deg.sum() > MAX_SWING_DEG)


def _wander_deg(vectors: Array) -> Array:
    """How far their mean direction moves from each block to the next."""
    blocks = all_blocks(vectors)
    window = np.hanning(blocks.shape[2])  # so that the steps cut at a block's edges count little
    return np.degrees(norm(np.diff(unit(blocks @ window), axis=0)))
