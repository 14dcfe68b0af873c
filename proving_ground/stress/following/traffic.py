"""Draw the actors of a scene: any body, with any script, wherever it meets no other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from proving_ground.judges.trace import Floats
from proving_ground.stress.dice import Dice
from proving_ground.stress.following.scene import Actor, Label, Return, Setup
from proving_ground.stress.following.world import Course, course_of, cycle_times
from proving_ground.stress.signals import Knot, Span

LANE = 3.5  # m
_ATTEMPTS = 10  # to find room for an actor
_CRAWL = 0.3  # m/s
_LONG = 3.0  # m; a longer body may give several returns
_SIZES = {  # m: least and most width, least and most length
    Label.CAR: (1.5, 2.0, 3.6, 5.2),
    Label.TRUCK: (2.3, 2.55, 7.0, 16.0),
    Label.MOTORCYCLE: (0.7, 1.0, 1.9, 2.3),
    Label.BICYCLE: (0.5, 0.7, 1.6, 1.9),
    Label.PEDESTRIAN: (0.4, 0.7, 0.3, 0.5),
    Label.UNKNOWN: (0.3, 0.8, 0.3, 0.8),
    Label.UNDER_DRIVABLE: (3.0, 8.0, 0.3, 0.5),
}
_MOTORS = (*[Label.CAR] * 4, Label.TRUCK, Label.MOTORCYCLE)
_ANYONE = (*_MOTORS, Label.BICYCLE, Label.PEDESTRIAN, Label.PEDESTRIAN)


class Traffic:
    """Starts with a leader. The others are placed by where a follower of it would be."""

    def __init__(
        self, dice: Dice, setup: Setup, *, duration: float, speed: float, top: float, gap: float
    ) -> None:
        """`speed` is ours at the start, `top` the road's highest, and `gap` our time gap."""
        self._dice, self._setup, self._duration, self._top = dice, setup, duration, top
        self._t = cycle_times(duration)
        self._courses: list[Course] = []
        while not self._courses:
            self._admit(self._leader(speed, gap))
        self._lead = self._courses[0]
        kept = np.maximum(setup.standstill_clearance, 1.1 * gap * self._lead.speed)
        self._ours = np.maximum.accumulate(self._lead.position - kept)

    def populate(self) -> tuple[Actor, ...]:
        """The leader, and a random number of others."""
        dice = self._dice
        makers: list[Callable[[], list[Actor]]] = [
            *(self._ahead, self._cutting_in, self._cutting_in, self._beside, self._filtering),
            *(self._crossing, self._crossing, self._standing, self._parked_row, self._parked_row),
            *(self._ahead, self._crossing, self._oncoming, self._road_furniture, self._ghosts),
        ]
        chosen = [dice.choice(makers) for _ in dice.count(1, 3, 5, 5, 3, 2)]
        if np.ptp(self._lead.offset) > 1.0:  # a leader seldom moves aside for nothing
            chosen.insert(0, dice.choice((self._standing, self._standing, self._ahead)))
        for make in chosen:
            for _ in range(_ATTEMPTS):
                if sum(map(self._admit, make())):
                    break
        return tuple(course.actor for course in self._courses)

    def eventful_moment(self) -> float:
        """A time for something to go wrong."""
        return self._near_a_change(self._lead.actor.speed)

    def _near_a_change(self, speed: tuple[Knot, ...]) -> float:
        """Any time, but more often soon after a change of speed begins or ends."""
        dice = self._dice
        changes = [knot.time for knot in speed if knot.time < self._duration - 2.0]
        if changes and dice.chance(0.6):
            return round(max(dice.choice(changes) + dice.between(-0.3, 2.0), 1.0), 3)
        return dice.between(1.0, self._duration - 2.0)

    def _admit(self, actor: Actor) -> bool:
        course = course_of(replace(actor, id=len(self._courses) + 1), self._t)
        fits = not course.slides and not any(course.meets(other) for other in self._courses)
        if fits:
            self._courses.append(course)
        return fits

    def _at(self, signal: Floats, time: float) -> float:
        return float(np.interp(time, self._t, signal))

    def _moment(self) -> float:
        return self._dice.between(1.0, self._duration - 4.0)

    def _body(self, role: str, label: Label, **script: Any) -> Actor:
        dice, (narrow, wide, short, long) = self._dice, _SIZES[label]
        width, length = dice.between(narrow, wide), dice.between(short, long)
        returns = tuple(
            Return(dice.between(0.3, 0.8 * length), dice.between(-0.3 * width, 0.3 * width))
            for _ in (dice.count(8, 1, 1) if length > _LONG else ())
        )
        starts = [self._near_a_change(script.get("speed", ())) for _ in dice.count(5, 3, 1, 1)]
        blinks = tuple(Span(at, round(at + dice.between(0.1, 1.2), 3)) for at in sorted(starts))
        body = Actor(id=0, role=role, label=label, width=width, length=length, position=0.0)
        return replace(body, returns=returns, blinks=blinks, **script)

    def _placed(self, actor: Actor, time: float, position: float) -> Actor:
        """The same actor, moved so that it is at this position at this time."""
        reached = self._at(course_of(actor, self._t).position, time)
        return replace(actor, position=round(actor.position + position - reached, 2))

    def _driving(self, speed: float, since: float = 0.5) -> tuple[Knot, ...]:
        """Keep a speed, stop, slow down, inch or pull away, in any order."""
        dice = self._dice
        knots = [
            Knot(
                round(since + dice.sometimes(0.25, 3.0, 9.0, dice.between(0.0, 2.0)), 2),
                round(speed, 2),
            )
        ]
        while knots[-1].time < self._duration:
            time, speed = knots[-1]
            if speed > _CRAWL and dice.chance(0.55):
                aim = 0.0
            else:
                aim = dice.sometimes(0.25, 0.3, 2.0, dice.between(1.0, self._top))
            braking = dice.sometimes(0.12, 3.5, 8.0, dice.between(0.5, 3.5))
            time += abs(aim - speed) / (braking if aim < speed else dice.between(0.5, 2.5)) + 0.1
            knots += [Knot(round(time, 2), aim), Knot(round(time + dice.between(0.5, 7), 2), aim)]
        return tuple(knots)

    def _shift(self, start: float, seconds: float, *offsets: float) -> tuple[Knot, ...]:
        """From each offset to the next, in this many seconds each."""
        return tuple(
            Knot(round(start + index * seconds, 2), round(offset, 2))
            for index, offset in enumerate(offsets)
        )

    def _in_lane(self) -> tuple[Knot, ...]:
        """Keep to the lane, leave it fast or slowly, or swerve and come back."""
        dice = self._dice
        own, side, start = dice.between(-0.5, 0.5), dice.side(), self._moment()
        if dice.chance(0.3):
            seconds = dice.sometimes(0.35, 5.0, 11.0, dice.between(1.8, 5.0))
            return self._shift(start / 2 + 0.5, seconds, own, side * LANE)
        if dice.chance(0.2):
            aside = side * dice.between(1.0, 2.2)
            return self._shift(start, dice.between(1.5, 3.0), own, aside, aside, own)
        return self._shift(0.0, dice.between(4, 8), own, *(dice.between(-0.5, 0.5) for _ in "ab"))

    def _clear_of_us(self, actor: Actor, least: float, most: float) -> float:
        """An offset that leaves this much room between its side and ours."""
        return (self._setup.width + actor.width) / 2 + self._dice.between(least, most)

    def _leader(self, speed: float, gap: float) -> Actor:
        dice = self._dice
        kept = max(self._setup.standstill_clearance, gap * speed + 1.0)
        own = min(max(speed + dice.sometimes(0.3, -2.0, 1.5), 1.5), self._top) if speed else 0.0
        position = round(kept * dice.between(0.95, 1.5), 2)
        script = {"speed": self._driving(own), "offset": self._in_lane(), "position": position}
        return self._body("leader", dice.choice(_MOTORS), **script)

    def _ahead(self) -> list[Actor]:
        dice, lead = self._dice, self._lead
        speed = self._driving(lead.speed[0] * dice.between(0.2, 1.2))
        speed = lead.actor.speed if dice.chance(0.4) else speed
        position = round(
            lead.actor.position
            + lead.actor.length
            + dice.sometimes(0.6, 2.0, 15.0, dice.between(2.0, 45.0)),
            2,
        )
        script = {"speed": speed, "offset": self._in_lane(), "position": position}
        return [self._body("ahead", dice.choice(_MOTORS), **script)]

    def _between(self, time: float) -> float:
        """A place between our bumper and the leader, or a little beyond it."""
        ours, lead = self._at(self._ours, time), self._at(self._lead.position, time)
        return ours + 1.0 + (lead - ours) * self._dice.between(0.05, 1.1)

    def _cutting_in(self) -> list[Actor]:
        dice, time, seconds = self._dice, self._moment(), self._dice.between(1.5, 6.0)
        speed = max(self._at(self._lead.speed, time) + dice.between(-3.5, 2.0), 1.5)
        aim = dice.sometimes(0.25, -1.5, 1.5, dice.between(-0.4, 0.4))
        offset = self._shift(time, seconds, dice.side() * dice.between(2.9, 3.8), aim)
        script = {"speed": self._driving(speed, time + seconds / 2), "offset": offset}
        actor = self._body("cutting in", dice.choice(_MOTORS), **script)
        return [self._placed(actor, time + seconds / 2, self._between(time + seconds / 2))]

    def _beside(self) -> list[Actor]:
        dice, time = self._dice, self._moment()
        speed = self._driving(dice.between(0.0, self._top + 3.0))
        actor = self._body("in the next lane", dice.choice(_MOTORS), speed=speed)
        side = dice.side()
        offsets = [side * self._clear_of_us(actor, 0.7, 2.0) for _ in "abc"]
        actor = replace(actor, offset=self._shift(0.0, dice.between(4.0, 8.0), *offsets))
        return [self._placed(actor, time, self._between(time))]

    def _filtering(self) -> list[Actor]:
        dice, time, side = self._dice, self._moment(), self._dice.side()
        speed = self._at(self._lead.speed, time) + dice.between(1.0, 4.0)
        label = dice.choice((Label.MOTORCYCLE, Label.BICYCLE))
        actor = self._body("filtering", label, speed=(Knot(0.0, round(speed, 2)),))
        passing = side * self._clear_of_us(actor, 0.3, 1.0)
        actor = replace(actor, offset=(Knot(0.0, round(passing, 2)),))
        if dice.chance(0.6):  # it pulls in ahead of us, and stays with the leader's speed
            seconds = dice.between(1.0, 2.5)
            later = [knot for knot in self._lead.actor.speed if knot.time > time + seconds]
            joined = Knot(round(time + seconds, 2), self._at(self._lead.speed, time + seconds))
            speeds = (Knot(time, round(speed, 2)), joined, *later)
            offset = self._shift(time - 0.5, seconds, passing, side * dice.between(0.0, 0.8))
            actor = replace(actor, speed=speeds, offset=offset)
        return [self._placed(actor, time, self._at(self._ours, time) + dice.between(0.0, 4.0))]

    def _crossing(self) -> list[Actor]:
        """Someone crosses, stops in the road, or stops at the kerb."""
        dice, time, side = self._dice, self._moment() + 2.0, self._dice.side()
        label = dice.choice((*[Label.PEDESTRIAN] * 4, Label.BICYCLE, Label.CAR))
        actor = self._body("crossing", label)
        if label is not Label.PEDESTRIAN:
            actor = replace(actor, width=actor.length, length=actor.width, returns=())
        pace = dice.between(0.6, 2.0) if label is Label.PEDESTRIAN else dice.between(1.5, 4.0)
        start = side * self._clear_of_us(actor, 1.5, 4.0)
        kerb = side * self._clear_of_us(actor, 0.6, 1.2)
        end = dice.choice((-start, -start, dice.between(-1.2, 1.2), kerb))
        seconds = abs(end - start) / pace
        offset = self._shift(max(time - seconds / 2, 0.5), seconds, start, end)
        return [replace(actor, offset=offset, position=round(self._between(time), 2))]

    def _standing(self) -> list[Actor]:
        """Still or slow, and wholly or partly in our way."""
        dice, lead = self._dice, self._lead
        aside = self._t[abs(lead.offset) > 1.0]
        time = aside[0] + dice.between(0.0, 2.5) if aside.size else self._moment()
        speed = (Knot(0.0, dice.between(0.5, 3.0)),) if dice.chance(0.25) else ()
        actor = self._body("standing", dice.choice(_ANYONE), speed=speed)
        partly = dice.side() * self._clear_of_us(actor, -0.9, -0.1)
        offset = dice.sometimes(0.6, -0.5, 0.5, round(partly, 2))
        place = self._at(lead.position, time) + lead.actor.length + dice.between(0.5, 6.0)
        return [self._placed(replace(actor, offset=(Knot(0.0, offset),)), time, place)]

    def _parked_row(self) -> list[Actor]:
        dice, side, row = self._dice, self._dice.side(), []
        position = self._at(self._ours, self._moment()) + dice.between(0.0, 20.0)
        for _ in range(dice.randint(1, 7)):
            actor = self._body("parked", dice.choice(_ANYONE), position=round(position, 2))
            offset = round(side * self._clear_of_us(actor, 0.5, 1.6), 2)
            row.append(replace(actor, offset=(Knot(0.0, offset),), blinks=()))
            position += actor.length + dice.between(0.8, 6.0)
        return row

    def _oncoming(self) -> list[Actor]:
        dice, time = self._dice, self._moment() + 2.0
        speed = (Knot(0.0, -dice.between(3.0, 14.0)),)
        actor = self._body("oncoming", dice.choice(_MOTORS), speed=speed)
        own = self._clear_of_us(actor, 0.6, 2.0)
        nearest = self._clear_of_us(actor, -0.8, 0.5) if dice.chance(0.2) else own
        offset = self._shift(time - dice.between(4.0, 6.0), 2.0, own, nearest, own)
        return [self._placed(replace(actor, offset=offset), time, self._at(self._ours, time))]

    def _road_furniture(self) -> list[Actor]:
        """A drain cover, which no sensor classes, or beams overhead, which some do."""
        dice, lead, time = self._dice, self._lead, self._moment()
        position = round(self._at(lead.position, time) + lead.actor.length, 2)
        if dice.chance(0.7):
            offset = (Knot(0.0, round(self._at(lead.offset, time) + dice.between(-0.4, 0.4), 2)),)
            script = {"solid": False, "position": position, "offset": offset}
            return [self._body("drain cover", Label.UNKNOWN, **script)]
        beam = self._body("overhead", Label.UNDER_DRIVABLE, solid=False)
        return [replace(beam, position=position + 2.0 * n) for n in range(dice.randint(1, 14))]

    def _ghosts(self) -> list[Actor]:
        dice, ghosts = self._dice, []
        for _ in range(dice.randint(1, 4)):
            time, seconds = self._moment(), dice.sometimes(0.2, 0.1, 1.5, dice.between(0.04, 0.1))
            script = {
                "speed": (Knot(0.0, dice.sometimes(0.5, 0.0, self._top)),),
                "offset": (Knot(0.0, dice.between(-3.0, 3.0)),),
                "shown": Span(time, round(time + seconds, 3)),
            }
            ghost = replace(self._body("ghost", Label.UNKNOWN, solid=False, **script), blinks=())
            ghosts.append(self._placed(ghost, time, self._between(time) + dice.between(0.0, 10.0)))
        return ghosts
