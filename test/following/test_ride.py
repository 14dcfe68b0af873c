"""The measures of the ride, and plain stops and starts by those measures."""

import numpy as np
import pytest
from desk import Desk
from drives import drive, steady_gap

from proving_ground.ride import Ride
from proving_ground.simulation.traffic import Actor
from proving_ground.smoothness import plain_stops, pull_away

T = np.arange(0.0, 10.0, 0.02)
STILL = np.zeros_like(T)


@pytest.mark.parametrize(
    ("level", "seconds", "flashes"),
    [(-0.2, 0.2, 0), (-0.2, 0.5, 1), (-0.4, 0.1, 1), (-0.4, 0.6, 0)],
)
def test_a_flash_is_a_lighting_of_under_a_second(level, seconds, flashes):
    command = np.where((T >= 2.0) & (seconds > T - 2.0), level, 0.2)
    ride = Ride.of(command, STILL + 5.0, STILL + 5.0)
    assert (ride.flashes, ride.switches) == (flashes, 2)


def test_command_jerk_is_the_rms_of_the_steps():
    ride = Ride.of(np.sin(np.pi * T), STILL + 5.0, STILL + 5.0)
    assert ride.command_jerk == pytest.approx(np.pi / np.sqrt(2), rel=0.01)


@pytest.mark.parametrize(
    ("eased_to", "positive", "reapplied"), [(-0.8, 0, 0), (-0.5, 0, 1), (0.1, 1, 1)]
)
def test_a_stop_is_judged_on_its_tail(eased_to, positive, reapplied):
    command = np.interp(T, [2.0, 2.5, 3.0], [-1.0, eased_to, -1.0])
    ride = Ride.of(command, np.maximum(4.0 - T, 0.0), STILL)
    assert (ride.stops, ride.positive, ride.reapplied) == (1, positive, reapplied)
    assert ride.last_deceleration == pytest.approx(1.0)


def test_each_plain_stop_takes_one_application_that_eases_at_the_end():
    runs = plain_stops()
    rides = [Ride.of(run.command, run.speed, run.leader_speed) for run in runs]
    ride = Ride.pooled(rides)
    assert (ride.stops, ride.positive, ride.reapplied, ride.flashes) == (len(runs), 0, 0, 0)
    assert ride.last_deceleration / ride.stops <= 0.45
    assert max(one.last_deceleration for one in rides) < 0.6
    assert all(run.outputs[-1].hold for run in runs)


@pytest.mark.parametrize(("rate", "most"), [(1.5, 3.1), (2.0, 4.0)])
def test_keeps_up_with_a_leader_that_pulls_away(rate, most):
    assert pull_away(rate) <= most


def test_the_brake_is_released_soon_after_a_near_miss():
    desk = Desk(speed=10.0, gap=12.0).engage()
    for desk.closing in (*np.linspace(0.0, 7.0, 35), *[7.0] * 25):
        desk.run(0.02)
    assert desk.out.acceleration < -3.5
    for desk.closing in np.linspace(7.0, -6.0, 50):
        desk.run(0.02)
    commands = [out.acceleration for out in desk.run(1.5)]
    assert commands[-1] > -1.0 and np.diff(commands).max() < 0.15


@pytest.mark.parametrize(("walk", "seconds"), [(0.6, 3.0), (1.0, 2.0), (1.5, 3.0), (2.0, 1.5)])
def test_a_leader_that_rolls_on_before_it_stops_costs_one_application(walk, seconds):
    slowed = 1.0 + (6.0 - walk) / 1.2
    profile = [(1.0, 6.0), (slowed, walk), (slowed + seconds, 0.8 * walk)]
    profile.append((slowed + seconds + walk, 0.0))
    run = drive(duration=20, speed=6.0, actors=[Actor(gap=steady_gap(1.5, 6.0), speed=profile)])
    ride = Ride.of(run.command, run.speed, run.leader_speed)
    assert (ride.stops, ride.positive, ride.reapplied) == (1, 0, 0)
    assert 2.5 < run.clearance[-1] < 4.0
