"""Uphill near rest, nothing holds a vehicle whose actuator is between braking and driving."""

import numpy as np
import pytest
from scenes import acceleration, body, rolled_back, run

from proving_ground.stress.following.scene import Habits, Press, Vices
from proving_ground.stress.signals import Span

TRUCK = {"actuator_delay": 0.6, "max_acceleration": 1.2, "standstill_clearance": 4.0}
GO = Habits(stray_go=(1.0,))
DRIVING_OFF = [(0.0, 0.0), (3.0, 4.0)]


@pytest.mark.parametrize("stands", [0.1, 0.4, 0.7])
@pytest.mark.parametrize("grade", [0.1, 0.15])
def test_hard_braking_for_a_leader_that_then_drives_on_does_not_roll_back(grade, stands):
    leader = body(5.0, [(0.5, 4.0), (1.3, 0.0), (1.3 + stands, 0.0), (3.3 + stands, 4.0)])
    assert rolled_back(run(4.0, [leader], 6, grade=grade, time_gap=1.0)) < 0.02


@pytest.mark.parametrize("lost_at", [1.1, 1.2, 1.3, 1.4])
def test_a_launch_that_loses_sight_of_the_leader_is_held_at_once(lost_at):
    leader = body(6.0, DRIVING_OFF, blinks=(Span(lost_at, lost_at + 0.6),))
    trace = run(0.0, [leader], 4, grade=0.15, driver=GO, config=TRUCK)
    assert trace.command.max() > 0.0 and trace.state[-1] == "HOLD"
    assert rolled_back(trace) < 0.3


def test_a_launch_that_spins_the_wheels_is_held_at_once():
    vices = Vices(wheel_spin=1.0)
    trace = run(
        0.0, [body(6.0, DRIVING_OFF)], 4, grade=0.15, driver=GO, vehicle=vices, config=TRUCK
    )
    assert trace.command.max() > 0.0 and rolled_back(trace) < 0.3


@pytest.mark.parametrize("seconds", [0.3, 0.5])
def test_a_touch_of_the_accelerator_with_no_room_to_go_ends_in_the_hold(seconds):
    driver = Habits(presses=(Press(1.0, 1.0 + seconds, 0.1, 0.0),))
    trace = run(0.0, [body(3.0)], 6, grade=0.14, driver=driver)
    assert trace.state[-1] == "HOLD" and rolled_back(trace) < 0.3


@pytest.mark.parametrize("delay_factor", [0.6, 1.0, 1.3])
@pytest.mark.parametrize("grade", [0.08, 0.15])
def test_a_launch_obeys_max_acceleration_whatever_the_actuators_delay(grade, delay_factor):
    vices = Vices(delay_factor=delay_factor)
    trace = run(
        0.0, [body(6.0, DRIVING_OFF)], 4, grade=grade, driver=GO, vehicle=vices, config=TRUCK
    )
    assert 0.8 < acceleration(trace).max() <= 1.3
    assert rolled_back(trace) < 0.3 and trace.speed[-1] > 1.0


@pytest.mark.parametrize("grade", [0.05, 0.15])
def test_a_crawl_uphill_is_not_taken_for_a_stall(grade):
    trace = run(2.0, [body(5.0, [(0.0, 2.0), (4.0, 0.7)])], 12, grade=grade)
    assert np.all(trace.speed > 0.3)
