"""The planned stop: one application of the brake, which tapers off toward the end."""

from __future__ import annotations

from lsf_control.control.tuning import Tuning
from lsf_control.numeric import ramp
from lsf_control.safety.guard import required_deceleration
from lsf_control.scene.view import Obstacle
from lsf_control.sensing.standstill import LOW_SPEED

LAST_DECELERATION = 0.3  # m/s² as the wheels stop
EASING = 0.3  # share of the rest that is added now, so that the braking tapers off to that
MAX_EASING = 0.28  # m/s²
AIM_SHORT = (0.17, 0.23)  # s at our speed, and m at the most, that are saved for the taper
GIVE = (0.07, 0.13)  # m, and s at our speed, by which we overshoot sooner than grab the brake
OVERSHOOT_GAIN = 8.0  # 1/s², once we are half of ARRIVED past the aim
STILL_LEADER = 0.25  # m/s
ARRIVED = 0.5  # m short of the standstill clearance, from which we do not move off
LAST_SECONDS = 1.0  # at our speed short of that, from which the stop is never given up
EXPECTING = (0.87, 0.43)  # shares of `walking`, between which the expected braking sets in
CRAWL = (0.4, 0.75)  # m/s, over which a tail behind a moving leader turns to coasting
SURE_SECONDS = 0.3  # for which the leader must drive on; its filter overshoots for less
PATIENCE = 7.0  # s of a tail without firm braking, after which it is a crawl
RESUMING_JERK = 0.055  # m/s³ with which drive then returns


def planned_deceleration(ahead: Obstacle, speed: float, standstill: float) -> float:
    """The braking that ends `standstill` behind the obstacle, if that brakes on as it does now."""
    aim = standstill + min(AIM_SHORT[0] * speed, AIM_SHORT[1])
    keep = min(aim, ahead.clearance - GIVE[0] - GIVE[1] * speed)
    steady = required_deceleration(ahead, speed, keep)
    return steady + min(EASING * max(steady - LAST_DECELERATION, 0.0), MAX_EASING)


def is_arriving(ahead: Obstacle, speed: float, standstill: float, in_tail: bool) -> bool:
    """In the last metres behind one that stands, or too slow for the wheels to show."""
    rolling = min(LAST_SECONDS * speed, speed * speed / (2 * LAST_DECELERATION))
    return ahead.clearance - standstill < ARRIVED / 2 + rolling or (in_tail and speed < LOW_SPEED)


def least_deceleration(ahead: Obstacle, standstill: float) -> float:
    """The braking that makes an arrival a stop."""
    overshoot = standstill - ARRIVED / 2 - ahead.clearance
    return LAST_DECELERATION + OVERSHOOT_GAIN * max(overshoot, 0.0)


class StopTail:
    """A leader often rolls on before it stops, and to let go meanwhile means braking twice.

    So once we brake for one that is slowing to a walk, we plan as if it were about to stop.
    """

    def __init__(self, standstill: float, tuning: Tuning) -> None:
        self.active = False
        self._standstill = standstill
        self._tuning = tuning
        self._braked_at = self._doubted_at = 0.0

    def update(
        self, now: float, ahead: Obstacle, speed: float, last: float, desired: float
    ) -> bool:
        """Whether we are in a tail. It ends when the leader clearly drives on."""
        tuning, braking = self._tuning, last < -LAST_DECELERATION
        if braking:
            self._braked_at = now
        if desired + tuning.driving_on_lead * ahead.acceleration < tuning.driving_on:
            self._doubted_at = now
        if not self.active:
            slowing = ahead.acceleration < -LAST_DECELERATION or ahead.speed < STILL_LEADER
            self.active = braking and slowing and ahead.speed < min(speed, tuning.walking)
        elif (
            now - self._doubted_at > SURE_SECONDS
            or ahead.speed > tuning.walking + STILL_LEADER
            or last > LAST_DECELERATION
        ):
            self.active = False
        return self.active

    def limit(
        self, now: float, ahead: Obstacle, stands: bool, speed: float, desired: float
    ) -> float:
        """What takes the place of the linear law's `desired` acceleration."""
        tuning = self._tuning
        braking = tuning.expected_braking * ramp(ahead.speed / tuning.walking, *EXPECTING)
        stopping = ahead._replace(acceleration=min(ahead.acceleration, -braking))
        planned = planned_deceleration(stopping, speed, self._standstill)
        planned *= 1.0 if stands else ramp(speed, *CRAWL)
        overdue = now - self._braked_at - PATIENCE
        return min(desired, RESUMING_JERK * overdue - planned) if overdue > 0.0 else -planned
