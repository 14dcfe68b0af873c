"""Which object is followed: flickering tracks, ghosts, bends, cut-ins and two sensors."""

import dataclasses

import numpy as np
import pytest
from drives import NO_BRAKING, drive, first_time, rigs, states, steady_gap

from lsf_control import Classification, Fault, State
from proving_ground.simulation.driver import DriverScript, Event
from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.road import Road, Segment
from proving_ground.simulation.traffic import Actor, LaneChange, braking

RETURN = {"width": 0.0, "length": 0.1, "classification": Classification.UNKNOWN, "solid": False}


def leader(time_gap, speed, **rest):
    return Actor(gap=steady_gap(time_gap, speed), speed=speed, **rest)


def new_ids(time, seen):
    return [dataclasses.replace(one, id=100 + int(time / 0.15)) for one in seen]


def doubled(time, seen):
    twins = [dataclasses.replace(one, id=50, x=one.x + 0.3, y=one.y - 0.3) for one in seen]
    return twins + seen if int(time * 3) % 3 else twins


def second_return_on_the_roof(time, seen):
    roof = [dataclasses.replace(one, id=50, x=one.x + 2.2) for one in seen]
    return [roof, seen, roof + seen][int(time) % 3]


def in_blink(time):
    return (time > 1) & (time % 2.5 > 2.2)


def blinking(time, seen):
    return [] if in_blink(time) else [dataclasses.replace(one, id=int(time / 2.5)) for one in seen]


@pytest.mark.parametrize(("system_type", "slow"), [(1, 1), (2, 1), (1, 2)])
@pytest.mark.parametrize("rewrite", [new_ids, doubled, second_return_on_the_roof, blinking])
def test_keeps_one_target_through_a_flickering_track(rewrite, system_type, slow):
    profile = [(1, 5.0), (8, 11.0), (10, 11.0), (16, 0.0)]
    run = drive(
        slow=slow,
        duration=23,
        speed=5.0,
        actors=[Actor(gap=9.0, speed=profile)],
        radar={"rewrite": rewrite},
        config={"system_type": system_type},
    )
    assert states(run) == [State.FOLLOWING, State.HOLD]
    assert len({output.target.id for output in run.outputs}) == 1
    if rewrite is blinking:
        known = run.t - 0.1 * slow
        assert run.command[in_blink(known) & in_blink(known - 0.08)].max() <= 0.0


@rigs
@pytest.mark.parametrize("speed", [4.0, 13.0])
def test_does_not_brake_for_a_ghost_of_two_scans(time_gap, slow, speed):
    def ghosts(time, seen):
        if time > 1 and time % 1.0 < 0.09:
            share, closing = [(0.3, speed), (0.6, speed), (0.5, 2.0), (0.8, 0.0)][int(time) % 4]
            seen.append(dataclasses.replace(seen[0], id=99, x=seen[0].x * share, vx=-closing))
        return seen

    actors = [leader(time_gap, speed)]
    run = drive(time_gap, slow, duration=9, speed=speed, actors=actors, radar={"rewrite": ghosts})
    assert run.command.min() > NO_BRAKING
    assert set(run.followed) == {1}


@pytest.mark.parametrize(("time_gap", "slow"), [(1.0, 1), (2.0, 2)])
@pytest.mark.parametrize("occlusion", [False, True])
@pytest.mark.parametrize("speed", [1.0, 5.0, 13.0])
def test_does_not_brake_for_what_the_leader_drove_through(time_gap, slow, speed, occlusion):
    start = steady_gap(time_gap, speed)
    covers = [
        Actor(gap=start + 2 + 1.5 * speed * n, offset=offset, **RETURN)
        for n, offset in enumerate([0.0, 0.5, -0.4], 1)
    ]
    actors = [leader(time_gap, speed), *covers]
    run = drive(
        time_gap, slow, duration=11, speed=speed, actors=actors, radar={"occlusion": occlusion}
    )
    assert run.command.min() > NO_BRAKING
    assert set(run.followed) == {1}


@pytest.mark.parametrize("classification", [Classification.PEDESTRIAN, Classification.UNKNOWN])
def test_stops_for_someone_who_steps_in_behind_the_leader(classification):
    walker = Actor(
        gap=20.0,
        offset=3.0,
        lane_changes=[LaneChange(3.4, 0.0, 2.0)],
        width=0.5,
        length=0.5,
        classification=classification,
    )
    run = drive(2.0, duration=16, speed=3.0, actors=[leader(2.0, 3.0), walker])
    assert run.followed[-1] == 2
    assert states(run)[-1] is State.HOLD


BENDS = {
    "entry": [(60, 0), (300, 1)],
    "exit": [(60, 1), (300, 0)],
    "s-bend": [(30, 0), (45, 1), (45, -1), (300, 0)],
}


