from collections.abc import Sequence

from django import template
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.metrics import METRICS
from gaitweb.patients.models import Surgery
from gaitweb.recordings.labels import SPEED_SOURCE_LABELS
from gaitweb.recovery import wording
from gaitweb.recovery.facts import Facts
from gaitweb.recovery.figures import Figure
from gaitweb.recovery.models import Alert
from gaitweb.web import measures

register = template.Library()


@register.filter
def reason(alert: Alert) -> str:
    return wording.sentence(Facts.from_json(alert.evidence))


@register.filter
def evidence(alert: Alert) -> str:
    return wording.evidence(Facts.from_json(alert.evidence))


@register.filter
def any_change(figures: Sequence[Figure]) -> bool:
    return any(figure.change for figure in figures)


@register.filter
def surgery_name(surgery: Surgery) -> str:
    return wording.surgery(surgery)


@register.filter
def speed_source(source: str) -> str:
    return str(SPEED_SOURCE_LABELS.get(source, ""))


@register.filter
def measure(metrics: dict[str, float], key: str) -> str:
    return measures.quantity(METRICS[key], metrics.get(key))


@register.filter
def from_surgery(days: int | None) -> str:
    if days is None:
        return ""
    if days == 0:
        return _("Day of surgery")
    if days > 0:
        return ngettext("%(days)d day after surgery", "%(days)d days after surgery", days) % {"days": days}
    return ngettext("%(days)d day before surgery", "%(days)d days before surgery", -days) % {"days": -days}
