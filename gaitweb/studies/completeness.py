"""Who has had which visit."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from gaitweb.recovery.models import SessionMetrics
from gaitweb.studies import participants
from gaitweb.studies.models import Study
from gaitweb.studies.participants import Participant
from gaitweb.studies.schedule import Window, window_of

Status = Literal["done", "missing", "due", "later", "not_applicable"]


@dataclass(frozen=True, slots=True)
class Cell:
    window: Window
    status: Status
    day: int | None = None  # of the first session, if it is done
    on: date | None = None  # when a due window closes, or a later one opens


@dataclass(frozen=True)
class Row:
    participant: Participant
    cells: list[Cell]

    def has(self, status: str) -> bool:
        return any(cell.status == status for cell in self.cells)


@dataclass(frozen=True)
class Total:
    window: Window
    done: int
    expected: int  # done, or past without a session


def grid(study: Study, today: date) -> list[Row]:
    """A visit is done once its window has a typed result, or a walk with a result that is not excluded."""
    enrolments, windows = participants.consenting(study), study.windows
    summaries = SessionMetrics.objects.filter(patient__in=enrolments.values("patient"))
    dates = defaultdict(list)
    for patient_id, on, after_surgery in summaries.values_list("patient", "date", "after_surgery"):
        dates[patient_id].append((on, after_surgery))
    return [_row(one, dates[one.patient_id], windows, today) for one in participants.load(enrolments)]


def totals(windows: Sequence[Window], rows: Sequence[Row]) -> list[Total]:
    counts = Counter((cell.window, cell.status) for row in rows for cell in row.cells)
    return [Total(w, counts[w, "done"], counts[w, "done"] + counts[w, "missing"]) for w in windows]


def _row(
    participant: Participant, dates: Sequence[tuple[date, bool]], windows: Sequence[Window], today: date
) -> Row:
    first_days = {
        window_of(windows, participant.visit_day(on, after_surgery), participant.operated): participant.day(
            on
        )
        for on, after_surgery in reversed(dates)
    }
    opening = window_of(windows, 0, participant.operated)
    cells = []
    for window in windows:
        if window in first_days:
            cells.append(Cell(window, "done", first_days[window]))
        elif participant.day_zero is None and window == opening:
            cells.append(Cell(window, "due"))
        elif window.last_day < 0 and not participant.operated:
            cells.append(Cell(window, "not_applicable"))
        else:
            cells.append(_awaited(window, participant.day_zero, today))
    return Row(participant, cells)


def _awaited(window: Window, day_zero: date | None, today: date) -> Cell:
    if day_zero is None:
        return Cell(window, "later")
    opens, closes = (day_zero + timedelta(days=day) for day in (window.first_day, window.last_day))
    if today < opens:
        return Cell(window, "later", on=opens)
    return Cell(window, "due", on=closes) if today <= closes else Cell(window, "missing")
