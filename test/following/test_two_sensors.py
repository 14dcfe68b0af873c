"""A second sensor that is late, lags or is blind takes nothing from a good one."""

import dataclasses

import numpy as np
import pytest
from drives import drive, steady_gap
from scenes import body, run

from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.traffic import Actor, braking
from proving_ground.stress.following.scene import Sensor
from proving_ground.stress.signals import Span

TWO = {"object_topics": ("radar", "lidar")}


def blind(time, seen):
    return []


def behind(time_gap, speed, profile, *sensors):
    actors = [Actor(gap=steady_gap(time_gap, speed), speed=profile)]
    config = TWO if len(sensors) > 1 else {"object_topics": ("radar",)}
    return drive(
        time_gap,
        duration=10,
        speed=speed,
        actors=actors,
        sensors=sensors,
        config=config,
        judged=False,
    )


@pytest.mark.parametrize("rate", [10.0, 25.0])
@pytest.mark.parametrize("lag", [0.3, 0.6])
def test_speeds_that_lag_do_not_hide_the_braking_that_the_radar_shows(lag, rate):
    profile = braking(12.0, 3.0, 4.0)

    def lagging(time, seen):
        then, now = np.interp([time - lag, time], *zip(*profile, strict=True))
        return [dataclasses.replace(one, vx=one.vx + then - now) for one in seen]

    lidar = RadarModel(source="lidar", rate=rate, rewrite=lagging)
    assert behind(1.0, 12.0, profile, RadarModel(source="radar"), lidar).clearance.min() > 2.7


@pytest.mark.parametrize("delay", [0.3, 0.38])
def test_follows_calmly_what_only_the_late_sensor_sees(delay):
    sensors = Sensor(delay=0.04, blind_range=200.0), Sensor(delay=delay)
    trace = run(10.0, [body(16.5, [(3.0, 10.0), (4.5, 6.0)])], 14, sensors=sensors, config=TWO)
    assert trace.command.min() > -3.2
    assert trace.speed.min() > 5.5


def test_empty_scans_of_a_quick_sensor_do_not_delay_the_belief_in_braking():
    profile, slow = braking(12.0, 3.0, 4.0), RadarModel(source="radar", rate=5.0)
    alone = behind(1.0, 12.0, profile, slow)
    both = behind(1.0, 12.0, profile, slow, RadarModel(source="lidar", rewrite=blind))
    assert both.clearance.min() > alone.clearance.min() - 0.3


@pytest.mark.parametrize("delay", [0.05, 0.15, 0.3])
def test_a_leader_that_speeds_up_while_both_miss_it_leaves_no_track_behind(delay):
    leader = body(9.0, [(2.0, 4.0), (3.0, 6.0)], blinks=(Span(2.0, 3.1),))
    trace = run(4.0, [leader], 9, sensors=(Sensor(), Sensor(delay=delay)), config=TWO)
    assert trace.speed[-1] > 5.5
    assert not trace.take_over.any()


@pytest.mark.parametrize(("speed", "rate", "unseen"), [(8.0, 4.0, 0.3), (12.0, 3.5, 0.4)])
def test_a_sensor_that_takes_over_as_the_leader_brakes_sees_that_braking(speed, rate, unseen):
    radar = RadarModel(source="radar", rewrite=lambda time, seen: seen if time < 3.0 else [])
    lidar = RadarModel(
        source="lidar", rate=10.0, rewrite=lambda time, seen: seen if time > 2.95 + unseen else []
    )
    assert behind(1.0, speed, braking(speed, 3.0, rate), radar, lidar).clearance.min() > 2.3


@pytest.mark.parametrize("errors", [(None, -1.5), (-1.0, -1.5, -1.8)])
def test_wrong_speeds_from_one_sensor_do_not_split_the_track_and_stop_us(errors):
    left = list(errors)

    def glitch(time, seen):
        error = left.pop(0) if left and time > 3.0 else 0.0
        return [] if error is None else [dataclasses.replace(seen[0], vx=seen[0].vx + error)]

    sensors = RadarModel(source="radar"), RadarModel(source="lidar", rewrite=glitch)
    assert behind(1.5, 10.0, 10.0, *sensors).speed.min() > 8.5
