"""The following law, which is smooth, and the stopping-distance guard, which overrules it."""

from __future__ import annotations

import math

from lsf_control.numeric import ramp
from lsf_control.outputs import Target

GAP_RESERVE = (0.115, 0.06)  # share of the time gap that is added to it, slow and fast
RESERVE_SPEEDS = (9.0, 12.0)  # m/s
STANDSTILL_FADE = 4.15  # the standstill clearance has faded out once the time gap is this many

# A pair holds the value at rest and the value from FULL_SPEED up.
FULL_SPEED = 8.6  # m/s
GAINS_TIME_GAP = 1.5  # s; a longer gap allows lower gains
GAP_GAIN = (1.4, 0.066)  # 1/s²
SPEED_GAIN = (3.0, 0.4)  # 1/s
OPENING_SHARE = 0.65  # of the speed gain, while the leader pulls away
SHORT_SHARE = (1.3, 0.55)  # of the gap gain, while the gap is a little short
LEADER_GAIN = (0.6, 0.02)  # on the leader's acceleration
OWN_GAIN = (3.75, 0.3)  # on ours; this cancels the actuator's lag, which would make us overshoot
ANTICIPATION = 0.47  # of the needed deceleration, so that the guard is seldom reached
CATCH_UP_ERROR = 4.0  # m; a longer gap is closed no faster than this one
GENTLE_ACCELERATION = (0.95, 0.5)  # m/s², while we keep up
FALLING_BEHIND = (10.0, 23.0)  # m over the set clearance, in which that rises to the most allowed
FALLING_PREVIEW = 1.25  # s
COMFORTABLE_DECELERATION = 2.5  # m/s²; only the guard brakes harder
NEAREST = 1.0  # m; urgency grows no further inside it

GUARD_SLACK = 3.2  # m/s² that the guard allows when no braking is needed
GUARD_FIRM = 2.4  # m/s² of needed deceleration from which it allows none
GUARD_SURPLUS = 0.1  # more than is needed, so that hard braking peaks early and not late
LEAST_ROOM = (0.085, 0.05)  # share of the clearance, and metres, to stop in when already too near
STILL_LEADER = 0.15  # m/s


def set_clearance(standstill: float, time_gap: float, speed: float) -> float:
    """The clearance to keep: `standstill` at rest, and never under the time gap (6.3.2.1)."""
    distance = time_gap * speed
    reserve = _between(GAP_RESERVE, ramp(speed, *RESERVE_SPEEDS))
    fading = standstill * (1.0 - ramp(distance, 0.0, STANDSTILL_FADE * standstill)) ** 2
    return distance * (1.0 + reserve) + fading


def smooth_acceleration(
    leader: Target,
    speed: float,
    acceleration: float,
    *,
    time_gap: float,
    wanted: float,
    needed: float,
    most: float,
) -> float:
    """What keeps the `wanted` clearance in ordinary traffic, accelerating by `most` at the most.

    The gap is a buffer: it may stretch while the leader pulls away, so that its next braking
    finds us slower. Closing in is answered the more firmly, the shorter the gap is.
    """
    pace = ramp(speed, 0.0, FULL_SPEED)
    spare, opening = leader.clearance - wanted, leader.speed - speed
    urgency = wanted / max(leader.clearance, NEAREST)
    if spare > 0:
        gap_error = _soft_limit(spare, CATCH_UP_ERROR)
    else:
        gap_error = spare * _between(SHORT_SHARE, pace) * urgency
    speed_error = opening * (OPENING_SHARE if opening > 0 else urgency)
    ease = min(1.0, GAINS_TIME_GAP / time_gap)
    wish = (
        _between(GAP_GAIN, pace) * ease * gap_error
        + _between(SPEED_GAIN, pace) * ease**2 * speed_error
        + _between(LEADER_GAIN, pace) * leader.acceleration
        - _between(OWN_GAIN, pace) * acceleration
        - ANTICIPATION * needed
    )
    if wish <= 0.0:
        return max(wish, -COMFORTABLE_DECELERATION)
    behind = ramp(spare + opening * FALLING_PREVIEW, *FALLING_BEHIND)
    gentle = min(_between(GENTLE_ACCELERATION, pace), most)
    return _soft_limit(wish, _between((gentle, most), behind))


def needed_deceleration(
    leader: Target, speed: float, acceleration: float, delay: float, keep: float
) -> float:
    """The steady deceleration that keeps `keep` metres if the leader brakes on as it does now.

    `acceleration` is ours at present, which goes on acting for the actuator's `delay`.
    """
    own_speed = max(0.0, speed + acceleration * delay)
    least_room = max(LEAST_ROOM[0] * leader.clearance, LEAST_ROOM[1])
    braking = max(0.0, -leader.acceleration) if leader.speed > STILL_LEADER else 0.0
    leader_speed = leader.speed - braking * delay
    closing = own_speed - leader_speed
    room = max(leader.clearance - keep - (speed - leader.speed) * delay, least_room)
    if braking == 0.0 or (closing > 0.0 and 2 * room * braking < closing * leader_speed):
        return braking + max(0.0, closing) ** 2 / (2 * room)  # we match its speed while it moves
    stopping_room = leader.clearance - keep + leader.speed**2 / (2 * braking) - speed * delay
    return own_speed**2 / (2 * max(stopping_room, least_room))


def guard_ceiling(needed: float) -> float:
    """The most acceleration that the guard allows. It tightens gradually, so it cuts in unfelt."""
    slack = GUARD_SLACK * (1.0 - ramp(needed, 0.0, GUARD_FIRM)) ** 2
    return slack - needed * (1.0 + GUARD_SURPLUS * ramp(needed, GUARD_FIRM / 2, GUARD_FIRM))


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + (ends[1] - ends[0]) * share


def _soft_limit(value: float, limit: float) -> float:
    return limit * math.tanh(value / limit)
