"""Each published method's finding and pictures, for the walk page."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis.pipeline import Examination
from gaitweb.recordings.drawing.method_panels import (
    ankle_energy,
    autocorrelation,
    foot_angle,
    foot_peaks,
    phase_clusters,
)
from gaitweb.recordings.drawing.method_panels.panel import Finding, Panel
from gaitweb.web import charts

PANELS: dict[str, tuple[Any, Callable[[Any, float], Panel]]] = {
    "ankle_energy": (_("Left and right energy"), ankle_energy.panel),
    "autocorrelation": (_("Rhythm, by autocorrelation"), autocorrelation.panel),
    "foot_peaks": (_("Foot peak pattern"), foot_peaks.panel),
    "phase_clusters": (_("Joint motion"), phase_clusters.panel),
    "foot_angle": (_("Toe-in and toe-out"), foot_angle.panel),
}


@dataclass(frozen=True)
class Methods:
    """Each entry begins with the method's title."""

    shown: list[tuple[str, Panel]]
    skipped: list[tuple[str, str]]
    failed: list[tuple[str, str]]

    @property
    def findings(self) -> list[Finding]:
        return [panel.finding for _title, panel in self.shown if panel.finding]


def panels(seen: Examination, origin_s: float) -> Methods:
    """Times in the pictures count from `origin_s`."""
    shown = [
        (str(title), _bounded(draw(seen.outcomes[name], origin_s)))
        for name, (title, draw) in PANELS.items()
        if name in seen.outcomes
    ]
    return Methods(shown, _by_reason(seen.result.methods_skipped), _by_reason(seen.result.methods_failed))


def _bounded(panel: Panel) -> Panel:
    return replace(panel, charts=[charts.bounded(chart) for chart in panel.charts])


def _by_reason(reasons: dict[str, str]) -> list[tuple[str, str]]:
    """One fault of the signal stops every method, and is said once."""
    titles: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        titles.setdefault(reason, []).append(str(PANELS[name][0]))
    return [(", ".join(own), reason) for reason, own in titles.items()]
