"""Standing, creeping, stopping and moving off, on the level and on slopes."""

import numpy as np
import pytest
from drives import drive, first_time, rigs, states, steady_gap

from lsf_control import State
from proving_ground.simulation.driver import DriverScript, press
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import Actor, braking
from proving_ground.simulation.vehicle import Vehicle


@pytest.mark.parametrize(("gap", "slow"), [(2.5, 1), (3.0, 2), (6.0, 1)])
def test_stays_still_for_two_minutes_through_noise_and_a_false_speed(gap, slow):
    def spike(time, seen):
        if 30.0 <= time < 30.04:
            seen[0].vx += 0.8
        return seen

    run = drive(slow=slow, duration=120, actors=[Actor(gap=gap)], radar={"rewrite": spike})
    assert np.ptp(run.position) < 0.05
    assert states(run) == [State.HOLD]


@pytest.mark.parametrize("slow", [1, 2])
def test_go_behind_a_leader_that_stays_moves_nothing_and_lapses(slow):
    driver = DriverScript(events=[press("go", 1.0)])
    run = drive(slow=slow, duration=6, actors=[Actor(gap=3.0)], driver=driver)
    assert np.ptp(run.position) < 0.05
    assert states(run) == [State.HOLD, State.FOLLOWING, State.HOLD]


@rigs
@pytest.mark.parametrize("peak", [0.6, 1.0])
def test_inches_gently_after_a_leader_that_inches(time_gap, slow, peak):
    step = [(0.0, 0.0), (1 / peak, peak), (2 / peak, 0.0)]  # one metre
    profile = [(1 + 9 * n + time, speed) for n in range(3) for time, speed in step]
    run = drive(time_gap, slow, duration=30, actors=[Actor(gap=3.0, speed=profile)])
    assert np.abs(run.acceleration).max() <= 1.0
    assert run.command.max() <= 1.0
    assert run.clearance[-1] < 3.8


@rigs
@pytest.mark.parametrize(("start", "crawl"), [(0.5, 0.5), (5.0, 0.5), (8.0, 1.0), (0.0, 2.0)])
def test_crawls_behind_a_crawling_leader_without_stopping(time_gap, slow, start, crawl):
    leader = Actor(gap=steady_gap(time_gap, start), speed=braking(start, 1.0, 1.0, to=crawl))
    run = drive(time_gap, slow, duration=30, speed=start, actors=[leader])
    assert run.speed[run.t > 5].min() > 0.1
    assert (run.state[run.t > 5] == State.FOLLOWING.value).all()
    assert np.abs(run.speed[run.t > 25] - crawl).max() < 0.15


@rigs
@pytest.mark.parametrize("speed", [6.0, 12.0, 13.8])
def test_answers_hard_braking_early_then_eases_off_and_firms_up(time_gap, slow, speed):
    leader = Actor(gap=steady_gap(time_gap, speed), speed=braking(speed, 2.0, 2.7))
    run = drive(time_gap, slow, duration=16, speed=speed, actors=[leader])
    assert first_time(run, run.command < -0.5) - 2.0 <= 0.7
    assert -run.acceleration.min() < 3.3
    last_moving = np.flatnonzero(run.speed > 0.05)[-1]
    assert -run.acceleration[last_moving] < min(1.3, -0.6 * run.acceleration.min())
    assert run.command[-1] <= -2.0
    assert 2.4 < run.clearance[-1] < 3.6
    assert states(run) == [State.FOLLOWING, State.HOLD]
    assert not run.shown("take_over_request").any()


@rigs
@pytest.mark.parametrize(("speed", "rate"), [(12.0, 2.5), (6.0, 0.7)])
def test_keeps_2_m_when_that_is_the_standstill_clearance(time_gap, slow, speed, rate):
    leader = Actor(gap=steady_gap(time_gap, speed), speed=braking(speed, 1.0, rate))
    config = {"standstill_clearance": 2.0}
    run = drive(time_gap, slow, duration=18, speed=speed, actors=[leader], config=config)
    assert 2.0 <= run.clearance.min() < 3.0


@pytest.mark.parametrize(("time_gap", "slow"), [(1.0, 1), (1.5, 2)])
@pytest.mark.parametrize(("speed", "rate"), [(13.8, 7.0), (12.0, 9.0)])
def test_brakes_to_the_limit_and_asks_for_the_driver_when_that_is_not_enough(
    time_gap, slow, speed, rate
):
    leader = Actor(gap=steady_gap(time_gap, speed), speed=braking(speed, 2.0, rate))
    run = drive(time_gap, slow, duration=4.2, speed=speed, actors=[leader], judged=False)
    limit = np.interp(speed, [5, 20], [5.0, 3.5])
    assert first_time(run, run.shown("take_over_request")) - 2.0 < 0.8 * slow
    assert first_time(run, run.command < -0.93 * limit) - 2.0 < 1.5 + 0.1 * slow
    assert run.command[run.t < 4].min() >= -limit
    assert run.engaged.all()


