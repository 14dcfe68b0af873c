"""Other road users, who follow their scripts whatever we do."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from lsf_control.inputs import Classification
from proving_ground.simulation.road import Road

LANE_WIDTH = 3.5  # m

# A constant, (time, speed) points such as a recording, or a function of time.
SpeedProfile = float | Sequence[tuple[float, float]] | Callable[[float], float]


@dataclass(frozen=True)
class LaneChange:
    """A smooth move to `offset` metres left of the middle of our lane."""

    start: float  # s
    offset: float
    duration: float = 3.0  # s


@dataclass(frozen=True, kw_only=True)
class Actor:
    """One road user or object. Before time zero it moves at the speed it has then."""

    gap: float  # m from our front bumper to its rear, along the road, at time zero
    speed: SpeedProfile = 0.0
    offset: float = 0.0  # m left of the middle of our lane
    lane_changes: Sequence[LaneChange] = ()
    width: float = 1.8
    length: float = 4.5
    classification: int = Classification.CAR
    solid: bool = True  # false for a manhole cover or a bridge: it blocks neither us nor the view
    appears: float = -math.inf  # s
    vanishes: float = math.inf  # s

    def sideways(self, time: float) -> tuple[float, float]:
        """Its offset and the rate of that."""
        offset = self.offset
        for change in self.lane_changes:
            if time <= change.start:
                break
            if time < change.start + change.duration:
                half, pace = (change.offset - offset) / 2, math.pi / change.duration
                phase = pace * (time - change.start)
                return offset + half * (1 - math.cos(phase)), half * pace * math.sin(phase)
            offset = change.offset
        return offset, 0.0


def braking(speed: float, at: float, rate: float, to: float = 0.0) -> list[tuple[float, float]]:
    """The speed profile that changes from `speed` to `to` at a steady rate, starting at `at`."""
    return [(at, speed), (at + abs(speed - to) / rate, to)]


def _as_function(profile: SpeedProfile) -> Callable[[float], float]:
    if callable(profile):
        return profile
    points = [(0.0, profile)] if isinstance(profile, (int, float)) else profile
    times = [float(time) for time, _ in points]
    speeds = [float(speed) for _, speed in points]

    def interpolate(time: float) -> float:
        after = bisect_right(times, time)
        if after in (0, len(times)):
            return speeds[max(after - 1, 0)]
        share = (time - times[after - 1]) / (times[after] - times[after - 1])
        return speeds[after - 1] + share * (speeds[after] - speeds[after - 1])

    return interpolate


class Body:
    """Where an actor truly is now."""

    def __init__(self, number: int, actor: Actor, time: float) -> None:
        self.id = number
        self.actor = actor
        self._profile = _as_function(actor.speed)
        self.speed = self._profile(0.0)
        self.position = actor.gap + self.speed * time  # m, of its rear along the road
        self.offset, self.offset_rate = actor.sideways(time)
        self.present = actor.appears <= time < actor.vanishes

    def advance(self, road: Road, time: float, period: float) -> None:
        """Move to where it is at `time`, one period later."""
        speed = self._profile(max(time, 0.0))
        # On the inside of a bend the same speed covers more of the lane's middle.
        stretch = 1 - road.curvature(self.position) * self.offset
        self.position += (speed + self.speed) / 2 * period / stretch
        self.speed = speed
        self.offset, self.offset_rate = self.actor.sideways(time)
        self.present = self.actor.appears <= time < self.actor.vanishes


class Traffic:
    """All the actors. Their ids count from 1, in the order given."""

    def __init__(self, actors: Iterable[Actor], road: Road, time: float = 0.0) -> None:
        self.bodies = [Body(number, actor, time) for number, actor in enumerate(actors, 1)]
        self._road = road
        self._time = time

    def advance(self, time: float) -> None:
        """Move everyone on to this time."""
        for body in self.bodies:
            body.advance(self._road, time, time - self._time)
        self._time = time

    def leader(self, position: float, width: float) -> Body | None:
        """The nearest body that a vehicle of this width, with its bumper here, would run into."""
        nearest = None
        for body in self.bodies:
            actor = body.actor
            if (
                body.present
                and actor.solid
                and body.position + actor.length > position
                and abs(body.offset) < (actor.width + width) / 2
                and (nearest is None or body.position < nearest.position)
            ):
                nearest = body
        return nearest
