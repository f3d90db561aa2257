"""What a sensor's signal cannot support."""

import math
from collections.abc import Iterator, Sequence

from analysis.gait.events import Gait
from analysis.gait.measures import FINE_TIMING, LENGTHS
from analysis.gait.regularity import REGULARITY
from analysis.plausibility.doubt import TIMED, Doubt
from analysis.plausibility.human import cadence_spm, could_be_walked
from analysis.plausibility.strides import steady_rows
from analysis.signals.filters import median
from analysis.signals.track import Track
from analysis.walk import GRAVITY_MPS2, LEGS, Site, Walk

MIN_TIMING_RATE_HZ = 24.0  # below this, the sampling step is as large as a healthy stride's variation
# Below these, the landings of an unfiltered sensor fold into what lengths are made of.
MIN_LENGTH_RATE_HZ: dict[Site, float] = {
    "foot": 24,
    "shank": 24,
    "lower_back": 18,
    "thigh": 16,
    "carried": 16,
}
# Unfiltered, a leg's short steps and rests slip between slower samples. Its strides then fail to close.
MIN_COUNTING_RATE_HZ, MAX_COUNTED_UNCLOSED_MPS = 16.0, 1.0
SPARSE_HZ = 36.0  # a leg's landing is over within one such step, and the trunk's harmonics fold over
MAX_SPARSE_UNCLOSED_MPS: dict[Site, float] = {"foot": 0.6, "shank": 0.3}
MAX_CLIPPED_SHARE = 0.05
# Integrated lengths err as much as the scale does, modelled ones half as much.
LEG_GRAVITY_G, GRAVITY_G, PASSING_GRAVITY_G = (0.91, 1.09), (0.85, 1.17), (0.8, 1.25)


def clock(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    """A gyroscope at a wrong scale and a clock at a wrong rate turn the sensor alike."""
    vouched_for = any(track.segments[0].gyr_dps is not None for track in tracks)  # by the other leg's
    if vouched_for or not (steps_spm := cadence_spm(gait)):
        return
    for track in tracks:
        if track.turn_error and could_be_walked(walk, track, gait, steps_spm * track.turn_error):
            reason = "Either the gyroscope's range or the sampling rate is wrong. Check both."
            yield Doubt(TIMED, reason, spoils_methods=True)


def sampling_rate(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    rate_hz = min(track.sparsest_hz for track in tracks)
    reason = f"{rate_hz:.0f} samples a second are too few for this. Record at 50 Hz or more."
    unclosed_mps = max(gait.unclosed_mps.values(), default=0)
    sparse_leg = gait.site in LEGS and rate_hz < SPARSE_HZ
    if rate_hz < MIN_TIMING_RATE_HZ or sparse_leg:
        yield Doubt(FINE_TIMING, reason)
    if rate_hz < MIN_COUNTING_RATE_HZ and unclosed_mps > MAX_COUNTED_UNCLOSED_MPS:
        yield Doubt(("step_count", "walking_time_s", "rest_time_s"), reason)
    if rate_hz < SPARSE_HZ and gait.site == "lower_back":
        yield Doubt(("harmonic_ratio",), reason)
    if rate_hz < MIN_LENGTH_RATE_HZ[gait.site]:
        yield Doubt(LENGTHS, reason, spoils_methods=gait.site in LEGS)
        yield Doubt(REGULARITY, reason)
    elif sparse_leg and unclosed_mps > MAX_SPARSE_UNCLOSED_MPS[gait.site]:
        yield Doubt(LENGTHS, reason)


def gravity(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    """Over a steady stride the body gains no speed, so the mean reading is gravity."""
    for track in tracks:
        if track.dead_axis:
            reason = "One axis of the acceleration never changes. Check the sensor."
            yield Doubt(LENGTHS, reason, spoils_methods=True)
        elif track.has_gravity and (size_g := _wrong_gravity_g(track, gait)):
            reason = f"Gravity reads {size_g:.2f} g. Check the sensor's ranges and calibration."
            yield Doubt(LENGTHS, reason, spoils_methods=True)


def gyroscope(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    """What rested on a gyroscope that was left out."""
    if not any(track.lost_gyroscope for track in tracks):
        return
    reason = "The gyroscope was faulty, and was left out. Check the sensor."
    # Without it, turns count among the steady strides.
    yield Doubt(FINE_TIMING if gait.site in LEGS else ("stride_time_cv_pct",), reason)
    # Above the knee, there is no telling which of two sensors that contradict each other is wrong.
    if not gait.integrated and (gait.site in LEGS or tracks[0].contradicted or "speed_mps" in gait.withheld):
        yield Doubt(LENGTHS, reason)


def clipping(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    if gait.integrated and max(track.clipped_share for track in tracks) > MAX_CLIPPED_SHARE:
        yield Doubt(LENGTHS, "The sensor's range was exceeded too often. Set a wider range.")


def _wrong_gravity_g(track: Track, gait: Gait) -> float | None:
    if track.site in LEGS and track.segments[0].gyr_dps is None:
        return None  # a leg's swing adds to the mean in its own axes
    sizes_g = []
    for segment, rows in steady_rows(track, gait):
        force_mps2 = segment.fusion.force_mps2 if segment.fusion else segment.acc_mps2
        assert force_mps2 is not None
        sizes_g.append(math.hypot(*force_mps2[rows].sum(axis=0)) / (rows.stop - rows.start) / GRAVITY_MPS2)
    if not sizes_g:
        return None
    sizes_g.sort()
    low, high = LEG_GRAVITY_G if track.site in LEGS else GRAVITY_G
    usual_g = track.gravity_g if track.site == "foot" else median(sizes_g)
    if not low < usual_g < high:
        return usual_g
    # Gravity that fades, or a range that changes on the way.
    quartiles_g = sizes_g[len(sizes_g) // 4], sizes_g[-1 - len(sizes_g) // 4]
    return next((g for g in quartiles_g if not PASSING_GRAVITY_G[0] < g < PASSING_GRAVITY_G[1]), None)
