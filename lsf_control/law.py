"""The following law, which is smooth, and the stopping-distance guard, which overrules it."""

from __future__ import annotations

from lsf_control.numeric import clamp, ramp
from lsf_control.outputs import Target

FULL_GAP_SPEED = 12.0  # m/s from which the set clearance is the time gap and a small reserve
GAP_RESERVE = 0.05

GAP_GAIN = 0.14  # 1/s²
SPEED_GAIN = 0.55  # 1/s
LEADER_GAIN = 0.2  # share of the leader's acceleration that we copy
CATCH_UP_ERROR = 12.0  # m; a longer gap is closed no faster than this one
COMFORTABLE_DECELERATION = 2.5  # m/s²; only the guard brakes harder

GUARD_SLACK = 2.5  # m/s² that the guard allows when no braking is needed
GUARD_FIRM = 1.3  # m/s² of needed deceleration from which it allows none
LEAST_ROOM = 0.1  # share of the clearance that is left to stop in, when already too near
STILL_LEADER = 0.15  # m/s


def set_clearance(standstill: float, time_gap: float, speed: float) -> float:
    """The clearance to keep: `standstill` at rest, and never under the time gap (6.3.2.1)."""
    reserve = GAP_RESERVE * time_gap * FULL_GAP_SPEED
    fading = standstill + (reserve - standstill) * ramp(speed, 0.0, FULL_GAP_SPEED)
    return max(standstill, time_gap * speed + fading)


def smooth_acceleration(leader: Target, speed: float, wanted_clearance: float) -> float:
    """What keeps the clearance in ordinary traffic."""
    gap_error = min(leader.clearance - wanted_clearance, CATCH_UP_ERROR)
    wish = (
        GAP_GAIN * gap_error
        + SPEED_GAIN * (leader.speed - speed)
        + LEADER_GAIN * leader.acceleration
    )
    return max(wish, -COMFORTABLE_DECELERATION)


def needed_deceleration(
    leader: Target, speed: float, acceleration: float, delay: float, keep: float
) -> float:
    """The steady deceleration that keeps `keep` metres if the leader brakes on as it does now.

    `acceleration` is ours at present, which goes on acting for the actuator's `delay`.
    """
    own_speed = max(0.0, speed + acceleration * delay)
    least_room = max(LEAST_ROOM * leader.clearance, 0.05)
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
    return GUARD_SLACK * clamp(1.0 - needed / GUARD_FIRM, 0.0, 1.0) ** 2 - needed
