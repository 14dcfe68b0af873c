"""Our vehicle, with its vices."""

from __future__ import annotations

import math
from collections import deque

from proving_ground.stress.following.scene import PERIOD, WARM_UP, Scene, Setup

GRAVITY = 9.81  # m/s²
_CREEP_SPEED = 2.0  # m/s, at which idle drive has faded out
_STARTING = 0.1  # m/s
_DEAD_SHARE = 0.25  # of the actuator's delay; the rest is a first-order lag
_GRADE_RUN = 100.0  # m over which the grade changes


class Vehicle:
    """Brakes and drag act as friction, and gravity acts. The rear axle keeps to our line."""

    def __init__(self, scene: Scene, setup: Setup) -> None:
        """It starts in balance, at the beginning of the warm-up."""
        self._scene, self._vices = scene, scene.vehicle
        self.position = -WARM_UP * scene.speed  # m, of the front bumper
        self.speed = scene.speed
        self.grade = scene.grade
        self.slope = GRAVITY * math.sin(math.atan(self.grade))  # m/s² that gravity takes
        delay = setup.actuator_delay * scene.vehicle.delay_factor
        self._blend = -math.expm1(-PERIOD / ((1 - _DEAD_SHARE) * delay)) if delay else 1.0
        self._effort = self.slope if scene.speed else -abs(self.slope) - 2.0
        self._spins_until: float | None = None
        self._underway = deque([self._effort] * round(_DEAD_SHARE * delay / PERIOD))

    def step(self, demand: float | None) -> None:
        """One cycle with this many m/s² asked of drive and brakes. None keeps the speed."""
        speed, vices = self.speed, self._vices
        if demand is not None:
            self._underway.append(demand)
            effort = self._effort = (
                self._effort + (self._underway.popleft() - self._effort) * self._blend
            )
            push, friction = -self.slope, vices.drag
            if effort > 0:
                push += effort
            elif -effort > vices.dead_band:
                friction += (-effort - vices.dead_band) * vices.brake_gain
            if speed < _CREEP_SPEED:
                push += vices.creep * (1 - speed / _CREEP_SPEED)
            free, lost = speed + push * PERIOD, friction * PERIOD
            self.speed = free - lost if free > lost else free + lost if free < -lost else 0.0
        self.position += (speed + self.speed) / 2 * PERIOD
        if self._scene.grade_change and 0 < self.position < _GRADE_RUN:
            self.grade = self._scene.grade + self._scene.grade_change * self.position / _GRADE_RUN
            self.slope = GRAVITY * math.sin(math.atan(self.grade))

    def slips(self, time: float) -> bool:
        """Traction control acts. Ask at least every few cycles."""
        vices = self._vices
        if self._spins_until is None and self._effort > 0 and self.speed < _STARTING:
            self._spins_until = time + vices.wheel_spin
        spinning = self._spins_until is not None and time < self._spins_until
        return spinning or bool(vices.traction_control and vices.traction_control.covers(time))

    def wheel_speed(self, time: float, noise: float) -> float:
        """The speed as the odometry reports it."""
        vices = self._vices
        dropout = vices.speed_dropout
        if abs(self.speed) < vices.speed_floor or (dropout and dropout.covers(time)):
            return 0.0
        speed = self.speed * vices.speed_scale + vices.speed_offset + noise
        return abs(speed) if vices.unsigned_speed else speed
