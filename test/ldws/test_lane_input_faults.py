"""Each input and the clock, spoilt in each way; and parameters that are refused."""

import math
from dataclasses import replace

import pytest
from lane_drives import CAR, Feeder

from ldws_monitor import LdwsConfig, Marking, Mount, Reason, State
from lsf_ldws_common.parameters import ParameterError

NEEDED = ["lanes", "odometry", "switches"]


def restamped(change):
    return lambda stamp, sample: [(change(stamp), sample)]


def with_values(**values):
    return lambda stamp, sample: [(stamp, {**sample, **values})]


def both(marking):
    return with_values(left=marking, right=marking)


STAMP_FAULTS = {
    "silent": lambda stamp, sample: [],
    "late": restamped(lambda stamp: stamp - 1.5),
    "stamped zero": restamped(lambda stamp: 0.0),
    "in the future": restamped(lambda stamp: stamp + 5.0),
    "another clock": restamped(lambda stamp: stamp + 1.7e9),
    "not a finite number": restamped(lambda stamp: math.nan),
}
FAULTS = [(name, spoil, words) for name in NEEDED for words, spoil in STAMP_FAULTS.items()] + [
    ("lanes", both(Marking(math.nan)), "offset is nan"),
    ("lanes", both(Marking(math.inf)), "offset is inf"),
    ("lanes", both(Marking(500.0)), "offset is 500"),
    ("lanes", both(Marking(1.0, confidence=math.nan)), "confidence is nan"),
    ("lanes", both(Marking(1.0, confidence=-3.0)), "confidence is -3"),
    ("lanes", both(Marking(1.0, has_heading=True, heading=math.inf)), "heading is inf"),
    ("lanes", both(Marking(1.0, has_heading=True, curvature=9.0)), "curvature is 9"),
    ("lanes", with_values(left=Marking(-1.7), right=Marking(1.7)), "left is positive"),
    ("lanes", with_values(mount=Mount(yaw=math.pi)), "yaw is 3.14"),
    ("odometry", with_values(speed=math.nan), "speed is nan"),
    ("odometry", with_values(speed=500.0), "speed is 500"),
    ("odometry", with_values(yaw_rate=-math.inf), "yaw_rate is -inf"),
]
EACH_FAULT = pytest.mark.parametrize(
    ("name", "spoil", "words"), FAULTS, ids=[f"{name} {words}" for name, _, words in FAULTS]
)


@pytest.fixture
def feeder():
    feeder = Feeder()
    assert feeder.run(0.5)[-1].state is State.ACTIVE
    return feeder


def states(outputs):
    return {output.state for output in outputs}


@EACH_FAULT
def test_one_bad_sample_is_dropped(feeder, name, spoil, words):
    outputs = feeder.run(0.02, **{name: spoil}) + feeder.run(0.1)
    assert states(outputs) == {State.ACTIVE}
    assert outputs[-1].left_distance == pytest.approx(0.85)


@EACH_FAULT
def test_a_lasting_fault_is_shown_with_its_cause_until_it_ends(feeder, name, spoil, words):
    passing = feeder.run(1.1, **{name: spoil})[-1]
    lasting = feeder.run(2.0, **{name: spoil})[-1]
    assert (passing.state, lasting.state) == (State.INCAPABLE, State.FAILED)
    assert lasting.detail.startswith(f"{name}: ") and words in lasting.detail
    problems = [health.name for health in feeder.monitor.health(feeder.now) if health.problem]
    assert problems == [name]
    assert feeder.run(0.5)[-1].state is State.ACTIVE
    assert feeder.warns_in_time()


@pytest.mark.parametrize("name", NEEDED)
def test_a_frozen_input_fails_and_gives_no_warning(feeder, name):
    frozen, sample = feeder.now, feeder.samples()[name]
    outputs = feeder.run(3.2, rate=0.4, **{name: lambda *_: [(frozen, sample)]})
    assert (outputs[-1].state, outputs[-1].reason) == (State.FAILED, Reason.INPUT)
    assert "frozen" in outputs[-1].detail
    assert not any(output.warn_left for output in outputs)


@pytest.mark.parametrize("name", [*NEEDED, "pedals"])
def test_old_samples_among_good_ones_are_dropped(feeder, name):
    old = feeder.samples()[name]
    assert feeder.warns_in_time(**{name: lambda stamp, new: [(stamp, new), (stamp - 0.2, old)]})
    health = {health.name: health for health in feeder.monitor.health(feeder.now)}[name]
    assert (health.problem, health.last_drop) == ("", "out of order")


@pytest.mark.parametrize("name", [*NEEDED, "pedals"])
def test_a_flood_changes_nothing(feeder, name):
    def flood(stamp, sample):
        return [(stamp - 0.002 * back, sample) for back in reversed(range(10))]

    assert states(feeder.run(1.0, **{name: flood})) == {State.ACTIVE}
    assert feeder.warns_in_time(**{name: flood})


