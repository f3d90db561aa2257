"""What the tabs of the patient page and the report show. Each part is worked out only if it is shown."""

from dataclasses import dataclass
from functools import cached_property
from statistics import mode

from gaitweb.patients.dates import age_years, reference_surgery
from gaitweb.patients.models import Patient, Surgery
from gaitweb.recovery import healthy, history, score_history, trend_charts, worklist
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.history import History
from gaitweb.recovery.patient_page import changes, left_and_right, next_steps, summary_text
from gaitweb.recovery.patient_page.headline import Headline, headline_of
from gaitweb.recovery.patient_page.trends import Choices, Trends, trends_of
from gaitweb.recovery.score_history import Scores
from gaitweb.web.charts import Chart


@dataclass(frozen=True)
class PatientPage:
    patient: Patient
    choices: Choices

    @cached_property
    def story(self) -> worklist.Row:
        return worklist.row_of(self.patient)

    @cached_property
    def past(self) -> History:
        return history.load(self.patient)

    @property
    def age_years(self) -> int | None:
        return age_years(self.patient.birth_date, self.story.today)

    @property
    def surgeries(self) -> list[Surgery]:
        return list(self.story.patient.surgeries.all())

    @property
    def surgery(self) -> Surgery | None:
        """The one that days are counted from."""
        by_date = {surgery.date: surgery for surgery in self.surgeries}
        on = reference_surgery(self.story.today, list(by_date))
        return by_date[on] if on else None

    @property
    def algorithm_versions(self) -> list[str]:
        return history.algorithm_versions(self.past.walks)

    @cached_property
    def headline(self) -> Headline | None:
        return headline_of(self.past, self.story)

    @property
    def has_trend(self) -> bool:
        """A first visit has none."""
        return self.headline is not None and trend_charts.has_trend(self.headline.line, self.past)

    @cached_property
    def main_chart(self) -> Chart | None:
        if self.headline is None or not self.has_trend:
            return None
        axis = trend_charts.timeline(self.past, by_days=False)
        return trend_charts.trend(self.headline.line, axis, self.headline.typical)

    @cached_property
    def gauges(self) -> list[healthy.Gauge]:
        return healthy.gauges(self.past)

    @cached_property
    def changes(self) -> list[Figure]:
        return changes.beside(self.past, self.story, self.headline)

    @property
    def lead_and_changes(self) -> list[Figure]:
        return [self.headline.figures[0], *self.changes] if self.headline else self.changes

    @cached_property
    def changes_since(self) -> str:
        """What most changes are counted from. A row names its own only if that is another."""
        return mode([one.since for one in self.changes if one.change] or [""])

    @cached_property
    def scores(self) -> list[Scores]:
        return score_history.load(self.patient, self.past.surgery_dates)

    @cached_property
    def sides(self) -> list[left_and_right.Sides]:
        return left_and_right.latest(self.past)

    @cached_property
    def next(self) -> next_steps.Next:
        return next_steps.next_of(self.past, self.story, self.headline)

    @cached_property
    def trends(self) -> Trends | None:
        return trends_of(self.past, self.story, self.headline, self.scores, self.choices)

    @property
    def summary_text(self) -> str:
        return summary_text.of(self.past, self.story, self.lead_and_changes, self.scores)
