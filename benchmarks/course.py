"""False alarms and missed declines of `analysis.follow`, on synthetic patients whose true course is known.

A patient is judged again after every walk, as in a clinic, so an alarm at any time counts.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np

from analysis import follow
from analysis.metrics import METRICS
from analysis.recovery.by_hand import HAND_ERRORS
from analysis.recovery.course import Judgement, course_of
from analysis.recovery.estimate import series_of
from analysis.walk import Array
from benchmarks.pages import DOCS, table, write_table

PAGE = DOCS / "verdicts.md"
NOISE_MPS, CORRELATION_NOISE_Z = 0.058, 0.22
# A made-up, uneventful recovery.
TYPED_DAYS = (-10, 14, 42, 84, 182)
TYPED_COURSES = {
    "speed_mps": (1.0, 0.7, 0.95, 1.05, 1.1),
    "tug_duration_s": (11, 17, 11.5, 9.5, 9),
    "chair_stand_count": (9, 5, 9, 11, 12),
    "knee_flexion_left_deg": (115, 88, 105, 113, 116),
    "knee_extension_left_deg": (5, 9, 5, 3, 1),
}


@dataclass(frozen=True)
class Setting:
    name: str
    walks_a_week: float = 3
    tail_freedom: float | None = None  # of Student's t; without it the noise is normal


SETTINGS = (
    Setting("3 walks a week"),
    Setting("The same, heavy tails", tail_freedom=4),
    Setting("2 a week", 2),
    Setting("Daily", 7),
)


@dataclass(frozen=True)
class Patient:
    days: Array
    values: Array
    operated: bool = False
    measure: str = "speed_mps"

    def judged(self, walk_count: int | None = None) -> Judgement:
        days, values = self.days[:walk_count].tolist(), self.values[:walk_count].tolist()
        surgery_day = 0 if self.operated else None
        return follow(days, values, measure=self.measure, placement="left_ankle", surgery_day=surgery_day)

    def ever(self, status: str, from_day: float = -inf) -> bool:
        counts = np.flatnonzero(self.days >= from_day) + 1
        return any(self.judged(count).status == status for count in counts.tolist())


@dataclass(frozen=True)
class Maker:
    """Makes patients. A true course is a function from days to the change in speed."""

    setting: Setting
    dice: np.random.Generator

    def home_days(self, first: int, end: int) -> Array:
        days = np.arange(first, end, dtype=float)
        return days[self.dice.random(len(days)) < self.setting.walks_a_week / 7]

    def noise(self, count: int) -> Array:
        if (freedom := self.setting.tail_freedom) is None:
            return self.dice.normal(size=count)
        return self.dice.standard_t(freedom, count) / np.sqrt(freedom / (freedom - 2))

    def walking(
        self, days: Array, change_mps: Any = 0, noise_mps: float = NOISE_MPS, usual_mps: float | None = None
    ) -> Patient:
        usual_mps = usual_mps or self.dice.uniform(0.7, 1.2)
        return Patient(days, usual_mps + change_mps + noise_mps * self.noise(len(days)), bool(days[0] < 0))

    def steady(self, noise_mps: float = NOISE_MPS) -> Patient:
        return self.walking(self.home_days(0, 84), noise_mps=noise_mps)

    def with_bad_days(self) -> Patient:
        patient = self.steady()
        is_bad = self.dice.random(len(patient.days)) < 1 / 20
        return Patient(patient.days, np.where(is_bad, 0.8 * patient.values, patient.values))

    def falling_at_once(self) -> Patient:
        patient = self.steady()
        return Patient(patient.days, np.append(patient.values[:-1], 0.45 * patient.values.mean()))

    def losing(self, loss_mps: float, **how: float) -> Patient:
        days = self.home_days(0, 70)
        return self.walking(days, -loss_mps * (days >= 56), **how)

    def sliding(self) -> Patient:
        days = self.home_days(0, 98)
        return self.walking(days, -0.025 * np.clip((days - 42) / 7, 0, None))

    def at_visits(self, loss_mps: float) -> Patient:
        days = np.array([0.0, 28, 56, 84])
        return self.walking(days, -loss_mps * (days == days[-1]))

    def around_surgery(self, end: int) -> Array:
        return np.concatenate([[-22], self.home_days(-21, 0), self.home_days(5, end)])

    def after_knee(self, end: int, relapse_mps: float = 0) -> Patient:
        days = self.around_surgery(end)
        dip_mps, climb_days, gain_mps = self.dice.uniform(0.15, 0.3), self.dice.uniform(30, 70), 0.05
        still_to_gain_mps = (dip_mps + gain_mps) * np.exp(-np.clip(days - 10, 0, None) / climb_days)
        return self.walking(days, (days > 0) * (gain_mps - still_to_gain_mps) - relapse_mps * (days >= 84))

    def stuck_in_the_dip(self) -> Patient:
        days = self.around_surgery(98)
        return self.walking(days, -0.28 * (days > 0))

    def weekly_after_a_gain(self, loss_mps: Callable[[Array], Any]) -> Patient:
        days = 7.0 * np.concatenate([[-2, -1], np.arange(2, 43)])
        gain_mps = (days > 0) * (0.4 - 0.6 * np.exp(-days / 30))
        return self.walking(days, gain_mps - loss_mps(days), usual_mps=0.8)

    def eight_each_side(self, gain_mps: float) -> Judgement:
        fortnight = np.arange(0.0, 16, 2)
        days = np.concatenate([fortnight - 16, fortnight + 166])
        return self.walking(days, gain_mps * (days > 0)).judged()

    def correlations(self, before: float, after: float) -> Judgement:
        values = np.tanh(np.arctanh([before, after]) + CORRELATION_NOISE_Z * self.noise(2))
        return Patient(np.array([-7.0, 120]), values, True, "ankle_energy_correlation").judged()


@dataclass(frozen=True)
class Case:
    name: str
    least_pct: float
    most_pct: float
    happens: Callable[[Maker], bool]
    repeats: int = 1  # of each patient: a single judgement is cheap


def _holds(judgement: Judgement, truth: float) -> bool:
    assert judgement.change_low is not None and judgement.change_high is not None
    return judgement.change_low <= truth <= judgement.change_high


ALARM, CHANGED = "declining", ("better", "worse")
# fmt: off
CASES = (
    Case("False alarm: steady for 12 weeks", 0, 5, lambda m: m.steady().ever(ALARM)),
    Case("False alarm: the same, with noise of 0.10 m/s", 0, 10, lambda m: m.steady(0.1).ever(ALARM)),
    Case("False alarm: the same, one day in 20 a fifth slower", 0, 12,
         lambda m: m.with_bad_days().ever(ALARM)),
    Case("False alarm: 18 usual weeks after a knee replacement", 0, 10,
         lambda m: m.after_knee(126).ever(ALARM)),
    Case("False alarm: four monthly visits", 0, 10, lambda m: m.at_visits(0).ever(ALARM), 3),
    Case("False alarm: a year of visits six weeks apart", 0, 20,
         lambda m: m.walking(np.arange(0.0, 365, 42)).ever(ALARM), 2),
    Case("Falsely Improving: steady for 12 weeks", 0, 10, lambda m: m.steady().ever("improving")),
    Case("Caught in 2 weeks: 0.15 m/s lost", 85, 100, lambda m: m.losing(0.15).ever(ALARM, 56)),
    Case("Caught in 2 weeks: 0.10 of 0.40 m/s lost, noise 0.03", 85, 100,
         lambda m: m.losing(0.1, noise_mps=0.03, usual_mps=0.4).ever(ALARM, 56)),
    Case("Caught in 2 weeks: 0.20 m/s lost in mid-recovery", 85, 100,
         lambda m: m.after_knee(98, 0.2).ever(ALARM, 84)),
    Case("Caught in 8 weeks: 0.025 m/s lost a week", 90, 100, lambda m: m.sliding().ever(ALARM, 42)),
    Case("Caught by week 14: no recovery from the dip", 75, 100,
         lambda m: m.stuck_in_the_dip().ever(ALARM, 42)),
    Case("Caught at once: over half the speed lost", 98, 100,
         lambda m: m.falling_at_once().judged().status == ALARM),
    Case("Caught at once: 0.25 m/s lost at the fourth monthly visit", 80, 100,
         lambda m: m.at_visits(0.25).judged().status == ALARM, 5),
    Case("Still shown, weekly walks: 17 weeks of losing 0.02 m/s a week", 90, 100,
         lambda m: m.weekly_after_a_gain(lambda d: 0.02 * np.clip(d / 7 - 25, 0, None)).judged().status
         == ALARM),
    Case("Still shown, weekly walks: 0.20 m/s lost 8 weeks ago", 85, 100,
         lambda m: m.weekly_after_a_gain(lambda d: 0.2 * (d > 238)).judged().status == ALARM),
    Case("Better: 0.10 m/s gained, 8 walks each side", 75, 100,
         lambda m: m.eight_each_side(0.1).verdict == "better", 5),
    Case("Its 95% interval holds the truth", 92, 98.5, lambda m: _holds(m.eight_each_side(0.1), 0.1), 5),
    Case("Falsely better or worse: 8 walks each side", 0, 7,
         lambda m: m.eight_each_side(0).verdict in CHANGED, 5),
    Case("Better: correlation from 0.83 to 0.98, one walk each side", 88, 100,
         lambda m: m.correlations(0.83, 0.98).verdict == "better", 5),
    Case("Falsely better or worse: correlation stays 0.5", 0, 7,
         lambda m: m.correlations(0.5, 0.5).verdict in CHANGED, 5),
    Case("False alarm: five typed measures at five visits around a knee replacement", 0, 12,
         lambda m: any(_typed_alarm(m, key, values) for key, values in TYPED_COURSES.items())),
)
# fmt: on


def _typed_alarm(maker: Maker, key: str, true_values: Sequence[float]) -> bool:
    metric, error = METRICS[key], HAND_ERRORS[key].sd
    even = metric.scale.to_even(np.array(true_values, float)) + error * maker.noise(len(true_values))
    values = metric.scale.from_even(even).round(metric.decimals)
    so_far = (series_of(metric, TYPED_DAYS[:n], values[:n], [0], error) for n in range(2, len(values) + 1))
    return any(course_of(series, "total_knee").status == ALARM for series in so_far)


def share_pct(case: Case, setting: Setting, patients: int) -> float:
    maker = Maker(setting, np.random.default_rng(CASES.index(case)))
    return 100 * float(np.mean([case.happens(maker) for _ in range(patients * case.repeats)]))


def _row(number: int, patients: int) -> list[str]:
    case = CASES[number]
    bar = f"{case.least_pct:g} to {case.most_pct:g}"
    return [case.name, bar, *(f"{share_pct(case, setting, patients):.1f}" for setting in SETTINGS)]


def _rows(patients: int) -> Iterator[list[str]]:
    with ProcessPoolExecutor() as pool:
        for row in pool.map(partial(_row, patients=patients), range(len(CASES))):
            print(f"{row[0]:<64}", *(f"{cell:>10}" for cell in row[1:]), flush=True)
            yield row


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.course", description=__doc__)
    parser.add_argument("--patients", type=int, default=500, help="for each figure")
    parser.add_argument("--save", action="store_true", help="write the table of docs/verdicts.md")
    args = parser.parse_args()
    head = ["% of patients", "Bar", *(setting.name for setting in SETTINGS)]
    print(*head, sep=" | ")
    rows = list(_rows(args.patients))
    if args.save:
        write_table(PAGE, "rates", table(head, rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
