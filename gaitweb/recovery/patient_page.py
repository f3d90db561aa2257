"""What the patient page and the printed report show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from uuid import UUID

from django.utils.translation import gettext as _

from analysis.metrics import METRICS, Metric
from analysis.recovery.norms import SPEED_SOURCE
from gaitweb.patients.dates import age_years
from gaitweb.patients.models import Patient
from gaitweb.recovery import (
    alerts,
    figures,
    findings,
    history,
    status,
    trend_charts,
    typical,
    wording,
    worklist,
)
from gaitweb.recovery.facts import facts_of
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.findings import Finding
from gaitweb.recovery.history import History, Line
from gaitweb.recovery.models import OutcomeScore
from gaitweb.recovery.protocols import Protocol
from gaitweb.recovery.typical import Typical
from gaitweb.web.charts import Chart

CORRELATION = "ankle_energy_correlation"
TEST_SCORES = ("tug_duration_s", "six_minute_distance_m", "two_minute_distance_m")
MAIN_KEYS = (
    *TEST_SCORES, "speed_mps", "cadence_spm", "stride_length_m", "stride_time_cv_pct",
    "step_time_asymmetry_pct", CORRELATION, "ankle_energy_mean_m2ps4",
)  # fmt: skip
CHARTED_KEYS = (
    *TEST_SCORES, "speed_mps", CORRELATION, "cadence_spm", "ankle_energy_mean_m2ps4", "stride_length_m",
)  # fmt: skip
MOST_CHARTS = 4


@dataclass(frozen=True)
class Choices:
    """From the page's address. One that does not apply is ignored."""

    protocol_slug: str = ""
    by_days: bool = False
    extra_key: str = ""
    every_measure: bool = False


@dataclass(frozen=True)
class Headline:
    """The figures behind the patient's status, whichever protocol is on show below them."""

    protocol: Protocol
    figures: Sequence[Figure]
    typical: Typical | None
    position_words: str
    needs_surgery_kind: UUID | None
    has_walk_on_surgery_day: bool


@dataclass(frozen=True)
class Trends:
    protocol: Protocol
    protocols: Sequence[tuple[Protocol, int]]  # with their numbers of days
    sentence: str  # of this protocol, if it is not the headline's
    by_days: bool
    charts: Sequence[Chart]
    score_charts: Sequence[Chart]
    extra_choices: Sequence[Metric]
    extra_key: str
    extra_chart: Chart | None
    main: Sequence[Figure]
    others: Sequence[Figure]  # if they were asked for
    has_others: bool
    sources: Sequence[str]  # of the references that the charts draw

    @property
    def error_sources(self) -> dict[str, list[str]]:
        """Each source of a retest error, with the measures that rest on it."""
        sources = defaultdict(list)
        for figure in self.main:
            if error := figure.line.error:
                sources[error.source].append(figure.metric.label)
        return dict(sources)


@dataclass(frozen=True)
class PatientPage:
    past: History
    story: worklist.Row
    headline: Headline | None
    trends: Trends | None

    @property
    def age_years(self) -> int | None:
        return age_years(self.past.patient.birth_date, self.story.today)

    @property
    def algorithm_versions(self) -> list[str]:
        return history.algorithm_versions(self.past.walks)


def build(patient: Patient, choices: Choices) -> PatientPage:
    past, story = history.load(patient), worklist.row_of(patient)
    if not past.walks:
        return PatientPage(past, story, None, None)
    found = alerts.found_with(past, story.alert)
    headline = _headline(past, found[0], story) if found else None
    return PatientPage(past, story, headline, _trends(past, story, headline, choices))


