"""How the vehicle answers our demand: what is still on its way, and what goes missing."""

from __future__ import annotations

from lsf_control.numeric import blend, clamp

LEARNING_SECONDS = 5.0
MAX_SHORTFALL = 0.8  # m/s²
LEARNING_SPEED = 1.0  # m/s; near a standstill the brakes stop answering in proportion
SPEED_JUMP = 1.0  # m/s in one cycle: a glitch, not the vehicle


class VehicleResponse:
    """A first-order model of the actuator, and a slow estimate of drag and pedal-map error."""

    def __init__(self, delay: float) -> None:
        self.acceleration = 0.0  # what the vehicle should be doing by now
        self.shortfall = 0.0  # m/s² to add to a demand to get it
        self._delay = delay
        self._speed: float | None = None

    def update(self, interval: float, demand: float, speed: float, in_control: bool) -> None:
        """Follow one cycle, in which `demand` (without the shortfall) was in force."""
        self.acceleration += (demand - self.acceleration) * blend(interval, self._delay)
        before, self._speed = self._speed, speed
        if before is None or not in_control or speed < LEARNING_SPEED:
            return
        missing = self.acceleration * interval - (speed - before)
        if abs(missing) < SPEED_JUMP:
            learnt = self.shortfall + missing / LEARNING_SECONDS
            self.shortfall = clamp(learnt, -MAX_SHORTFALL, MAX_SHORTFALL)
