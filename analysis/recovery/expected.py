"""The usual course after surgery, as shares of the baseline: published means, or a clinic's centiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.recovery.change import Change
from analysis.recovery.estimate import Level, Series
from analysis.walk import Array

KINDS = ("hip", "total_knee", "partial_knee", "spine", "other")
Position = Literal["ahead", "on_course", "behind"]

DEEPEST_DAY, DEEPEST_SHARE = 14, 0.79 / 1.01
# The day by which a group is back at its baseline. Any other kind of surgery is given the slowest.
REGAINED_DAYS = {"hip": 63, "total_knee": 147, "partial_knee": 147, "spine": 42}
GRACE_DAYS = 35  # half of a group is slower than its mean; for a knee, this makes six months

# Days after surgery on which only a severe loss counts.
FALL_EXPECTED_DAYS = 21  # against the best level since surgery
DIP_EXPECTED_DAYS = 42  # against the baseline
WARD_DAYS = 6  # and none against the baseline: no published figure says how slow is too slow this early
DEEPEST_LOSS = 0.5  # of the baseline: a dip this deep counts even then
# No published figure says how far these fall after surgery, when many cannot rise without their hands.
UNKNOWN_DIP_KEYS = ("chair_stand_count", "five_stands_s")
STEEP_CLIMB_DAYS = 84  # most of the gain comes in three months

WEEKS = 52
CENTILE_PATIENTS = 20
_LONGEST_GAP_WEEKS = 13
_NEAR_DAYS = 7


@dataclass(frozen=True)
class Reference:
    """Published means have no quartiles."""

    days: tuple[int, ...]
    middle: tuple[float, ...]
    source: str = ""
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()
    patient_count: int = 0


_FARY = "measured by phone in daily life (Fary and others 2023, doi:10.3390/{}), from a summary of the paper"
_MALDANER = "the mean of 49 patients six weeks after lumbar surgery (Maldaner and others)."
PUBLISHED = {
    ("hip", "speed_mps"): Reference(
        (14, 63, 91),
        (0.79, 1.0, 1.03),
        f"means of 612 patients after hip replacement, {_FARY.format('s23146538')}.",
    ),
    ("total_knee", "speed_mps"): Reference(
        (14, 147),
        (DEEPEST_SHARE, 1.0),
        f"means of 686 patients after knee replacement, {_FARY.format('s23125588')}.",
    ),
    ("spine", "six_minute_distance_m"): Reference((42,), (495 / 401,), _MALDANER),
    ("spine", "tug_duration_s"): Reference((42,), (8.5 / 10.4,), _MALDANER),
}


def recovery_days(kind: str) -> int:
    """How long after surgery a patient may be below the baseline."""
    return REGAINED_DAYS.get(kind, max(REGAINED_DAYS.values())) + GRACE_DAYS


def dip_expected(days_after_surgery: float, from_before_surgery: bool, kind: str) -> bool:
    """Whether it is too soon to expect a level from before the surgery, or from the first days after it."""
    return days_after_surgery <= (recovery_days(kind) if from_before_surgery else FALL_EXPECTED_DAYS)


def least_shares(days_after_surgery: Array, kind: str) -> Array:
    """Most of the gain comes early, so an ordinary recovery stays above this straight line."""
    return np.interp(days_after_surgery, [DEEPEST_DAY, recovery_days(kind)], [DEEPEST_SHARE, 1])


def weekly_shares(series: Series, baseline: Level) -> list[float | None]:
    """The share of the baseline in weeks 1 to 52 after the latest surgery, joined across short gaps."""
    first = series.period_starts[-1]
    weeks = np.round(series.days_after_surgery[first:] / 7)
    seen, week_of_day, counts = np.unique(weeks, return_inverse=True, return_counts=True)
    shares = (
        series.value_of(np.bincount(week_of_day, series.counted_scores[first:]) / counts) / baseline.value
    )
    wanted = np.arange(1, WEEKS + 1)
    edges = np.concatenate([[-np.inf], seen, [np.inf]])
    gaps = edges[np.searchsorted(edges, wanted)] - edges[np.searchsorted(edges, wanted, side="right") - 1]
    joined = np.interp(wanted, seen, shares).round(3).tolist()
    return [share if gap <= _LONGEST_GAP_WEEKS else None for share, gap in zip(joined, gaps, strict=True)]


def centiles(patients: Sequence[Sequence[float | None]]) -> Reference | None:
    """The quartiles of patients' weekly shares, in the weeks that enough of them reached."""
    shares = np.array(patients, float).reshape(-1, WEEKS)
    weeks = np.flatnonzero(np.isfinite(shares).sum(axis=0) >= CENTILE_PATIENTS)
    if len(weeks) == 0:
        return None
    # With few patients, numpy's default method makes the band too narrow.
    low, middle, high = np.nanpercentile(shares[:, weeks], [25, 50, 75], axis=0, method="weibull").tolist()
    days = (7 * (weeks + 1)).tolist()
    return Reference(tuple(days), tuple(middle), "", tuple(low), tuple(high), len(shares))


def position(series: Series, change: Change, reference: Reference, margin: float) -> Position | None:
    """None where the reference does not reach, or where the change is too uncertain to place.

    `margin`, in the measure's unit, is how far from a published mean is still on course.
    """
    if series.surgery_day is None or change.low is None or change.high is None:
        return None
    day = (change.after.first_day + change.after.last_day) / 2 - series.surgery_day
    if not reference.days[0] - _NEAR_DAYS <= day <= reference.days[-1] + _NEAR_DAYS:
        return None

    def gain(shares: Sequence[float], on: float) -> float:
        return series.sign * change.before.value * (float(np.interp(on, reference.days, shares)) - 1)

    if reference.patient_count:
        least = most = gain(reference.middle, day)
        lower, upper = sorted((gain(reference.low, day), gain(reference.high, day)))
    else:
        # Between two published points, the mean lies above their straight line and below the later one.
        next_day = next((point for point in reference.days if point >= day), reference.days[-1])
        least, most = gain(reference.middle, day), gain(reference.middle, next_day)
        lower, upper = least - margin, most + margin
    own = series.sign * change.difference
    own_low, own_high = sorted((series.sign * change.low, series.sign * change.high))
    if own < lower:
        return "behind" if own_high < least else None
    if own > upper:
        return "ahead" if own_low > most else None
    return "on_course"
