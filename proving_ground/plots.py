"""Plots as plain data, so that judges and worker processes need no Matplotlib."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Series:
    """One curve or cloud of points. A NaN breaks a line."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "steps", "points", "limit"] = "line"


@dataclass(frozen=True)
class Panel:
    """One pair of axes. With `levels`, y counts 0, 1, 2... and these are their names."""

    y_label: str
    series: Sequence[Series]
    levels: Sequence[str] = ()
    window: tuple[float, float, float, float] | None = None  # of a map: left, right, bottom, top


@dataclass(frozen=True)
class Plot:
    """Panels stacked over one x axis."""

    title: str
    x_label: str
    panels: Sequence[Panel]
    caption: str = ""


def merged(plots: Iterable[Plot]) -> list[Plot]:
    """One plot for each title: points are pooled by label, and each line is kept once."""
    by_title: dict[str, list[Plot]] = {}
    for plot in plots:
        by_title.setdefault(plot.title, []).append(plot)
    return [
        replace(
            alike[0],
            panels=[
                _merged_panel(panels)
                for panels in zip(*(plot.panels for plot in alike), strict=True)
            ],
        )
        for alike in by_title.values()
    ]


def _merged_panel(panels: Sequence[Panel]) -> Panel:
    by_label: dict[str, list[Series]] = {}
    for panel in panels:
        for series in panel.series:
            by_label.setdefault(series.label, []).append(series)
    return replace(panels[0], series=[_pooled(alike) for alike in by_label.values()])


def _pooled(alike: Sequence[Series]) -> Series:
    if alike[0].style != "points":
        return alike[0]
    return replace(
        alike[0],
        x=np.concatenate([np.atleast_1d(series.x) for series in alike]),
        y=np.concatenate([np.atleast_1d(series.y) for series in alike]),
    )
