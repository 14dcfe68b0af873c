"""The following law: linear in gap and relative speed, under a planned stop."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_control.numeric import blend, ramp
from lsf_control.safety.guard import Prediction, required_deceleration
from lsf_control.scene.view import Obstacle

GAP_RESERVE = (0.115, 0.06)  # share of the time gap that is added to it, slow and fast
RESERVE_SPEEDS = (9.0, 12.0)  # m/s
STANDSTILL_FADE = 4.15  # the standstill clearance has faded out once the time gap is this many
STRING_MARGIN = 1.1  # of the gap gain over the least that shrinks slow waves
COMFORTABLE_DECELERATION = 2.5  # m/s², the most that the linear law asks for

LAST_DECELERATION = 0.3  # m/s² as the wheels stop
EASING = 0.4  # share of the rest that is added, so that the braking tapers off to that
MAX_EASING = 0.25  # m/s²
LEAST_ROOM = (0.15, 0.25)  # m, and s at our speed: the plan overshoots sooner than grab the brake
STILL_LEADER = 0.25  # m/s
ARRIVED = 0.5  # m short of the standstill clearance, from which we do not move off
STOP_FILTER = 0.2  # s


@dataclass(frozen=True)
class Tuning:
    """The fitted values, from `python -m benchmarks.fit_following`."""

    speed_share: float = 0.7  # the speed gain, times the time gap
    smoothing: float = 0.4  # s, of the linear law
    catch_up: float = 4.0  # m; a longer gap is closed no faster than this one
    commitment: float = 2.0  # m/s² of planned braking from which the stop rules alone
    slack: float = 2.0  # m/s² that the stop allows when no braking is planned


TUNING = Tuning()


def set_clearance(standstill: float, time_gap: float, speed: float) -> float:
    """The clearance to keep: `standstill` at rest, and never under the time gap (6.3.2.1)."""
    distance = time_gap * speed
    slow, fast = GAP_RESERVE
    reserve = slow + (fast - slow) * ramp(speed, *RESERVE_SPEEDS)
    fading = standstill * (1.0 - ramp(distance, 0.0, STANDSTILL_FADE * standstill)) ** 2
    return distance * (1.0 + reserve) + fading


def gains(time_gap: float, tuning: Tuning = TUNING) -> tuple[float, float]:
    """On the gap's error and on the relative speed. Slow waves shrink if k h² + 2 c h ≥ 2."""
    share = tuning.speed_share
    return STRING_MARGIN * 2 * (1.0 - share) / time_gap**2, share / time_gap


def planned_deceleration(ahead: Obstacle, speed: float, standstill: float) -> float:
    """The braking that ends `standstill` behind the obstacle, and tapers off on the way there."""
    keep = min(standstill, ahead.clearance - LEAST_ROOM[0] - LEAST_ROOM[1] * speed)
    steady = required_deceleration(ahead, speed, keep)
    return steady + min(EASING * max(steady - LAST_DECELERATION, 0.0), MAX_EASING)


class FollowingLaw:
    """Gives the desired acceleration over ground."""

    def __init__(self, standstill: float, most: float, tuning: Tuning = TUNING) -> None:
        self._standstill = standstill
        self._most = most
        self._tuning = tuning

    def step(
        self,
        interval: float,
        last: float,
        leaders: list[Obstacle],
        ego: Prediction,
        time_gap: float,
        cap: float,
    ) -> float:
        """Move on from the `last` desired acceleration, to no more than `cap`."""
        linear, stop = cap, math.inf
        for leader in leaders:
            ahead = leader.after(ego.delay, ego.driven)
            linear = min(linear, self._linear(ahead, ego.speed, time_gap))
            stop = min(stop, self._stop(ahead, ego.speed))
        return last + min(
            (linear - last) * blend(interval, self._tuning.smoothing),
            (stop - last) * blend(interval, STOP_FILTER),
        )

    def _linear(self, ahead: Obstacle, speed: float, time_gap: float) -> float:
        gap_gain, speed_gain = gains(time_gap, self._tuning)
        error = ahead.clearance - set_clearance(self._standstill, time_gap, speed)
        if error > 0.0:
            error = _saturated(error, self._tuning.catch_up)
        desired = gap_gain * error + speed_gain * (ahead.speed - speed)
        return _saturated(desired, self._most if desired > 0.0 else COMFORTABLE_DECELERATION)

    def _stop(self, ahead: Obstacle, speed: float) -> float:
        """Its ceiling comes down gradually, from the slack to the planned braking itself."""
        planned = planned_deceleration(ahead, speed, self._standstill)
        room = ahead.clearance - self._standstill
        if ahead.speed < STILL_LEADER and room < ARRIVED + speed:
            return -max(planned, LAST_DECELERATION)
        commitment = min(self._tuning.commitment, LAST_DECELERATION * (1.0 + speed))
        urgency = min(planned / commitment, 1.0)
        return self._tuning.slack * (1.0 - urgency) ** 2 - planned * urgency


def _saturated(value: float, limit: float) -> float:
    return limit * math.tanh(value / limit)
