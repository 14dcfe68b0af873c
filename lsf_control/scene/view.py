"""What is ahead at one instant: the scene's result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from lsf_control.outputs import Target


class Obstacle(NamedTuple):
    """Something that is, or may be, in our path."""

    clearance: float  # m along the path
    speed: float  # m/s over ground
    acceleration: float  # m/s² over ground
    certainty: float = 1.0  # that it is in our path
    screened: bool = False  # it is crossing, or the target must turn or brake for it first
    ignored: bool = False  # never seen moving, with `follow_stationary` off

    def after(self, seconds: float, driven: float) -> Obstacle:
        """The same a little later, when we have driven on. Braking ends at a standstill."""
        acceleration = self.acceleration
        if acceleration < 0.0 and self.speed + acceleration * seconds < 0.0:
            if self.speed > 0.0:
                clearance = self.clearance - driven - self.speed**2 / (2 * acceleration)
                return Obstacle(clearance, 0.0, 0.0, *self[3:])
            acceleration = 0.0
        speed = self.speed + acceleration * seconds
        clearance = self.clearance - driven + (self.speed + speed) / 2 * seconds
        return Obstacle(clearance, speed, acceleration, *self[3:])


@dataclass(slots=True)
class View:
    """The target and the leaders serve comfort. The guard takes the obstacles."""

    target: Target | None = None
    leaders: list[Obstacle] = field(default_factory=list)  # in our path, the target included
    obstacles: list[Obstacle] = field(default_factory=list)
    suspects: list[Obstacle] = field(default_factory=list)  # for caution; never the target
    lost_place_reached: bool = False
    too_near: bool = False  # something is present without a range, or vanished under d0
    blind: bool = False  # something in our path has been unseen for longer than any blink
    present: bool = False  # without a range, but seen
    clear: bool = False  # the target is in sight, and nothing unseen or ignored is before it
