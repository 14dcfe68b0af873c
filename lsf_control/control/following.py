"""The following law: linear in gap and relative speed, under the ceiling of a planned stop.

It works on the state at the end of the actuator's delay, which takes that delay out of the loop.
"""

from __future__ import annotations

import math

from lsf_control.control.stopping import (
    LAST_DECELERATION,
    STILL_LEADER,
    StopTail,
    is_arriving,
    least_deceleration,
    planned_deceleration,
)
from lsf_control.control.tuning import TUNING, Tuning
from lsf_control.numeric import blend, clamp, ramp
from lsf_control.safety.guard import Prediction
from lsf_control.scene.view import Obstacle

GAP_RESERVE = (0.1, 0.045)  # share of the time gap that is added to it, slow and fast
RESERVE_SPEEDS = (9.0, 12.0)  # m/s
STANDSTILL_FADE = 3.3  # the standstill clearance has faded out once the time gap is this many
DELAY_SHARES = (0.36, 0.45)  # rad of lag that the delay may add at each gain's own frequency
LEAST_DELAY = 0.1  # s; the sensors and the filters have that much
COMFORTABLE_DECELERATION = 3.0  # m/s², which the linear law never reaches
LINEAR_FILTER, STOP_FILTER = 0.14, 0.24  # s; they keep the sensors' noise from the actuators
RELEASE_JERK = 5.0  # m/s³, the fastest that the desired acceleration rises


def set_clearance(standstill: float, time_gap: float, speed: float) -> float:
    """The clearance to keep: `standstill` at rest, and never under the time gap (6.3.2.1)."""
    distance = time_gap * speed
    slow, fast = GAP_RESERVE
    reserve = slow + (fast - slow) * ramp(speed, *RESERVE_SPEEDS)
    fading = standstill * (1.0 - ramp(distance, 0.0, STANDSTILL_FADE * standstill)) ** 2
    return distance * (1.0 + reserve) + fading


def gains(time_gap: float, speed: float, delay: float, tuning: Tuning) -> tuple[float, float]:
    """On the gap's error, in 1/s², and on the relative speed, in 1/s."""
    pace = ramp(speed, 0.0, tuning.cruising)
    on_gap = tuning.gap_cruising + tuning.gap_at_rest * (1.0 - pace) ** 2
    on_speed = tuning.speed_at_rest + (tuning.speed_cruising - tuning.speed_at_rest) * pace
    delay = max(delay, LEAST_DELAY)
    most_on_gap, most_on_speed = (DELAY_SHARES[0] / delay) ** 2, DELAY_SHARES[1] / delay
    return min(on_gap / time_gap, most_on_gap), min(on_speed / time_gap, most_on_speed)


def approach(interval: float, last: float, target: float, seconds: float) -> float:
    """The desired acceleration a cycle on, given the law's target and time constant."""
    return last + min((target - last) * blend(interval, seconds), RELEASE_JERK * interval)


class FollowingLaw:
    """Its only memory is whether we are in the tail of a stop."""

    def __init__(self, standstill: float, most: float, tuning: Tuning = TUNING) -> None:
        self._standstill = standstill
        self._most = most
        self._tuning = tuning
        self._tail = StopTail(standstill, tuning)

    def target(
        self,
        now: float,
        last: float,
        leaders: list[Obstacle],
        ego: Prediction,
        time_gap: float,
        cap: float,
    ) -> tuple[float, float]:
        """Where the `last` desired acceleration over ground should go, and the time constant."""
        linear, stop = cap if leaders else min(cap, 0.0), math.inf
        self._tail.active &= bool(leaders)
        for order, leader in enumerate(sorted(leaders)):
            stands = leader.speed < STILL_LEADER
            noise = clamp(leader.speed, -STILL_LEADER, 0.0)  # of one that seems to roll back
            ahead = leader._replace(speed=leader.speed - noise).after(ego.delay, ego.driven)
            planned = planned_deceleration(ahead, ego.speed, self._standstill)
            desired = self._linear(ahead, ego, time_gap, planned)
            if order == 0 and self._tail.update(now, ahead, ego.speed, last, desired):
                desired = self._tail.limit(now, ahead, stands, ego.speed, desired)
            ceiling = self._stop_ceiling(ahead, ego.speed, planned)
            if stands and is_arriving(ahead, ego.speed, self._standstill, self._tail.active):
                least = least_deceleration(ahead, self._standstill)
                desired, ceiling = math.inf, -max(planned, least)
            linear, stop = min(linear, desired), min(stop, ceiling)
        if (stop - last) / STOP_FILTER < (linear - last) / LINEAR_FILTER:
            return stop, STOP_FILTER
        return linear, LINEAR_FILTER

    def _linear(self, ahead: Obstacle, ego: Prediction, time_gap: float, planned: float) -> float:
        """The gap is a buffer: it stretches as the leader pulls away, so we need brake less."""
        tuning, speed = self._tuning, ego.speed
        gap_gain, speed_gain = gains(time_gap, speed, ego.delay, tuning)
        wanted = set_clearance(self._standstill, time_gap, speed)
        error, opening = ahead.clearance - wanted, ahead.speed - speed
        crowding = (wanted / max(ahead.clearance, 1.0)) ** 2  # errors weigh more in a short gap
        error_term = error * tuning.short_share * crowding
        if error > 0.0:
            error_term = _saturated(error, tuning.catch_up)
        calm = (1.0 - tuning.opening_share) * ramp(speed, 0.0, tuning.cruising)
        speed_term = opening * (1.0 - calm if opening > 0.0 else crowding)
        desired = gap_gain * error_term + speed_gain * speed_term - tuning.anticipation * planned
        if desired < 0.0:
            return _saturated(desired, COMFORTABLE_DECELERATION)
        behind = max(error + opening * tuning.left_behind_preview - tuning.left_behind, 0.0)
        most = min(tuning.gentle + behind / tuning.left_behind_scale, self._most)
        return _saturated(desired, most)

    def _stop_ceiling(self, ahead: Obstacle, speed: float, planned: float) -> float:
        """It comes down gradually, from the slack to the planned braking itself."""
        tuning = self._tuning
        commitment = min(tuning.commitment, LAST_DECELERATION + tuning.commitment_rate * speed)
        headway = ahead.clearance / max(speed, 1.0)  # the less buffer, the sooner
        urgency = min(planned / (commitment * max(ramp(headway, 0.0, tuning.buffer), 0.1)), 1.0)
        return tuning.slack * (1.0 - urgency) ** 2 - planned * urgency


def _saturated(value: float, limit: float) -> float:
    return value / math.hypot(1.0, value / limit)
