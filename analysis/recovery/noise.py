"""How much a patient's days scatter around their level."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from analysis.walk import Array

# Patients differ in their noise, so the retest error is worth only this many degrees of freedom. It is a root
# mean square over people, which the noisiest few raise above the typical person's.
RETEST_FREEDOM, TYPICAL_SHARE = 5, 0.85
_FREEDOM_A_DAY = 0.6  # less than one, because residuals share their days
_FAR_NEIGHBOURS = (2, 3)
_CLOSE_DAYS, _MANY_VISITS = 42, 8
_MOST_SDS = 3.0  # a residual counts as this at most, so that an odd day or a true step does not hide a loss
_CLIPPED_VARIANCE = 0.995  # what that leaves of a normal distribution's
_MEDIAN_SDS = 0.6745


@dataclass(frozen=True)
class Noise:
    sd: float  # of one day's score
    freedom: float

    def errors_for(self, chance: Any) -> Any:
        """How many standard errors noise exceeds, in one direction, with this chance."""
        return -stdtrit(self.freedom, chance)

    @cached_property
    def margin(self) -> float:
        """Half the 95% interval of one day's score."""
        return float(self.sd * self.errors_for(0.025))


def estimate_noise(
    days: Array, scores: Array, periods: Any, is_climbing: Any, retest_error: float | None
) -> Noise | None:
    """The retest error pooled with the patient's own scatter. None while neither says enough."""
    near = _residuals(days, scores, periods, 1, np.inf, is_climbing)
    if len(near) < _MANY_VISITS:  # among a few visits far apart, a true change would pass for noise
        near = _residuals(days, scores, periods, 1, _CLOSE_DAYS, is_climbing)
    # Further neighbours make the estimate surer, where they are too close for the course to have bent.
    far = (_residuals(days, scores, periods, step, _CLOSE_DAYS, is_climbing) for step in _FAR_NEIGHBOURS)
    squares = np.concatenate([near, *far]) ** 2
    retest_freedom, own_freedom = RETEST_FREEDOM if retest_error else 0, _FREEDOM_A_DAY * len(near)
    freedom = retest_freedom + own_freedom
    if freedom < RETEST_FREEDOM:
        return None
    variance = retest_error**2 if retest_error else float(np.median(squares)) / _MEDIAN_SDS**2
    retest_sum = retest_freedom * TYPICAL_SHARE**2 * variance
    for _ in range(3):
        clipped = np.minimum(squares, _MOST_SDS**2 * variance)
        own_variance = float(clipped.sum()) / max(len(squares), 1) / _CLIPPED_VARIANCE
        variance = (retest_sum + own_freedom * own_variance) / freedom
    return Noise(variance**0.5, freedom) if variance > 1e-18 else None


def _residuals(
    days: Array, scores: Array, periods: Any, step: int, most_span_days: float, is_climbing: Any
) -> Array:
    """Each day's distance from the straight line between two neighbours, scaled to one day's noise.

    A steady climb leaves none, and the bend of a steep one is left out, so recovery is not taken for noise.
    """
    before, middle, after = slice(None, -2 * step), slice(step, -step), slice(2 * step, None)
    span_days = days[after] - days[before]
    share = (days[middle] - days[before]) / span_days
    between = (1 - share) * scores[before] + share * scores[after]
    residuals = (scores[middle] - between) / np.sqrt(1 + share**2 + (1 - share) ** 2)
    is_bend = is_climbing[before] & is_climbing[middle] & is_climbing[after]
    return residuals[(periods[before] == periods[after]) & (span_days <= most_span_days) & ~is_bend]
