"""A vehicle on a marked road, steered along a given path. It steps offline or in real time."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lsf_ldws_common.dimensions import VehicleDimensions
from proving_ground.simulation.lane_camera import Camera, CameraModel, Frame, LaneView
from proving_ground.simulation.lane_paths import LateralPath, moves
from proving_ground.simulation.road import Road
from proving_ground.simulation.vehicle import SPEED_NOISE, YAW_RATE_NOISE


@dataclass(frozen=True)
class LaneEvent:
    """What differs for a while from a quiet drive with the warning switched on."""

    at: float = -math.inf
    duration: float = math.inf
    ldws_on: bool = True
    turn_left: bool = False
    turn_right: bool = False
    brake: float = 0.0
    sensor_fault: bool = False
    silent: str = ""  # lanes, odometry, switches or pedals

    def covers(self, t: float) -> bool:
        """It is under way at this time."""
        return self.at <= t and (math.isinf(self.duration) or t < self.at + self.duration)


QUIET = LaneEvent()
# Given the time and the true markings, what is painted: for flares, gaps and spikes.
Paint = Callable[[float, LaneView], LaneView]


@dataclass(frozen=True, kw_only=True)
class LaneScenario:
    """One drive. Of events that overlap, the first counts."""

    duration: float
    speed: float = 18.0
    path: LateralPath = field(default_factory=moves)
    road: Road = field(default_factory=Road)
    lane_width: float = 3.75
    paint: Paint | None = None
    events: Sequence[LaneEvent] = ()
    camera: CameraModel = field(default_factory=CameraModel)
    odometry_noise: float = 1.0  # times the reference sensor's
    period: float = 0.02  # s between cycles


class LaneReadings(NamedTuple):
    """What the sensors and the driver's controls say in one cycle."""

    frames: list[Frame]
    speed: float
    yaw_rate: float
    controls: LaneEvent


class LaneWorld:
    """Call `sense`, then `advance`, once a period. The attributes are the truth."""

    def __init__(self, scenario: LaneScenario, vehicle: VehicleDimensions, seed: int = 0) -> None:
        self.scenario = scenario
        self.time = 0.0
        self.curvature = scenario.road.curvature(0.0)
        self.yaw_rate = scenario.speed * self.curvature
        self._cycles = 0
        self._wheel_base = vehicle.wheel_base
        # Against the road at the front axle. The rear axle does not slip, so it cuts a curve.
        self._heading = -self.curvature * vehicle.wheel_base
        self._camera = Camera(scenario.camera, vehicle.wheel_base, seed)
        self._chance = random.Random(f"odometry {seed}")

    def markings(self, t: float) -> tuple[float, float]:
        """The left and right marking of the lane that the middle of the front axle is in."""
        width = self.scenario.lane_width
        off_middle = math.remainder(self.scenario.path(t), width)
        return width / 2 - off_middle, -width / 2 - off_middle

    def truth(self, t: float) -> LaneView:
        """The true markings, with their slope and curvature."""
        return LaneView(*self.markings(t), -self._heading, self.curvature)

    def sense(self) -> LaneReadings:
        """This cycle's readings."""
        scenario = self.scenario
        controls = next((event for event in scenario.events if event.covers(self.time)), QUIET)
        return LaneReadings(
            self._camera.frames(self.time, self._painted),
            self._chance.gauss(scenario.speed, SPEED_NOISE * scenario.odometry_noise),
            self._chance.gauss(self.yaw_rate, YAW_RATE_NOISE * scenario.odometry_noise),
            controls,
        )

    def advance(self) -> None:
        """Move on by one period."""
        path, speed, period = self.scenario.path, self.scenario.speed, self.scenario.period
        before = path(self.time)
        self._cycles += 1
        self.time = self._cycles * period
        self.curvature = self.scenario.road.curvature(speed * self.time)
        road_turn = speed * self.curvature * period
        # Implicit, so that a long period stays stable.
        sideways = path(self.time) - before - speed * period * (self._heading - road_turn)
        turn = sideways / (self._wheel_base + speed * period)
        self._heading += turn - road_turn
        self.yaw_rate = turn / period

    def _painted(self, t: float) -> LaneView:
        paint = self.scenario.paint
        return self.truth(t) if paint is None else paint(t, self.truth(t))
