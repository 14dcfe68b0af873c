"""Judge one run of following, for being unsafe and for being nervous."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from proving_ground.judges.envelope import DECELERATION
from proving_ground.judges.trace import Flags, Floats
from proving_ground.stress.findings import Finding, Kind, earliest_of_each_kind
from proving_ground.stress.following.beliefs import required_deceleration
from proving_ground.stress.following.causes import Causes
from proving_ground.stress.following.clearance import LEAST_CLEARANCE, judge_clearance
from proving_ground.stress.following.scene import PERIOD
from proving_ground.stress.following.standstill import judge_standstill
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.signals import lately, runs

HARD_BRAKING = 1.5  # m/s²
_ROLLING = 1.0  # m/s; slower, a brake demand is for the stop and the hold
_ANNOUNCING = cycles(0.2)
_DIP = 0.7  # m/s²
_LIMIT_SLACK = 0.2  # m/s²
_SURE_RANGE = 36.0  # m, within which a vehicle ahead is a target at any speed (6.2.4)
_SURE_OFFSET = 0.8  # m
_SURE_RADIUS = 125.0  # m (6.3.2.2)
_OUT_OF_SIGHT = cycles(0.4)
_SEARCH = cycles(3.5)  # for which a lost target explains the end of LSF
_SPEED_ERROR = 0.06  # share of vmax


def judge(trace: Trace) -> list[Finding]:
    """The first finding of each kind."""
    if trace.start >= trace.end:
        return [Finding(Kind.NOT_ENGAGED, 0.0)]
    judges = (judge_clearance, judge_standstill, _hand_over, _dip, _limits, _nervousness)
    return earliest_of_each_kind([finding for each in judges for finding in each(trace)])


def _hand_over(trace: Trace) -> Iterator[Finding]:
    lapse = trace.lapse
    if lapse + _ANNOUNCING < trace.end and not trace.brake[lapse]:
        announced = trace.take_over[lapse : lapse + _ANNOUNCING].any()
        kind = Kind.HANDED_BACK if announced else Kind.NO_TAKE_OVER
        yield Finding(kind, trace.t[lapse], f"{trace.state[lapse - 1]} became {trace.state[lapse]}")
    for sensor in trace.scene.sensors:
        if sensor.fails_at is not None:
            due = sensor.fails_at + trace.setup.objects_timeout + _ANNOUNCING * PERIOD
            if trace.t[min(lapse, trace.end) - 1] > due:
                yield Finding(Kind.NO_TAKE_OVER, due, "a silent sensor went unreported")


def _dip(trace: Trace) -> Iterator[Finding]:
    """Braking that is under way and still needed stays until the driver brakes as hard."""
    lapse = trace.lapse
    if lapse >= trace.end or not (trace.brake[lapse] or trace.state[lapse] == "FAULT"):
        return
    before = due = (trace.slope - trace.command)[lapse - 1]
    for cycle in range(lapse, trace.end):
        due = min(due, _truly_required(trace, cycle))
        pedal = trace.brake[cycle] * trace.setup.full_brake_deceleration
        enough = pedal + trace.slope[cycle] >= due - _DIP
        matched = enough and pedal >= -trace.command[cycle - 1] - _LIMIT_SLACK
        if due < HARD_BRAKING or matched or trace.accelerator[cycle] or trace.speed[cycle] < 1:
            return
        given = trace.slope[cycle] - trace.demand[cycle]
        if given < due - _DIP:
            detail = f"from {before:.1f} to {given:.1f} m/s², with {due:.1f} still needed"
            yield Finding(Kind.BRAKE_DIP, trace.t[cycle], detail)
            return


def _truly_required(trace: Trace, cycle: int) -> float:
    required = [0.0]
    for course in trace.courses:
        gap, speed = course.position[cycle] - trace.position[cycle], course.speed[cycle]
        if course.actor.solid and gap > 0 and abs(course.offset[cycle]) < _SURE_OFFSET:
            other = speed, max((course.speed[cycle - 1] - speed) / PERIOD, 0.0)
            own = trace.speed[cycle], 0.0
            required.append(required_deceleration(gap - LEAST_CLEARANCE, own, other, 0.0))
    return max(required)


def _means(values: Floats, seconds: float) -> Floats:
    """The mean over the time up to each sample."""
    total, samples = np.cumsum(values), cycles(seconds)
    return (total - np.concatenate((np.zeros(samples), total))[: len(total)]) / samples


def _acceleration(trace: Trace) -> Floats:
    return np.diff(trace.speed, prepend=trace.speed[0]) / PERIOD


def _limits(trace: Trace) -> Iterator[Finding]:
    """Both command and motion must exceed a limit: the vehicle's gain error is not LSF's."""
    asked, felt = trace.command - trace.slope, _acceleration(trace)
    alone = ~lately((trace.accelerator > 0) | (trace.brake > 0), cycles(3.0))
    rise = np.minimum(_means(asked, 0.5), _means(felt, 0.5))
    fall = -np.maximum(_means(asked, DECELERATION.seconds), _means(felt, DECELERATION.seconds))
    for value, limit in (
        (rise, trace.setup.max_acceleration),
        (fall, DECELERATION.at(trace.speed)),
    ):
        for start, end in runs((alone & (value > limit + _LIMIT_SLACK))[: trace.end]):
            name = "acceleration" if value is rise else "deceleration"
            detail = f"{name} of {value[start:end].max():.1f} m/s²"
            yield Finding(Kind.OVER_LIMIT, trace.t[start], detail)


def _nervousness(trace: Trace) -> Iterator[Finding]:
    causes, felt = Causes(trace), -_acceleration(trace)
    asked = lately((trace.slope - trace.command > HARD_BRAKING) & (trace.command < 0), cycles(0.5))
    hard = asked & (felt > HARD_BRAKING) & (trace.speed > _ROLLING) & (trace.brake == 0)
    for start, end in runs(hard[: trace.end]):
        # Once LSF has ended, it rightly keeps the braking that was under way.
        for cycle in range(start, min(end, max(trace.lapse, start + 1)), cycles(0.5)):
            if not causes.exist(min(cycle, trace.lapse)):
                detail = f"{felt[cycle:end].max():.1f} m/s² from {trace.speed[cycle]:.1f} m/s"
                yield Finding(Kind.NEEDLESS_BRAKING, trace.t[cycle], detail)
                break
    for start, _ in runs(trace.take_over[: min(trace.end, trace.broken)]):
        ends = start >= trace.lapse - _ANNOUNCING
        if not (ends and _may_end(trace, start)) and not causes.exist(start):
            yield Finding(Kind.NEEDLESS_TAKE_OVER, trace.t[start], f"in {trace.state[start]}")


def _may_end(trace: Trace, cycle: int) -> bool:
    """A condition of 6.3.5 held, or could have seemed to."""
    setup, recent = trace.setup, slice(max(cycle - _SEARCH, trace.start), cycle + 1)
    return bool(
        setup.system_type == 1
        or (not setup.hold_enabled and trace.speed[cycle] < setup.vmin + _ROLLING)
        or trace.speed[recent].max() > setup.vmax * (1 - _SPEED_ERROR)
        or trace.brake[recent].any()
        or any(abs(bend.radius) < _SURE_RADIUS for bend in trace.scene.bends)
        or not _has_plain_target(trace)[recent].all()
    )


def _has_plain_target(trace: Trace) -> Flags:
    found = np.zeros(len(trace.t), dtype=bool)
    for course in trace.courses:
        seen = np.zeros(len(course.speed) + _SEARCH, dtype=bool)
        seen[[each.arrived for each in trace.sightings.get((course.actor.id, 0), [])]] = True
        plain = lately(seen, _OUT_OF_SIGHT)[: len(course.speed)] & (course.speed >= 0)
        plain &= (abs(course.offset) < _SURE_OFFSET) & course.actor.solid
        plain &= trace.setup.follow_stationary or course.speed.max() > _ROLLING
        found |= plain[: len(found)] & (trace.gap(course) < _SURE_RANGE)
    return found
