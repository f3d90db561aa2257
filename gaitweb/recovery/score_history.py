"""A patient's scores over time, by scale."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple
from uuid import UUID

from gaitweb.patients.models import Patient
from gaitweb.recovery.models import OutcomeScore, Scale
from gaitweb.recovery.scores import ranges

_REPORTED_DAYS = 4


class Point(NamedTuple):
    session_id: UUID
    date: date
    value: float


@dataclass(frozen=True)
class Scores:
    scale: str
    range: Scale | None  # a score from the first release may have none, or lie outside it
    points: Sequence[Point]  # oldest first
    before: Point | None  # the last before the latest surgery, or else the first; None with a single day

    @property
    def latest(self) -> Point:
        return self.points[-1]

    @property
    def reported(self) -> list[Point]:
        """The baseline and the latest few."""
        return [
            point for point in self.points if point == self.before or point in self.points[-_REPORTED_DAYS:]
        ]


def load(patient: Patient, surgery_dates: Sequence[date]) -> list[Scores]:
    """The most recently used scale first."""
    rows = OutcomeScore.objects.filter(session__patient=patient).order_by("scale", "session__date")
    by_scale = defaultdict(list)
    for scale, session_id, on, value in rows.values_list("scale", "session_id", "session__date", "value"):
        by_scale[scale].append(Point(session_id, on, value))
    known = ranges(patient.clinic) if by_scale else {}
    found = [
        Scores(scale, known.get(scale), points, _before(points, surgery_dates))
        for scale, points in by_scale.items()
    ]
    return sorted(found, key=lambda scores: scores.latest.date, reverse=True)


def _before(points: Sequence[Point], surgery_dates: Sequence[date]) -> Point | None:
    *earlier, latest = points
    surgery_on = max((on for on in surgery_dates if on < latest.date), default=date.min)
    # A score on the day itself may be from after the surgery.
    before_surgery = [point for point in earlier if point.date < surgery_on]
    return before_surgery[-1] if before_surgery else next(iter(earlier), None)
