"""What the nodes draw for RViz, as plain data: metres from `base_link`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

Colour = tuple[float, float, float, float]  # red, green, blue, opacity
Vector = tuple[float, float, float]

WHITE: Colour = (0.95, 0.96, 0.98, 1.0)
GREY: Colour = (0.62, 0.67, 0.73, 0.6)
GREEN: Colour = (0.25, 0.88, 0.55, 0.9)
BLUE: Colour = (0.3, 0.62, 1.0, 0.9)
AMBER: Colour = (1.0, 0.73, 0.16, 1.0)
RED: Colour = (0.9, 0.15, 0.18, 1.0)


class Box(NamedTuple):
    """A block along our axes. `group` is the marker namespace, which RViz can switch off."""

    group: str
    colour: Colour
    centre: Vector
    size: Vector


class Line(NamedTuple):
    """A line on the ground through two or more points."""

    group: str
    colour: Colour
    points: Sequence[tuple[float, float]]
    width: float


class Label(NamedTuple):
    """Words that face the viewer."""

    group: str
    colour: Colour
    centre: Vector
    text: str


Shape = Box | Line | Label
