"""What no walker does."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.gait.body import USUAL_HEIGHT_M
from analysis.gait.events import Gait
from analysis.gait.measures import LENGTHS
from analysis.metrics import METRICS
from analysis.plausibility.doubt import Doubt
from analysis.plausibility.strides import steady_rows
from analysis.signals.filters import median, norm
from analysis.signals.track import Track
from analysis.walk import Site, Walk

CADENCE_SPM = (22.0, 170.0)  # the reference walks have 34 to 148
# Slow steps are gentle. These are the hardest that 60 a minute can be: the mean deviation of the
# acceleration's size. Vaulting on crutches or a frame is both slow and hard.
SLOW_SPM = (45.0, 78.0)
MAX_VIGOUR_MPS2: dict[Site, float] = {
    "foot": 3.2,
    "shank": 2.2,
    "thigh": 1.6,
    "lower_back": 1.4,
    "carried": 1.6,
}
MAX_SLOW_STRIDE_SHARE = 0.95  # of body height
# The power of one of a stride's higher harmonics over its first three. The slowest walkers' jolts reach 4.
HARMONICS, MAX_OVERTONE = 12, 6.5
MIN_SWAY_SHARE, POINTS = 0.02, 64  # of all harmonics' power; to a stride
BRISKEST_SPM = 155.0  # between runs, quicker steps are more of the same
CLOSING_MPS: dict[Site, float] = {"foot": 0.5, "shank": 0.3}  # the velocity left after a stride
VAULTING_AIDS = ("crutch", "crutches", "walker")
MAX_STRIDE_SHARE = 1.35  # of body height; the longest in the reference walks is 1.18
MAX_SPEED_MPS = 3.0
MIN_MEASURED_SHARE = 0.5  # of the steady strides
MAX_STAIRS_SHARE = 0.5  # of the time on the level
DISTANCE_SHARE = (0.3, 1.5)  # of that many steady steps; turning and shuffling bring it down to a half

NOT_A_WALK = "Either this is not a walk, or the sampling rate or the unit of time is wrong."


def cadence(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    """The detectors look for human rhythms, so at any other even their count of steps is off."""
    if not (steps_spm := cadence_spm(gait)):
        return
    mostly_runs = _time_s(gait, "running") > _time_s(gait, "walking")
    # A leg whose strides close has a sound clock, however it stamps.
    closes = gait.integrated and min(gait.unclosed_mps.values(), default=np.inf) < CLOSING_MPS[gait.site]
    if steps_spm > (BRISKEST_SPM if mostly_runs else CADENCE_SPM[1]):
        fault = "too quick for a walk"
    elif not closes and not could_be_walked(walk, tracks[0], gait, steps_spm):
        fault = "too slow for steps this hard"
    elif steps_spm < SLOW_SPM[1] and walk.aid not in VAULTING_AIDS and _strides_out(walk, gait):
        fault = "too slow for steps this long"
    elif not gait.integrated and _repeats_within_a_step(tracks[0], gait):
        fault = "far slower than the body bounces"
    else:
        return
    yield Doubt(
        tuple(METRICS), f"{steps_spm:.0f} steps a minute is {fault}. {NOT_A_WALK}", spoils_methods=True
    )


def _time_s(gait: Gait, label: str) -> float:
    return sum(bout.end_s - bout.start_s for bout in gait.bouts if bout.label == label)


def _repeats_within_a_step(track: Track, gait: Gait) -> bool:
    """Steps that come too quickly for any walker are found two or three at a time."""
    strides = [s.acc_mps2[rows] for s, rows in steady_rows(track, gait) if s.acc_mps2 is not None]
    if not track.has_gravity or not strides:
        return False
    cycles = np.array([acc[np.arange(POINTS) * len(acc) // POINTS] for acc in strides])
    bounce, axes = (
        (np.abs(np.fft.rfft(values, axis=1)[:, 1 : HARMONICS + 1]) ** 2).mean(axis=0)
        for values in (np.linalg.norm(cycles, axis=2), cycles)
    )
    # A frail walker may land twice a step, but still sways once a stride.
    return bool(
        bounce[3:].max() > MAX_OVERTONE * bounce[:3].sum() and axes[0].sum() < MIN_SWAY_SHARE * axes.sum()
    )


def _strides_out(walk: Walk, gait: Gait) -> bool:
    """A modelled length grows with the stride's time, so a slow clock shows in it."""
    lengths_m = [stride.length_m for stride in gait.strides if stride.steady and stride.length_m]
    if gait.integrated or not lengths_m:
        return False
    return median(lengths_m) > MAX_SLOW_STRIDE_SHARE * (walk.height_m or USUAL_HEIGHT_M)


def cadence_spm(gait: Gait) -> float | None:
    times_s = [stride.end_s - stride.start_s for stride in gait.strides if stride.steady]
    return 120 * len(times_s) / sum(times_s) if times_s else None


def could_be_walked(walk: Walk, track: Track, gait: Gait, steps_spm: float) -> bool:
    """Whether the gait's steps could have come at this cadence."""
    if not CADENCE_SPM[0] <= steps_spm <= CADENCE_SPM[1]:
        return False
    if steps_spm > SLOW_SPM[1] or walk.aid in VAULTING_AIDS or not track.has_gravity:
        return True
    sizes = (norm(s.acc_mps2[rows]) for s, rows in steady_rows(track, gait) if s.acc_mps2 is not None)
    vigours_mps2 = [float(np.abs(size - size.mean()).mean()) for size in sizes]
    most_mps2 = MAX_VIGOUR_MPS2[track.site] * (max(steps_spm, SLOW_SPM[0]) / 60) ** 1.5
    return not vigours_mps2 or median(vigours_mps2) <= most_mps2


def lengths(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    steady = [stride for stride in gait.strides if stride.steady]
    known = [(s.length_m, s.length_m / (s.end_s - s.start_s)) for s in steady if s.length_m]
    if not known:
        return
    length_m, speed_mps = map(median, zip(*known, strict=True))
    height_m = walk.height_m or USUAL_HEIGHT_M
    measured_sides = {stride.side for stride in steady if stride.length_m}
    if len(known) < MIN_MEASURED_SHARE * sum(stride.side in measured_sides for stride in steady):
        reason = "Most strides could not be measured. Check how the sensor sits."
        yield Doubt(LENGTHS, reason)
    elif length_m > MAX_STRIDE_SHARE * height_m or speed_mps > MAX_SPEED_MPS:
        reason = (
            f"Strides came out at {length_m:.1f} m, which nobody of {height_m:.2f} m walks. "
            "Check the height, and the sensor's ranges and rate."
        )
        yield Doubt(LENGTHS, reason)


def distance(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    lengths_m = [stride.length_m for stride in gait.strides if stride.steady and stride.length_m]
    if not lengths_m:
        return
    if not gait.distance_m:
        yield Doubt(("distance_m",), "Too many steps could not be measured.")
    elif _time_s(gait, "stairs") > MAX_STAIRS_SHARE * _time_s(gait, "walking"):
        yield Doubt(("distance_m",), "Much of the walk looked like stairs, which have no length here.")
    elif all(bout.label == "walking" for bout in gait.bouts):
        steady_m = median(lengths_m) * len(gait.contacts) / (2 if gait.both_feet else 1)
        if not DISTANCE_SHARE[0] < gait.distance_m / steady_m < DISTANCE_SHARE[1]:
            yield Doubt(("distance_m",), "The distance does not fit the steps.")
