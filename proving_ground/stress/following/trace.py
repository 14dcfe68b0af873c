"""The record of one run, which is all that the judges read."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from proving_ground.judges.trace import Flags, Floats
from proving_ground.stress.following.scene import PERIOD, Scene, Setup
from proving_ground.stress.following.world import Course
from proving_ground.stress.signals import first

ENGAGED = ("FOLLOWING", "RETARGETING", "HOLD")
_REAR_OVERHANG = 1.0  # m


def cycles(seconds: float) -> int:
    """How many cycles pass in this time."""
    return round(seconds / PERIOD)


class Sighting(NamedTuple):
    """One detection as LSF got it. Without a range, `x` is the middle of the zone it lies in."""

    arrived: int  # cycle
    measured: int  # cycle
    x: float
    y: float
    vx: float
    width: float  # 0 if unknown
    label: int


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A sample for each cycle, the warm-up included. Positions and speeds are the true ones."""

    scene: Scene
    setup: Setup
    courses: list[Course]  # these run on to the scene's end, also if the run ended sooner
    sightings: dict[tuple[int, int], list[Sighting]]  # by actor id and return; 0 is the near face
    outputs: list[Any]  # LSF's own, for diagnosis
    t: Floats
    position: Floats
    speed: Floats
    slope: Floats  # m/s² that gravity takes
    yaw_rate: Floats  # as measured
    demand: Floats  # m/s² asked of drive and brakes by LSF and driver; NaN before engaging
    command: Floats  # m/s² of that which LSF asks; 0 while it is not active
    state: NDArray[np.str_]
    take_over: Flags
    accelerator: Floats
    brake: Floats
    go: Flags

    @cached_property
    def engaged(self) -> Flags:
        """LSF is in charge."""
        return np.isin(self.state, ENGAGED)

    @cached_property
    def start(self) -> int:
        """The cycle in which LSF engaged."""
        return first(self.engaged)

    @cached_property
    def lapse(self) -> int:
        """The cycle in which it ceased to be engaged; the length if it never did."""
        return self.start + first(~self.engaged[self.start :])

    @cached_property
    def end(self) -> int:
        """The cycle in which another body first touches ours. Nothing later is judged."""
        ends = [len(self.t)]
        for course in self.courses:
            gap = self.gap(course)
            behind = -(self.setup.front_bumper + _REAR_OVERHANG + course.actor.length)
            if course.actor.solid:
                ends.append(first(self.overlaps(course) & (gap <= 0) & (gap > behind)))
        return min(ends)

    @cached_property
    def broken(self) -> int:
        """The cycle in which the scene first makes an input fail; the length if it never does."""
        times = [sensor.fails_at for sensor in self.scene.sensors if sensor.fails_at is not None]
        if dropout := self.scene.vehicle.speed_dropout:
            times.append(dropout.start)
        return first(self.t >= min(times, default=np.inf))

    def gap(self, course: Course) -> Floats:
        """Metres along the road from our bumper to an actor's near face."""
        return course.position[: len(self.t)] - self.position

    def overlaps(self, course: Course) -> Flags:
        """Part of the actor is in the strip of road that we drive over."""
        return abs(course.offset[: len(self.t)]) < (self.setup.width + course.actor.width) / 2
