from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from gaitweb.web import measures
from gaitweb.web.charts import Chart


@dataclass(frozen=True)
class Panel:
    about: str
    facts: Sequence[tuple[str, str]]
    charts: Sequence[Chart]
    verdict: str = ""
    flagged: bool = False


def side_name(side: str) -> str:
    return _("Left") if side == "left" else _("Right")


def number(value: float | None, decimals: int = 2, unit: str = "") -> str:
    if value is None or value != value:
        return "–"
    return measures.rounded(value, decimals) + unit
