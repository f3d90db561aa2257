"""What the clinic's phone shows of each trial, and of the visit against the last."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.metrics import METRICS
from gaitweb.jobs.models import UNFINISHED
from gaitweb.patients.models import Patient
from gaitweb.recorder.clinic import trials
from gaitweb.recordings import analyses, labels
from gaitweb.recordings.models import Recording
from gaitweb.recovery import alerts, compare, history, wording, worklist
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.history import Line
from gaitweb.recovery.models import TypedResult
from gaitweb.recovery.protocols import lead_keys
from gaitweb.web import measures


@dataclass(frozen=True)
class Trial:
    id: str
    started_at: str
    test: str
    timed_distance_m: float | None
    by_hand: str
    state: str  # "measuring", "measured", "unmeasured" or "discarded"
    words: str  # its value, or why it has none


@dataclass(frozen=True)
class Day:
    label: str
    value: str
    note: str


@dataclass(frozen=True)
class Comparison:
    test: str
    how: str  # its pace, and the sensor
    now: Day
    last: Day | None
    verdict: str
    verdict_label: str
    notes: list[str]


def trial_of(recording: Recording) -> Trial:
    typed = TypedResult.objects.filter(beside=recording).first()
    return Trial(
        trials.id_of(recording),
        recording.started_at.isoformat(),
        recording.test,
        recording.timed_distance_m or recording.distance_m,
        f"{typed.value:g}" if typed else "",
        *_outcome(recording),
    )


def _outcome(recording: Recording) -> tuple[str, str]:
    if recording.excluded_reason:
        return "discarded", ""
    standing = analyses.standing(recording)
    if standing.state in UNFINISHED:
        return "measuring", ""
    result, key = standing.result, lead_keys(recording.test)[0]
    if result is None:
        return "unmeasured", standing.error
    if result["status"] != "ok":
        return "unmeasured", result["message"] or str(labels.OUTCOME_LABELS[result["status"]])
    if result["metrics"].get(key) is None:
        reason = result.get("withheld", {}).get(key) or " ".join(result.get("warnings", ()))
        return "unmeasured", reason or _("Walking was found, but not the whole test.")
    return "measured", measures.quantity(METRICS[key], result["metrics"][key])


def comparisons(patient: Patient, recordings: Sequence[Recording]) -> list[Comparison]:
    """One for each line that these trials, or the values typed beside them, are on. The latest is first."""
    typed_ids = TypedResult.objects.filter(beside__in=recordings).values_list("pk", flat=True)
    newest_first = [*(recording.pk for recording in reversed(recordings)), *typed_ids]
    if not newest_first:
        return []
    past, story = history.load(patient), worklist.row_of(patient)
    told = compare.Told(past, next(iter(alerts.found_with(past, story.alert)), None), story.excuses_dip)
    walks = {walk.id: walk for walk in past.walks}
    days: dict[tuple[Line, date], None] = {}
    for walk in filter(None, (walks.get(str(pk)) for pk in newest_first)):
        lines = past.lines(walk.protocol.lead_keys[0], walk.protocol)
        if line := next((line for line in lines if walk in line.walks), None):
            days[line, walk.date] = None
    found = ((line, _comparison(told, line, on)) for line, on in days)
    # A stopwatch with no earlier visit would only repeat what was just typed.
    return [comparison for line, comparison in found if comparison.last or not line.protocol.is_typed]


def _comparison(told: compare.Told, line: Line, on: date) -> Comparison:
    test, *details = line.protocol.words
    how = " · ".join(details)
    now = _day(line, on, _("Today") if on == told.past.patient.clinic.today() else wording.day(on))
    notes = [_("As the sensor found it, without the course's length.")] if line.sets_measured_aside else []
    last_on = max((walk.date for walk in line.walks if walk.date < on), default=None)
    figure = last_on and compare.figure_between(told, line, last_on, on)
    if not (last_on and figure):
        return Comparison(
            test, how, now, None, "", "", [*notes, _("No earlier visit was measured this way.")]
        )
    last = _day(line, last_on, _("Last visit, %(day)s") % {"day": wording.day(last_on)})
    notes += _caveats(figure, last_on, on)
    return Comparison(test, how, now, last, figure.verdict, figure.verdict_label, notes)


def _day(line: Line, on: date, label: str) -> Day:
    values = [value for walk, value in zip(line.walks, line.values, strict=True) if walk.date == on]
    note = ngettext("%(count)d trial", "Mean of %(count)d trials", len(values)) % {"count": len(values)}
    return Day(label, measures.quantity(line.metric, fmean(values)), note)


def _caveats(figure: Figure, last_on: date, on: date) -> list[str]:
    aids = {walk.date: walk.aid for walk in figure.line.walks}
    caveats = [wording.aid_note(aids[last_on], aids[on])]
    if figure.change and max(figure.change.before.day_count, figure.change.after.day_count) > 1:
        caveats.append(_("Judged together with nearby visits, as on the trend."))
    return list(filter(None, caveats))
