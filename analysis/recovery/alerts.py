"""The sequential test: after each day, are the latest days worse than they should be, beyond chance?

It runs afresh over every day since the latest surgery, so its answer depends on the walks alone, and not on
the order in which they arrived or were corrected.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from analysis.recovery import expected
from analysis.recovery.estimate import SEVERE_LOSS, Indices, Level, Series
from analysis.walk import Array

# Someone who walks often is tested often, so each test gets a smaller chance of a false alarm. The power
# is set by simulation (`benchmarks.course`), to give about the same rate at every schedule.
VISIT_CHANCE, VISIT_DAYS, CHANCE_POWER = 0.025, 35, 1.4
CHOSEN_LEVEL_CHANCE = 0.0125  # at most, once there is a choice of earlier levels to fall or rise from
SCHEDULE_GAPS = 6
LATEST_DAY_COUNTS = np.array([1, 2, 3, 4, 6, 8, 12])
LEAST_LOSS_ERRORS = 1.2  # retest errors: for speed 0.07 m/s, so that a true loss of 0.10 is still caught
LEAST_LOSS_SDS = 1.5  # of the patient's own noise, if that is more
MADE_GOOD_SHARE = 0.25  # of the least loss: an alarm ends well short of where one starts, or it would flicker
SUSTAINED_DAYS = (28, 56, 112, np.inf)
CLIMBING_SUSTAINED_DAYS = 10  # a longer mean would lag the steep climb after surgery, and hide a setback
SURE_ERRORS = 4.0  # the best level is the one that is most surely high, and not the luckiest

Against = Literal["best", "baseline"]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Loss:
    """A loss that the test found, and that has not been made good since."""

    against: Against
    reference: Level
    share: float  # of the reference, as of the last day

    @classmethod
    def of(cls, series: Series, against: Against, reference: Level) -> "Loss":
        return cls(against, reference, float(series.share_lost(reference.score, series.level_scores[-1])))


@dataclass(frozen=True)
class _Latest:
    """Stretches of the latest days: a row for each day that is tested, and a column for each length."""

    starts: Indices
    ends: Indices

    @classmethod
    def of(cls, series: Series, first: int) -> "_Latest":
        ends = np.arange(first + 1, len(series) + 1)[:, None]
        return cls(np.maximum(ends - LATEST_DAY_COUNTS, first), ends)

    @property
    def tested(self) -> Indices:
        return self.ends - 1

    @property
    def day_counts(self) -> Indices:
        return self.ends - self.starts


def below_best(series: Series) -> Loss | None:
    """Against the best level sustained since the latest surgery, or ever if there was none."""
    latest = _Latest.of(series, series.period_starts[-1] + 1)
    best_starts, best_ends = _best_so_far(series)
    starts, ends = best_starts[latest.starts - 1], best_ends[latest.starts - 1]
    bests = series.mean_score(starts, ends)
    alarms = _alarms(series, latest, bests, ends - starts, is_chosen=True)
    alarms &= fall_counts(series, bests, latest.tested)
    highest_since = np.maximum.accumulate(series.level_scores[::-1])[::-1]
    alarms &= ~is_made_good(series, bests - highest_since[latest.tested])
    if not alarms.any():
        return None
    # The first alarm of the episode: a later one's best level may have taken in days of the loss.
    first = np.unravel_index(alarms.argmax(), alarms.shape)
    return Loss.of(series, "best", series.level(starts[first], ends[first]))


def below_expected(series: Series, baseline: Level, kind: str) -> Loss | None:
    """Against the baseline, less the dip that is allowed for after this kind of surgery."""
    assert series.surgery_day is not None
    latest = _Latest.of(series, series.count_until(series.surgery_day + expected.WARD_DAYS))
    least = least_scores(series, baseline.value, kind)
    sums = np.concatenate([[0], np.cumsum(least)])
    wanted = (sums[latest.ends] - sums[latest.starts]) / latest.day_counts
    alarms = _alarms(series, latest, wanted, baseline.day_count, is_chosen=False).any(axis=1)
    alarmed = latest.tested[alarms & dip_counts(series, baseline.score)[latest.tested[:, 0]]]
    if len(alarmed) == 0 or is_made_good(series, (least - series.level_scores)[alarmed.max() :]).any():
        return None
    return Loss.of(series, "baseline", baseline)


def is_clear_shift(series: Series, shift: float, one_day_count: int, other_day_count: int) -> bool:
    """Whether two levels are as far apart as an alarm on the last day needs."""
    by_chance = (
        _limits_errors(series, is_chosen=True)[-1] * series.sd * sqrt(1 / one_day_count + 1 / other_day_count)
    )
    return bool(shift > max(by_chance, least_loss(series)))


def fall_counts(series: Series, best_score: Any, tested: Indices) -> Flags:
    """Walking gets worse for the first weeks after surgery, so only a severe fall counts then."""
    is_severe = series.share_lost(best_score, series.level_scores[tested]) >= SEVERE_LOSS
    return (series.days_after_surgery[tested] > expected.FALL_EXPECTED_DAYS) | is_severe


def dip_counts(series: Series, baseline_score: float) -> Flags:
    """For each day, whether it is late enough, or the dip deep enough, to be held against the baseline."""
    days_after = series.days_after_surgery
    if series.metric.key in expected.UNKNOWN_DIP_KEYS:
        return days_after > expected.DIP_EXPECTED_DAYS
    is_too_deep = series.share_lost(baseline_score, series.level_scores) >= expected.DEEPEST_LOSS
    return (days_after > expected.DIP_EXPECTED_DAYS) | (is_too_deep & (days_after > expected.WARD_DAYS))


def least_scores(series: Series, baseline: float, kind: str) -> Array:
    shares = expected.least_shares(series.days_after_surgery, kind)
    if series.metric.loss_span:
        return series.score_of(baseline) - (1 - shares) * series.metric.loss_span
    return series.score_of(baseline * shares**series.sign)


def least_loss(series: Series) -> float:
    return max(LEAST_LOSS_ERRORS * (series.retest_error or 0), LEAST_LOSS_SDS * series.sd)


def is_made_good(series: Series, shortfall: Any) -> Any:
    return shortfall < MADE_GOOD_SHARE * least_loss(series)


def best_level(series: Series) -> Level:
    starts, ends = _best_so_far(series)
    return series.level(starts[-1], ends[-1])


def _alarms(
    series: Series, latest: _Latest, wanted: Array, wanted_day_counts: Indices | int, is_chosen: bool
) -> Flags:
    scores = series.mean_score(latest.starts, latest.ends)
    errors = (wanted - scores) / (series.sd * np.sqrt(1 / wanted_day_counts + 1 / latest.day_counts))
    beyond_chance = errors > _limits_errors(series, is_chosen)[latest.tested]
    # The level must be down too, or a long stretch would still sound the alarm after a recovery.
    large_enough = wanted - np.maximum(scores, series.level_scores[latest.tested]) >= least_loss(series)
    return beyond_chance & large_enough


def _limits_errors(series: Series, is_chosen: bool) -> Array:
    """For each day, how many standard errors a shift must reach, given how often the patient walks."""
    assert series.noise
    indices = np.arange(len(series))
    gap_counts = np.minimum(indices, SCHEDULE_GAPS)
    gaps_days = (series.days - series.days[indices - gap_counts]) / np.maximum(gap_counts, 1)
    chances = VISIT_CHANCE * (np.clip(gaps_days, 1, VISIT_DAYS) / VISIT_DAYS) ** CHANCE_POWER
    if is_chosen:
        chances[2:] = np.minimum(chances[2:], CHOSEN_LEVEL_CHANCE)
    distinct, which = np.unique(chances, return_inverse=True)
    return series.noise.errors_for(distinct)[which]


def _best_so_far(series: Series) -> tuple[Indices, Indices]:
    """For each day of the last period, the start and end of the best stretch up to it."""
    is_climbing = series.days_after_surgery <= expected.STEEP_CLIMB_DAYS
    shortest_days = np.where(is_climbing, CLIMBING_SUSTAINED_DAYS, SUSTAINED_DAYS[0])
    starts, bounds = _sustained(series, shortest_days)
    first = series.period_starts[-1]
    # A period's first stretches are cut short. Each stands only until the next day comes.
    next_days = np.append(series.days[1:], np.inf)
    bounds[next_days - series.days[first] < shortest_days] = -np.inf
    bounds[:first] = -np.inf
    is_best_yet = bounds >= np.maximum.accumulate(bounds)
    last_indices = np.maximum.accumulate(np.where(is_best_yet, np.arange(len(series)), 0))
    return starts[last_indices], last_indices + 1


def _sustained(series: Series, shortest_days: Array) -> tuple[Indices, Array]:
    """For each day, the start of the stretch ending there that is most surely high, and its lower bound."""
    ends = np.arange(1, len(series) + 1)
    starts = np.array([series.starts_within(span) for span in (shortest_days, *SUSTAINED_DAYS)])
    bounds = series.mean_score(starts, ends) - SURE_ERRORS * series.sd / np.sqrt(ends - starts)
    surest = bounds.argmax(axis=0), ends - 1
    return starts[surest], bounds[surest]
