"""Charts as plain Plotly dictionaries, drawn by `static/js/charts.js` through `web/chart.html`.

Plotly's own figure classes validate every value, which costs more than the rest of a page.
"""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from analysis.walk import Array

# Okabe and Ito's colour-blind-safe hues, darkened to stand out on white.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0b6aa2", "#c26a00", "#00805d", "#c2410c", "#a0508a"
INK, MUTED, GRID, BAND = "#1c2b33", "#566872", "#e8edf0", "rgba(86, 104, 114, 0.13)"

MOST_MARKS, MOST_ROWS = 1000, 1000

Trace = dict[str, Any]
Cell = str | int | float


@dataclass(frozen=True)
class Style:
    """Colour never stands alone: each series also has its own dash and marker."""

    color: str
    dash: str
    symbol: str


SERIES = (
    Style(BLUE, "solid", "circle"),
    Style(ORANGE, "dash", "square"),
    Style(GREEN, "dot", "diamond"),
    Style(PURPLE, "dashdot", "triangle-up"),
    Style(INK, "longdash", "cross"),
)
SIDES: dict[str | None, Style] = {"left": SERIES[0], "right": SERIES[1], None: SERIES[2]}


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    left_out: int = 0  # further rows


@dataclass(frozen=True)
class Chart:
    """A point whose `customdata` is a path on this site opens that page when clicked."""

    title: str
    caption: str
    figure: dict[str, Any]
    table: Table  # the same facts for those who cannot use the picture


def text(value: object) -> str:
    """Plotly reads labels as a subset of HTML, so anything a user typed goes through this.

    Never put users' text in a `hovertemplate`, where `%{...}` would still be expanded.
    """
    return html.escape(str(value), quote=False)


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    plain = {"gridcolor": GRID, "linecolor": GRID, "zeroline": False, "automargin": True}
    return {"title": {"text": title, "standoff": 8}, **plain, **more}


def figure(traces: Sequence[Trace], x_title: str = "", y_title: str = "", **layout: Any) -> dict[str, Any]:
    """SVG traces only: WebGL ones need a script policy that the site does not grant."""
    return {
        "data": list(traces),
        "layout": {
            "height": 300,
            "margin": {"l": 8, "r": 12, "t": 24, "b": 8},
            "font": {"family": "Inter, system-ui, sans-serif", "size": 13, "color": MUTED},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "hovermode": "closest",
            "modebar": {"bgcolor": "white", "color": MUTED, "activecolor": INK},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": axis(x_title),
            "yaxis": axis(y_title),
            **layout,
        },
    }


def line(x: Any, y: Any, name: str, style: Style, **more: Any) -> Trace:
    drawn = {"color": style.color, "dash": style.dash, "width": 2}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": values(x),
        "y": values(y),
        "name": name,
        "line": drawn,
        **more,
    }


def points(x: Any, y: Any, name: str, style: Style, **more: Any) -> Trace:
    drawn = {"color": style.color, "symbol": style.symbol, "size": 8}
    return line(x, y, name, style, **{"mode": "markers", "marker": drawn, **more})


def span(start: Any, end: Any, color: str = BAND, **more: Any) -> dict[str, Any]:
    """A shaded stretch of the x axis, for `shapes`."""
    place = {"xref": "x", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "rect", **place, "fillcolor": color, "line": {"width": 0}, "layer": "below", **more}


def values(data: Any) -> list[Any]:
    """A JSON list; NaN becomes a break in the line."""
    if not isinstance(data, np.ndarray):
        return list(data)
    numbers = data.round(3).tolist()
    for index in np.flatnonzero(data != data):
        numbers[index] = None
    return numbers


def extremes(y: Array, most: int) -> NDArray[np.intp]:
    """About `most` indices: of the lowest and highest of every stretch, so that no peak is lost."""
    if len(y) <= most:
        return np.arange(len(y))
    width = -(-2 * len(y) // most)
    blocks = np.pad(y, (0, -len(y) % width), mode="edge").reshape(-1, width)
    found = np.array([blocks.argmin(axis=1), blocks.argmax(axis=1)]) + width * np.arange(len(blocks))
    return np.sort(found, axis=0).T.ravel()


def thin(x: Array, y: Array, most: int = 3000) -> tuple[Array, Array]:
    keep = extremes(y, most)
    return x[keep], y[keep]


def bounded(chart: Chart) -> Chart:
    """With no more marks in a trace, or rows in its table, than a page can hold however long the walk."""
    traces, caption = [], chart.caption
    for trace in chart.figure["data"]:
        every = -(-len(trace["x"]) // MOST_MARKS) if trace["mode"] == "markers" else 1
        if every > 1:
            caption = chart.caption + " " + _("Of so long a walk, only some marks are drawn.")
        traces.append(trace | {"x": trace["x"][::every], "y": trace["y"][::every]} if every > 1 else trace)
    rows = chart.table.rows
    table = Table(chart.table.columns, rows[:MOST_ROWS], max(0, len(rows) - MOST_ROWS))
    return Chart(chart.title, caption, chart.figure | {"data": traces}, table)