@pytest.mark.parametrize(("occlusion", "apart"), [(False, 9), (True, 9), (False, 25)])
@pytest.mark.parametrize(
    ("time_gap", "slow", "speed", "radius"),
    [(1.0, 1, 13.0, 125), (2.0, 1, 12.0, -125), (1.5, 2, 12.0, 250), (1.5, 1, 8.0, -100)],
)
@pytest.mark.parametrize("bend", BENDS)
def test_passes_stopped_cars_beside_a_bend(bend, time_gap, slow, speed, radius, occlusion, apart):
    road = Road([Segment(length, turn / radius) for length, turn in BENDS[bend]])
    parked = [Actor(gap=gap, offset=side) for gap in range(35, 150, apart) for side in (-3.5, 3.5)]
    run = drive(
        time_gap,
        slow,
        duration=125 / speed,
        speed=speed,
        road=road,
        actors=[leader(time_gap, speed), *parked],
        radar={"occlusion": occlusion},
        config={"system_type": 1},
    )
    assert run.command.min() > NO_BRAKING
    assert set(run.followed) == {1}
    assert states(run) == [State.FOLLOWING]


@pytest.mark.parametrize("slow", [1, 2])
@pytest.mark.parametrize(("width", "classifies"), [(1.8, False), (1.8, True), (2.55, True)])
@pytest.mark.parametrize(("speed", "side", "seconds"), [(12.0, 3.5, 2.5), (4.0, -3.5, 6.0)])
def test_takes_a_cut_in_as_it_reaches_our_path(speed, side, seconds, width, classifies, slow):
    intruder = Actor(
        gap=speed + 3,
        speed=0.92 * speed,
        offset=side,
        width=width,
        lane_changes=[LaneChange(1.0, 0.0, seconds)],
    )
    actors = [Actor(gap=2 * speed + 5, speed=speed), intruder]
    run = drive(
        2.0, slow, duration=14, speed=speed, actors=actors, radar={"classifies": classifies}
    )
    taken = np.argmax(run.followed == 2)
    assert abs(run.others[2].offset[taken]) > width / 2 + 0.3
    assert (run.followed[taken:] == 2).all()
    assert states(run) == [State.FOLLOWING]


@pytest.mark.parametrize("radius", [1e9, 125.0, -125.0])
def test_ignores_a_slow_lorry_that_keeps_to_the_near_edge_of_the_next_lane(radius):
    lorry = Actor(gap=30.0, speed=7.0, offset=2.8, width=2.55, length=12.0)
    actors = [leader(2.0, 12.0), lorry]
    run = drive(2.0, duration=9, speed=12.0, road=Road.circle(radius), actors=actors)
    assert set(run.followed) == {1}
    assert run.command.min() > NO_BRAKING


@rigs
@pytest.mark.parametrize("seconds", [2.0, 3.0, 4.0])
@pytest.mark.parametrize(("occlusion", "parked"), [(False, 0), (True, 0), (True, 14)])
def test_stops_for_the_car_a_cut_out_reveals_at_40_m(time_gap, slow, seconds, occlusion, parked):
    revealed = 2.0 + 0.34 * seconds  # the leader's side has cleared the middle of the lane
    leaving = leader(time_gap, 12.0, lane_changes=[LaneChange(2.0, 3.5, seconds)])
    actors = [leaving, Actor(gap=40.0 + 12.0 * revealed)]
    actors += [Actor(gap=10.0 + 8 * place, offset=-3.2) for place in range(parked)]
    run = drive(
        time_gap, slow, duration=14, speed=12.0, actors=actors, radar={"occlusion": occlusion}
    )
    assert run.clearance.min() >= 2.0
    assert states(run) == [State.FOLLOWING, State.HOLD]


RADAR_AND_LIDAR = {
    "config": {"object_topics": ("radar", "lidar"), "system_type": 1},
    "sensors": [
        RadarModel(source="radar", delay=0.06, classifies=False),
        RadarModel(
            source="lidar",
            rate=10.0,
            delay=0.17,
            rewrite=lambda _, seen: [dataclasses.replace(o, id=7, x=o.x - 0.3) for o in seen],
        ),
    ],
}


@pytest.mark.parametrize("slow", [1, 2])
def test_radar_and_lidar_give_one_target(slow):
    actors = [Actor(gap=19.0, speed=braking(12.0, 3.0, 2.5))]
    run = drive(slow=slow, duration=14, speed=12.0, actors=actors, **RADAR_AND_LIDAR)
    assert len({output.target.id for output in run.outputs}) == 1
    assert np.abs(run.shown("clearance") - run.clearance).max() < 0.6
    assert states(run) == [State.FOLLOWING, State.HOLD]


@pytest.mark.parametrize("failing", ["radar", "lidar"])
def test_the_driver_is_told_when_one_of_two_sensors_fails_and_the_other_finishes_the_stop(failing):
    run = drive(
        duration=14,
        speed=12.0,
        actors=[Actor(gap=19.0, speed=[(2.0, 12.0), (4.0, 10.0), (8.0, 0.0)])],
        driver=DriverScript(events=[Event(3.0, silent=[failing])]),
        **RADAR_AND_LIDAR,
    )
    assert first_time(run, run.shown("take_over_request")) < 3.6
    last = run.outputs[-1]
    assert (last.fault, last.fault_detail) == (Fault.SENSOR, f"{failing}: silent")
    assert run.clearance.min() > 2.0
    assert last.hold


def test_finds_the_target_in_a_crowd():
    rails = [Actor(gap=gap / 2, offset=side, **RETURN) for gap in range(240) for side in (-2, 2)]
    run = drive(2.0, duration=1.5, speed=12.0, actors=[leader(2.0, 12.0), *rails])
    assert set(run.followed) == {1}
    assert run.command.min() > NO_BRAKING
