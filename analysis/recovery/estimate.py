"""A measure's level over time: the mean of its recent days, with odd days pulled in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.metrics import Metric
from analysis.recovery.neighbours import is_climbing, usual_scores
from analysis.recovery.noise import Noise, estimate_noise
from analysis.walk import Array

Indices = NDArray[np.intp]

PRESENT_DAYS = 14
BASELINE_DAYS = 28
ODD_DAY_NOISES = 1.5  # a day counts as at most this far from the median of its neighbours
SEVERE_LOSS = 0.4
# One bad day is common, and so are two. The latest ones are believed at once only if they are this bad.
BELIEVED_LOSSES = {1: SEVERE_LOSS, 2: 0.25}
SHIFT_ERRORS = 3.0  # standard errors between the latest days and those before, for a new level to begin
SHIFT_DAYS_BEFORE = 10


@dataclass(frozen=True)
class Level:
    """The mean of a stretch of days, with its 95% interval if the noise is known."""

    value: float
    low: float | None
    high: float | None
    first_day: float
    last_day: float
    day_count: int
    score: float  # the mean on the series' own scale


@dataclass(frozen=True, eq=False)
class Series:
    """One measure on one line, a value a day. A stretch of days runs from a `start` up to an `end`.

    A score is a value on the scale where its error is even, and is higher where it is better.
    A period is the time between two surgeries. Nothing is averaged across a surgery.
    """

    metric: Metric
    days: Array
    values: Array  # the mean of each day's walks
    surgery_days: Array
    retest_error: float | None

    def __len__(self) -> int:
        return len(self.days)

    @property
    def sign(self) -> int:
        return -1 if self.metric.better == "lower" else 1

    def score_of(self, value: Any) -> Any:
        return self.sign * self.metric.scale.to_even(value)

    def value_of(self, score: Any) -> Any:
        return self.metric.scale.from_even(self.sign * score)

    def share_lost(self, before_score: Any, after_score: Any) -> Any:
        """A time that doubles has lost as much as a speed that halves."""
        if self.metric.loss_span:
            return (before_score - after_score) / self.metric.loss_span
        before, after = (np.maximum(self.value_of(score), 1e-9) for score in (before_score, after_score))
        return 1 - (after / before) ** self.sign

    def period_of(self, day: Any) -> Any:
        """How many surgeries lie before a day. A walk on the day of a surgery counts as before it."""
        return np.searchsorted(self.surgery_days, day, side="left")

    @cached_property
    def periods(self) -> Indices:
        return self.period_of(self.days)

    @cached_property
    def period_starts(self) -> Indices:
        return np.searchsorted(self.periods, self.periods, side="left")

    @property
    def surgery_day(self) -> float | None:
        """The latest surgery with a walk after it."""
        return float(self.surgery_days[self.periods[-1] - 1]) if self.periods[-1] else None

    @cached_property
    def days_after_surgery(self) -> Array:
        """Infinite without one."""
        return self.days - (-np.inf if self.surgery_day is None else self.surgery_day)

    @cached_property
    def noise(self) -> Noise | None:
        return estimate_noise(self.days, self.scores, self.periods, self._is_climbing, self.retest_error)

    @property
    def sd(self) -> float:
        """Of one day's score, where the noise is known."""
        assert self.noise
        return self.noise.sd

    @cached_property
    def scores(self) -> Array:
        return self.score_of(self.values)

    @cached_property
    def counted_scores(self) -> Array:
        """The scores as they count towards a level."""
        if self.noise is None:
            return self.scores
        usual = usual_scores(self.days, self.scores, self.periods, self.surgery_days)
        usual = np.where(self._is_climbing, self.scores, usual)
        reach = ODD_DAY_NOISES * self.noise.sd
        counted = np.clip(self.scores, usual - reach, usual + reach)
        pulled_up, lost = counted > self.scores, self.share_lost(usual, self.scores)
        for count, share in BELIEVED_LOSSES.items():
            if pulled_up[-count:].all() and lost[-count:].mean() >= share:
                counted[-count:] = self.scores[-count:]
        return counted

    def mean_score(self, start: Any, end: Any) -> Any:
        return (self._sums[end] - self._sums[start]) / (end - start)

    def starts_within(self, span_days: float | Array) -> Indices:
        """For each day, where the stretch of this many calendar days that ends with it starts."""
        starts = np.searchsorted(self.days, self.days - span_days, side="right")
        return np.maximum(starts, self.period_starts)

    @cached_property
    def level_starts(self) -> Indices:
        """For each day, where the stretch that gives its level starts."""
        return self._level_starts(np.arange(1, len(self) + 1), PRESENT_DAYS)

    @property
    def level_day_counts(self) -> Indices:
        return np.arange(1, len(self) + 1) - self.level_starts

    @cached_property
    def level_scores(self) -> Array:
        return self.mean_score(self.level_starts, np.arange(1, len(self) + 1))

    def level(self, start: int, end: int) -> Level:
        score, count = float(self.mean_score(start, end)), int(end - start)
        low = high = None
        if self.noise:
            reach = self.noise.margin / sqrt(count)
            low, high = sorted(float(self.value_of(score + step)) for step in (-reach, reach))
        days = float(self.days[start]), float(self.days[end - 1])
        return Level(float(self.value_of(score)), low, high, *days, count, score)

    def level_on(self, day: float, after: Level | None = None) -> Level:
        """The level as of a day with a walk. With `after`, it shares no day with that earlier level."""
        end = self.count_until(day)
        start = self._level_start(end, PRESENT_DAYS)
        return self.level(max(start, self.count_until(after.last_day)) if after else start, end)

    def count_until(self, day: float) -> int:
        return int(np.searchsorted(self.days, day, side="right"))

    def level_before(self, end: int) -> Level:
        """The baseline that ends a period."""
        return self.level(self._level_start(end, BASELINE_DAYS), end)

    def first_level(self) -> Level:
        """The baseline where no surgery divides the days. It leaves at least half of them to judge."""
        in_time = int(np.searchsorted(self.days, self.days[0] + BASELINE_DAYS))
        most = min(in_time, max(len(self) // 2, 1))
        # The search for the latest shift, with time reversed, finds the first.
        end, backwards = np.array([len(self)]), self._sums[-1] - self._sums[::-1]
        (start,) = _since_shift(backwards, end - most, end, np.array([0]), self.noise)
        return self.level(0, len(self) - start)

    def band(self) -> tuple[Array, Array] | None:
        """The two ends of each day's 95% interval of the level."""
        if self.noise is None:
            return None
        reach = self.noise.margin / np.sqrt(self.level_day_counts)
        return self.value_of(self.level_scores - reach), self.value_of(self.level_scores + reach)

    @cached_property
    def _is_climbing(self) -> NDArray[np.bool_]:
        return is_climbing(self.scores, self.periods, self.retest_error)

    @cached_property
    def _sums(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.counted_scores)])

    def _level_start(self, end: int, span_days: int) -> int:
        return int(self._level_starts(np.array([end]), span_days)[0])

    def _level_starts(self, ends: Indices, span_days: int) -> Indices:
        lasts = ends - 1
        within = self.starts_within(span_days)[lasts]
        starts = _since_shift(self._sums, within, ends, self.period_starts[lasts], self.noise)
        if self.noise is None:
            return starts
        # On a climb so steep that even the last few days' mean lags far behind, a day is its own level.
        lags = self.scores[lasts] - self.mean_score(starts, ends) > SHIFT_ERRORS * self.sd
        return np.where(lags & self._is_climbing[lasts], lasts, starts)


