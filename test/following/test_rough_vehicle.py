"""Wheel speeds that mislead, drivetrains with vices, and a driver's light foot."""

import numpy as np
import pytest
from desk import Desk, braking, following, holding
from scenes import acceleration, body, nearest, rolled_back, run, stopping

from lsf_control import Fault, State
from proving_ground.stress.following.scene import Habits, Press, Vices
from proving_ground.stress.signals import Span


@pytest.mark.parametrize(
    "vices",
    [
        *(Vices(speed_offset=offset) for offset in (0.06, 0.25, -0.15)),
        *(Vices(speed_floor=floor) for floor in (0.3, 0.9)),
        Vices(unsigned_speed=True, speed_offset=0.1),
    ],
)
def test_a_stop_ends_in_hold_and_only_go_ends_that(vices):
    leader = body(9.0, [*stopping(5.0, 1.7), (9, 0.0), (11, 3.0)])
    trace = run(5.0, [leader], 12, vehicle=vices)
    assert nearest(trace) >= 2.0
    assert (trace.state[trace.t > 8.5] == "HOLD").all()
    assert np.ptp(trace.position[trace.t > 8.5]) < 0.01


@pytest.mark.parametrize("floor", [0.3, 0.9])
def test_inches_and_crawls_on_wheels_that_read_zero_under_a_floor(floor):
    vices, driver = Vices(speed_floor=floor), Habits(go_after=0.2)
    inching = body(3.1, [(1, 0.0), (1.3, 0.8), (3.5, 0.8), (3.8, 0.0)])
    trace = run(0.0, [inching], 10, vehicle=vices, driver=driver)
    assert nearest(trace) >= 2.0 and trace.position[-1] > 0.3 and trace.state[-1] == "HOLD"
    crawling = body(6.5, [(1, 3.0), (5, floor + 0.3)])
    assert run(3.0, [crawling], 14, vehicle=vices).speed.min() > 0.2


@pytest.mark.parametrize("speeds", [[0.0], [9.0, 6.0, 3.0, 0.0], [5.0]])
def test_a_speed_that_drops_faster_than_a_vehicle_can_is_a_fault_and_no_stop(speeds):
    desk = braking()
    before, outputs = desk.out.acceleration, []
    for desk.speed in speeds:
        outputs += desk.run(0.02)
    outputs += desk.run(0.6)
    assert not any(out.hold for out in outputs)
    assert (desk.out.fault, desk.out.take_over_request) == (Fault.INPUT, True)
    assert "speed fell" in desk.out.fault_detail and desk.out.acceleration <= before


def test_one_false_peak_of_the_speed_is_no_fault():
    desk = following()
    desk.speed = 13.0
    desk.run(0.02)
    desk.speed = 8.0
    assert desk.run(1.0)[-1].state is State.FOLLOWING


@pytest.mark.parametrize(("grade", "most"), [(0.0, 0.5), (0.15, 1.0), (0.1, 1.2), (0.2, 2.0)])
def test_a_launch_obeys_max_acceleration(grade, most):
    leader, driver = body(3.7, [(0.5, 0.0), (3.5, 6.0)]), Habits(stray_go=(1.0,))
    trace = run(0.0, [leader], 5, grade=grade, driver=driver, config={"max_acceleration": most})
    assert 0.6 * most < acceleration(trace).max() <= most + 0.2
    assert rolled_back(trace) < 0.2


@pytest.mark.parametrize("span", [Span(0.5, 3.0), Span(1.2, 3.2), Span(2.2, 4.5)])
@pytest.mark.parametrize("unsigned", [False, True])
def test_traction_control_on_a_hill_brings_the_brake_back(span, unsigned):
    vices = Vices(traction_control=span, unsigned_speed=unsigned)
    leader, driver = body(3.0, [(0.5, 0.0), (3.5, 3.0)]), Habits(stray_go=(1.0,))
    assert rolled_back(run(0.0, [leader], 6, grade=0.12, vehicle=vices, driver=driver)) < 0.2


def test_a_vehicle_that_answers_a_go_late_gets_no_more_drive_and_is_then_held_again():
    desk = Desk(speed=0.0, gap=4.0).engage()
    desk.closing = -2.0
    outputs = desk.press("go") + desk.run(3.0)
    assert {out.state for out in outputs} == {State.FOLLOWING}
    assert 0.5 < max(out.acceleration for out in outputs) <= 1.0
    assert desk.run(6.0)[-1].state is State.HOLD


@pytest.mark.parametrize(("speed", "rate"), [(8.0, 1.0), (8.0, 2.5), (13.0, 2.0)])
@pytest.mark.parametrize(
    "vices",
    [
        Vices(creep=0.8),
        Vices(dead_band=0.3),
        Vices(brake_gain=0.75),
        Vices(brake_gain=1.25),
        Vices(delay_factor=2.0),
    ],
    ids=["creep", "dead band", "weak", "strong", "slow"],
)
def test_stops_within_half_a_metre_of_the_set_clearance_on_a_real_drivetrain(vices, speed, rate):
    leader = body(1.65 * speed, stopping(speed, rate))
    trace = run(speed, [leader], round(7 + speed / rate), vehicle=vices)
    assert trace.state[-1] == "HOLD"
    assert nearest(trace) == pytest.approx(3.0, abs=0.5)


