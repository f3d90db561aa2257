"""Whether a gyroscope turns the sensor as gravity says it turned.

With a sound one, gravity stands still in the fixed frame, and a leg is at rest again after each stride. Where
that fails, the gyroscope is tried at other scales and in other axis orders. If one of them does far better,
the gyroscope is at fault, and not the walker or a loose strap.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.legs.leg import without_bias
from analysis.gait.legs.motion import follow
from analysis.gait.legs.path import unclosed_mps
from analysis.plausibility.human import CADENCE_SPM, CLOSING_MPS
from analysis.plausibility.sensors import MAX_CLIPPED_SHARE, MIN_TIMING_RATE_HZ, SPARSE_HZ
from analysis.result import Turn
from analysis.signals.filters import RATE_HZ, median, norm, samples
from analysis.signals.fusion import Fusion, fuse
from analysis.signals.lag import OUT_OF_TIME
from analysis.signals.quality import spread
from analysis.signals.track import Track
from analysis.signals.vectors import unit
from analysis.walk import LEGS, Array, Site

# A gyroscope is tried if its strides do not close. From this velocity left over, less proof is enough.
FAR_FROM_CLOSING_MPS: dict[Site, float] = {"foot": 1.25, "shank": 0.75}
FAR_BETTER, BETTER = 0.34, 0.6  # the share of that velocity which the other scale or order leaves
MAX_UNCLOSED_MPS = 1.6
MAX_WANDER_DEG = 30.0  # from one block to the next
MAX_SWING_DEG = 75.0  # samples that go missing unnoticed can take one swing of a thigh with them
SPIN_DEG, SPIN_DPS = 450.0, 180.0  # nobody turns both this far and this fast on the way
BLOCK_S = 2.0
EXCERPT_S = 16.0
MIN_STRIDES = 3
HALVED = 0.62
LAGS_S, LAG_BETTER = (-0.2, -0.12, -0.06, 0.06, 0.12, 0.2), 0.28  # for a lag that the landings did not show
NUDGES = (0.77, 1.3)
SCALE_ERRORS = (0.25, 1 / 3, 0.41, 0.5, 0.6, 0.68, 0.77, 1.3, 1.47, 1.67, 2.0, 2.45, 3.0, 4.0)
AXIS_ERRORS = [
    np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)
][1:]

OTHER_AXES = "The gyroscope's axes do not match the accelerometer's, so it was left out."
OTHER_SCALE = (
    "The gyroscope turns about {error:.2g} times as far as gravity does, so it was left out. "
    "Check its range, and the sampling rate."
)
FAST_CLOCK = (
    "The leg shows {steps_spm:.0f} steps a minute, and turns too little for that. The stated sampling rate "
    "seems too high: the true one is about {error:.2g} times as much."
)
CUT_OFF = "The gyroscope's range cut off too much of each swing, so it was left out. Set a wider range."
LIKE_ITS_PAIR = "The gyroscope fits its strides as badly as the other leg's, so it was left out too."
SPINS = "The gyroscope shows turns that no walker makes, so it was left out. Check its range."
TURNS_ALONE = (
    "The gyroscope shows a tilt that gravity does not, so it was left out. Check its axes and range."
)
NEVER_CLOSES = (
    "The gyroscope and the acceleration do not add up to a stride, so the gyroscope was left out. "
    "Check their axes, ranges and rate."
)


@dataclass(frozen=True)
class Mismatch:
    words: str
    turn_error: float | None = None  # how many times too far it turns, where that is the fault
    of_the_clock: bool = False  # the gyroscope is sound, and nothing of the sensor can be timed


def mismatches(tracks: Sequence[Track], gait: Gait) -> dict[Track, Mismatch]:
    """Of one site's sensors. A pair shares its settings, so one's fault makes the other suspect."""
    found = {track: fault for track in tracks if (fault := _mismatch(track, gait))}
    if gait.site in LEGS and (fault := next(iter(found.values()), None)):
        for track in tracks:
            if gait.unclosed_mps.get(track.placement, 0) > CLOSING_MPS[gait.site]:
                found.setdefault(
                    track, replace(fault, words=fault.words if fault.of_the_clock else LIKE_ITS_PAIR)
                )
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
    if found := _by_closure(track, segment.acc_mps2, segment.fusion, unclosed):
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


def _by_closure(track: Track, acc_mps2: Array, fusion: Fusion, unclosed: float) -> Mismatch | None:
    rows = _liveliest(fusion.gyr_dps)
    acc_mps2, gyr_dps = acc_mps2[rows], fusion.gyr_dps[rows]
    motion, rests = without_bias(acc_mps2, fuse(acc_mps2, gyr_dps), track)
    if len(rests.firsts) <= MIN_STRIDES:
        return None

    def misfit(turned_dps: Array) -> float:
        return median(unclosed_mps(follow(fuse(acc_mps2, turned_dps)).velocity_mps, rests, track.site))

    as_given = min(misfit(gyr_dps), misfit(motion.gyr_dps))
    if track.site == "foot":  # a shank's figure for the whole walk has a fitted bias, which hides faults too
        as_given = min(as_given, unclosed)
    by_lag = min(misfit(np.roll(gyr_dps, round(late_s * RATE_HZ), axis=0)) for late_s in LAGS_S)
    lags = by_lag < LAG_BETTER * as_given
    if (
        track.site == "foot"
        and not lags
        and min(misfit(gyr_dps * factor) for factor in NUDGES) > 2 * as_given
    ):
        return None  # only a sound gyroscope is so much worse at any other scale
    by_scale = {error: misfit(gyr_dps / error) for error in SCALE_ERRORS}
    by_axes = min(misfit(gyr_dps @ turn) for turn in AXIS_ERRORS)
    error = min(by_scale, key=by_scale.__getitem__)
    if lags and 2 * by_lag < min(by_scale[error], by_axes):
        return Mismatch(OUT_OF_TIME)
    # An accelerometer's own error can pass for a little too much or too little turning, but not for half.
    halved = error < HALVED and by_scale[error] < by_axes
    enough = BETTER if halved or max(unclosed, as_given) > FAR_FROM_CLOSING_MPS[track.site] else FAR_BETTER
    if min(by_scale[error], by_axes) > enough * as_given:
        return None
    if by_axes < by_scale[error]:
        return Mismatch(OTHER_AXES)
    steps_spm = 120 * RATE_HZ / median(np.diff(rests.middles))
    if steps_spm > CADENCE_SPM[1] > steps_spm * error:
        return Mismatch(FAST_CLOCK.format(steps_spm=steps_spm, error=error), of_the_clock=True)
    if error < 1 and track.clipped_share:
        return Mismatch(CUT_OFF)
    return Mismatch(OTHER_SCALE.format(error=error), error)


def _wander_deg(vectors: Array) -> Array:
    """How far their mean direction moves from each block to the next."""
    blocks = _blocks(vectors)
    window = np.hanning(blocks.shape[2])  # so that the steps cut at a block's edges count little
    return np.degrees(norm(np.diff(unit(blocks @ window), axis=0)))


def _blocks(values: Array) -> Array:
    """By block, axis and sample."""
    size = min(samples(BLOCK_S), len(values))
    count = len(values) // size
    return values.T[:, : count * size].reshape(-1, count, size).transpose(1, 0, 2)


def _liveliest(gyr_dps: Array) -> slice:
    lively = spread(_blocks(gyr_dps))
    count = min(len(lively), round(EXCERPT_S / BLOCK_S))
    first = int(np.convolve(lively, np.ones(count), "valid").argmax())
    return slice(first * samples(BLOCK_S), (first + count) * samples(BLOCK_S))
