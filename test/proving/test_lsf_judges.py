"""The rules watched in every drive, on wrong controllers and on doctored or damaged traces."""

from dataclasses import fields, replace

import numpy as np
import pytest
from wrong_controllers import after, always, flawed, in_state, tapping

from lsf_control import LowSpeedFollower, LsfConfig, State
from proving_ground.judges.following import find_episodes, judge_drive
from proving_ground.judges.trace import Mode, Trace
from proving_ground.results import Outcome, verdict
from proving_ground.simulation.closed_loop import simulate
from proving_ground.simulation.driver import DriverScript, Event
from proving_ground.simulation.traffic import Actor
from proving_ground.simulation.world import Scenario

STOP_AND_GO = Scenario(
    duration=30.0,
    speed=12.0,
    actors=[Actor(gap=18.6, speed=[(6.0, 12.0), (11.0, 0.0), (22.0, 0.0), (27.0, 6.0)])],
)
NO_GO = replace(STOP_AND_GO, driver=DriverScript(presses_go=False))
CRUISE = Scenario(duration=9.0, speed=12.0, actors=[Actor(gap=18.6, speed=12.0)])
DRIVER_BRAKES = replace(CRUISE, driver=DriverScript(events=[Event(3.0, 1.0, brake=0.3)]))


def failures(trace):
    return {(each.clause, each.check) for each in judge_drive(trace) if each.passed is False}


def result_of(trace, words):
    (result,) = [each for each in judge_drive(trace) if words in each.check]
    return result


def made_up(acceleration, speed=13.0, seconds=8.0, rate=50, **more):
    """A trace in which the vehicle does exactly what `acceleration(t)` commands."""
    t = np.arange(0.0, seconds, 1 / rate)
    command = np.vectorize(acceleration, otypes=[float])(t)
    return Trace(
        t=t,
        speed=speed + np.cumsum(command) / rate,
        state=np.full(len(t), Mode.FOLLOWING),
        active=np.full(len(t), True),
        command=command,
        **more,
    )


def rows(trace, keep):
    """The trace with only some of its samples."""
    arrays = {field.name: getattr(trace, field.name) for field in fields(Trace)}
    return Trace(**{name: got[keep] for name, got in arrays.items() if isinstance(got, np.ndarray)})


@pytest.fixture(scope="module")
def good():
    return simulate(STOP_AND_GO, LowSpeedFollower())


def test_a_good_drive_passes_and_its_stop_and_braking_are_found(good):
    assert verdict(judge_drive(good)) is Outcome.PASSED
    braking, stop = find_episodes(good)
    assert (braking.kind, stop.kind) == ("braking", "stop")
    assert braking.start < 7.0 < 11.0 < stop.start < 22.0 < stop.end


WRONG = {
    "brakes too hard": (CRUISE, after(3.0, acceleration=-5.5), "6.5", "Deceleration over 2 s, m"),
    "snatches the brake": (CRUISE, after(3.0, acceleration=-4.4), "6.5", "1 s, measured"),
    "accelerates too hard": (CRUISE, after(3.0, acceleration=3.5), "6.5", "Acceleration over 2"),
    "speeds": (CRUISE, after(3.0, state=State.FOLLOWING, acceleration=1.0), "6.5", "above 13.9"),
    "runs up too close": (STOP_AND_GO, after(8.0, acceleration=-1.0), "6.3.2.1", "while engaged"),
    "has no brake light": (STOP_AND_GO, always(brake_light=False), "6.6", "brake lights"),
    "drives off with no go": (NO_GO, flawed(reads={"go": tapping}), "6.3.4", "driver's go"),
    "creeps in hold": (STOP_AND_GO, in_state(State.HOLD, acceleration=0.1), "6.3.4", "in hold"),
    "never holds": (STOP_AND_GO, after(1.0, state=State.FOLLOWING), "6.3.5", "from a stop"),
    "ignores the brake pedal": (DRIVER_BRAKES, flawed(reads={"brake": 0.0}), "6.3.5", "driver"),
    "accelerates with no target": (
        CRUISE,
        after(3.0, state=State.RETARGETING, acceleration=0.3),
        "6.1",
        "outside following",
    ),
    "drops the brake on leaving": (
        STOP_AND_GO,
        after(9.0, state=State.STANDBY, active=False, acceleration=0.0),
        "6.5",
        "automatic deactivation",
    ),
}


@pytest.mark.parametrize("flaw", WRONG)
def test_the_right_clause_fails_a_controller_that(flaw):
    scenario, controller, clause, words = WRONG[flaw]
    failed = failures(simulate(scenario, controller(LsfConfig())))
    assert any(each == clause and words in check for each, check in failed), failed


@pytest.mark.parametrize(("late", "passes"), [(0.3, True), (0.4, False)])
def test_the_brake_light_may_be_350_ms_late(late, passes):
    trace = made_up(lambda t: -2.0 if t >= 3.0 else 0.0)
    trace = replace(trace, brake_light=trace.t >= 3.0 + late)
    result = result_of(trace, "brake lights")
    assert (result.passed, result.measured) == (passes, pytest.approx(late, abs=0.021))


