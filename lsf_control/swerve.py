"""A target that moves off our line: is the road bending, or is it leaving the lane?

Both look alike at first. In a bend the target keeps turning away, and the bend begins between it
and our rear axle, or we would be steering. So its heading, drawn backward, meets our line at most
half way to that axle. A lane change straightens out, and the meeting point slides back past that.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_control.path import Path
from lsf_control.track import Track

NOTICEABLE = 0.45  # m off its usual line
DECIDABLE = 0.9  # m
SIDE_SPEED_DOUBT = 0.45  # m/s by which noise and the filter's lag may understate its turning
DOUBT_SPEED = 4.0  # m/s; slower, the filter has the time to do better
IN_A_BEND = 1 / 400  # 1/m
STEERING_AFTER = 0.0007  # 1/m of change in our curvature


@dataclass(frozen=True, slots=True)
class Swerve:
    """The target's place and heading relative to our arc, both positive away from it."""

    side: float  # 1 for left, -1 for right
    x: float
    shift: float  # m off its usual line
    heading: float  # rad
    followed: bool  # we are steering the same way, so our arc is still catching up
    unwinds: bool  # it is toward the outside of a bend that we are in, which must end some time
    is_lane_change: bool  # no bend between us and the target explains it

    @classmethod
    def of(cls, target: Track, path: Path) -> Swerve:
        """Measure a target's swerve."""
        x, y = target.along.position, target.across.position
        shift = path.arc_offset(x, y) - path.trail_beside_us
        side, shift = math.copysign(1.0, shift), abs(shift)
        heading = side * (0 if target.heading is None else target.heading - path.arc_heading(x, y))
        followed = side * path.steering > STEERING_AFTER
        unwinds = side * path.curvature < -IN_A_BEND
        steepest = heading + SIDE_SPEED_DOUBT / max(target.along.speed, DOUBT_SPEED)
        straightened = shift > DECIDABLE and steepest * (x + path.bumper) < 2 * shift
        return cls(side, x, shift, heading, followed, unwinds, straightened and not followed)

    @property
    def under_way(self) -> bool:
        """The target no longer screens our line."""
        return self.shift > NOTICEABLE

    def outside_bend(self, x: float, arc_offset: float) -> float:
        """If this is a bend and it goes on, how far outside our lane's middle a point lies."""
        beyond = x - self.x
        curvature = self.heading**2 / (2 * self.shift)
        road = self.shift + self.heading * beyond + curvature * beyond**2 / 2
        return road - self.side * arc_offset
