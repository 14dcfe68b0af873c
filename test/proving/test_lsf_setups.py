"""The set-up checks of procedures 7.4 to 7.7, on runs that meet and miss them."""

from dataclasses import replace

import numpy as np
import pytest

from lsf_control import LowSpeedFollower, LsfConfig
from proving_ground.judges.attempt import Declared
from proving_ground.judges.setups import judge_procedure
from proving_ground.judges.trace import Other
from proving_ground.results import Outcome
from proving_ground.simulation.closed_loop import simulate
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import Actor, LaneChange, braking
from proving_ground.simulation.world import Scenario


def drive(time_gap, actors, speed, duration, **more):
    scenario = Scenario(duration=duration, speed=speed, actors=actors, **more)
    return simulate(scenario, LowSpeedFollower(LsfConfig(time_gap=time_gap)))


def discrimination(apart=3.5, lead=0.0):
    target = Actor(gap=23.0, speed=braking(10.9, 3.0, 1.0, 13.9))
    return drive(2.0, [target, Actor(gap=23.0 + lead, speed=10.9, offset=apart)], 10.9, 22.0)


def deceleration(speed=13.0, rate=2.2, time_gap=1.0, duration=17.0, **target):
    leader = Actor(gap=1.05 * time_gap * speed, speed=braking(speed, 3.0, rate), **target)
    return drive(time_gap, [leader], speed, duration)


def retargeting(slow=2.0, distance=40.0):
    target = Actor(gap=13.6, speed=13.0, lane_changes=[LaneChange(3.0, 3.5)])
    return drive(1.0, [target, Actor(gap=13.6 + distance + (13 - slow) * 3, speed=slow)], 13.0, 22)


def curve(radius=-110.0, shed=3.5, at=11.0, seconds=2.0):
    target = Actor(gap=27.0, speed=braking(13.0, at, shed / seconds, 13.0 - shed))
    return drive(2.0, [target], 13.0, at + 5.0, road=Road.circle(radius))


RUNS = {"7.4": discrimination, "7.5": deceleration, "7.6": retargeting, "7.7": curve}


def as_recorded(run):
    """Noise on everything, and other vehicles known only while a radar could see them."""
    random = np.random.default_rng(3)

    def noisy(values, spread):
        return values + random.normal(0.0, spread, len(values))

    def seen(other):
        hidden = (other.gap < 2) | ((other.gap > run.clearance + 5) & (abs(other.offset) < 1))
        gap, offset = noisy(other.gap, 0.15), noisy(other.offset, 0.15)
        return Other(*np.where(hidden, np.nan, [gap, offset, noisy(other.speed, 0.1)]))

    return replace(
        run,
        speed=noisy(run.speed, 0.02),
        yaw_rate=noisy(run.yaw_rate, 0.003),
        clearance=noisy(run.clearance, 0.05),
        leader_speed=noisy(run.leader_speed, 0.1),
        others={number: seen(other) for number, other in run.others.items()},
    )


@pytest.mark.parametrize("clause", RUNS)
def test_a_proper_run_passes_its_own_procedure_and_no_other(clause):
    run = RUNS[clause]()
    for trace in (run, as_recorded(run)):
        for judged in RUNS:
            results = judge_procedure(judged, trace, Declared())
            assert all(result.passed for result in results) == (judged == clause), results


@pytest.mark.parametrize(
    ("clause", "change", "rule"),
    [
        ("7.4", {"apart": 4.2}, "distance between the two vehicles"),
        ("7.4", {"lead": -6.0}, "lead of the other vehicle"),
        ("7.5", {"speed": 11.0}, "speed of the target"),
        ("7.5", {"rate": 1.5}, "deceleration of the target"),
        ("7.5", {"rate": 2.9}, "deceleration of the target"),
        ("7.5", {"time_gap": 1.5}, "time gap"),
        ("7.5", {"offset": 0.9}, "offset from the target"),
        ("7.5", {"width": 2.5}, "width of the target"),
        ("7.6", {"slow": 4.0}, "speed of the slow vehicle"),
        ("7.6", {"distance": 55.0}, "distance at the lane change"),
        ("7.7", {"radius": 200.0}, "radius"),
        ("7.7", {"shed": 2.0}, "speed shed"),
        ("7.7", {"seconds": 3.5}, "time to shed it"),
        ("7.7", {"at": 6.0}, "time following beforehand"),
    ],
)
def test_a_missed_set_up_is_named_and_leaves_the_run_not_judged(clause, change, rule):
    *setup, criterion = judge_procedure(clause, RUNS[clause](**change), Declared())
    assert [result.check for result in setup if not result.passed] == [f"Set-up: {rule}"]
    assert criterion.outcome is Outcome.NOT_JUDGED


def test_the_set_up_scales_with_the_declared_top_speed():
    results = judge_procedure("7.5", deceleration(speed=9.5), Declared(vmax=10.0))
    assert all(result.passed for result in results)


def test_a_recording_that_ends_before_the_stop_is_not_judged():
    criterion = judge_procedure("7.5", deceleration(duration=9.3), Declared())[-1]
    assert (criterion.outcome, criterion.detail) == (
        Outcome.NOT_JUDGED,
        "the recording ends too soon",
    )
