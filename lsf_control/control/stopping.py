"""The planned stop: one application of the brake, which tapers off toward the end."""

from __future__ import annotations

import math

from lsf_control.numeric import ramp
from lsf_control.safety.guard import required_deceleration
from lsf_control.scene.view import Obstacle

LAST_DECELERATION = 0.3  # m/s² as the wheels stop
EASING = 0.4  # share of the rest that is added now, so that the braking tapers off to that
MAX_EASING = 0.28  # m/s²
AIM_SHORT = (0.2, 0.27)  # s at our speed, and m at the most, that are saved for the taper
GIVE = (0.07, 0.13)  # m, and s at our speed, by which we overshoot sooner than grab the brake
OVERSHOOT_GAIN = 8.0  # 1/s², once we are half of ARRIVED past the aim
MATCHING_GAP = 0.8  # s
STILL_LEADER = 0.25  # m/s
EXPECTED_BRAKING = 0.65  # m/s² of a leader that has all but stopped; none from TAIL_SPEED up
ARRIVED = 0.5  # m short of the standstill clearance, from which we do not move off
TAIL_SPEED = 2.0  # m/s of the leader, under which braking is taken for the end of a stop
TAIL_SECONDS = 6.0  # without braking, after which it is a crawl
SLOWEST_CRAWL = 0.4  # m/s
DRIVING_ON = (0.35, 1.2)  # m/s that the leader has gained, or m that the gap has, to end that
LAST_SECONDS = 1.0  # at our speed short of that, from which the stop is never given up


def planned_deceleration(ahead: Obstacle, speed: float, standstill: float) -> float:
    """The braking that ends `standstill` behind the obstacle, if that brakes on as it does now."""
    aim = standstill + min(AIM_SHORT[0] * speed, AIM_SHORT[1])
    keep = min(aim, ahead.clearance - GIVE[0] - GIVE[1] * speed)
    steady = required_deceleration(ahead, speed, keep)
    if 0.0 < ahead.speed < speed:  # should it drive on, we want to match its speed further back
        keep = min(keep + MATCHING_GAP * ahead.speed, (keep + ahead.clearance) / 2)
        steady = max(steady, (speed - ahead.speed) ** 2 / (2 * (ahead.clearance - keep)))
    return steady + min(EASING * max(steady - LAST_DECELERATION, 0.0), MAX_EASING)


def committed_deceleration(
    ahead: Obstacle, stands: bool, speed: float, standstill: float, last: float
) -> float:
    """The braking of a stop that is no longer given up; 0 if there is none.

    That is so in the last metres behind one that `stands`. It is also so while we brake toward one
    that has slowed to a walk: to let go whenever it eases off would take a second application.
    """
    room, rolling = ahead.clearance - standstill, speed * speed / (2 * LAST_DECELERATION)
    if stands and room < ARRIVED / 2 + min(LAST_SECONDS * speed, rolling):
        least = LAST_DECELERATION + OVERSHOOT_GAIN * max(-room - ARRIVED / 2, 0.0)
        return max(planned_deceleration(ahead, speed, standstill), least)
    if last < -LAST_DECELERATION / 3 and ahead.speed < min(speed - STILL_LEADER, TAIL_SPEED):
        share = ramp(ahead.speed, TAIL_SPEED, TAIL_SPEED / 4)
        stopping = ahead._replace(acceleration=min(ahead.acceleration, -EXPECTED_BRAKING * share))
        planned = planned_deceleration(stopping, speed, standstill)
        return share * planned if planned > 2 * LAST_DECELERATION / 3 else 0.0
    return 0.0


class StopTail:
    """A leader often rolls for a moment before it stops. We stay off the drive meanwhile."""

    def __init__(self) -> None:
        self._slowest = math.inf  # the leader's speed since we braked; infinite outside a tail
        self._seconds = 0.0

    def ceiling(
        self, interval: float, ahead: Obstacle | None, speed: float, wanted: float, last: float
    ) -> float:
        """The most acceleration. `wanted` is the set clearance."""
        self._seconds = 0.0 if last < -LAST_DECELERATION else self._seconds + interval
        over = last > LAST_DECELERATION or self._seconds > TAIL_SECONDS
        if ahead is None or ahead.speed > TAIL_SPEED or over:
            self._slowest = math.inf
        elif last < -LAST_DECELERATION or self._slowest < math.inf:
            self._slowest = min(self._slowest, max(ahead.speed, 0.0))
            gained, spare = ahead.speed - self._slowest, ahead.clearance - wanted
            if gained < DRIVING_ON[0] and spare < DRIVING_ON[1]:
                return 0.0 if speed > SLOWEST_CRAWL or ahead.speed < STILL_LEADER else math.inf
            self._slowest = math.inf
        return math.inf
