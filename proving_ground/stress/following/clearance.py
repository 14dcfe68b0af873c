"""Judge each contact, and each approach to under 2 m, against the reference driver."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from proving_ground.stress.findings import Finding, Kind
from proving_ground.stress.following.reference import REACTION, Attempt, attempt
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.following.world import Course
from proving_ground.stress.signals import runs

LEAST_CLEARANCE = 2.0  # m, ISO 22178 6.3.2.1
_MOVING = 0.1  # m/s
_SLOW = 1.0  # m/s, under which an object is optional (6.2.2)
_FULL = 0.85  # of the reference driver's hardest braking
_AS_HARD = 0.99  # of the speed that its commands have taken off, in every cycle
_HORIZON = cycles(4.0)  # after a contact, in which the reference driver may still make its own
_WARNING_TIME = cycles(0.5)  # that the reference driver must have had, for a request to be due


def judge_clearance(trace: Trace) -> Iterator[Finding]:
    """What comes at us while we stand, or strikes our side, is not LSF's doing."""
    for course in trace.courses:
        if not course.actor.solid:
            continue
        gap, ahead = trace.gap(course), trace.overlaps(course) & (trace.speed > _MOVING)
        near = (ahead & (gap > 0) & (gap < LEAST_CLEARANCE))[: trace.end]
        for start, end in runs(near):
            hits = end == trace.end < len(gap) and gap[end] <= 0 and ahead[end]
            if hits:
                yield from _judge_contact(trace, course, end)
            yield from _judge_approach(trace, course, start, end)


def blamed_attempt(trace: Trace, course: Course, cycle: int) -> Attempt | None:
    """The reference driver's run, unless the pedals, a failed input or the parameters excuse."""
    excused_from = trace.broken
    if trace.lapse < len(trace.t) and trace.brake[trace.lapse]:
        excused_from = min(excused_from, trace.lapse)
    reference = attempt(trace, course, cycle) if cycle < excused_from else None
    if reference is None or reference.start > trace.lapse:
        return None
    if trace.accelerator[reference.start - REACTION : cycle + 1].any():
        return None
    drove = (trace.command - trace.slope)[reference.start : cycle].max(initial=0.0) > _MOVING
    optional = not trace.setup.follow_stationary and course.speed[:cycle].max() < _SLOW
    return None if optional and not drove else reference


def _least_gap(trace: Trace, course: Course, reference: Attempt, until: int) -> float:
    span = slice(reference.start, min(until, len(trace.t)))
    gaps = course.position[span] - reference.position[span]
    return float(gaps[trace.overlaps(course)[span]].min(initial=np.inf))


def _braked_as_hard(trace: Trace, reference: Attempt, until: int) -> bool:
    """The reference driver brakes at the very limit, under which a real system must leave room."""
    span = slice(reference.start, until)
    asked = (trace.command - trace.slope)[span]
    return bool((asked.cumsum() <= _AS_HARD * reference.command[span].cumsum()).all())


def _judge_approach(trace: Trace, course: Course, start: int, end: int) -> Iterator[Finding]:
    reference = blamed_attempt(trace, course, start)
    if reference is None or end == trace.end < len(trace.t):
        return
    kept = _least_gap(trace, course, reference, end + _HORIZON)
    if kept >= LEAST_CLEARANCE and not _braked_as_hard(trace, reference, end):
        least = trace.gap(course)[start:end].min()
        detail = f"{least:.2f} m from {_name(course)}; {_instead(trace, reference, kept)}"
        yield Finding(Kind.TOO_NEAR, trace.t[start], detail)


def _judge_contact(trace: Trace, course: Course, cycle: int) -> Iterator[Finding]:
    time, reference = trace.t[cycle], blamed_attempt(trace, course, cycle)
    hit = f"{_name(course)} at {trace.speed[cycle] - course.speed[cycle]:.1f} m/s"
    if reference is None:
        yield Finding(Kind.UNAVOIDABLE, time, f"{hit}; not shown in time, or not left to LSF")
        return
    kept = _least_gap(trace, course, reference, cycle + _HORIZON)
    if kept > 0 and not _braked_as_hard(trace, reference, cycle):
        yield Finding(Kind.CONTACT, time, f"{hit}; {_instead(trace, reference, kept)}")
        return
    yield Finding(Kind.UNAVOIDABLE, time, f"{hit}; the reference driver does no better")
    due = -reference.command[reference.start : cycle - REACTION].min(initial=0.0)
    given = -(trace.demand - trace.slope)[reference.start : cycle].min(initial=0.0)
    if given < _FULL * due:
        yield Finding(Kind.WEAK_BRAKING, time, f"{given:.1f} of {due:.1f} m/s² before {hit}")
    asked = trace.take_over[reference.start - REACTION : cycle + 1].any()
    if not asked and cycle - reference.start >= _WARNING_TIME:
        yield Finding(Kind.NO_TAKE_OVER, time, f"before hitting {hit}")


def _name(course: Course) -> str:
    return f"actor {course.actor.id} ({course.actor.label.name.lower()}, {course.actor.role})"


def _instead(trace: Trace, reference: Attempt, kept: float) -> str:
    return f"the reference driver brakes at {trace.t[reference.start]:.1f} s and keeps {kept:.1f} m"
