"""What plain averaging makes of one return's detections, using none that has not yet arrived."""

from __future__ import annotations

import math
from typing import NamedTuple

from proving_ground.stress.following.scene import PERIOD
from proving_ground.stress.following.trace import Sighting, Trace, cycles

CONFIRMING = 3  # detections
_WINDOW = cycles(0.6)  # over which speed is differenced
_YAW_WINDOW = cycles(0.3)
_NOTICEABLE = 1.0  # m/s² of another's braking; less is lost in the noise
_STEERING_SPEED = 2.0  # m/s; the yaw rate is divided by no less
_STILL = 0.3  # m/s


class Belief(NamedTuple):
    """An object along our path, from one cycle on."""

    arrived: int  # cycle
    measured: int  # cycle
    known_for: int  # cycles
    position: float  # m along the road
    speed: float
    braking: float  # m/s², not negative
    aside: float  # m from the arc of our measured yaw rate
    aside_rate: float  # m/s
    width: float

    def at(self, cycle: int) -> tuple[float, float]:
        """Its position and speed then, if it goes on as it did."""
        travel, speed = coast(self.speed, self.braking, (cycle - self.measured) * PERIOD)
        return self.position + travel, speed


def coast(speed: float, braking: float, seconds: float) -> tuple[float, float]:
    """Travel and speed after this time. Braking ends at a stop."""
    if braking > 0 and speed >= 0:
        seconds = min(seconds, speed / braking)
    return (speed - braking * seconds / 2) * seconds, speed - braking * seconds


def required_deceleration(
    room: float, own: tuple[float, float], other: tuple[float, float], delay: float
) -> float:
    """The steady braking, begun after `delay`, that uses up no more than `room`.

    `own` and `other` are each a speed and a deceleration.
    """
    own_travel, own_speed = coast(*own, delay)
    travel, speed = coast(*other, delay)
    room, speed, braking = room + travel - own_travel, max(speed, 0.0), other[1]
    closing = own_speed - speed
    if own_speed <= 0 or (closing <= 0 and not braking):
        return 0.0
    if braking and (closing <= 0 or 2 * room * braking > closing * speed):  # it stops first
        room += speed**2 / (2 * braking)
        return own_speed**2 / (2 * room) if room > 0 else math.inf
    return braking + closing**2 / (2 * room) if room > 0 else math.inf


def beliefs_of(trace: Trace, sightings: list[Sighting]) -> list[Belief]:
    """One for each detection that has two others shortly before it."""
    seen = sorted(sightings)
    speeds = [each.vx + trace.speed[each.measured] for each in seen]
    asides = [_aside(trace, each) for each in seen]
    beliefs: list[Belief] = []
    oldest = since = 0
    for index, latest in enumerate(seen):
        while seen[oldest].measured < latest.measured - _WINDOW:
            oldest += 1
        if index + 1 - oldest < CONFIRMING:
            continue
        since = since if beliefs else seen[oldest].measured
        new, old = slice(index + 1 - CONFIRMING, index + 1), slice(oldest, oldest + CONFIRMING)
        when = sum(each.measured for each in seen[new]) / CONFIRMING
        seconds = (when - sum(each.measured for each in seen[old]) / CONFIRMING) * PERIOD
        speed, aside = sum(speeds[new]) / CONFIRMING, sum(asides[new]) / CONFIRMING
        braking = aside_rate = 0.0
        if seconds >= _WINDOW * PERIOD / 2:
            braking = (sum(speeds[old]) / CONFIRMING - speed) / seconds
            aside_rate = (aside - sum(asides[old]) / CONFIRMING) / seconds
        place = sum(each.x + trace.position[each.measured] for each in seen[new]) / CONFIRMING
        speed = 0.0 if abs(speed) < _STILL else speed
        braking = braking if braking >= _NOTICEABLE and speed > 0 else 0.0
        motion = (place, speed, braking, aside, aside_rate, latest.width)
        beliefs.append(Belief(latest.arrived, round(when), latest.measured - since, *motion))
    return beliefs


def _aside(trace: Trace, seen: Sighting) -> float:
    """Metres left of the circle that our rear axle is on."""
    rates = trace.yaw_rate[max(seen.measured - _YAW_WINDOW, 0) : seen.measured + 1].tolist()
    curvature = sum(rates) / len(rates) / max(trace.speed[seen.measured], _STEERING_SPEED)
    x = seen.x + trace.setup.front_bumper
    inside = 2 * seen.y - curvature * (x**2 + seen.y**2)
    return float(inside / (1 + math.hypot(curvature * x, 1 - curvature * seen.y)))
