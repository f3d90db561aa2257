from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.methods.autocorrelation import Autocorrelation, Window
from analysis.methods.autocorrelation.published import autocorrelation_function
from analysis.signals.filters import RATE_HZ
from gaitweb.recordings.drawing.method_panels.panel import Finding, Panel, Published, number
from gaitweb.web import charts
from gaitweb.web.charts import Chart, Table

MOST_STRIDES = 20  # more only blur one another; the mean is of them all


def panel(found: Autocorrelation, _origin_s: float) -> Panel:
    summary = found.summary()
    verdicts = {"natural": _("Natural"), "unnatural": _("Unnatural"), None: "–"}
    longest = max(found.windows, key=lambda window: len(window.forward_mps2))
    return Panel(
        about=_(
            "Healthy walking repeats itself from stride to stride, and its two steps are alike. "
            "The score is the worse of the two, and is flagged at or below the threshold."
        ),
        facts=[
            (_("Score"), number(summary["score"], 3)),
            (_("Threshold"), number(summary["threshold"], 3)),
            (_("Stride to stride"), number(summary["stride_correlation"], 3)),
            (_("Step to step"), number(summary["step_correlation"], 3)),
        ],
        charts=[_function(longest), _blocks(longest)],
        finding=_finding(summary),
        published=Published(
            _(
                "The paper assumes one step time for everybody and does not compare the two steps, so it "
                "calls most patients natural. Gaitweb uses this walker's own stride. Go by the result above."
            ),
            [(_("The paper's verdict"), verdicts[summary["as_published"]["verdict"]])],
        ),
    )


def _finding(summary: dict[str, Any]) -> Finding:
    subject = _("Rhythm")
    if summary["verdict"] == "natural":
        one_sided = len(summary["placements"]) == 1 and summary["placements"][0] != "lower_back"
        return Finding(
            subject, _("Regular"), False, _("One sensor here can miss a limp.") if one_sided else ""
        )
    if summary["score"] >= summary["stride_correlation"]:  # the score is the worse of stride and step
        return Finding(subject, _("Varies from stride to stride"), True)
    return Finding(subject, _("Uneven steps, as in a limp"), True)


def _function(window: Window) -> Chart:
    values = autocorrelation_function(window.forward_mps2)[: 3 * window.block + 1]
    lag_s = np.arange(len(values)) / RATE_HZ
    marked = [lag for lag in (window.block // 2, window.block, 2 * window.block) if lag < len(values)]
    names = [_("One step"), _("One stride"), _("Two strides")]
    traces = [
        charts.line(lag_s, values, _("Autocorrelation"), charts.SERIES[0]),
        charts.points(lag_s[marked], values[marked], _("Step and strides"), charts.SERIES[1], text=names),
    ]
    rows = [(name, number(lag_s[lag]), number(values[lag])) for name, lag in zip(names, marked, strict=False)]
    return Chart(
        _("Autocorrelation function"),
        _("Forward acceleration against itself, later. A high peak at one stride means an even rhythm."),
        charts.figure(traces, _("Lag (s)")),
        Table([_("Lag"), _("Seconds"), _("Autocorrelation")], rows),
    )


def _blocks(window: Window) -> Chart:
    count = max(1, len(window.forward_mps2) // window.block)
    blocks = window.forward_mps2[: count * window.block].reshape(count, -1)
    time_s = np.arange(blocks.shape[1]) / RATE_HZ
    thin = {"color": "rgba(11, 106, 162, 0.45)", "width": 1}
    drawn = blocks[:: -(-count // MOST_STRIDES)]
    every = (
        np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        for rows in (np.tile(time_s, (len(drawn), 1)), drawn)
    )
    traces = [
        charts.line(next(every), next(every), _("Single strides"), charts.SERIES[0], line=thin),
        charts.line(time_s, blocks.mean(axis=0), _("Mean"), charts.SERIES[4]),
    ]
    rows = [
        (number(t), number(c.mean()), number(c.std()))
        for t, c in zip(time_s[::10], blocks.T[::10], strict=True)
    ]
    return Chart(
        _("Strides overlaid"),
        _("The longest straight stretch, cut into blocks of one stride."),
        charts.figure(traces, _("Seconds"), "m/s²"),
        Table([_("Seconds"), _("Mean"), _("Standard deviation")], rows),
    )
