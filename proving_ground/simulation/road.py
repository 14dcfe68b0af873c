"""A road of straights and arcs. Distances along it count from our front bumper at time zero."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Pose = tuple[float, float, float]  # x, y, heading


@dataclass(frozen=True)
class Segment:
    """A stretch of one curvature, in 1/m and positive to the left."""

    length: float
    curvature: float = 0.0


class Road:
    """The middle of our lane. The first segment runs on backward, and the last one forward."""

    def __init__(
        self,
        segments: Sequence[Segment] = (Segment(1.0),),
        grade: float | Callable[[float], float] = 0.0,
    ) -> None:
        """`grade` is rise over run: a number, or a function of the distance along the road."""
        self._grade = grade
        self._curvatures = [segment.curvature for segment in segments]
        self._starts = [0.0]
        self._poses: list[Pose] = [(0.0, 0.0, 0.0)]
        for segment in segments[:-1]:
            self._starts.append(self._starts[-1] + segment.length)
            self._poses.append(_along_arc(self._poses[-1], segment.curvature, segment.length))

    @classmethod
    def circle(cls, radius: float) -> Road:
        """One endless bend: to the left, or to the right for a negative radius."""
        return cls([Segment(1.0, 1 / radius)])

    def grade(self, distance: float) -> float:
        """Rise over run at this place."""
        return self._grade(distance) if callable(self._grade) else self._grade

    def curvature(self, distance: float) -> float:
        """1/m at this place, positive to the left."""
        return self._curvatures[self._index(distance)]

    def pose(self, distance: float, offset: float = 0.0) -> Pose:
        """The point `offset` metres left of the lane's middle, and the road's heading there."""
        index = self._index(distance)
        x, y, heading = _along_arc(
            self._poses[index], self._curvatures[index], distance - self._starts[index]
        )
        return x - offset * math.sin(heading), y + offset * math.cos(heading), heading

    def _index(self, distance: float) -> int:
        return bisect_right(self._starts, distance, 1) - 1


def _along_arc(start: Pose, curvature: float, length: float) -> Pose:
    x, y, heading = start
    half_turn = curvature * length / 2
    chord = 2 * math.sin(half_turn) / curvature if curvature else length
    return (
        x + chord * math.cos(heading + half_turn),
        y + chord * math.sin(heading + half_turn),
        heading + 2 * half_turn,
    )
