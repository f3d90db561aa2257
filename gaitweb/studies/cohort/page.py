"""What the cohort page shows for the choices in its address."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from analysis.metrics import METRICS, Metric
from gaitweb.studies import participants
from gaitweb.studies.cohort import charts, courses, energy, pairs, periods, wording
from gaitweb.studies.cohort.courses import Cohort, Course
from gaitweb.studies.cohort.pairs import MeanChange, Moment, Pair
from gaitweb.studies.models import Study
from gaitweb.studies.schedule import Window
from gaitweb.web import measures
from gaitweb.web.charts import SERIES, Chart

T = TypeVar("T", Course, Pair)


@dataclass(frozen=True)
class ChangeRow:
    group: str
    metric: Metric
    found: MeanChange
    of_people: int  # who have the measure at all

    @property
    def text(self) -> dict[str, str]:
        difference = measures.shown_difference(
            wording.decimals(self.metric), self.found.before, self.found.after
        )
        return {
            "before": wording.number(self.metric, self.found.before),
            "after": wording.number(self.metric, self.found.after),
            "change": wording.number(self.metric, difference, signed=True),
            "interval": wording.interval(self.metric, self.found),
        }


@dataclass(frozen=True)
class Changes:
    """One measure from one source of speed, with a row for each group that has pairs."""

    metric: Metric
    source: str
    rows: list[ChangeRow]


@dataclass(frozen=True)
class Panel:
    changes: Changes
    charts: list[Chart]


def context(study: Study, asked: Mapping[str, Any]) -> dict[str, Any]:
    """A choice that is absent or no longer possible falls back to the default."""
    protocols = courses.protocols(study)
    if not protocols:
        return {}
    protocol = next((p for p in protocols if p.slug == asked.get("protocol")), next(iter(protocols)))
    cohort = courses.load(study, protocol)
    present = {key for own in cohort.walks.values() for walk in own for key in walk.metrics}
    metrics = [metric for metric in METRICS.values() if metric.key in present]
    if not metrics:
        return {}
    wanted = (asked.get("measure"), *protocol.lead_keys, metrics[0].key)
    metric = next(METRICS[key] for key in wanted if key in present and key in METRICS)
    moments = pairs.moments(study.windows)
    before = moments.get(asked.get("before", "")) or moments[_usual_before(cohort)]
    after = moments.get(asked.get("after", "")) or moments[pairs.LATEST]
    shown = cohort.courses(metric)
    by = asked.get("by")
    if by not in ("visit", "time"):
        by = "visit" if periods.visits_fit(study.windows, next(iter(shown.values()))) else "time"
    every = (
        _changes(m, source, found, before, after)
        for m in metrics
        for source, found in cohort.courses(m).items()
    )
    windows = study.windows if by == "visit" else None
    return {
        "protocols": protocols,
        "protocol": protocol,
        "metrics": metrics,
        "metric": metric,
        "moments": moments.values(),
        "before": before,
        "after": after,
        "by": by,
        "people": len(cohort.walks),
        "versions": cohort.algorithm_versions,
        "panels": [
            _panel(study, metric, source, found, (before, after), windows) for source, found in shown.items()
        ],
        "all_changes": [changes for changes in every if changes.rows],
        "energy": [(row, _energy_cells(row)) for row in energy.table(cohort, after)],
    }


def _usual_before(cohort: Cohort) -> str:
    """The baseline, unless there are surgeries and nobody walked before theirs."""
    first_days = [
        who.visit_day(own[0].date, own[0].after_surgery) for who, own in cohort.walks.items() if who.operated
    ]
    return pairs.FIRST if min(first_days, default=-1) >= 0 else pairs.BASELINE


def _changes(metric: Metric, source: str, found: Sequence[Course], before: Moment, after: Moment) -> Changes:
    rows = [
        ChangeRow(group, metric, pairs.mean_change(paired), len(own))
        for group, own in _by_group(found).items()
        if (paired := pairs.pair_up(own, before, after))
    ]
    return Changes(metric, wording.source(source), rows)


def _panel(
    study: Study,
    metric: Metric,
    source: str,
    found: Sequence[Course],
    moments: tuple[Moment, Moment],
    windows: Sequence[Window] | None,
) -> Panel:
    by_group = _by_group(found)
    # A group keeps its colour whatever is shown.
    styles = dict(zip(dict.fromkeys([*participants.groups(study), *by_group]), cycle(SERIES)))
    if windows is None:
        width_days = periods.equal_width_days(found)
        period_of, words = (
            periods.by_width(width_days),
            _("in periods of %(days)d days") % {"days": width_days},
        )
    else:
        period_of, words = periods.by_visit(windows), _("at each visit")
    drawn = [charts.over_time(metric, by_group, styles, period_of, words)]
    if paired := pairs.pair_up(found, *moments):
        drawn.append(charts.before_and_after(metric, _by_group(paired), styles, moments))
    return Panel(_changes(metric, source, found, *moments), drawn)


def _by_group(items: Iterable[T]) -> dict[str, list[T]]:
    grouped = defaultdict(list)
    for item in items:
        grouped[item.participant.group].append(item)
    return dict(sorted(grouped.items(), key=lambda item: item[0].casefold()))


def _energy_cells(row: energy.EnergyRow) -> list[str]:
    metrics = (energy.ENERGY, energy.ENERGY, energy.CORRELATION)
    return list(map(wording.mean_and_deviation, metrics, row.means, row.deviations))
