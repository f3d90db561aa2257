from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from gaitweb.web import measures
from gaitweb.web.charts import Chart


@dataclass(frozen=True)
class Finding:
    """A method's verdict in a clinician's words, which stands without the method beside it."""

    subject: str
    verdict: str
    flagged: bool
    caution: str = ""


@dataclass(frozen=True)
class Published:
    """What the paper's literal recipe gives, and why that is not the result."""

    why_not: str
    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Panel:
    about: str
    facts: Sequence[tuple[str, str]]
    charts: Sequence[Chart]
    finding: Finding | None = None
    published: Published | None = None


def side_name(side: str) -> str:
    return _("Left") if side == "left" else _("Right")


def number(value: float | None, decimals: int = 2, unit: str = "") -> str:
    if value is None or value != value:
        return "–"
    return measures.rounded(value, decimals) + unit
