"""What changed besides the figure that the status rests on: each test by its own result."""

from collections.abc import Iterator

from gaitweb.recovery import figures, worklist
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.findings import LOSS_DAYS
from gaitweb.recovery.history import History, Line
from gaitweb.recovery.patient_page.headline import Headline
from gaitweb.recovery.protocols import KNEE_KEYS, OWN_RESULTS


def beside(past: History, story: worklist.Row, headline: Headline | None) -> list[Figure]:
    """What is worse comes first, so that no cut of the list hides it."""
    if headline is None:
        return []
    lead, *shown = headline.figures
    taken = {figure.line for figure in headline.figures}
    lines = [*_own_results(past), *past.lines("cadence_spm", lead.line.protocol)[:1]]
    others = [
        figures.figure_of(past, line, story.excuses_dip) for line in dict.fromkeys(lines) if line not in taken
    ]
    # The short walk of a Timed Up and Go says nothing of walking that its time does not.
    telling = [
        figure
        for figure in (*shown, *others)
        if figure.line.protocol.test != "tug" or figure.metric.key == "tug_duration_s"
    ]
    return sorted(telling, key=lambda figure: (figure.verdict != "worse", not _is_own_result(past, figure)))


def _own_results(past: History) -> Iterator[Line]:
    """Of the tests that are still in use."""
    for protocol, walks in past.protocols.items():
        if (past.walks[-1].date - walks[-1].date).days > LOSS_DAYS:
            continue
        if lead := past.lead_line(protocol):
            yield lead
        if protocol.test == "knee":
            yield from (line for key in KNEE_KEYS for line in past.lines(key, protocol))


def _is_own_result(past: History, figure: Figure) -> bool:
    return figure.metric.key in OWN_RESULTS or figure.line is past.lead_line(figure.line.protocol)
