"""The following law: linear in gap and relative speed, under the ceiling of a planned stop.

It works on the state at the end of the actuator's delay, which takes that delay out of the loop.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_control.control.stopping import (
    LAST_DECELERATION,
    STILL_LEADER,
    StopTail,
    committed_deceleration,
    planned_deceleration,
)
from lsf_control.numeric import blend, ramp
from lsf_control.safety.guard import Prediction
from lsf_control.scene.view import Obstacle

GAP_RESERVE = (0.13, 0.06)  # share of the time gap that is added to it, slow and fast
RESERVE_SPEEDS = (9.0, 12.0)  # m/s
STANDSTILL_FADE = 2.8  # the standstill clearance has faded out once the time gap is this many
LEAST_DELAYS = (1.0, 1.5)  # each time constant, in actuator delays, so that twice that is stable
COMFORTABLE_DECELERATION = 2.5  # m/s², the most that the linear law asks for
HEADWAYS = (0.3, 1.5)  # s, over which the gap turns from no buffer into a full one
LINEAR_FILTER, STOP_FILTER = 0.16, 0.22  # s; they keep the sensors' noise from the actuators


@dataclass(frozen=True)
class Tuning:
    """The values that are fitted, not derived. `python -m benchmarks.fit_following` refits them."""

    gap_share: float = 0.09  # the gain on the gap, times its time constant squared
    speed_share: float = 0.36  # the gain on the relative speed, times its time constant
    cruising: float = 8.6  # m/s from which both time constants are the time gap
    gap_quickening: float = 3.15  # share by which each is shorter at rest
    speed_quickening: float = 1.0
    short_share: float = 0.22  # of the gap gain, while the gap is only a little short
    opening_share: float = 0.72  # of the speed gain, while the leader pulls away
    catch_up: float = 14.0  # m; a longer gap is closed no faster than this one
    anticipation: float = 0.39  # share of the planned braking that the linear law adds
    gentle: float = 0.85  # m/s², the most acceleration while we keep up
    left_behind: float = 7.8  # m of excess gap, from which that rises
    left_behind_preview: float = 4.5  # s
    left_behind_scale: float = 3.9  # m for each m/s² of that rise
    commitment: float = 3.1  # m/s² of planned braking from which the stop rules alone
    commitment_rate: float = 1.05  # 1/s: at low speed, that is this much for each m/s
    slack: float = 6.9  # m/s² that the stop allows when no braking is planned


TUNING = Tuning()


def set_clearance(standstill: float, time_gap: float, speed: float) -> float:
    """The clearance to keep: `standstill` at rest, and never under the time gap (6.3.2.1)."""
    distance = time_gap * speed
    slow, fast = GAP_RESERVE
    reserve = slow + (fast - slow) * ramp(speed, *RESERVE_SPEEDS)
    fading = standstill * (1.0 - ramp(distance, 0.0, STANDSTILL_FADE * standstill)) ** 2
    return distance * (1.0 + reserve) + fading


def gains(time_gap: float, speed: float, delay: float, tuning: Tuning) -> tuple[float, float]:
    """On the gap's error, in 1/s², and on the relative speed, in 1/s."""
    slowness = 1.0 - ramp(speed, 0.0, tuning.cruising)
    on_gap = max(time_gap / (1.0 + tuning.gap_quickening * slowness), LEAST_DELAYS[0] * delay)
    on_speed = max(time_gap / (1.0 + tuning.speed_quickening * slowness), LEAST_DELAYS[1] * delay)
    return tuning.gap_share / on_gap**2, tuning.speed_share / on_speed


class FollowingLaw:
    """Gives the desired acceleration over ground."""

    def __init__(self, standstill: float, most: float, tuning: Tuning = TUNING) -> None:
        self._standstill = standstill
        self._most = most
        self._tuning = tuning
        self._tail = StopTail()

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
        linear, stop = cap if leaders else min(cap, 0.0), self._tuning.slack
        predicted = [leader.after(ego.delay, ego.driven) for leader in leaders]
        nearest = min(predicted, default=None)
        wanted = set_clearance(self._standstill, time_gap, ego.speed)
        linear = min(linear, self._tail.ceiling(interval, nearest, ego.speed, wanted, last))
        for leader, ahead in zip(leaders, predicted, strict=True):
            planned = planned_deceleration(ahead, ego.speed, self._standstill)
            linear = min(linear, self._linear(ahead, ego, time_gap, planned))
            stands = leader.speed < STILL_LEADER
            committed = committed_deceleration(ahead, stands, ego.speed, self._standstill, last)
            stop = min(stop, -committed or self._stop_ceiling(ahead, ego.speed, planned))
        linear_step = (linear - last) * blend(interval, LINEAR_FILTER)
        return last + min(linear_step, (stop - last) * blend(interval, STOP_FILTER))

    def _linear(self, ahead: Obstacle, ego: Prediction, time_gap: float, planned: float) -> float:
        """The gap is a buffer: it stretches as the leader pulls away, so we need brake less."""
        tuning = self._tuning
        gap_gain, speed_gain = gains(time_gap, ego.speed, ego.delay, tuning)
        wanted = set_clearance(self._standstill, time_gap, ego.speed)
        error, opening = ahead.clearance - wanted, ahead.speed - ego.speed
        crowding = wanted / max(ahead.clearance, 1.0)  # errors weigh more, the shorter the gap is
        error_term = error * tuning.short_share * crowding**2
        if error > 0.0:
            error_term = _saturated(error, tuning.catch_up)
        speed_term = opening * math.sqrt(crowding)
        if opening > 0.0:
            speed_term = opening * tuning.opening_share * math.sqrt(min(crowding, 1.0))
        desired = gap_gain * error_term + speed_gain * speed_term
        desired -= tuning.anticipation * planned
        if desired < 0.0:
            return max(desired, -COMFORTABLE_DECELERATION)
        behind = max(error + opening * tuning.left_behind_preview - tuning.left_behind, 0.0)
        most = min(tuning.gentle + behind / tuning.left_behind_scale, self._most)
        return _saturated(desired, most)

    def _stop_ceiling(self, ahead: Obstacle, speed: float, planned: float) -> float:
        """It comes down gradually, from the slack to the planned braking itself."""
        tuning = self._tuning
        commitment = min(tuning.commitment, LAST_DECELERATION + tuning.commitment_rate * speed)
        headway = ahead.clearance / max(speed, 1.0)  # the less buffer, the sooner
        urgency = min(planned / (commitment * max(ramp(headway, *HEADWAYS), 0.1)), 1.0)
        return tuning.slack * (1.0 - urgency) ** 2 - planned * urgency


def _saturated(value: float, limit: float) -> float:
    return limit * math.tanh(value / limit)
