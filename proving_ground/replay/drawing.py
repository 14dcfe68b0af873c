"""Plots and views from above as SVG. Loading Matplotlib would double the time of a replay."""

from __future__ import annotations

import base64
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from lsf_ldws_common.shapes import Box, Colour, Label, Line, Shape
from proving_ground.judges.signals import spans
from proving_ground.judges.trace import Floats
from proving_ground.plots import Panel, Plot, Series

# Sizes are in pixels.
_WIDTH, _LEFT, _RIGHT, _BELOW = 990, 90, 830, 40
_PANEL, _LEVEL, _GAP, _TEXT_LINE = 170, 20, 16, 17
_VIEW_HEIGHT = 280
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7")  # Okabe and Ito's
_LIMIT = 'stroke="#d55e00" stroke-dasharray="6 4"'
_VIEW_BEHIND = 4.0  # m behind the rear axle
_LANE_AHEAD, _PATH_AHEAD = 20.0, 30.0  # m shown at least
_BEYOND_TARGET, _BESIDE_TARGET = 15.0, 3.0  # m


@dataclass(frozen=True)
class _Scale:
    """Maps the values from `low` to `high` onto the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: Floats | float) -> Floats:
        share = (np.asarray(value) - self.low) / (self.high - self.low)
        return np.asarray(self.start + share * (self.end - self.start), dtype=np.float64)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values, as their pixels and their labels."""
        least = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(decade * each for each in (1, 2, 5, 10) if decade * each >= least)
        numbers = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(float(self(n * step)), f"{n * step:g}".replace("-", "−")) for n in numbers]


def chart(plot: Plot) -> str:
    """The panels, one above the other, as a `data:` address."""
    x = _Scale(*_extent([each.x for p in plot.panels for each in p.series], 0.0), _LEFT, _RIGHT)
    parts: list[str] = []
    top = _GAP // 2
    for panel in plot.panels:
        bottom = top + (len(panel.levels) * _LEVEL or _PANEL)
        parts += _panel(panel, x, top, bottom)
        top = bottom + _GAP
    parts += [_text(pixel, top, label) for pixel, label in x.ticks(12)]
    parts.append(_text((_LEFT + _RIGHT) / 2, top + _TEXT_LINE + 2, plot.x_label))
    return _address(parts, top + _BELOW, "#fff", "#1b1f24")


def view_from_above(shapes: Sequence[Shape]) -> str:
    """The shapes that RViz would show, to scale and heading right, as a `data:` address."""
    targets = [s.centre for s in shapes if isinstance(s, Box) and s.group == "target"]
    least = _LANE_AHEAD if all(s.group != "path" for s in shapes) else _PATH_AHEAD
    # On a bend it is the target's offset that needs the room.
    across = [2 * (abs(y) + _BESIDE_TARGET) * _WIDTH / _VIEW_HEIGHT for _, y, _ in targets]
    ahead = max([least, *across, *(x + _BEYOND_TARGET for x, _, _ in targets)])
    zoom = _WIDTH / (ahead + _VIEW_BEHIND)
    beside = _VIEW_HEIGHT / zoom / 2
    x, y = _Scale(-_VIEW_BEHIND, ahead, 0, _WIDTH), _Scale(-beside, beside, _VIEW_HEIGHT, 0)
    parts = []
    for pixel, label in x.ticks(10):
        parts.append(f'<path d="M{pixel:.0f} 0v{_VIEW_HEIGHT}" stroke="#39414b"/>')
        parts.append(_text(pixel + 4, _VIEW_HEIGHT - 10, f"{label} m", "start"))
    for shape in sorted(shapes, key=lambda each: isinstance(each, Label)):
        colour = _css(shape.colour)
        if isinstance(shape, Line):
            forward, left = np.array(shape.points, dtype=float).T
            width = max(shape.width * zoom, 1.0)
            style = f'stroke="{colour}" stroke-width="{width:.1f}"'
            parts.append(f'<path d="{_course(x(forward), y(left))}" {style}/>')
        elif isinstance(shape, Box):
            length, width = (max(side * zoom, 3.0) for side in shape.size[:2])
            corner = x(shape.centre[0]) - length / 2, y(shape.centre[1]) - width / 2
            outline = f"M{corner[0]:.1f} {corner[1]:.1f}h{length:.1f}v{width:.1f}h{-length:.1f}z"
            parts.append(f'<path d="{outline}" fill="{colour}"/>')
        else:
            above = float(y(shape.centre[1] + 1.2)) - _TEXT_LINE / 2
            words = f"{shape.group}: {', '.join(shape.text.splitlines())}"
            parts.append(_text(float(x(shape.centre[0])), above, words))
    return _address([*parts, *_key(shapes)], _VIEW_HEIGHT, "#22272e", "#e6eaee")