@pytest.mark.parametrize(
    "spoil", [*STAMP_FAULTS.values(), with_values(brake=math.nan), with_values(brake=40.0)]
)
def test_bad_pedals_only_end_the_suppression_by_braking(feeder, spoil):
    assert feeder.run(0.1, pedals=with_values(brake=0.5))[-1].reason is Reason.BRAKING
    assert feeder.run(1.1, pedals=spoil)[-1].state is State.ACTIVE
    assert feeder.monitor.health(feeder.now)[-1].problem.startswith("pedals: ")
    assert feeder.warns_in_time(pedals=spoil)


@pytest.mark.parametrize(("speed", "yaw_rate"), [(2.0, 1.5), (20.0, -2.5)])
def test_driving_straight_after_a_sharp_turn_is_no_swerve(feeder, speed, yaw_rate):
    feeder.run(3.0, odometry=with_values(speed=speed, yaw_rate=yaw_rate))
    assert feeder.run(2.1)[-1].state is State.ACTIVE


def test_one_bad_marking_leaves_the_other_in_use(feeder):
    assert feeder.warns_in_time(lanes=with_values(right=Marking(math.nan)))


def test_samples_that_cannot_be_converted_fail_with_that_cause(feeder):
    def refuse(stamp, sample):
        feeder.monitor.drop_input("lanes", "unknown frame camera")
        return []

    assert feeder.run(3.1, lanes=refuse)[-1].detail == "lanes: unknown frame camera"


def test_without_any_input_it_is_off_and_then_failed():
    outputs = Feeder().run(3.1, **dict.fromkeys([*NEEDED, "pedals"], STAMP_FAULTS["silent"]))
    assert (outputs[0].state, outputs[-1].state) == (State.OFF, State.FAILED)


@pytest.mark.parametrize(
    ("jump", "words"), [(-0.5, "back"), (-900.0, "back"), (2.0, "forward"), (1e6, "forward")]
)
def test_after_a_clock_step_it_says_so_and_starts_afresh(feeder, jump, words):
    feeder.run(0.5, rate=0.8)
    feeder.now += jump
    feeder.place = 0.0
    outputs = feeder.run(0.6)
    assert outputs[0].reason is Reason.TIMING and words in outputs[0].detail
    assert not any(output.warn_left or output.warn_right for output in outputs)
    assert outputs[-1].state is State.ACTIVE
    assert feeder.warns_in_time()


def test_steps_at_a_repeated_time_change_nothing(feeder):
    last = feeder.run(1.5, rate=0.5)[-1]
    assert last.warn_left
    assert {feeder.monitor.step(feeder.now) for _ in range(30)} == {last}


@pytest.mark.parametrize("now", [math.nan, math.inf])
def test_a_time_that_is_no_number_spoils_only_that_step(feeder, now):
    assert feeder.monitor.step(now).reason is Reason.TIMING
    assert states(feeder.run(0.1)) == {State.ACTIVE}


def test_an_internal_failure_lasts_until_off_and_on(feeder):
    feeder.monitor.fail("division by zero")
    outputs = feeder.run(1.0)
    assert {(each.state, each.detail) for each in outputs} == {(State.FAILED, "division by zero")}
    feeder.ldws_on = False
    assert states(feeder.run(0.1)) == {State.OFF}
    feeder.ldws_on = True
    assert feeder.warns_in_time()


def test_only_the_threshold_can_change_while_active(feeder):
    feeder.monitor.reconfigure(replace(CAR, warning_threshold=0.3))
    assert feeder.run(0.02)[-1].left_threshold == pytest.approx(0.3)
    wider = replace(feeder.monitor.config, wheel_tread=2.0)
    with pytest.raises(ParameterError, match="wheel_tread"):
        feeder.monitor.reconfigure(wider)
    feeder.ldws_on = False
    feeder.run(0.02)
    feeder.monitor.reconfigure(wider)
    feeder.ldws_on = True
    assert feeder.run(0.5)[-1].left_distance == pytest.approx(0.65)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"warning_threshold": 0.8}, r"warning_threshold.*3\.3\.2"),
        ({"warning_threshold": -0.4}, r"warning_threshold.*car.*3\.3\.2"),
        ({"warning_threshold": -1.1, "vehicle_kind": "truck"}, r"warning_threshold.*3\.3\.2"),
        ({"min_speed": 18.0}, r"min_speed.*class 2.*3\.2"),
        ({"min_speed": 21.0, "system_class": 1}, r"min_speed.*3\.2"),
    ],
)
def test_a_value_outside_the_standard_is_refused_with_its_clause(values, message):
    with pytest.raises(ParameterError, match=message):
        LdwsConfig(**values)


def test_an_s_bend_is_no_swerve(feeder):
    def bends(stamp, sample):
        acceleration = min(max(3.0 * (stamp - turn), -3.0), 3.0)
        return [(stamp, {**sample, "yaw_rate": acceleration / sample["speed"]})]

    turn = feeder.now + 7.0
    assert states(feeder.run(10.0, odometry=bends)) == {State.ACTIVE}
