"""A few plain lines about a patient, to paste into the hospital's own record."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from gaitweb.recovery import wording, worklist
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.history import History
from gaitweb.recovery.score_history import Scores
from gaitweb.web import measures

# Older record systems garble these, and a lost minus would turn a loss into a gain.
_PLAIN = str.maketrans({"\N{NO-BREAK SPACE}": " ", "\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "·": "/"})


def of(past: History, story: worklist.Row, figures: Sequence[Figure], scores: Sequence[Scores]) -> str:
    lines = [
        *_who(past, story),
        f"{story.label}. {story.sentence}",
        *map(_figure, figures),
        *map(_scores, scores),
    ]
    return "\n".join(lines).translate(_PLAIN)


def _who(past: History, story: worklist.Row) -> Iterator[str]:
    patient = past.patient
    born = _("born %(day)s") % {"day": wording.day(patient.birth_date)} if patient.birth_date else ""
    who = ", ".join(filter(None, [patient.name, born, patient.record_number]))
    yield _("Gaitweb summary of %(day)s: %(who)s.") % {"day": wording.day(story.today), "who": who}
    for surgery in past.surgeries:
        words = (
            _("%(surgery)s, planned for %(day)s.")
            if surgery.date > story.today
            else _("%(surgery)s, %(day)s.")
        )
        yield words % {"surgery": wording.surgery(surgery), "day": wording.day(surgery.date)}


def _figure(figure: Figure) -> str:
    metric = figure.metric
    now = f"{measures.quantity(metric, figure.now.value)} ({figure.now_days})"
    said = f"- {measures.label(metric)} ({figure.setting.lower()}): {now}"
    if figure.change is None:
        return f"{said}."
    before = measures.quantity(metric, figure.change.before.value)
    return f"{said}; {figure.before_label.lower()} {before}. {figure.verdict_label}."


def _scores(scores: Scores) -> str:
    shown = filter(None, [scores.latest, scores.before])
    values = "; ".join(f"{point.value:g} ({wording.day(point.date)})" for point in shown)
    return f"- {scores.scale}: {values}."