@pytest.mark.parametrize("slow", [1, 2])
@pytest.mark.parametrize("unsigned", [False, True])
@pytest.mark.parametrize("grade", [-0.2, -0.05, 0.05, 0.12, 0.2])
def test_stops_holds_and_goes_on_a_slope(grade, unsigned, slow):
    profile = [*braking(5.0, 1.0, 1.2), *braking(0.0, 14.0, 1.0, to=4.0)]
    run = drive(
        slow=slow,
        duration=21,
        speed=5.0,
        road=Road(grade=grade),
        actors=[Actor(gap=steady_gap(1.5, 5.0), speed=profile)],
        vehicle={"unsigned_speed": unsigned},
    )
    assert states(run) == [State.FOLLOWING, State.HOLD, State.FOLLOWING]
    assert np.ptp(run.position[run.state == State.HOLD.value]) < 0.01
    assert (np.maximum.accumulate(run.position) - run.position).max() < 0.2
    assert run.speed[-1] > 2.0
    assert run.clearance[run.t < 14].max() < 10 and run.clearance[run.t == 14.0] < 4.5


@pytest.mark.parametrize("rate", [0.4, 0.6, 0.8, 2.5])
def test_a_slip_as_it_stops_uphill_is_not_taken_for_the_leader_driving_off(rate):
    run = drive(
        slow=2,
        duration=5 / rate + 6,
        speed=5.0,
        road=Road(grade=0.2),
        actors=[Actor(gap=steady_gap(1.5, 5.0), speed=braking(5.0, 1.0, rate))],
        vehicle={"unsigned_speed": True},
    )
    assert states(run) == [State.FOLLOWING, State.HOLD]
    assert run.position.max() - run.position[-1] < 0.2


@pytest.mark.parametrize("grade", [-0.25, 0.25])
def test_hold_firms_up_on_a_slope_that_odometry_does_not_report(grade, monkeypatch):
    measured = Vehicle.odometry
    monkeypatch.setattr(Vehicle, "odometry", lambda *given: (*measured(*given)[:2], 0.0))
    run = drive(duration=8, road=Road(grade=grade), actors=[Actor(gap=3.0)], judged=False)
    assert states(run) == [State.HOLD]
    assert np.ptp(run.position) < 0.4
    assert not run.speed[run.t > 4].any()


@rigs
@pytest.mark.parametrize("rate", [0.4, 2.0])
def test_moves_soon_after_go_and_keeps_up(time_gap, slow, rate):
    leader = Actor(gap=3.0, speed=braking(0.0, 2.0, rate, to=13.0))
    run = drive(time_gap, slow, duration=20, actors=[leader])
    assert first_time(run, run.speed > 0.1) - first_time(run, run.go) < 1.5
    assert states(run) == [State.HOLD, State.FOLLOWING]


@pytest.mark.parametrize("slow", [1, 2])
@pytest.mark.parametrize(("speed", "gap"), [(13.8, 70.0), (8.0, 25.0), (2.0, 20.0)])
def test_stops_behind_a_car_that_was_never_seen_moving(speed, gap, slow):
    run = drive(slow=slow, duration=22, speed=speed, actors=[Actor(gap=gap)])
    assert states(run) == [State.FOLLOWING, State.HOLD]
    assert 2.4 < run.clearance[-1] < 3.6
    assert run.acceleration.min() > -2.8


@pytest.mark.parametrize("time_gap", [1.0, 2.0])
@pytest.mark.parametrize(("speed", "error"), [(3.0, -1.0), (12.0, -6.0), (12.0, 8.0), (13.5, 0.0)])
def test_settles_at_the_set_clearance(time_gap, speed, error):
    leader = Actor(gap=time_gap * speed + 1 + error, speed=speed)
    run = drive(time_gap, duration=35, speed=speed, actors=[leader])
    settled = run.clearance[run.t > 30]
    assert settled.min() >= time_gap * speed
    assert settled.max() <= (1.1 * time_gap * speed if speed >= 12 else time_gap * speed + 3)
    assert run.shown("brake_light")[run.t > 20].mean() < 0.1
