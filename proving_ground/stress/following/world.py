"""The road of a scene, and where its actors are in each cycle."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from proving_ground.judges.trace import Floats
from proving_ground.simulation.road import Road, Segment
from proving_ground.stress.following.scene import PERIOD, WARM_UP, Actor, Label, Scene, Setup
from proving_ground.stress.signals import eased, linear

_TRANSITION = (0.2, 0.4, 0.6, 0.8)  # shares of a bend's curvature, on the way in and out
_TRANSITION_STEP = 4.0  # m
_ELBOW_ROOM = 0.1  # m between any two bodies
_STEEPEST_COURSE = 0.7  # lateral over forward speed, for what has wheels
_WOBBLE = 0.15  # m/s of lateral speed that is possible at any forward speed


@dataclass(frozen=True)
class Course:
    """One actor's true motion, with a sample for each cycle."""

    actor: Actor
    position: Floats
    speed: Floats
    offset: Floats
    offset_rate: Floats

    def meets(self, other: Course) -> bool:
        """Both are solid, and are in one place at some time."""
        mine, theirs = self.actor, other.actor
        if not (mine.solid and theirs.solid):
            return False
        ahead = other.position - self.position
        level = (ahead < mine.length + _ELBOW_ROOM) & (-ahead < theirs.length + _ELBOW_ROOM)
        abreast = abs(other.offset - self.offset) < (mine.width + theirs.width) / 2 + _ELBOW_ROOM
        return bool((level & abreast).any())

    @property
    def slides(self) -> bool:
        """It moves sideways as no vehicle that drives along the road can."""
        if self.actor.label is Label.PEDESTRIAN or self.actor.role == "crossing":
            return False
        return bool((abs(self.offset_rate) > _STEEPEST_COURSE * abs(self.speed) + _WOBBLE).any())


def cycle_times(duration: float) -> Floats:
    """The time of each cycle, the warm-up included."""
    return np.asarray(np.arange(-round(WARM_UP / PERIOD), round(duration / PERIOD)) * PERIOD)


def course_of(actor: Actor, t: Floats) -> Course:
    """Play the actor's script."""
    speed, offset = linear(actor.speed, t), eased(actor.offset, t)
    travel = (np.cumsum(speed) - speed / 2) * PERIOD
    position = actor.position + travel - travel[round(WARM_UP / PERIOD)]
    return Course(actor, position, speed, offset, np.diff(offset, prepend=offset[0]) / PERIOD)


def is_possible(scene: Scene, setup: Setup) -> bool:
    """It has all its sensors, and no actor slides sideways or passes through another."""
    if len(scene.sensors) != len(setup.object_topics):
        return False
    t = cycle_times(scene.duration)
    courses = [course_of(actor, t) for actor in scene.actors]
    return not any(course.slides for course in courses) and not any(
        one.meets(other) for one, other in itertools.combinations(courses, 2)
    )


def road_of(scene: Scene) -> Road:
    """Straights and bends. A bend that starts behind us runs on backward."""
    segments, reached = [], 0.0
    for start, length, radius in scene.bends:
        easing = [Segment(_TRANSITION_STEP, share / radius) for share in _TRANSITION]
        if start > 0:
            segments += [Segment(max(start - reached, 1.0)), *easing]
        segments += [Segment(length, 1 / radius), *reversed(easing)]
        reached = sum(segment.length for segment in segments)
    return Road([*segments, Segment(1.0)])
