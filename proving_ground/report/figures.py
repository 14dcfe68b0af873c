"""Draw plots with Matplotlib, and turn them into text that a page can hold."""

from __future__ import annotations

import base64
import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from proving_ground.plots import Panel, Plot

_WIDTH = 9.0  # inches
_PANEL_HEIGHT = 2.1  # inches
_LEVEL_HEIGHT = 0.2  # inches for each named level
_DOTS_PER_INCH = 110
# Okabe and Ito's colours, which stay distinct with colour blindness; vermilion is for limits.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#555555")
_LIMIT_DASHES = ("--", "-.", ":")
_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.4},
    "steps": {"linewidth": 1.4, "drawstyle": "steps-post"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 5, "markeredgewidth": 0},
}


def draw(plot: Plot) -> Figure:
    """The plot's panels, one above the other. The page supplies its title and caption."""
    heights = [len(panel.levels) * _LEVEL_HEIGHT or _PANEL_HEIGHT for panel in plot.panels]
    size = (_WIDTH, max(sum(heights), 2 * _PANEL_HEIGHT))
    figure = Figure(figsize=size, dpi=_DOTS_PER_INCH, constrained_layout=True)
    grid = figure.add_gridspec(len(heights), height_ratios=heights)
    column = grid.subplots(sharex=True, squeeze=False)[:, 0]
    for axes, panel in zip(column, plot.panels, strict=True):
        _draw_panel(axes, panel)
    column[-1].set_xlabel(_literal(plot.x_label))
    return figure


def inline(figure: Figure) -> str:
    """The figure as a `data:` address, for the `src` of an image."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode("ascii")


def _draw_panel(axes: Axes, panel: Panel) -> None:
    curves = [series for series in panel.series if series.style != "limit"]
    limits = [series for series in panel.series if series.style == "limit"]
    for index, series in enumerate(curves):
        colour = _COLOURS[index % len(_COLOURS)]
        label = _literal(series.label)
        axes.plot(series.x, series.y, label=label, color=colour, **_STYLES[series.style])
    for index, series in enumerate(limits):
        dashes = _LIMIT_DASHES[index % len(_LIMIT_DASHES)]
        label = _literal(series.label)
        axes.plot(series.x, series.y, label=label, color="#d55e00", linestyle=dashes)
    axes.set_ylabel(_literal(panel.y_label))
    axes.grid(color="#e4e4e4")
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    if panel.levels:
        axes.set_yticks(range(len(panel.levels)), [_literal(level) for level in panel.levels])
        axes.set_ylim(-0.5, len(panel.levels) - 0.5)
    if panel.window:
        axes.axis(panel.window)
    if len(panel.series) > 1:
        axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), frameon=False, fontsize="small")


def _literal(text: str) -> str:
    """Matplotlib would read text between dollar signs as a formula."""
    return text.replace("$", r"\$")
