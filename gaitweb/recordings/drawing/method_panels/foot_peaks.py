from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.methods.foot_peaks import X_THRESHOLD_MPS2, Z_THRESHOLD_MPS2, Foot, FootPeaks
from gaitweb.recordings.drawing.method_panels.panel import Finding, Panel, number, side_name
from gaitweb.web import charts
from gaitweb.web.charts import Chart, Table, Trace

PEAK_WITHIN_S = 0.15  # of crossing the threshold


def panel(found: FootPeaks, _origin_s: float) -> Panel:
    verdict = found.summary()["verdict"]
    counts = _("%(x)d and %(z)d")
    return Panel(
        about=_(
            "A healthy foot makes one forward (X) and one vertical (Z) peak in each stride. "
            "Shuffling and faltering make the two counts differ by more than a tenth."
        ),
        facts=[
            (_("%s: X and Z peaks") % side_name(side), counts % {"x": foot.total.x, "z": foot.total.z})
            for side, foot in found.feet.items()
        ],
        charts=[_chart(side, foot) for side, foot in found.feet.items()],
        finding=Finding(_("Foot lift"), _verdict(verdict), flagged=verdict == "abnormal"),
    )


def _verdict(verdict: str) -> str:
    return _("No sign of shuffling") if verdict == "normal" else _("May shuffle or falter")


def _chart(side: str, foot: Foot) -> Chart:
    peaks = foot.peaks
    time_s = np.arange(len(peaks.x_mps2)) / peaks.rate_hz
    reach = round(PEAK_WITHIN_S * peaks.rate_hz)
    traces: list[Trace] = []
    for axis, values, rises, threshold, style in (
        ("y2", peaks.x_mps2, peaks.x_rises, X_THRESHOLD_MPS2, charts.SERIES[0]),
        ("y", peaks.z_mps2, peaks.z_rises, Z_THRESHOLD_MPS2, charts.SERIES[2]),
    ):
        tops = [rise + int(values[rise : rise + reach].argmax()) for rise in rises]
        once = {"yaxis": axis, "showlegend": axis == "y"}
        thin = {"color": style.color, "width": 1}
        traces += [
            charts.line(
                *charts.thin(time_s, values, 2000), "", style, line=thin, yaxis=axis, showlegend=False
            ),
            charts.line(time_s[[0, -1]], [threshold] * 2, _("Threshold"), charts.SERIES[4], **once),
            charts.points(time_s[tops], values[tops], _("Peak"), charts.SERIES[1], **once),
        ]
    rows = [(number(w.start_s, 0), number(w.end_s, 0), w.x, w.z, _verdict(w.verdict())) for w in foot.windows]
    axes: dict[str, Any] = {
        "yaxis": charts.axis("Z, m/s²", domain=[0, 0.46]),
        "yaxis2": charts.axis("X, m/s²", domain=[0.54, 1]),
    }
    return Chart(
        _("%s foot") % side_name(side),
        _("Acceleration above the standing baseline, with turns and rests cut out."),
        charts.figure(traces, _("Seconds of straight walking"), height=340, **axes),
        Table([_("From (s)"), _("To (s)"), _("X peaks"), _("Z peaks"), _("Verdict")], rows),
    )
