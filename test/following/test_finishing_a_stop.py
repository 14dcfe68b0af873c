"""ISO 22178 6.7: after an engine or partial brake fault, the braking under way is finished."""

import numpy as np
import pytest
from drives import drive, rigs, steady_gap

from lsf_control import State
from proving_ground.simulation.driver import DriverScript, Event
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import Actor

BRAKES_AT, FAILS_AT = 2.0, 4.0


def fail_while_braking(time_gap, slow, speed, slows_to, deceleration, flag, grade=0.0):
    ends_at = BRAKES_AT + (speed - slows_to) / deceleration
    leader = Actor(gap=steady_gap(time_gap, speed), speed=[(BRAKES_AT, speed), (ends_at, slows_to)])
    run = drive(
        time_gap,
        slow,
        duration=ends_at + 20.0,
        speed=speed,
        actors=[leader],
        road=Road(grade=grade),
        driver=DriverScript(events=[Event(FAILS_AT, np.inf, **{flag: True})]),
    )
    assert run.outputs[-1].state is State.FAULT
    assert run.command[run.t < FAILS_AT][-1] < -0.2, "it was not braking"
    return run


@rigs
@pytest.mark.parametrize("speed", [6.0, 12.0])
@pytest.mark.parametrize(
    ("deceleration", "grade"), [(1.2, 0.0), (2.5, 0.0), (2.5, 0.05), (2, -0.1)]
)
def test_a_stop_ends_held_behind_the_leader(time_gap, slow, speed, deceleration, grade):
    run = fail_while_braking(time_gap, slow, speed, 0.0, deceleration, "engine_fault", grade)
    assert run.active[run.t > FAILS_AT].all()
    assert run.outputs[-1].hold
    assert run.speed[-1] == 0.0
    assert run.clearance.min() >= 2.0


@rigs
@pytest.mark.parametrize("slows_to", [1.0, 5.0])
def test_slowing_ends_once_we_no_longer_close_in(time_gap, slow, slows_to):
    run = fail_while_braking(time_gap, slow, 12.0, slows_to, 2.0, "brake_partial_fault")
    assert run.speed[-1] <= slows_to
    assert run.clearance.min() >= 2.0
    if slows_to > 1.0:
        assert not run.active[-1]
        assert run.speed[-1] > slows_to - 1.5
