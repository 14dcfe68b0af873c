"""What one step of a replay gives."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor import LdwsOutput
from lsf_control import LsfOutput
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.closed_loop.vehicle import Place

PERIOD = NANOSECONDS // 50
PERIOD_SECONDS = PERIOD / NANOSECONDS


class Simulated(NamedTuple):
    """What a closed loop adds."""

    place: Place
    grade: float
    go: bool  # the stand-in's button
    touching: bool  # a road user overlaps our body

    def recorded_clearance(self, output: LsfOutput) -> float:
        """From the recorded vehicle to our target; NaN unless that is ahead of it."""
        clearance = output.target.clearance + self.place.lead if output.target else math.nan
        return clearance if clearance > 0 else math.nan


class Cycle(NamedTuple):
    """One step of the functions that run."""

    time: int  # ns on the bag's clock
    speed: float  # m/s, as recorded
    lsf: LsfOutput | None
    ldws: LdwsOutput | None
    simulated: Simulated | None = None

    @property
    def lsf_speed(self) -> float:
        """The speed of the vehicle that LSF is in."""
        return self.simulated.place.speed if self.simulated else self.speed
