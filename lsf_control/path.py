"""Our path: the arc that our yaw rate draws, bent to where the target has driven."""

from __future__ import annotations

import math
from bisect import bisect_left

from lsf_control.track import FrameShift

TRAIL_SPACING = 1.5  # m
SLOPE_SPAN = 3.0  # m either side; the trail's slope over less is noise


class Path:
    """Offsets from the path, for points in our bumper's frame. Left is positive."""

    def __init__(self, bumper: float) -> None:
        self.curvature = 0.0
        self.steering = 0.0  # 1/m by which the curvature has just changed
        self.bumper = bumper
        self._trail_x: list[float] = []
        self._trail_y: list[float] = []

    def arc_offset(self, x: float, y: float) -> float:
        """How far a point lies beside the circle that our rear axle is driving."""
        ahead = x + self.bumper
        return y - self.curvature * (ahead * ahead + y * y) / 2

    def arc_heading(self, x: float, y: float) -> float:
        """The direction of that circle, abreast of a point."""
        return math.atan2(self.curvature * (x + self.bumper), 1.0 - self.curvature * y)

    def distance(self, x: float) -> float:
        """The length of the arc to a point that is `x` ahead."""
        return x * (1.0 + min(1.0, (self.curvature * x) ** 2) / 6)

    def offset(self, x: float, y: float) -> float:
        """How far a point lies beside the path, which runs from us parallel to the trail."""
        return self.arc_offset(x, y) - self.bend(x)

    def bend(self, x: float) -> float:
        """How far the path has left the arc, `x` ahead."""
        return self._trail_offset(x) - self.trail_beside_us if self._trail_x else 0.0

    def heading(self, x: float, y: float) -> float:
        """The direction of the path, abreast of a point."""
        rise = self._trail_offset(x + SLOPE_SPAN) - self._trail_offset(x - SLOPE_SPAN)
        return self.arc_heading(x, y) + rise / (2 * SLOPE_SPAN)

    @property
    def trail_beside_us(self) -> float:
        """How far to one side of our line the target drives by habit."""
        return self._trail_offset(0.0)

    def off_trail(self, x: float, y: float) -> float:
        """How far a point lies beside the trail itself; infinite where there is none."""
        if not self._trail_x or x < self._trail_x[0] - TRAIL_SPACING:
            return math.inf
        return self.arc_offset(x, y) - self._trail_offset(x)

    def extend_trail(self, x: float, y: float) -> None:
        """Note where the target is. The newest point moves with it until the next is due."""
        xs, ys = self._trail_x, self._trail_y
        if len(xs) > 1 and xs[-1] - xs[-2] < TRAIL_SPACING:
            del xs[-1], ys[-1]
        keep = bisect_left(xs, x)
        xs[keep:], ys[keep:] = [x], [y]

    def clear_trail(self) -> None:
        """Forget the trail: whoever drew it has left our road."""
        self._trail_x, self._trail_y = [], []

    def advance(self, shift: FrameShift) -> None:
        """Carry the trail into a later frame, and drop what is behind us or turns back."""
        xs: list[float] = []
        ys: list[float] = []
        for x, y in map(shift, self._trail_x, self._trail_y):
            if xs and x <= xs[-1]:
                break
            if x < 0.0:
                xs, ys = [], []
            xs.append(x)
            ys.append(y)
        self._trail_x, self._trail_y = (xs, ys) if xs and xs[-1] > 0.0 else ([], [])

    def points(self, length: float) -> list[tuple[float, float]]:
        """The path as a line, for drawing."""
        steps = (step * TRAIL_SPACING for step in range(int(length / TRAIL_SPACING) + 1))
        return [(x, -self.offset(x, 0.0)) for x in steps if abs(self.curvature) * x < 1.0]

    def _trail_offset(self, x: float) -> float:
        """The trail's offset from the arc, held level beyond its ends."""
        xs, ys = self._trail_x, self._trail_y
        if not xs:
            return 0.0
        after = bisect_left(xs, x)
        if after in (0, len(xs)):
            end = 0 if after == 0 else -1
            return self.arc_offset(xs[end], ys[end])
        share = (x - xs[after - 1]) / (xs[after] - xs[after - 1])
        return self.arc_offset(x, ys[after - 1] + (ys[after] - ys[after - 1]) * share)
