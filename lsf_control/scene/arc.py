"""The circle that our rear axle is driving."""

from __future__ import annotations

import math
from typing import NamedTuple

STRAIGHT = 1e-6  # 1/m


class Arc(NamedTuple):
    """Points are in our bumper's frame, and left is positive."""

    curvature: float
    bumper: float  # m ahead of the rear axle
    steering: float = 0.0  # 1/m by which the curvature has just changed
    angle_error: float = 0.0  # rad by which the sensors may be turned from it

    def offset(self, x: float, y: float) -> float:
        """How far a point lies beside the circle."""
        ahead = x + self.bumper
        return y - self.curvature * (ahead * ahead + y * y) / 2

    def heading(self, x: float, y: float) -> float:
        """The direction of the circle, abreast of a point."""
        return math.atan2(self.curvature * (x + self.bumper), 1.0 - self.curvature * y)

    def velocity(self, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
        """That of a point, along the circle and across it."""
        heading = self.heading(x, y)
        cosine, sine = math.cos(heading), math.sin(heading)
        return vx * cosine + vy * sine, vy * cosine - vx * sine

    def distance(self, x: float, y: float) -> float:
        """How far we drive until our bumper is abreast of a point."""
        if abs(self.curvature) < STRAIGHT:
            return x
        return (self.heading(x, y) - self.heading(0.0, 0.0)) / self.curvature

    @property
    def swing(self) -> float:
        """How far the bumper runs beside the circle: to the outside of it."""
        return -self.curvature * self.bumper**2 / 2
