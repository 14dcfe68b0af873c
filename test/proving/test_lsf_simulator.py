"""The simulator against closed-form physics and the reference figures."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from lsf_control import LowSpeedFollower
from proving_ground.judges.trace import Mode
from proving_ground.simulation.closed_loop import simulate
from proving_ground.simulation.driver import DriverScript, Event
from proving_ground.simulation.radar import RadarModel, true_detections
from proving_ground.simulation.road import Road, Segment
from proving_ground.simulation.traffic import Actor, LaneChange, braking
from proving_ground.simulation.vehicle import Vehicle, VehicleModel
from proving_ground.simulation.world import PERIOD, Scenario, World

PERFECT = RadarModel(noise=0.0)


def vehicle_after(seconds, demand, *, speed=10.0, grade=0.0, **model):
    vehicle = Vehicle(VehicleModel(**model), Road(grade=grade), PERIOD, speed=speed)
    for _ in range(round(seconds / PERIOD)):
        vehicle.step(demand)
    return vehicle


def scans(actors, seconds=0.2, radar=PERFECT, **more):
    """Each scan with the time at which it arrived, while the driver keeps the speed."""
    scenario = Scenario(duration=seconds, actors=actors, sensors=[radar], warm_up=0.0, **more)
    world, arrived = World(scenario), []
    while world.time < seconds:
        readings = world.sense(engaged=False, holding=False)
        arrived += [(world.time, scan) for scan in readings.scans]
        world.advance(None)
    return arrived


def seen_ids(*actors, **radar):
    return [seen.id for seen in scans(actors, radar=RadarModel(**radar))[0][1].detections]


@pytest.mark.parametrize(("dead_time", "lag"), [(0.1, 0.3), (0.2, 0.6)])
def test_the_actuator_waits_out_its_dead_time_and_then_lags(dead_time, lag):
    model = {"dead_time": dead_time, "lag": lag}
    assert vehicle_after(dead_time, -2.0, **model).acceleration == 0.0
    reached = vehicle_after(dead_time + lag, -2.0, **model).acceleration
    assert reached == pytest.approx(-2.0 * (1 - math.exp(-1)))


def test_brakes_stop_the_vehicle_in_the_textbook_distance_and_never_reverse_it():
    vehicle = vehicle_after(10.0, -2.5, dead_time=0.0, lag=0.0)
    assert (vehicle.speed, vehicle.position) == (0.0, pytest.approx(20.0, abs=0.01))


@pytest.mark.parametrize("grade", [0.2, -0.2])
def test_a_slope_moves_the_vehicle_only_if_it_outweighs_the_brakes(grade):
    pull = 9.81 * math.sin(math.atan(grade))
    assert vehicle_after(5.0, -2.0, speed=0.0, grade=grade).position == 0.0
    slipping = vehicle_after(5.0, -1.0, speed=0.0, grade=grade)
    assert slipping.acceleration == pytest.approx(math.copysign(1.0, pull) - pull, abs=1e-3)


def test_unsigned_wheel_speed_reads_rolling_back_as_forward():
    vehicle = vehicle_after(3.0, 0.0, speed=0.0, grade=0.1, unsigned_speed=True, odometry_noise=0)
    assert vehicle.odometry(random.Random(0))[0] == -vehicle.speed > 2.0


def test_a_vehicle_with_its_own_loop_supplies_the_slope_term():
    vehicle = vehicle_after(0.0, 0.0, grade=0.1, compensates_slope=True)
    assert vehicle.demand(0.5) == pytest.approx(0.5 + 0.976, abs=1e-3)


@pytest.mark.parametrize(
    ("command", "accelerator", "brake", "demand"),
    [
        (1.0, 0.1, 0, 1.0),
        (1.0, 0.5, 0, 2.0),
        (-3.0, 0, 0.1, -3.0),
        (-3.0, 0, 0.5, -4.5),
        (-3.0, 0.5, 0, -1.0),
        (None, 0, 0, 0.0),
    ],
)
def test_the_greater_demand_wins_and_the_vehicle_releases_no_brake_for_lsf(
    command, accelerator, brake, demand
):
    assert vehicle_after(0.0, 0.0).demand(command, accelerator, brake) == pytest.approx(demand)


def test_an_s_bend_ends_parallel_to_where_it_began():
    quarter = math.pi * 50
    road = Road([Segment(10), Segment(quarter, 0.01), Segment(quarter, -0.01), Segment(1)])
    assert road.pose(10 + 2 * quarter + 5, offset=2.0) == pytest.approx((215.0, 202.0, 0.0))
    assert road.pose(-5.0) == (-5.0, 0.0, 0.0)


def test_velocity_is_the_objects_over_ground_minus_ours_in_our_axes():
    actors = [Actor(gap=26.2, speed=8.0), Actor(gap=26.2, offset=3.5)]
    world = World(Scenario(duration=1, speed=10, actors=actors, road=Road.circle(100), warm_up=0))
    moving, parked = true_detections(world.vehicle, world.traffic)
    turn = 0.3  # 26.2 m and our own 3.8 m, on a radius of 100 m
    place = (100 * math.sin(turn) - 3.8, 100 * (1 - math.cos(turn)))
    assert (moving.x, moving.y) == pytest.approx(place)
    assert (moving.vx, moving.vy) == pytest.approx((8 * math.cos(turn) - 10, 8 * math.sin(turn)))
    assert (parked.vx, parked.vy, world.vehicle.yaw_rate) == pytest.approx((-10.0, 0.0, 0.1))


def test_a_lane_change_reports_the_rate_of_its_own_offset():
    actor = Actor(gap=20.0, offset=3.5, lane_changes=[LaneChange(1.0, 0.0), LaneChange(5.0, -3.5)])
    t = np.arange(0.0, 9.0, 0.01)
    offset, rate = np.array([actor.sideways(time) for time in t]).T
    assert offset[[0, 450, -1]] == pytest.approx([3.5, 0.0, -3.5])
    assert np.gradient(offset, t) == pytest.approx(rate, abs=0.01)


def test_scans_come_at_their_rate_late_and_true_to_their_stamp():
    arrived = scans([Actor(gap=50.0, speed=4.0)], seconds=2.0, speed=10.0)
    stamps = np.array([scan.time for _, scan in arrived])
    assert np.diff(stamps) == pytest.approx(0.05)
    assert all(0.1 - 1e-6 < time - scan.time < 0.1 + PERIOD for time, scan in arrived)
    assert [scan.detections[0].x for _, scan in arrived] == pytest.approx(50.0 - 6.0 * stamps)


@pytest.mark.parametrize("scale", [1.0, 2.0])
def test_the_radar_has_the_reference_noise_times_its_parameter(scale):
    arrived = scans([Actor(gap=30.0)], seconds=40.0, radar=RadarModel(noise=scale))
    values = [(seen.x, seen.y, seen.vx, seen.vy) for _, scan in arrived for seen in scan.detections]
    assert np.std(values, axis=0) / scale == pytest.approx([0.15, 0.15, 0.1, 0.3], rel=0.1)


def test_the_radar_has_a_field_of_view_occlusion_and_a_blind_range():
    near, far = Actor(gap=15.0), Actor(gap=40.0)
    assert seen_ids(Actor(gap=3.0, offset=6.0), Actor(gap=200.0), replace(far, offset=6.0)) == [3]
    assert seen_ids(near, far) == [1]
    assert seen_ids(replace(near, offset=1.0), far) == [1, 2]
    assert seen_ids(replace(near, solid=False), far) == seen_ids(near, far, occlusion=False)
    assert seen_ids(Actor(gap=0.3), far) == []
    (present,) = scans([Actor(gap=1.5)])[0][1].detections
    assert (present.range_unknown, present.x) == (True, 0.0)


def test_a_hook_rewrites_or_withholds_scans():
    radar = RadarModel(rewrite=lambda time, scan: scan * 2 if time < 0.07 else None)
    arrived = scans([Actor(gap=20.0)], seconds=1.0, radar=radar)
    assert [len(scan.detections) for _, scan in arrived] == [2, 2]


def test_the_driver_engages_at_rest_and_presses_go_once_the_leader_passes_half_a_metre_a_second():
    leader = Actor(gap=3.0, speed=braking(0.0, 3.0, 1.0, 3.0))
    run = simulate(Scenario(duration=5.0, actors=[leader]), LowSpeedFollower())
    assert (run.state[0], run.brake_pedal[0] > 0, run.brake_pedal[1]) == (Mode.HOLD, True, 0.0)
    assert run.t[run.go][0] == pytest.approx(3.5, abs=0.021)


def test_a_silenced_input_does_not_reach_the_controller():
    driver = DriverScript(events=[Event(1.0, silent=["pedals"])])
    scenario = Scenario(duration=2.0, speed=8.0, actors=[Actor(gap=14.0, speed=8.0)], driver=driver)
    assert "pedals" in simulate(scenario, LowSpeedFollower()).outputs[-1].fault_detail


def test_a_misspelt_event_is_refused():
    with pytest.raises(TypeError, match="break_pedal"):
        Event(1.0, break_pedal=0.3)


def test_a_run_starts_as_stated_and_depends_only_on_its_seed():
    scenario = Scenario(duration=2.0, speed=9.0, actors=[Actor(gap=15.0, speed=7.0)])
    one, same, other = (simulate(scenario, LowSpeedFollower(), seed) for seed in (1, 1, 2))
    assert (one.t[0], one.speed[0], one.clearance[0]) == pytest.approx((0.0, 9.0, 15.0))
    assert np.array_equal(one.command, same.command)
    assert not np.array_equal(one.command, other.command)
