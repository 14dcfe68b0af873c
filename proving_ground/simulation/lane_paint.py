"""Markings that are not where the lane's boundary is: missing, flared or misread."""

from __future__ import annotations

import math

from proving_ground.simulation.lane_camera import LaneView
from proving_ground.simulation.lane_paths import LEFT, RIGHT, LateralPath
from proving_ground.simulation.lane_world import Paint


def missing(*sides: int, start: float = -math.inf, end: float = math.inf) -> Paint:
    """No marking on these sides between two times."""

    def paint(t: float, view: LaneView) -> LaneView:
        if not start <= t < end:
            return view
        return view._replace(
            left=None if LEFT in sides else view.left, right=None if RIGHT in sides else view.right
        )

    return paint


def displaced(outward: LateralPath, *sides: int) -> Paint:
    """The markings of these sides lie `outward(t)` metres further from the lane's middle."""

    def paint(t: float, view: LaneView) -> LaneView:
        left, right = view.left, view.right
        if LEFT in sides and left is not None:
            left += outward(t)
        if RIGHT in sides and right is not None:
            right -= outward(t)
        return view._replace(left=left, right=right)

    return paint
