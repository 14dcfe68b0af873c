"""Whether we stand, from a wheel speed that cannot be trusted near zero.

At rest it may read an offset or noise, under a floor it may read zero while we roll, and it may
have no sign. So under `LOW_SPEED` the speed is dead-reckoned from the command.
"""

from __future__ import annotations

import math
from enum import Enum, auto

from lsf_control.inputs import Ego
from lsf_control.numeric import clamp

LOW_SPEED = 0.3  # m/s; more than any offset that is tolerated
MOVING_SPEED = 0.35  # m/s
ROLL_BACK_SPEED = 0.7  # m/s; more than any slip at a start
ROLL_BACK_SECONDS = 2.0
STILL_ROLLING = 0.12  # m/s from which a stop can be given up without a go
REGAINING_SECONDS = 1.4  # that the wheels then have to show it
READING_TOLERANCE = 0.04  # m/s by which we may be faster than a reading that is not zero
LEAST_DECELERATION = 0.3  # m/s² that are assumed under LOW_SPEED, so that a crawl ends in a stop
SETTLING_SECONDS = 0.35  # under LOW_SPEED, at the least; a hard stop may end in a slip
GO_SECONDS = 2.5  # for which a go waits for room to move off
LAUNCH_SECONDS = 4.0  # after which a vehicle that has not answered is held again

HIGHEST_FLOOR = 1.2  # m/s under which wheel speed may drop to zero
HARDEST_BRAKING = 12.0  # m/s²


class Phase(Enum):
    """Only the driver leads out of STOPPED."""

    MOVING = auto()
    STOPPING = auto()  # under LOW_SPEED
    STOPPED = auto()
    WAITING = auto()  # the driver has said go, and the brake is still on
    LAUNCHING = auto()  # drive is commanded, and the wheels do not show it yet


AT_REST = (Phase.STOPPED, Phase.WAITING)


class SpeedCheck:
    """Refuses a speed that has dropped faster than a vehicle can brake."""

    def __init__(self) -> None:
        self.enforced = False
        self._stamp = -math.inf
        self._speed = 0.0

    def __call__(self, stamp: float, ego: Ego) -> str:
        """Name the flaw of this sample; empty if it has none."""
        change = HARDEST_BRAKING * abs(stamp - self._stamp)
        self._stamp = stamp
        if not self.enforced:
            self._speed = ego.speed
        elif ego.speed < self._speed - change - HIGHEST_FLOOR:
            return f"speed fell from {self._speed:.1f} to {ego.speed:.1f} m/s at once"
        # So a false peak does not make the true speed a drop, nor can a drop come in parts.
        self._speed = clamp(ego.speed, self._speed - change, self._speed + change)
        return ""


class Standstill:
    """The state machine of `Phase`."""

    def __init__(self) -> None:
        self.phase = Phase.STOPPING
        self._speed = 0.0  # m/s, dead-reckoned
        self._seconds = 0.0  # in this phase

    def checked(self, reading: float) -> float:
        """Our speed: no offset at rest, and more than zero while we roll on under a floor."""
        if self.phase is Phase.STOPPING:
            return max(reading, self._speed)
        if self._may_roll_back(reading):
            return min(reading, self._speed)
        return 0.0 if self.phase in AT_REST and abs(reading) < MOVING_SPEED else reading

    def go(self) -> None:
        """The driver asks to move off."""
        if self.phase in AT_REST:
            self._enter(Phase.WAITING)

    def update(
        self,
        interval: float,
        reading: float,
        steady_reading: float,
        *,
        acceleration: float,
        driving: bool,
        held: bool,
    ) -> None:
        """Make one transition.

        `acceleration` is what the command should have brought about by now, `driving` tells that
        it asks for drive, and `held` that LSF has the brake and the driver leaves it so.
        """
        self._seconds += interval
        moving = min(reading, steady_reading) > MOVING_SPEED
        if self.phase is Phase.MOVING:
            if reading < LOW_SPEED:
                self._enter(Phase.STOPPING)
                self._speed = clamp(self._speed, 0.0, HIGHEST_FLOOR)
            else:
                self._speed = steady_reading
        elif self.phase in AT_REST:
            self._at_rest(moving and not held, driving)
        elif moving and not (held and self._may_roll_back(steady_reading)):
            self._enter(Phase.MOVING)
            self._speed = steady_reading
        else:
            self._dead_reckon(interval, steady_reading if reading else math.inf, acceleration)
            self._under_low_speed(driving)

    def _may_roll_back(self, reading: float) -> bool:
        """Early in a launch, a reading without a sign may be a slip down the hill."""
        early = self.phase is Phase.LAUNCHING and self._seconds < ROLL_BACK_SECONDS
        return early and max(self._speed, reading) < ROLL_BACK_SPEED

    def _at_rest(self, driven_off: bool, driving: bool) -> None:
        self._speed = 0.0
        if driven_off:
            self._enter(Phase.MOVING)
        elif self.phase is Phase.WAITING and driving:
            self._enter(Phase.LAUNCHING)
        elif self.phase is Phase.WAITING and self._seconds > GO_SECONDS:
            self._enter(Phase.STOPPED)

    def _under_low_speed(self, driving: bool) -> None:
        if self.phase is Phase.STOPPING:
            if self._speed == 0.0 and self._seconds > SETTLING_SECONDS:
                self._enter(Phase.STOPPED)
            elif driving and self._speed > STILL_ROLLING:
                self.phase, self._seconds = Phase.LAUNCHING, LAUNCH_SECONDS - REGAINING_SECONDS
        elif self._seconds > LAUNCH_SECONDS:
            self._enter(Phase.STOPPED)
        elif not driving:
            self._enter(Phase.STOPPING)

    def _dead_reckon(self, interval: float, reading: float, acceleration: float) -> None:
        most = HIGHEST_FLOOR
        if self.phase is Phase.STOPPING:
            acceleration = min(acceleration, -LEAST_DECELERATION)
            most = clamp(reading + READING_TOLERANCE, 0.0, most)
        self._speed = clamp(self._speed + acceleration * interval, 0.0, most)

    def _enter(self, phase: Phase) -> None:
        self.phase, self._seconds = phase, 0.0
