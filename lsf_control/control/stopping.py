"""The planned stop: one application of the brake, which tapers off toward the end."""

from __future__ import annotations

from lsf_control.safety.guard import required_deceleration
from lsf_control.scene.view import Obstacle

LAST_DECELERATION = 0.3  # m/s² as the wheels stop
EASING = 0.4  # share of the rest that is added now, so that the braking tapers off to that
MAX_EASING = 0.25  # m/s²
GIVE = (0.1, 0.15)  # m, and s at our speed, by which we overshoot sooner than grab the brake
OVERSHOOT_GAIN = 3.0  # 1/s², beyond that
MATCHING_GAP = 0.8  # s
STILL_LEADER = 0.25  # m/s
WALKING = 1.7  # m/s
EXPECTED_BRAKING = 0.35  # m/s² of a leader that slow
ARRIVED = 0.5  # m short of the standstill clearance, from which we do not move off
LAST_SECONDS = 1.0  # at our speed short of that, from which the stop is never given up


def planned_deceleration(ahead: Obstacle, speed: float, standstill: float) -> float:
    """The braking that ends `standstill` behind the obstacle, if that brakes on as it does now."""
    keep = min(standstill, ahead.clearance - GIVE[0] - GIVE[1] * speed)
    steady = required_deceleration(ahead, speed, keep)
    if 0.0 < ahead.speed < speed:  # should it drive on, we want to match its speed further back
        keep = min(keep + MATCHING_GAP * ahead.speed, (keep + ahead.clearance) / 2)
        steady = max(steady, (speed - ahead.speed) ** 2 / (2 * (ahead.clearance - keep)))
    return steady + min(EASING * max(steady - LAST_DECELERATION, 0.0), MAX_EASING)


def committed_deceleration(ahead: Obstacle, speed: float, standstill: float, last: float) -> float:
    """The braking of a stop that is no longer given up; 0 if there is none.

    That is so in the last metres behind a still obstacle. It is also so while we brake toward one
    that has slowed to a walk: to let go whenever it eases off would take a second application.
    """
    room, rolling = ahead.clearance - standstill, speed * speed / (2 * LAST_DECELERATION)
    if ahead.speed < STILL_LEADER and room < ARRIVED / 2 + min(LAST_SECONDS * speed, rolling):
        least = LAST_DECELERATION + OVERSHOOT_GAIN * max(-room - GIVE[0], 0.0)
        return max(planned_deceleration(ahead, speed, standstill), least)
    if last < -LAST_DECELERATION / 2 and ahead.speed < min(speed - STILL_LEADER, WALKING):
        stopping = ahead._replace(acceleration=min(ahead.acceleration, -EXPECTED_BRAKING))
        planned = planned_deceleration(stopping, speed, standstill)
        return planned if planned > LAST_DECELERATION else 0.0
    return 0.0