def series_of(
    metric: Metric,
    days: Sequence[float],
    values: Sequence[float],
    surgery_days: Sequence[float] = (),
    retest_error: float | None = None,
) -> Series:
    """From a day and a value for each walk. Walks of one day share its good or bad form, so count as one."""
    own_days, day_of_walk, counts = np.unique(
        np.asarray(days, float), return_inverse=True, return_counts=True
    )
    means = np.bincount(day_of_walk, np.asarray(values, float)) / counts
    return Series(metric, own_days, means, np.sort(np.asarray(surgery_days, float)), retest_error)


def _since_shift(
    sums: Array, starts: Indices, ends: Indices, firsts: Indices, noise: Noise | None
) -> Indices:
    """Each stretch's start, moved up to the clearest shift of level within it, if there is one."""
    longest = int((ends - starts).max())
    if noise is None or longest == 1:
        return starts
    splits = np.maximum(ends[:, None] - np.arange(1, longest + 1), starts[:, None])
    befores = np.maximum(splits - SHIFT_DAYS_BEFORE, firsts[:, None])
    later_count, earlier_count = ends[:, None] - splits, np.maximum(splits - befores, 1)
    shifts = (sums[ends][:, None] - sums[splits]) / later_count - (
        sums[splits] - sums[befores]
    ) / earlier_count
    errors = np.abs(shifts) / (noise.sd * np.sqrt(1 / later_count + 1 / earlier_count))
    errors[splits == befores] = 0
    rows, clearest = np.arange(len(ends)), errors.argmax(axis=1)
    return np.where(errors[rows, clearest] > SHIFT_ERRORS, splits[rows, clearest], starts)
