"""Move a marking from where the camera measures it to the front axle."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.inputs import Marking, Mount

SLOWEST_CARRY_SPEED = 10.0  # m/s; slower, drift says too little about heading


class Sighting(NamedTuple):
    """A marking's offset at the front axle, as it was `lag` seconds before `stamp`."""

    stamp: float
    offset: float
    lag: float = 0.0


def sighting_at_axle(
    stamp: float, marking: Marking, mount: Mount, axle: float, speed: float, curvature: float
) -> Sighting:
    """`axle` is its distance ahead of `base_link`; `curvature` is that of the road.

    With a heading, the marking's own shape carries it to the axle. Without, a point behind the
    axle sees what the axle saw a moment ago, so the offset becomes a sighting with a lag.
    """
    x = mount.x - math.sin(mount.yaw) * marking.offset
    y = mount.y + math.cos(mount.yaw) * marking.offset
    ahead = axle - x
    if marking.has_heading:
        slope = math.tan(marking.heading + mount.yaw)
        return Sighting(stamp, y + slope * ahead + marking.curvature * ahead**2 / 2)
    # In a curve the front axle runs wider than the points behind it.
    bend = curvature * (axle**2 - x**2) / 2
    return Sighting(stamp, y + bend, ahead / max(speed, SLOWEST_CARRY_SPEED))
