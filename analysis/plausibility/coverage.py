"""Whether the steps that were found are all of the walk. If not, its totals fall short."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.measures import LENGTHS
from analysis.gait.steady import overlap_s
from analysis.metrics import METRICS
from analysis.plausibility.doubt import TOTALS, Doubt
from analysis.result import Span
from analysis.signals.filters import RATE_HZ, lowpass, median, runs, samples
from analysis.signals.gaps import MAX_GAPS_NAMED
from analysis.signals.quality import BLOCK_S, all_blocks, spread
from analysis.signals.rhythm import track_rhythm
from analysis.signals.track import Segment, Track
from analysis.walk import Array, Walk

MAX_LOST_SHARE = 0.03  # of the time spent walking
MUCH_SHARE = 0.2
STRIDES_FOR_LENGTH, STRIDES_FOR_RHYTHM = 15, 6  # steady ones, of each leg
NEAR_S = 4.0  # a loss this close to a step may hold more of them
MIN_ABSENT_S = 1.5  # one foot's first step comes before the other's
FAR_S = 1e12
MIN_PAUSE_S = 3.0
LIKE_THE_WALK = 0.5  # of its liveliness
MIN_MISSED_S, MAX_MISSED_SHARE = 6.0, 0.15
MIN_REGULARITY = 0.6
BODY_HZ, NOISE_MPS2 = 3.0, 0.1


def losses(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    """A few plain gaps may be pauses in the recording. They are named, and totals are of what is there."""
    contacts_s = np.array([contact.t_s for contact in gait.contacts])
    for track in tracks:
        if track.restarted:
            yield Doubt(TOTALS, "The clock restarted, so part of the walk is missing. Record it again.")
        spans_s = [(loss.start_s, loss.end_s) for loss in track.losses]
        cause = track.losses[0].cause if track.losses else "The recording kept breaking off"
        dropouts_s = [(start_s, end_s) for start_s, end_s in track.gaps_s if end_s - start_s < MIN_PAUSE_S]
        if len(dropouts_s) > MAX_GAPS_NAMED:
            spans_s = sorted({*spans_s, *dropouts_s})
        if not spans_s:
            continue
        start_s, end_s = np.array(spans_s).T
        near = np.searchsorted(contacts_s, end_s + NEAR_S) > np.searchsorted(contacts_s, start_s - NEAR_S)
        if (lost_s := float((end_s - start_s)[near].sum())) > MAX_LOST_SHARE * _walked_s(gait):
            yield _short_by(lost_s, gait, f"{cause} during the walk, so steps are missing. Record it again.")


def absence(tracks: Sequence[Track], gait: Gait, witnessed: Sequence[Span]) -> Iterator[Doubt]:
    """A sensor that started late, stopped early or paused, while another saw the walk go on."""
    for track in tracks:
        start_s = np.array([-FAR_S, *(segment.end_s for segment in track.segments)])
        end_s = np.array([*(segment.start_s for segment in track.segments), FAR_S])
        absent_s = float(overlap_s(start_s, end_s, witnessed).sum())
        if absent_s > max(MIN_ABSENT_S, MAX_LOST_SHARE * _walked_s(gait)):
            name = track.placement.replace("_", " ")
            reason = f"The {name} sensor was off for {absent_s:.0f} s of the walk. Keep all sensors on."
            yield _short_by(absent_s, gait, reason)


def missed_rhythm(walk: Walk, tracks: Sequence[Track], gait: Gait) -> Iterator[Doubt]:
    least_s = max(MIN_MISSED_S, MAX_MISSED_SHARE * _walked_s(gait))
    track = tracks[0]  # the bouts are those of both legs together
    if track.duration_s - _walked_s(gait) > least_s and (missed_s := _missed_s(track, gait)) > least_s:
        reason = (
            f"For {missed_s:.0f} s the sensor moved rhythmically, but no steps could be told. "
            "Check how it sits, or trim the recording to the walk."
        )
        yield _short_by(missed_s, gait, reason)


def _short_by(missing_s: float, gait: Gait, reason: str) -> Doubt:
    """The strides that are left stand for the walk only if they are most of it, or many."""
    strides = sum(stride.steady for stride in gait.strides) / (1 + gait.both_feet)
    if missing_s < MUCH_SHARE * _walked_s(gait):
        return Doubt(TOTALS, reason)
    keys = (*TOTALS, "stride_time_cv_pct")  # one odd stride at the edge of a loss is enough to spoil that
    if strides >= STRIDES_FOR_LENGTH:
        return Doubt(keys, reason)
    if strides >= STRIDES_FOR_RHYTHM:
        return Doubt((*keys, *LENGTHS, "ten_metre_time_s"), reason)
    return Doubt(tuple(METRICS), reason, spoils_methods=True)


def _walked_s(gait: Gait) -> float:
    return sum(bout.end_s - bout.start_s for bout in gait.bouts)


def _missed_s(track: Track, gait: Gait) -> float:
    """The time outside every bout that is as lively as the walk, and repeats itself."""
    blocks = [_blocks(segment, gait) for segment in track.segments]
    walked = np.concatenate([lively[covered > 0.9] for lively, covered in blocks])
    if not len(walked):
        return 0.0
    least_mps2, missed_s = LIKE_THE_WALK * median(walked), 0.0
    for segment, (lively, covered) in zip(track.segments, blocks, strict=True):
        assert segment.acc_mps2 is not None
        unexplained = (covered < 0.1) & (lively > least_mps2)
        for first, end in (runs(unexplained) * samples(BLOCK_S)).tolist():
            if end - first >= samples(2 * BLOCK_S):
                rhythm = track_rhythm(lowpass(segment.acc_mps2[first:end], BODY_HZ), NOISE_MPS2)
                missed_s += float(np.mean(rhythm.regularity > MIN_REGULARITY)) * (end - first) / RATE_HZ
    return missed_s


def _blocks(segment: Segment, gait: Gait) -> tuple[Array, Array]:
    """How lively each block is, and the share of it that lies in a bout."""
    assert segment.acc_mps2 is not None
    lively = spread(all_blocks(segment.acc_mps2))
    start_s = segment.start_s + np.arange(len(lively), dtype=float) * BLOCK_S
    return lively, overlap_s(start_s, start_s + BLOCK_S, gait.bouts) / BLOCK_S