@pytest.mark.parametrize("creep", [0.5, 0.8])
def test_keeps_2_m_against_creep_with_the_shortest_clearance(creep):
    config = {"standstill_clearance": 2.5}
    trace = run(
        8.0, [body(13.0, stopping(8.0, 1.0))], 14, vehicle=Vices(creep=creep), config=config
    )
    assert nearest(trace) >= 2.0


def test_learns_nothing_while_something_else_holds_the_vehicle_back():
    capped, fresh = Desk(speed=4.0, gap=30.0).engage(), Desk(speed=4.0, gap=30.0).engage()
    assert capped.run(20.0)[-1].acceleration > 0.5
    fresh.run(2.0)
    for closing in np.minimum(np.arange(0.0, 12.0, 0.04), 4.0):
        capped.closing = fresh.closing = closing
        ours, expected = capped.run(0.02)[0], fresh.run(0.02)[0]
        assert ours.acceleration == pytest.approx(expected.acceleration, abs=0.05)
    assert ours.acceleration < -0.5


@pytest.mark.parametrize(("travel", "seconds"), [(0.05, 0.2), (0.1, 9.0), (0.25, 9.0)])
def test_a_light_foot_on_the_brake_does_not_end_braking_that_is_needed(travel, seconds):
    driver = Habits(presses=(Press(2.5, 2.5 + seconds, 0.0, travel),))
    trace = run(13.0, [body(14.5, stopping(13.0, 3.2))], 9, time_gap=1.0, driver=driver)
    assert trace.state[-1] == "STANDBY" and trace.speed[-1] == 0.0
    assert nearest(trace) >= 2.0


@pytest.mark.parametrize("fault", [{}, {"sensor_fault": True}, {"engine_fault": True}])
def test_the_brake_stays_until_the_driver_brakes_as_hard(fault):
    desk = braking()
    desk.vehicle.update(fault)
    before = desk.run(0.1)[-1].acceleration
    for travel in np.arange(0.03, 0.6, 0.01):
        desk.pedals["brake"] = travel
        assert min(desk.run(0.02)[0].acceleration, -9.0 * travel) <= before + 0.01
    assert not desk.out.active


@pytest.mark.parametrize(("travel", "seconds"), [(0.08, 0.5), (0.3, 2.0)])
def test_follows_on_after_the_accelerator_is_released(travel, seconds):
    driver = Habits(presses=(Press(2.0, 2.0 + seconds, travel, 0.0),))
    trace = run(6.0, [body(10.5, 6.0)], 9, driver=driver)
    assert nearest(trace) >= 2.0 and trace.state[-1] == "FOLLOWING"
    assert travel > 0.1 or trace.command.min() > -0.5


def test_a_sensor_that_is_too_late_is_told_from_a_silent_one():
    desk = Desk().engage()
    desk.tamper["objects"] = lambda *_: None
    assert desk.run(1.0)[-1].fault_detail == "objects: silent"
    desk = Desk()
    desk.tamper["objects"] = lambda stamp, fields: (
        None if round(stamp * 50) % 15 else (stamp - 0.25, fields)
    )
    detail = desk.run(3.0)[-1].fault_detail
    assert "0.25 s late" in detail and "objects_timeout" in detail


@pytest.mark.parametrize("fault", ["sensor_fault", "engine_fault"])
def test_a_fault_during_a_launch_brings_the_hold_back(fault):
    desk = holding()
    assert desk.press("go")[-1].acceleration > 0.0
    desk.vehicle[fault] = True
    assert all(out.active and out.hold for out in desk.run(2.0))
    assert desk.out.acceleration <= -2.0 and desk.out.take_over_request


@pytest.mark.parametrize("leaves", [5.0, 5.5, 6.0, 6.5])
def test_a_leader_that_leaves_just_as_we_stop_takes_us_along_only_on_go(leaves):
    vices = Vices(creep=0.9, speed_offset=0.25, unsigned_speed=True)
    leader = body(6.5, [(0.5, 2.5), (2.2, 0.0), (leaves, 0.0), (leaves + 1, 1.0)])
    trace = run(2.5, [leader], 9, vehicle=vices, grade=-0.025)
    stood = np.flatnonzero(trace.speed <= 0.001)
    assert not stood.size or trace.position[-1] - trace.position[stood[0]] < 0.05
    assert stood.size or leaves < 6.5


@pytest.mark.parametrize("grade", [-0.02, -0.028])
def test_stays_under_vmax_on_a_slope_too_slight_for_the_brake(grade):
    trace = run(13.7, [body(30.0, [(0.0, 13.7), (2.0, 15.0)])], 12, grade=grade)
    assert trace.speed.max() < 13.95 and trace.state[-1] == "FOLLOWING"


def test_follows_with_no_actuator_delay():
    assert following(actuator_delay=0.0).run(1.0)[-1].state is State.FOLLOWING
