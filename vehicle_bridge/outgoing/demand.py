"""What is asked of the drive and the brakes, whoever carries it out."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

# Less than this is left to drag, and is what LSF's own fading ends with.
SLIGHT_BRAKING = 0.15  # m/s²
PLAUSIBLE_ACCELERATION = (-15.0, 10.0)  # m/s²


@dataclass(frozen=True, slots=True)
class Demand:
    """A longitudinal command."""

    velocity: float
    acceleration: float
    hold: bool = False
    drive: bool = True  # false: no throttle, not even against drag

    @property
    def is_plausible(self) -> bool:
        """Both values are numbers that a vehicle could follow."""
        least, most = PLAUSIBLE_ACCELERATION
        return math.isfinite(self.velocity) and least <= self.acceleration <= most

    @property
    def brakes(self) -> bool:
        """It takes the brakes."""
        return self.hold or self.acceleration < -SLIGHT_BRAKING

    def without_drive(self) -> Demand:
        """The same braking, and no acceleration."""
        return replace(self, acceleration=min(self.acceleration, 0.0), drive=False)

    def at_most(self, other: Demand) -> Demand:
        """The more cautious of each value."""
        return Demand(
            min(self.velocity, other.velocity),
            min(self.acceleration, other.acceleration),
            self.hold or other.hold,
            self.drive and other.drive,
        )


def read_command(command: Any) -> Demand | None:
    """The demand of a `LongitudinalCommand`; None if it is inactive."""
    if not command.active:
        return None
    pedals_in_range = 0.0 <= command.throttle <= 1.0 and 0.0 <= command.brake <= 1.0
    acceleration = command.acceleration if pedals_in_range else math.nan
    return Demand(command.target_speed, acceleration, command.hold, command.controls_drive)
