"""The guard: a limit on acceleration from every obstacle, whichever of them is the target.

It allows the acceleration `a` if we can keep it up for REACTION, after the actuator's delay, and
then still brake to stay KEEP behind each obstacle, which brakes on as it does now, or as noise
could hide. Closing in at `w` with `room` to spare, and braking with `b`, we would then close in at
`u = w + a · REACTION`:

    (w + u) / 2 · REACTION + u² / (2 b) ≤ room
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from lsf_control.scene.view import Obstacle

LEAST_CLEARANCE = 2.0  # m, 6.3.2.1
KEEP = 2.25  # m; the rest is for the error of the range
MOVING_MARGIN = 0.4  # s at its speed on top of that, behind one that is still moving then
REACTION = 0.3  # s
UNNOTICED_BRAKING = 1.0  # m/s² that may have begun, and be lost in the noise so far
FALLING_BACK = 0.3  # m/s²
# The share of the limit of 6.5 that it counts on. So it waits longest for what is least certain.
DOUBTFUL_SHARE, CERTAIN_SHARE, SCREENED_SHARE = 0.8, 0.7, 1.0
TOO_NEAR_DECELERATION = 2.0  # m/s², for what is nearer than the sensors can range
LEAST_ROOM = 0.05  # m
CLOSING_NOISE = 0.3  # m/s that are no cause for a take-over
ONCOMING_DECELERATION = 4.0  # m/s² that we expect of whoever comes toward us


class Prediction(NamedTuple):
    """Us at the end of the actuator's delay, before which no command has any effect."""

    delay: float  # s
    speed: float  # m/s
    driven: float  # m


class Verdict(NamedTuple):
    """What the guard allows in one cycle."""

    ceiling: float  # m/s² over ground
    exceeds_braking_limit: bool  # 2 m cannot be kept: the driver must take over


def guard(obstacles: Iterable[Obstacle], too_near: bool, ego: Prediction, limit: float) -> Verdict:
    """`limit` is the deceleration that 6.5 allows now."""
    ceiling, exceeded = -TOO_NEAR_DECELERATION if too_near else math.inf, False
    for obstacle in obstacles:
        ahead = obstacle.after(ego.delay, ego.driven)
        share = DOUBTFUL_SHARE + (CERTAIN_SHARE - DOUBTFUL_SHARE) * ahead.certainty
        braking = limit * (SCREENED_SHARE if ahead.screened else share)
        feared = obstacle._replace(acceleration=min(obstacle.acceleration, -UNNOTICED_BRAKING))
        allowed = allowed_acceleration(feared.after(ego.delay, ego.driven), ego.speed, braking)
        if ego.speed < obstacle.speed + CLOSING_NOISE:  # keeping pace, we only fall back gently
            shown = allowed_acceleration(ahead, ego.speed, braking)
            allowed = max(allowed, min(shown, -FALLING_BACK))
        required = required_deceleration(ahead, ego.speed, LEAST_CLEARANCE)
        exceeded |= required > limit and ego.speed > CLOSING_NOISE
        if required > limit / 2:  # 6.5 limits the growth of braking from the last drive on
            allowed = min(allowed, 0.0)
        # With `follow_stationary` off, the user has ruled out braking for it, but not drive.
        ceiling = min(ceiling, max(allowed, 0.0) if obstacle.ignored else allowed)
    return Verdict(ceiling, exceeded)


def allowed_acceleration(ahead: Obstacle, speed: float, braking: float) -> float:
    """The formula above, solved for `a`."""
    room, its_speed, its_braking = _course(ahead, KEEP)
    closing = speed - its_speed
    at_rest = math.inf
    if its_braking and not _matches_speed(closing, room, its_speed, its_braking):
        at_rest = _solve(speed, room + its_speed**2 / (2 * its_braking), braking)
        closing_then = closing + (min(at_rest, braking) + its_braking) * REACTION
        if not _matches_speed(closing_then, room, its_speed, its_braking):
            return at_rest
    room -= min(MOVING_MARGIN * max(its_speed, 0.0), max(room, 0.0) / 2)
    # Behind one that brakes nearly as hard as we may, only the limit of 6.5 is left to use.
    moving = _solve(closing, room, max(braking - its_braking, braking / 4)) - its_braking
    return min(at_rest, moving)


def required_deceleration(ahead: Obstacle, speed: float, keep: float) -> float:
    """The steady deceleration that keeps `keep` metres from the obstacle."""
    room, its_speed, its_braking = _course(ahead, keep)
    closing = speed - its_speed
    if its_braking and not _matches_speed(closing, room, its_speed, its_braking):
        return speed**2 / (2 * max(room + its_speed**2 / (2 * its_braking), LEAST_ROOM))
    return its_braking + max(closing, 0.0) ** 2 / (2 * max(room, LEAST_ROOM))


def _course(ahead: Obstacle, keep: float) -> tuple[float, float, float]:
    """The room to an obstacle, its speed, and its braking. One that comes toward us will stop."""
    if ahead.speed <= 0.0:
        room = ahead.clearance - keep - ahead.speed**2 / (2 * ONCOMING_DECELERATION)
        return room, max(ahead.speed, -1.0), 0.0
    return ahead.clearance - keep, ahead.speed, max(-ahead.acceleration, 0.0)


def _matches_speed(closing: float, room: float, its_speed: float, its_braking: float) -> bool:
    """We come nearest while it still moves, and not once both have stopped."""
    return closing > 0.0 and 2 * room * its_braking < closing * its_speed


def _solve(closing: float, room: float, braking: float) -> float:
    if room <= max(closing, 0.0) * REACTION / 2:  # the closing in must end sooner than that
        return -closing * abs(closing) / (2 * max(room, LEAST_ROOM))
    half = braking * REACTION / 2
    after = math.sqrt(half * half + braking * (2 * room - closing * REACTION)) - half
    return (after - closing) / REACTION
