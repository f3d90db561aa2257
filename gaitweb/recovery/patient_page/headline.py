"""The figures behind a patient's status."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaitweb.recovery import alerts, figures, status, typical, worklist
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.findings import Finding
from gaitweb.recovery.history import History, Line
from gaitweb.recovery.protocols import Protocol
from gaitweb.recovery.typical import Typical

CORRELATION = "ankle_energy_correlation"


@dataclass(frozen=True)
class Headline:
    figures: Sequence[Figure]  # the first is the one that the status rests on
    other_losses: Sequence[Figure]  # of further lines that have fallen from their best
    typical: Typical | None
    position_words: str
    has_walk_on_surgery_day: bool

    @property
    def line(self) -> Line:
        return self.figures[0].line


def headline_of(past: History, story: worklist.Row) -> Headline | None:
    found = alerts.found_with(past, story.alert)
    if not found:
        return None
    finding, lead = found[0], found[0].line
    lines = [lead, status.speed_line(past, lead), correlation_line(past, lead.protocol)]
    shown = [figures.figure_of(past, line, story.excuses_dip) for line in dict.fromkeys(lines) if line]
    if loss := figures.loss_of(past, finding):
        # With no surgery before it, the best level and the first one are much the same story.
        has_baseline = finding.course.progress.baseline_kind == "before_surgery"
        shown = [loss, *(shown if has_baseline else shown[1:])]
    if overall := figures.since_first_surgery(past, lead):
        shown.append(overall)
    usual = typical.typical_of(past, lead)
    return Headline(
        figures=shown,
        other_losses=list(filter(None, (figures.loss_of(past, other) for other in found[1:]))),
        typical=usual,
        position_words=usual.position_words if usual and _agrees(usual, finding, story) else "",
        has_walk_on_surgery_day=any(w.date in past.surgery_dates and not w.after_surgery for w in lead.walks),
    )


def correlation_line(past: History, preferred: Protocol) -> Line | None:
    return next(iter(past.lines(CORRELATION, preferred) or past.every_line(CORRELATION)), None)


def _agrees(usual: Typical, finding: Finding, story: worklist.Row) -> bool:
    """A place among other patients is left unsaid where it would argue with the patient's own sentence."""
    if story.awaits_walk:
        return False
    if usual.position == "behind":
        return usual.is_clinics_own or finding.course.reason != "early_dip"
    return story.excuses_dip
