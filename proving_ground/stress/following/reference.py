"""The reference driver, who shows what plain braking would have done about one object.

It has LSF's detections, LSF's vehicle and the limits of ISO 22178 6.5. It drives exactly as LSF
did until the object calls for firm braking, so it gains nothing from having been elsewhere.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from proving_ground.judges.envelope import DECELERATION, JERK
from proving_ground.judges.trace import Floats
from proving_ground.stress.following.beliefs import Belief, beliefs_of, required_deceleration
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.following.vehicle import Vehicle
from proving_ground.stress.following.world import Course

REACTION = cycles(0.2)
_AIM = 2.5  # m
_FIRM, _SLIGHT = 2.0, 0.5  # m/s² required, at which it steps in and stands down
_SURE_OVERLAP, _SURE_SHARE = 0.2, 0.01  # m, and share of the range
_LEAST_WIDTH = 0.4  # m, of an object whose width is not reported
_MEMORY = cycles(2.0)  # at most, and no longer than the object was known
_NEAR = 4.0  # m; what vanishes nearer than this is not forgotten
_RESERVE, _BITE = 1.3, 0.3  # it asks this many times what is required, and this many m/s² more
_WALKING = 0.5  # m/s, under which it just stops


@dataclass(frozen=True)
class Attempt:
    """The reference driver's run."""

    start: int  # the cycle in which it began to brake
    position: Floats
    speed: Floats
    command: Floats  # m/s² over ground


def attempt(trace: Trace, course: Course, until: int) -> Attempt | None:
    """Its answer to what threatens in the cycle `until`. None if it was not braking by then."""
    beliefs = beliefs_of(trace, trace.sightings.get((course.actor.id, 0), []))
    arrivals = [belief.arrived for belief in beliefs]
    alarm, overlaps = None, trace.overlaps(course)
    for cycle in range(trace.start, until - REACTION):
        known = bisect_right(arrivals, cycle)
        belief = beliefs[known - 1] if known else None
        # The truth serves only to discard an alarm that would have been right by luck.
        if trace.accelerator[cycle] or not overlaps[cycle] or belief is None:
            alarm = None
        elif alarm is not None:
            alarm = alarm if _required(trace, belief, cycle) > _SLIGHT else None
        elif _is_sure(trace, course, belief, cycle) and _required(trace, belief, cycle) >= _FIRM:
            alarm = cycle
    return None if alarm is None else _braking_from(trace, beliefs, alarm + REACTION)


def _is_sure(trace: Trace, course: Course, belief: Belief, cycle: int) -> bool:
    gap = belief.at(cycle)[0] - trace.position[cycle]
    drifted = belief.aside + belief.aside_rate * (cycle - belief.arrived) / cycles(1.0)
    aside = max(abs(belief.aside), abs(drifted)) if gap > _NEAR else abs(belief.aside)
    reach = (trace.setup.width + (belief.width or _LEAST_WIDTH)) / 2 - _SURE_OVERLAP
    if abs(course.offset[cycle]) >= reach:  # noise alone must not make it sure
        return False
    remembered = cycle - belief.arrived <= min(belief.known_for, _MEMORY) or gap < _NEAR
    return bool(remembered and aside < reach - _SURE_SHARE * gap)


def _required(trace: Trace, belief: Belief, cycle: int) -> float:
    position, speed = belief.at(cycle)
    own = max(trace.speed[cycle], 0.0), min(trace.slope[cycle] - trace.command[cycle], 0.0)
    delay = trace.setup.actuator_delay + REACTION / cycles(1.0)
    room = position - trace.position[cycle] - _AIM
    return required_deceleration(room, own, (speed, belief.braking), delay)


def _braking_from(trace: Trace, beliefs: list[Belief], start: int) -> Attempt:
    vehicle, arrivals = Vehicle(trace.scene, trace.setup), [belief.arrived for belief in beliefs]
    rows: list[tuple[float, float]] = []
    commands, vices = (trace.command - trace.slope).tolist(), trace.scene.vehicle
    for cycle, demand in enumerate(trace.demand.tolist()):
        rows.append((vehicle.position, vehicle.speed))
        if cycle >= start:
            belief = beliefs[bisect_right(arrivals, cycle - REACTION) - 1]
            position, speed = belief.at(cycle)
            required = required_deceleration(
                position - vehicle.position - _AIM,
                (max(vehicle.speed, 0.0), 0.0),
                (speed, belief.braking),
                trace.setup.actuator_delay,
            )
            required = max(required, _FIRM if vehicle.speed < _WALKING else 0.0)
            fastest = np.array(max(vehicle.speed, rows[max(cycle - cycles(2.0), 0)][1]))
            fastest = fastest * vices.speed_scale + vices.speed_offset  # as the wheels show it
            floor = max(
                -float(DECELERATION.at(fastest)),
                max(commands[cycle - cycles(JERK.seconds) : cycle]) - float(JERK.at(fastest)),
            )
            commands[cycle] = min(commands[cycle], max(-_RESERVE * required - _BITE, floor))
            demand = min(demand, commands[cycle] + (vehicle.slope if vehicle.speed else 0.0))
        vehicle.step(None if math.isnan(demand) else demand)
    position, speeds = np.array(rows).T
    return Attempt(start, position, speeds, np.array(commands))
