"""A target that moves off our line: is the road bending, or is it leaving the lane?

Both look alike at first. In a bend the target keeps turning away, and the bend begins between it
and us. So its heading, drawn backward, meets our line at least half way to it. A lane change
straightens out, and that meeting point slides back toward us.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_control.path import Path
from lsf_control.track import Track

NOTICEABLE = 0.45  # m off its usual line
DECIDABLE = 0.9  # m; below it, noise in the heading can pass for straightening out
# Heading times range over sideways shift: 2 or more in any bend, 0 after a lane change.
STRAIGHTENED = 1.35


@dataclass(frozen=True, slots=True)
class Swerve:
    """The target's place and heading relative to our arc, both positive away from it."""

    side: float  # 1 for left, -1 for right
    x: float
    shift: float  # m off its usual line
    heading: float  # rad

    @classmethod
    def of(cls, target: Track, path: Path) -> Swerve:
        """Measure a target's swerve."""
        x, y = target.along.position, target.across.position
        shift = path.arc_offset(x, y) - path.trail_beside_us
        side = math.copysign(1.0, shift)
        heading = 0.0 if target.heading is None else target.heading - path.arc_heading(x, y)
        return cls(side, x, abs(shift), side * heading)

    @property
    def under_way(self) -> bool:
        """The target no longer screens our line."""
        return self.shift > NOTICEABLE

    @property
    def is_lane_change(self) -> bool:
        """No bend between us and the target explains it."""
        return self.shift > DECIDABLE and self.heading * self.x < STRAIGHTENED * self.shift

    def outside_bend(self, x: float, arc_offset: float) -> float:
        """If this is a bend and it goes on, how far outside our lane's middle a point lies."""
        beyond = x - self.x
        curvature = self.heading**2 / (2 * self.shift)
        road = self.shift + self.heading * beyond + curvature * beyond**2 / 2
        return road - self.side * arc_offset
