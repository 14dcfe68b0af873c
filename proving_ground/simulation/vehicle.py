"""Our own vehicle: dead time, lag, friction brakes and gravity."""

from __future__ import annotations

import math
import random
from collections import deque
from dataclasses import dataclass

from proving_ground.simulation.road import Road

GRAVITY = 9.81  # m/s²
SPEED_NOISE = 0.02  # m/s, one standard deviation of the reference odometry
YAW_RATE_NOISE = 0.003  # rad/s


@dataclass(frozen=True, kw_only=True)
class VehicleModel:
    """How the vehicle is built. The defaults are the reference car."""

    dead_time: float = 0.1  # s
    lag: float = 0.3  # s
    front_bumper: float = 3.8  # m ahead of the rear axle
    width: float = 1.8  # m
    full_throttle: float = 4.0  # m/s² with the accelerator at 1
    full_brake: float = 9.0  # m/s² with the brake pedal at 1
    odometry_noise: float = 1.0  # times the reference sensor's
    unsigned_speed: bool = False  # wheel speed that reads rolling back as forward
    compensates_slope: bool = False  # closes its own acceleration loop


class Vehicle:
    """Its rear axle keeps to the middle of the lane; only its speed is controlled."""

    def __init__(
        self, model: VehicleModel, road: Road, period: float, *, speed: float, position: float = 0.0
    ) -> None:
        """It starts in balance: rolling steadily, or held by its brakes."""
        self.model = model
        self.road = road
        self.position = position  # m, of the front bumper along the road
        self.speed = speed
        self.acceleration = 0.0
        self._period = period
        self._blend = -math.expm1(-period / model.lag) if model.lag else 1.0
        self._effort = self.steady_demand()  # m/s² being supplied: drive if positive, else brakes
        self._underway = deque([self._effort] * round(model.dead_time / period))

    @property
    def rear_axle(self) -> float:
        """Metres along the road."""
        return self.position - self.model.front_bumper

    @property
    def yaw_rate(self) -> float:
        """Rad/s, positive to the left."""
        return self.speed * self.road.curvature(self.rear_axle)

    @property
    def grade(self) -> float:
        """Rise over run under the vehicle."""
        return self.road.grade(self.rear_axle)

    @property
    def braking(self) -> float:
        """The m/s² that the brakes supply."""
        return max(-self._effort, 0.0)

    def steady_demand(self) -> float:
        """What keeps the present speed, or keeps the vehicle still."""
        return self._slope() if self.speed else -abs(self._slope())

    def demand(self, command: float | None, accelerator: float = 0.0, brake: float = 0.0) -> float:
        """Drive and brakes each obey the greater of LSF's command and the driver's pedal."""
        automatic = command or 0.0
        if command is not None and self.model.compensates_slope and (self.speed or command > 0):
            automatic += self._slope()
        drive = max(automatic, accelerator * self.model.full_throttle)
        return drive - max(-automatic, brake * self.model.full_brake)

    def step(self, demand: float) -> None:
        """Move on by one period, given the m/s² asked of drive and brakes."""
        self._underway.append(demand)
        self._effort += (self._underway.popleft() - self._effort) * self._blend
        free = self.speed + (max(self._effort, 0.0) - self._slope()) * self._period
        friction = max(-self._effort, 0.0) * self._period
        speed = math.copysign(abs(free) - friction, free) if abs(free) > friction else 0.0
        self.acceleration = (speed - self.speed) / self._period
        self.position += (speed + self.speed) / 2 * self._period
        self.speed = speed

    def odometry(self, noise: random.Random) -> tuple[float, float, float]:
        """Speed, yaw rate and grade, as measured."""
        scale = self.model.odometry_noise
        speed = noise.gauss(self.speed, SPEED_NOISE * scale)
        yaw_rate = noise.gauss(self.yaw_rate, YAW_RATE_NOISE * scale)
        return abs(speed) if self.model.unsigned_speed else speed, yaw_rate, self.grade

    def _slope(self) -> float:
        grade = self.grade
        return GRAVITY * grade / math.hypot(1.0, grade)