def _key(shapes: Sequence[Shape]) -> Iterator[str]:
    left = 10
    for group, colour in {shape.group: shape.colour for shape in reversed(shapes)}.items():
        yield f'<path d="M{left} 8h10v10h-10z" fill="{_css(colour)}"/>'
        yield _text(left + 14, 13, group.replace("_", " "), "start")
        left += 34 + 7 * len(group)


def _panel(panel: Panel, x: _Scale, top: int, bottom: int) -> Iterator[str]:
    if panel.levels:
        y = _Scale(-0.5, len(panel.levels) - 0.5, bottom, top)
        ticks = [(float(y(number)), level) for number, level in enumerate(panel.levels)]
    else:
        y = _Scale(*_extent([each.y for each in panel.series], 0.05), bottom, top)
        ticks = y.ticks(6)
    grid = [f"M{_LEFT} {pixel:.0f}H{_RIGHT}" for pixel, _ in ticks]
    grid += [f"M{pixel:.0f} {top}V{bottom}" for pixel, _ in x.ticks(12)]
    yield f'<path d="{"".join(grid)}" stroke="#e4e4e4"/>'
    yield f'<path d="M{_LEFT} {top}V{bottom}H{_RIGHT}" stroke="#57606a"/>'
    yield from (_text(_LEFT - 6, pixel, label, "end") for pixel, label in ticks)
    yield f'<g transform="rotate(-90)">{_text(-(top + bottom) / 2, 30, panel.y_label)}</g>'
    for number, series in enumerate(panel.series):
        style = f'stroke="{_COLOURS[number % len(_COLOURS)]}" stroke-linecap="round"'
        style = _LIMIT if series.style == "limit" else style
        style += f' stroke-width="{6 if series.style == "points" else 1.5}"'
        yield f'<path d="{_series(series, x, y)}" {style}/>'
        if len(panel.series) > 1:
            row = top + (number + 0.5) * _TEXT_LINE
            yield f'<path d="M{_RIGHT + 8} {row}h14" {style}/>'
            yield _text(_RIGHT + 28, row, series.label, "start")


def _series(series: Series, x: _Scale, y: _Scale) -> str:
    across, up = x(np.asarray(series.x, dtype=float)), y(np.asarray(series.y, dtype=float))
    if series.style == "points":
        dots = np.column_stack((across, up))[np.isfinite(across + up)].round()
        return "".join(f"M{a:.0f} {b:.0f}h0" for a, b in dict.fromkeys(map(tuple, dots.tolist())))
    if series.style == "steps":
        across, up = np.repeat(across, 2)[1:], np.repeat(up, 2)[:-1]
    return _course(across, up)


def _course(across: Floats, up: Floats) -> str:
    """Path data that NaN breaks, without the points inside a level run."""
    pieces = []
    for start, end in spans(np.isfinite(across + up)):
        points = np.column_stack((across[start:end], up[start:end])).round(1)
        level = points[1:, 1] == points[:-1, 1]
        points = points[~(np.append(level, False) & np.append(False, level))]
        pieces.append("M" + " ".join(map(str, points.ravel().tolist())) + "h0")
    return "".join(pieces)


def _extent(columns: Sequence[object], margin: float) -> tuple[float, float]:
    values = np.concatenate([np.asarray(each, dtype=float) for each in columns])
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    # A steady signal is drawn as steady, not with its last digits magnified.
    spare = max(margin * (high - low), (1.0 - (high - low)) / 2)
    return low - spare, high + spare


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}">{escape(words)}</text>'


def _css(colour: Colour) -> str:
    red, green, blue = (round(255 * part) for part in colour[:3])
    return f"rgba({red},{green},{blue},{colour[3]:g})"


def _address(parts: Sequence[str], height: int, paper: str, ink: str) -> str:
    image = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" fill="none" stroke-linejoin="round">'
        f"<style>text{{font:13px sans-serif;fill:{ink}}}</style>"
        f'<path d="M0 0H{_WIDTH}V{height}H0z" fill="{paper}"/>{"".join(parts)}</svg>'
    )
    return "data:image/svg+xml;base64," + base64.b64encode(image.encode()).decode("ascii")