def _headline(past: History, finding: Finding, story: worklist.Row) -> Headline:
    lead = finding.line
    lines = [lead, status.speed_line(past, lead), _correlation(past, lead.protocol)]
    shown = [figures.figure_of(past, line, story.excuses_dip) for line in dict.fromkeys(lines) if line]
    if loss := figures.loss_of(past, finding):
        # With no surgery before it, the best level and the first one are much the same story.
        has_baseline = finding.course.progress.baseline_kind == "before_surgery"
        since_surgery = [replace(shown[0], note=_("against before surgery"))] if has_baseline else []
        shown = [loss, *since_surgery, *shown[1:]]
    if overall := figures.since_first_surgery(past, lead):
        shown.append(overall)
    surgery, usual = lead.surgery, typical.typical_of(past, lead)
    return Headline(
        protocol=lead.protocol,
        figures=shown,
        typical=usual,
        position_words=usual.position_words if usual and _agrees(usual, finding, story) else "",
        has_walk_on_surgery_day=any(w.date in past.surgery_dates and not w.after_surgery for w in lead.walks),
        needs_surgery_kind=surgery.pk if surgery and not surgery.kind else None,
    )


def _agrees(usual: Typical, finding: Finding, story: worklist.Row) -> bool:
    """A place among other patients is left unsaid where it would argue with the patient's own sentence."""
    if story.awaits_walk:
        return False
    if usual.position == "behind":
        return usual.is_clinics_own or finding.course.reason != "early_dip"
    return story.excuses_dip


def _trends(past: History, story: worklist.Row, headline: Headline | None, choices: Choices) -> Trends:
    default = headline.protocol if headline else next(iter(past.protocols))
    protocol = next((one for one in past.protocols if one.slug == choices.protocol_slug), default)
    lead = past.lead_line(protocol)
    usual = headline.typical if headline else None
    if protocol != default:
        usual = typical.typical_of(past, lead) if lead else None
    given = set().union(*(walk.metrics for walk in past.protocols[protocol]))
    # The lesser measures are judged only when asked for, as they would take most of a long history's time.
    wanted = [key for key in METRICS if key in (*MAIN_KEYS, choices.extra_key) or choices.every_measure]
    lines = {key: found[0] for key in wanted if (found := past.lines(key, protocol))}
    shown = {key: figures.figure_of(past, line, story.excuses_dip) for key, line in lines.items()}
    # The correlation stays in view when the chosen protocol has no sensor on each leg.
    correlation = _correlation(past, protocol)
    chartable = lines | ({CORRELATION: correlation} if correlation else {})
    keys = [key for key in CHARTED_KEYS if key in chartable][:MOST_CHARTS]
    extra = lines.get(choices.extra_key) if choices.extra_key not in keys else None
    scores = _scores(past.patient)
    axis = trend_charts.timeline(
        past, choices.by_days, [on for own in scores.values() for _id, on, _value in own]
    )
    has_norm = "speed_mps" in lines and trend_charts.reference_speed(lines["speed_mps"], past)
    return Trends(
        protocol=protocol,
        protocols=[(one, len({walk.date for walk in walks})) for one, walks in past.protocols.items()],
        sentence=wording.sentence(facts_of(findings.judge(past, lead)))
        if lead and protocol != default
        else "",
        by_days=axis.origin is not None,
        charts=[trend_charts.trend(chartable[key], axis, usual) for key in keys],
        score_charts=[trend_charts.score_trend(scale, own, axis) for scale, own in scores.items()],
        extra_choices=[metric for key, metric in METRICS.items() if key in given and key not in keys],
        extra_key=choices.extra_key,
        extra_chart=trend_charts.trend(extra, axis, None) if extra else None,
        main=[shown[key] for key in MAIN_KEYS if key in shown],
        others=[figure for key, figure in shown.items() if key not in MAIN_KEYS and choices.every_measure],
        has_others=bool(given.difference(MAIN_KEYS)),
        sources=[*([usual.source] if usual else []), *([SPEED_SOURCE] if has_norm else [])],
    )


def _correlation(past: History, preferred: Protocol) -> Line | None:
    return next(iter(past.lines(CORRELATION, preferred) or past.every_line(CORRELATION)), None)


def _scores(patient: Patient) -> dict[str, list[tuple[UUID, date, float]]]:
    rows = OutcomeScore.objects.filter(session__patient=patient).order_by("scale", "session__date")
    by_scale = defaultdict(list)
    for scale, session_id, day, value in rows.values_list("scale", "session_id", "session__date", "value"):
        by_scale[scale].append((session_id, day, value))
    return dict(by_scale)
