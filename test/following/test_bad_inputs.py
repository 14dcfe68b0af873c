"""Each input spoilt in each way: one bad sample is dropped, and a lasting one is a fault."""

import math

import pytest
from desk import INPUTS, Desk, braking, following, holding, is_finite

from lsf_control import Detection, Fault, State


def restamped(change):
    return lambda desk: lambda stamp, fields: (change(stamp, desk.now), fields)


def frozen(desk):
    then = desk.now
    return lambda _, fields: (then, fields)


def running_backward(desk):
    then = desk.now
    return lambda stamp, fields: (then - (stamp - then) / 100, fields)


def replaced(**values):
    return lambda _: lambda stamp, fields: (stamp, fields | values)


def one_object(**values):
    fields = {"id": 1, "x": 15.0, "y": 0.0, "vx": 0.0} | values
    return replaced(detections=[Detection(**fields)])


BAD_STAMPS = {
    "silent": lambda _: lambda *_: None,
    "frozen": frozen,
    "late": restamped(lambda stamp, _: stamp - 3.0),
    "zero": restamped(lambda *_: 0.0),
    "future": restamped(lambda stamp, _: stamp + 5.0),
    "another clock": restamped(lambda stamp, _: stamp + 1.7e9),
    "not a finite": restamped(lambda *_: math.nan),
}
CASES = [
    *((name, words, spoil) for name in INPUTS for words, spoil in BAD_STAMPS.items()),
    *((name, "", running_backward) for name in INPUTS),
    ("objects", "x nan", one_object(x=math.nan)),
    ("objects", "y inf", one_object(y=math.inf)),
    ("objects", "vx 500", one_object(vx=500.0)),
    ("objects", "width -1", one_object(width=-1.0)),
    ("objects", "negative range", one_object(x=-5.0)),
    ("objects", "2000 objects", replaced(detections=[Detection(2, 90.0, 30.0, 0.0)] * 2001)),
    ("odometry", "speed is nan", replaced(speed=math.nan)),
    ("odometry", "speed is 500", replaced(speed=500.0)),
    ("odometry", "yaw_rate is inf", replaced(yaw_rate=math.inf)),
    ("odometry", "grade is 9", replaced(grade=9.0)),
    ("pedals", "brake is nan", replaced(brake=math.nan)),
    ("pedals", "accelerator is 40", replaced(accelerator=40.0)),
]
each_case = pytest.mark.parametrize(
    ("name", "words", "spoil"), CASES, ids=[f"{name} {words}" for name, words, _ in CASES]
)


@each_case
def test_one_bad_sample_changes_nothing(name, words, spoil):
    desk, untouched = braking(), braking()
    desk.tamper[name] = spoil(desk)
    outputs = desk.run(0.02)
    desk.tamper.clear()
    for out, expected in zip(outputs + desk.run(0.8), untouched.run(0.82), strict=True):
        assert (out.state, out.fault) == (State.FOLLOWING, Fault.NONE)
        assert out.acceleration == pytest.approx(expected.acceleration, abs=0.05)


@each_case
def test_a_lasting_one_is_a_named_fault_that_keeps_the_brake_and_latches(name, words, spoil):
    desk = braking()
    desk.tamper[name] = spoil(desk)
    outputs = desk.run(1.0)
    first = next(index for index, out in enumerate(outputs) if out.state is State.FAULT)
    assert first * 0.02 < 0.6
    assert desk.out.fault is (Fault.SENSOR if name == "objects" else Fault.INPUT)
    assert desk.out.fault_detail.startswith(name) and words in desk.out.fault_detail
    assert desk.out.take_over_request and desk.out.brake_light and all(map(is_finite, outputs))
    assert desk.out.acceleration <= outputs[first - 1].acceleration < -1.0

    desk.tamper.clear()
    desk.gap, desk.closing = 20.0, 0.0
    assert {out.state for out in desk.run(1.0) + desk.press("engage")} == {State.FAULT}
    desk.switch_off_and_on()
    assert desk.out.ready


@pytest.mark.parametrize("name", INPUTS)
def test_a_lost_input_keeps_the_hold_and_ends_acceleration(name):
    for desk, most in ((holding(), -2.0), (following(), 0.0)):
        desk.tamper[name] = lambda *_: None
        assert max(out.acceleration for out in desk.run(5.0)[30:]) <= most
        assert desk.out.state is State.FAULT


def test_it_does_not_accelerate_on_an_overdue_scan():
    desk = following()
    desk.tamper["objects"] = lambda *_: None
    assert max(out.acceleration for out in desk.run(0.45)[8:]) <= 0.0
    assert desk.out.state is State.FOLLOWING


def test_a_flood_of_every_input_is_used_as_it_comes():
    desk, untouched = braking(), braking()
    for _ in range(25):
        for _ in range(10):
            desk.now += 0.002
            desk.gap -= desk.closing * 0.002
            desk.send()
        out = desk.follower.step(desk.now)
    assert out.state is State.FOLLOWING
    assert out.acceleration == pytest.approx(untouched.run(0.5)[-1].acceleration, abs=0.1)


@pytest.mark.parametrize(("jump", "words"), [(-30.0, "stepped back"), (2.0, "stalled")])
def test_a_step_of_the_clock_is_a_fault_that_keeps_the_brake(jump, words):
    desk = braking()
    before = desk.out.acceleration
    desk.now += jump
    assert max(out.acceleration for out in desk.run(0.5)) <= before
    assert desk.out.fault is Fault.TIMING and words in desk.out.fault_detail


def test_a_time_that_is_no_number_is_a_fault():
    out = braking().follower.step(math.nan)
    assert out.fault is Fault.TIMING and is_finite(out) and out.acceleration < -1.0


def test_in_standby_a_clock_that_steps_back_only_repeats_the_self_test():
    desk = Desk()
    desk.run(1.0)
    desk.now -= 30.0
    assert desk.run(0.5)[-1].ready


def test_a_clock_that_starts_at_zero_is_no_fault():
    assert Desk(start=-0.02).engage().out.state is State.FOLLOWING
