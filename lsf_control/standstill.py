"""Holding the vehicle still, and moving off without rolling back."""

from __future__ import annotations

from lsf_control.config import LsfConfig
from lsf_control.motion import EgoMotion

SLOPE_RESERVE = 1.2  # m/s² of brake beyond what the slope needs
POISED_RESERVE = 0.6  # m/s², the same while a go waits for the leader to be seen moving
CREEP_SPEED = 0.1  # m/s
CREEP_RESPONSE = 4.0  # m/s³ by which the brake firms up while a held vehicle moves
MAX_HOLD = 4.8  # m/s²

LAUNCH_ACCELERATION = 0.9  # m/s², until the wheels turn
UPHILL_BOOST = 2.1  # times the slope, to cross quickly from braking to driving
MAX_BOOST = 4.0  # m/s²
MOVING_SPEED = 0.07  # m/s
ROLL_BACK_SECONDS = 0.3  # the slope times this is more than any roll-back's speed
ROLL_BACK_ENDING = 0.7  # share of its peak speed
LAUNCH_SECONDS = 1.5


class HoldBrake:
    """The brake demand at a standstill, firmer if the vehicle moves all the same."""

    def __init__(self, config: LsfConfig) -> None:
        self._least = config.hold_deceleration
        self._extra = 0.0

    def reset(self) -> None:
        """The vehicle is under way again."""
        self._extra = 0.0

    def demand(self, interval: float, motion: EgoMotion, poised: bool) -> float:
        """What drive and brakes must supply, slope included. `poised` is after a go."""
        usual = max(self._least, abs(motion.slope) + SLOPE_RESERVE)
        if poised:
            usual = abs(motion.slope) + POISED_RESERVE
        if abs(motion.steady_speed) > CREEP_SPEED:
            self._extra += CREEP_RESPONSE * interval
        return -min(usual + self._extra, max(MAX_HOLD, usual))


class Launch:
    """A push that overcomes the actuator's lag, from go until the vehicle moves forward."""

    def __init__(self, now: float, slope: float) -> None:
        self._until = now + LAUNCH_SECONDS
        self._uphill = max(0.0, slope)
        self._peak_speed = 0.0

    @property
    def acceleration(self) -> float:
        """The demand, without the slope term."""
        return max(LAUNCH_ACCELERATION, min(UPHILL_BOOST * self._uphill, MAX_BOOST))

    def is_over(self, now: float, speed: float) -> bool:
        """Wheel speed may have no sign, so a roll-back is known by rising and falling again."""
        speed = abs(speed)
        self._peak_speed = max(self._peak_speed, speed)
        caught = self._peak_speed > MOVING_SPEED and speed < ROLL_BACK_ENDING * self._peak_speed
        moving = speed > MOVING_SPEED + ROLL_BACK_SECONDS * self._uphill
        return caught or moving or now > self._until
