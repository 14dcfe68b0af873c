"""Holding the vehicle still, and moving off."""

from __future__ import annotations

import math

from lsf_control.control.stopping import ARRIVED, STILL_LEADER
from lsf_control.numeric import ramp
from lsf_control.safety.pedals import faded
from lsf_control.scene.view import View
from lsf_control.sensing.ego import Motion
from lsf_control.sensing.standstill import LOW_SPEED, Phase

HOLD_RESERVE = 1.5  # m/s² for idle creep and the brake's dead band
SLOPE_FACTOR = 1.4  # for brakes that are a quarter weaker than their map
CREEP_SPEED = 0.1  # m/s over the reading at rest
CREEP_RESPONSE = 4.0  # m/s³ by which the brake firms up while a held vehicle moves
FIRMING_JERK = 2.5  # m/s³, from the eased brake to the hold
FIRMING_PER_SLOPE = 15.0  # 1/s; on a slope there is no time to be gentle

LAUNCH_ACCELERATION = 0.95  # m/s², to get quickly from the brake to the drive
STEEP = (0.5, 1.5)  # m/s² of slope, over which the push lasts longer, to undo a roll-back
PUSH_SHARE = 0.7  # of `max_acceleration`, at the most
ROLLING_ACCELERATION = 0.55  # m/s² at which the law takes over
LEAD_PER_SLOPE = 2.1  # the push over the slope term that crosses from braking to driving in time
SLIPPING_SPEED = 0.22  # m/s backward, for as long as which the push goes on
LATE_SLIP = 0.15  # m/s backward, which an actuator that is quicker than stated does not reach
SLIP_SECONDS = 0.2
STALLING_SPEED = 0.35  # m/s
ROLL_BACK_SLOPE = 0.2  # m/s²; on a steeper hill the brake must be on before the wheels stop


class HoldBrake:
    """The brake demand at a standstill, firmer if the vehicle moves all the same."""

    def __init__(self, least: float) -> None:
        self._least = least
        self.reset()

    def reset(self) -> None:
        """The vehicle is under way again."""
        self._extra = 0.0
        self._rest = math.inf

    def demand(self, interval: float, motion: Motion, last: float | None) -> float:
        """What the brakes must supply. Without a `last` demand, it takes over from the driver."""
        speed, slope = abs(motion.steady_speed), abs(motion.slope)
        self._rest = min(self._rest, speed)
        if speed > self._rest + CREEP_SPEED:
            self._extra += CREEP_RESPONSE * interval
        wanted = -max(self._least, SLOPE_FACTOR * slope + HOLD_RESERVE) - self._extra
        if last is None:
            return wanted
        if motion.phase is not Phase.MOVING and motion.slope > 0.0 and last > -slope:
            last = -(SLOPE_FACTOR + LEAD_PER_SLOPE) * slope  # the launch's lead, the other way
        wanted = min(wanted, faded(last, interval))
        return max(wanted, min(last, 0.0) - (FIRMING_JERK + FIRMING_PER_SLOPE * slope) * interval)


def has_room_to_go(view: View, speed: float, standstill: float) -> bool:
    """The leader is moving off, or has left a gap worth closing."""
    if view.target is None or not view.clear:
        return False
    spare = view.target.clearance - standstill
    return spare > ARRIVED or (view.target.speed - speed > STILL_LEADER and spare > -ARRIVED)


def must_stop(view: View, seconds: float) -> bool:
    """Something in our way will be standing by then."""
    return any(ahead.after(seconds, 0.0).speed < STILL_LEADER for ahead in view.obstacles)


def is_stalling(motion: Motion, acceleration: float, delay: float) -> bool:
    """Uphill, the wheels will have stopped before a brake that is asked for now can hold."""
    if motion.slope < ROLL_BACK_SLOPE or acceleration > 0.0:
        return False
    slowing = min(-acceleration, motion.slope) * min(motion.slope, 1.0)
    return motion.speed < STALLING_SPEED + slowing * delay


def is_slipping(motion: Motion) -> bool:
    """The wheels show that we go backward down a hill."""
    return motion.slope > 0.0 and motion.steady_speed < -SLIPPING_SPEED


def is_rolling_back(motion: Motion) -> bool:
    """Faster than the slip of a start on the slope that we know of."""
    return motion.steady_speed < -LOW_SPEED - SLIP_SECONDS * max(motion.slope, 0.0)


def push_ends_at(slope: float, most: float) -> float:
    """The modelled acceleration at which a launch's push ends."""
    return min(ROLLING_ACCELERATION + ramp(slope, *STEEP), PUSH_SHARE * most)


def uphill_lead(slope: float, acceleration: float) -> float:
    """More drive while the actuator crosses from braking to driving, in which we would roll back.

    It ends before the vehicle accelerates by that much, even one that is quicker than stated.
    """
    return max(0.0, LEAD_PER_SLOPE * slope - acceleration)
