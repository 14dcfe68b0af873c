"""Whether a careful driver could have had a reason to brake, in the scene or in the detections."""

from __future__ import annotations

from functools import cached_property

from proving_ground.stress.following.beliefs import Belief, beliefs_of, required_deceleration
from proving_ground.stress.following.scene import PERIOD, Label
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.following.world import Course
from proving_ground.stress.signals import first

_LINGERS = cycles(2.0)  # braking may outlast its cause
_STRIDE = cycles(0.1)
_MEMORY = cycles(2.5)  # for which a vanished object may still be there
_NEAR = 6.0  # m; what vanishes nearer than this may be there for good
_MARGIN = 0.3  # m beside our body
_FORESIGHT = 1.5  # s of lateral motion
_DRIFT = 0.5  # m/s of measured lateral speed; less may be noise
_USUAL_WIDTH = 1.8  # m, of an object whose width is not reported
_CAUTION = 0.5  # s on top of the actuator's delay
_REAL, _APPARENT = 1.0, 1.5  # m/s² required by what is in the path, and by what only seems so
_SHORT = 0.75  # of the time gap
_OPENING = 1.0  # m/s
_WELL_INSIDE = 0.25  # m from the middle of the vehicle that drives over a return
_AT_ONCE = cycles(0.15)


class Causes:
    """The doubt goes to LSF: the margins here are wider than the reference driver's."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def exist(self, cycle: int) -> bool:
        """Something called for braking in this cycle or shortly before."""
        recent = range(cycle, max(cycle - _LINGERS, 0), -_STRIDE)
        solid = [course for course in self._trace.courses if course.actor.solid]
        return any(self._is_real(course, then) for then in recent for course in solid) or any(
            self._is_apparent(beliefs, then) for beliefs in self._beliefs for then in recent
        )

    @cached_property
    def _beliefs(self) -> list[list[Belief]]:
        trace = self._trace
        passable = {course.actor.id for course in trace.courses if self._is_passable(course)}
        return [
            beliefs_of(trace, sightings)
            for (actor, _), sightings in trace.sightings.items()
            if actor not in passable
        ]

    def _is_passable(self, course: Course) -> bool:
        """It is marked so, or both it and a vehicle's tail were seen as that tail cleared it."""
        actor = course.actor
        if actor.solid or actor.shown or actor.label is Label.UNDER_DRIVABLE:
            return actor.label is Label.UNDER_DRIVABLE
        for other in self._trace.courses:
            cleared = first(other.position > course.position)
            if (
                other.actor.role == "leader"
                and other.actor.label is not Label.MOTORCYCLE
                and 0 < cleared < len(self._trace.t)
                and abs(other.offset[cleared] - course.offset[cleared]) < _WELL_INSIDE
                and self._was_seen(other, cleared)
                and self._was_seen(course, cleared)
            ):
                return True
        return False

    def _was_seen(self, course: Course, cycle: int) -> bool:
        sightings = self._trace.sightings.get((course.actor.id, 0), [])
        return any(0 <= each.measured - cycle <= _AT_ONCE for each in sightings)

    def _is_real(self, course: Course, cycle: int) -> bool:
        speed = course.speed[cycle]
        braking = max((course.speed[cycle - 1] - speed) / PERIOD, 0.0) if speed > 0 else 0.0
        return self._is_in_the_way(
            course.offset[cycle], course.offset_rate[cycle], course.actor.width
        ) and self._is_urgent(cycle, course.position[cycle], (speed, braking), _REAL)

    def _is_apparent(self, beliefs: list[Belief], cycle: int) -> bool:
        belief = next((each for each in reversed(beliefs) if each.arrived <= cycle), None)
        if belief is None:
            return False
        last_gap = belief.position - self._trace.position[belief.measured]
        rate = belief.aside_rate if abs(belief.aside_rate) > _DRIFT else 0.0
        position, speed = belief.at(cycle)
        if (
            last_gap < _NEAR
            and abs(belief.aside) < self._trace.setup.width / 2
            and position <= self._trace.position[cycle]
        ):  # we seem to have run into it, and may brake to a stop
            return cycle - belief.arrived <= _MEMORY
        return (
            (cycle - belief.arrived <= _MEMORY or last_gap < _NEAR)
            and self._is_in_the_way(belief.aside, rate, belief.width or _USUAL_WIDTH)
            and self._is_urgent(cycle, position, (speed, belief.braking), _APPARENT)
        )

    def _is_in_the_way(self, aside: float, rate: float, width: float) -> bool:
        later = aside + rate * _FORESIGHT
        reach = (self._trace.setup.width + width) / 2 + _MARGIN
        return min(aside, later) < reach and max(aside, later) > -reach

    def _is_urgent(
        self, cycle: int, position: float, motion: tuple[float, float], threshold: float
    ) -> bool:
        trace, setup = self._trace, self._trace.setup
        gap, own = position - trace.position[cycle], trace.speed[cycle]
        if gap <= 0:
            return False
        short = max(setup.standstill_clearance, _SHORT * trace.scene.time_gap * own)
        if gap < setup.standstill_clearance or (gap < short and motion[0] < own + _OPENING):
            return True
        room, delay = gap - setup.standstill_clearance, setup.actuator_delay + _CAUTION
        pushing = min(trace.slope[cycle] - trace.command[cycle], 0.0)
        return required_deceleration(room, (own, pushing), motion, delay) >= threshold