def test_the_brake_light_is_judged_by_what_the_brakes_do_not_by_what_lsf_says():
    trace = made_up(lambda t: -0.8 if t >= 3.0 else 0.0)
    dark = replace(trace, brake=0 * trace.t, brake_light=trace.t < 0, braking=-trace.command)
    assert result_of(dark, "brake lights").passed is False


def test_brakes_that_fade_after_their_release_need_no_light():
    trace = made_up(lambda t: -2.0 if t < 3.0 else 0.0)
    fading = 2.0 * np.exp(-np.maximum(trace.t - 3.0, 0.0))
    trace = replace(trace, brake_light=trace.t < 3.1, braking=fading)
    assert result_of(trace, "brake lights").passed


@pytest.mark.parametrize(
    ("speed", "limit"), [(4.0, 5.0), (5.0, 5.0), (13.9, 4.11), (20.0, 3.5), (30.0, 3.5)]
)
def test_the_deceleration_limit_follows_the_table(speed, limit):
    trace = made_up(lambda t: -1.0, speed=speed, seconds=3.0)
    result = result_of(trace, "Deceleration over 2 s, measured")
    assert (result.measured, result.limit) == pytest.approx((1.0, limit), abs=0.02)


@pytest.mark.parametrize(("time_gap", "passes"), [(0.95, False), (1.05, True)])
def test_a_steady_gap_must_be_a_second(time_gap, passes):
    trace = made_up(lambda t: 0.0, clearance=np.full(400, 13.0 * time_gap))
    result = result_of(trace, "steady following")
    assert (result.passed, result.measured) == (passes, pytest.approx(time_gap))


@pytest.mark.parametrize(("rate", "noise"), [(50, 0.0), (50, 0.02), (50, 0.1), (10, 0.03)])
def test_noise_in_the_speed_neither_fails_nor_hides_a_jerk(rate, noise):
    for jerk, passes in ((2.8, True), (4.6, False)):
        trace = made_up(lambda t, jerk=jerk: -jerk * np.clip(t - 3, 0, 1.5), seconds=5.0, rate=rate)
        noisy = trace.speed + np.random.default_rng(1).normal(0.0, noise, len(trace.t))
        result = result_of(replace(trace, speed=noisy), "1 s, measured")
        assert (result.passed, result.measured) == (passes, pytest.approx(jerk, abs=0.35))


def test_a_good_drive_passes_on_noisy_unsigned_speed_without_ground_truth(good):
    noisy = np.abs(good.speed + np.random.default_rng(2).normal(0.0, 0.02, len(good.t)))
    trace = Trace(t=good.t, speed=noisy, state=good.state, active=good.active, command=good.command)
    assert not failures(trace)
    for words in ("Clearance while", "brake lights", "driver's go", "driver braking"):
        assert result_of(trace, words).outcome is Outcome.NOT_JUDGED


def test_doctored_commands_fail_although_the_motion_is_good(good):
    failed = failures(replace(good, command=3 * good.command))
    assert ("6.5", "Deceleration over 2 s, commanded") in failed
    assert not any("measured" in check for _, check in failed)


def test_a_command_that_is_not_a_number_fails(good):
    assert ("6.1", "Every command is a finite number") in failures(
        replace(good, command=np.where(good.t == 5.0, np.nan, good.command))
    )


def test_the_drivers_own_hard_braking_is_not_blamed_on_lsf():
    trace = made_up(lambda t: -6.0 if 4 <= t < 6 else 0.0)
    pedal = np.where((trace.t >= 4) & (trace.t < 6), 0.05, 0.0)
    assert failures(trace)
    assert not failures(replace(trace, brake_pedal=pedal))


def test_the_slope_term_of_a_command_is_not_counted_as_deceleration():
    level = made_up(lambda t: -3.0, seconds=3.0)
    downhill = replace(level, command=level.command - 1.92)
    assert failures(downhill)
    assert not failures(replace(downhill, grade=np.full(len(level.t), -0.2)))


def test_no_window_reaches_across_a_hole_in_the_recording():
    trace = made_up(lambda t: -12.0 if 3.2 < t < 4.0 else 0.0)
    hole = (trace.t > 3.0) & (trace.t < 4.2)
    assert not failures(rows(trace, ~hole))
    unknown = replace(trace, speed=np.where(hole, np.nan, trace.speed), command=0 * trace.t)
    assert not failures(unknown)


@pytest.mark.parametrize("samples", [0, 1, 2, 60])
def test_too_little_data_is_not_judged(good, samples):
    short = rows(good, slice(samples))
    assert verdict(judge_drive(short)) is Outcome.NOT_JUDGED
    assert find_episodes(short) == []


def test_a_drive_without_lsf_is_not_judged():
    run = simulate(replace(CRUISE, driver=DriverScript(engage_at=None)), LowSpeedFollower())
    assert verdict(judge_drive(run)) is Outcome.NOT_JUDGED
