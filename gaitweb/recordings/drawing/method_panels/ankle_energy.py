import numpy as np
from django.utils.translation import gettext as _

from analysis.methods.ankle_energy import AnkleEnergy
from analysis.signals.filters import RATE_HZ
from gaitweb.recordings.drawing.method_panels.panel import Panel, Published, number, side_name
from gaitweb.web import charts
from gaitweb.web.charts import Chart, Table

MOST_POINTS = 3000


def panel(found: AnkleEnergy, origin_s: float) -> Panel:
    summary = found.summary()
    return Panel(
        about=_(
            "Legs that work alike rise and fall with the same vertical energy, half a stride apart. "
            "The correlation is near 1 in healthy walking, and tends to rise with recovery."
        ),
        facts=[
            (_("Correlation"), number(summary["correlation"])),
            (_("Left energy"), number(summary["left_energy"], 0, " m²/s⁴")),
            (_("Right energy"), number(summary["right_energy"], 0, " m²/s⁴")),
        ],
        charts=_charts(found, origin_s),
        published=Published(
            _(
                "The paper compares the legs at the same instant, when one swings and the other stands. "
                "That gives a low value in healthy walking too, so Gaitweb shifts one leg by half a stride."
            ),
            [(_("Correlation without the shift"), number(summary["as_published"]["correlation"]))],
        ),
    )


def _charts(found: AnkleEnergy, origin_s: float) -> list[Chart]:
    every = max(3, sum(len(match.left) for match in found.matches) // MOST_POINTS)
    parts = []
    for match in found.matches:
        time_s = match.start_s - origin_s + np.arange(len(match.left)) / RATE_HZ
        parts += [np.array([time_s, match.left, match.right])[:, ::every], np.full((3, 1), np.nan)]
    time_s, left, right = np.hstack(parts)
    table = Table(
        [_("From (s)"), _("Left energy"), _("Right energy"), _("Correlation")],
        [
            (
                number(m.start_s - origin_s, 1),
                number(m.left.mean(), 0),
                number(m.right.mean(), 0),
                number(m.correlation),
            )
            for m in found.matches
        ],
    )
    curves = [
        charts.line(time_s, energy, side_name(side), charts.SIDES[side])
        for side, energy in (("left", left), ("right", right))
    ]
    top = float(np.nanmax([left, right]))
    against = [
        charts.line(left, right, _("This walk"), charts.SERIES[0], line={"color": charts.BLUE, "width": 1}),
        charts.line([0, top], [0, top], _("Identical legs"), charts.SERIES[4]),
    ]
    return [
        Chart(
            _("Energy of both legs"),
            _("Straight walking only, with the right leg shifted to meet the left."),
            charts.figure(curves, _("Seconds"), "m²/s⁴"),
            table,
        ),
        Chart(
            _("Left against right"),
            _("The nearer the trace keeps to a straight line, the higher the correlation."),
            charts.figure(against, _("Left energy"), _("Right energy")),
            table,
        ),
    ]
