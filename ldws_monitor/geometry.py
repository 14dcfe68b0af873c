"""Move a marking from where the camera measures it to the front axle."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.inputs import Marking, Mount
from ldws_monitor.motion import Motion

SLOWEST_CARRY_SPEED = 10.0  # m/s; slower, drift says too little about heading


class Sighting(NamedTuple):
    """A marking's offset at the front axle, as it was `lag` seconds before `stamp`."""

    stamp: float
    offset: float
    lag: float
    heading_rate: float | None  # m/s at which its heading says that the offset changes
    steering: float  # `Motion.steering` at that time


def sighting_at_axle(
    stamp: float, marking: Marking, mount: Mount, axle: float, motion: Motion
) -> Sighting:
    """`axle` is its distance ahead of `base_link`.

    With a heading, the marking's own shape carries it to the axle. Without, a point behind the
    axle sees what the axle saw a moment ago, so the offset becomes a sighting with a lag.
    """
    x = mount.x - math.sin(mount.yaw) * marking.offset
    y = mount.y + math.cos(mount.yaw) * marking.offset
    ahead = axle - x
    if marking.has_heading:
        slope = math.tan(marking.heading + mount.yaw)
        offset = y + slope * ahead + marking.curvature * ahead**2 / 2
        rate = motion.speed * (slope + marking.curvature * ahead) - axle * motion.yaw_rate
        return Sighting(stamp, offset, 0.0, rate, motion.steering)
    # In a curve the front axle runs wider than the points behind it.
    bend = motion.curvature * (axle**2 - x**2) / 2
    lag = ahead / max(motion.speed, SLOWEST_CARRY_SPEED)
    return Sighting(stamp, y + bend, lag, None, motion.steering)
