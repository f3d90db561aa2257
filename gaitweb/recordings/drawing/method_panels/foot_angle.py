import numpy as np
from django.utils.translation import gettext as _

from analysis.methods.foot_angle import Foot, FootAngle
from analysis.methods.foot_angle.device import TOE_IN_DEG, TOE_OUT_DEG, Toe, classify, shares_pct
from gaitweb.recordings.drawing.method_panels.panel import Panel, number, side_name
from gaitweb.web import charts
from gaitweb.web.charts import Chart, Style, Table

# The paper's colours.
STYLES: dict[Toe, Style] = {
    "toe_out": Style(charts.RED, "solid", "triangle-up"),
    "steady": Style(charts.GREEN, "solid", "circle"),
    "toe_in": Style(charts.BLUE, "solid", "triangle-down"),
}


def panel(found: FootAngle, origin_s: float) -> Panel:
    summary = found.summary()
    facts = [
        (_("Steps"), str(summary["step_count"])),
        (_("Changes of direction"), str(summary["direction_changes"])),
    ]
    for side, foot in summary["feet"].items():
        facts.append((_("%s: from standing") % side_name(side), number(foot["toe_angle_change_deg"], 0, "°")))
        if (progression_deg := foot["foot_progression_deg"]) is not None:
            facts.append((_("%s: from the path") % side_name(side), number(progression_deg, 0, "°")))
    about = _("How far the toes point out (positive) or in while the foot is flat, compared with standing.")
    if not any(foot["stood_first"] for foot in summary["feet"].values()):
        about += " " + _("This recording does not begin with standing, so its steps cannot be judged.")
    judged = {side: foot for side, foot in found.feet.items() if np.isfinite(foot.joined("toe_deg")).any()}
    return Panel(about, facts, [_chart(side, foot, origin_s) for side, foot in judged.items()])


def _chart(side: str, foot: Foot, origin_s: float) -> Chart:
    names = {"toe_in": _("Toe-in"), "steady": _("Steady"), "toe_out": _("Toe-out")}
    toe_deg = foot.joined("toe_deg")
    time_s, toe_deg = (values[np.isfinite(toe_deg)] for values in (foot.joined("time_s") - origin_s, toe_deg))
    classes, shares = np.array([classify(deg) for deg in toe_deg]), shares_pct(toe_deg) or {}
    # An empty trace would drop out of the legend, which gives the shares.
    traces = [
        charts.points(
            np.append(time_s[classes == toe], np.nan),
            np.append(toe_deg[classes == toe], np.nan),
            f"{names[toe]} {shares[toe]:.0f}%",
            style,
        )
        for toe, style in STYLES.items()
    ]
    band = charts.span(0, 1, xref="paper", yref="y", y0=TOE_IN_DEG, y1=TOE_OUT_DEG)
    reach_deg = max(25.0, float(np.abs(toe_deg).max()) + 5)
    y_axis = charts.axis(_("Degrees"), range=[-reach_deg, reach_deg])
    rows = [
        (number(t, 1), number(deg, 1), names[toe])
        for t, deg, toe in zip(time_s, toe_deg, classes, strict=True)
    ]
    return Chart(
        _("%s foot") % side_name(side),
        _("One mark for each straight step. The band is the steady range."),
        charts.figure(traces, _("Seconds"), yaxis=y_axis, shapes=[band]),
        Table([_("Seconds"), _("Degrees"), _("Step")], rows),
    )
