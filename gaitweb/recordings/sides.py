"""Left against right, for `recordings/sides.html`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from analysis.metrics import METRICS, Metric
from gaitweb.patients.dates import reference_surgery
from gaitweb.patients.models import Patient, Surgery

# Both legs cover the same ground in the same time, so a stride's length and time cannot show a limp.
_TELLING_KEYS = ("step_time_s", "stance_pct", "swing_pct")


@dataclass(frozen=True)
class Bar:
    side: str
    value: float | None
    start_pct: float
    width_pct: float


@dataclass(frozen=True)
class Pair:
    """One measure of both legs, on a scale that includes zero. None is a side that was not measured."""

    metric: Metric
    left: float | None
    right: float | None
    label: str = ""  # in place of the metric's, where that names a side

    @property
    def zero_pct(self) -> float:
        return self._place_pct(0)

    @property
    def bars(self) -> list[Bar]:
        found = []
        for side, value in (("left", self.left), ("right", self.right)):
            start_pct, end_pct = sorted((self.zero_pct, self._place_pct(value or 0)))
            found.append(Bar(side, value, start_pct, end_pct - start_pct))
        return found

    def _place_pct(self, value: float) -> float:
        values = (self.left or 0, self.right or 0)
        # A share is drawn out of 100, and 2° short of straight must not fill the row.
        least_top = 100 if self.metric.unit == "%" else self.metric.loss_span or 0
        low, high = min(0, *values), max(least_top, *values)
        return 100 * (value - low) / (high - low) if high > low else 0


def pairs_of(result_sides: Mapping[str, Mapping[str, float]]) -> list[Pair]:
    """The measures that a result has for both legs."""
    left, right = result_sides.get("left", {}), result_sides.get("right", {})
    return [
        Pair(METRICS[key], left[key], right[key]) for key in _TELLING_KEYS if key in left and key in right
    ]


def affected_side(patient: Patient, surgeries: Iterable[Surgery], on: date) -> str:
    """As of a day: that of the latest surgery that states one, or of the next, or else the record's."""
    stated = {surgery.date: surgery.side for surgery in surgeries if surgery.side}
    surgery_on = reference_surgery(on, list(stated))
    return stated[surgery_on] if surgery_on else patient.affected_side
