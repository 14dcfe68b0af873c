"""Each input with each kind of fault, sent to the running nodes."""

import copy
import math
from operator import attrgetter

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws.msg import LdwsStatus, LsfStatus, TrackedObject
from rclpy.serialization import serialize_message

from support.vehicle_client import INPUTS, as_seconds, as_stamp

pytestmark = pytest.mark.ros

LSF_INPUTS = ("objects", "odometry", "pedals", "switches", "vehicle")
LDWS_INPUTS = ("lanes", "odometry", "switches")  # it does without the pedals
ERROR, WARN = DiagnosticStatus.ERROR, DiagnosticStatus.WARN


def restamped(change):
    """`change(stamp, onset)` gives the bad stamp; `onset` is that of the last good sample."""

    def spoil(message, onset):
        message.header.stamp = as_stamp(change(as_seconds(message.header.stamp), onset))
        return [message]

    return spoil


def with_value(value, *fields):
    def spoil(message, _onset):
        for field in fields:
            owner, _, name = field.rpartition(".")
            part = message.objects[0] if owner == "leader" else message
            setattr(
                attrgetter(owner)(message) if owner not in ("", "leader") else part, name, value
            )
        return [message]

    return spoil


def too_many(message, _onset):
    message.objects = [TrackedObject(x=50.0, y=20.0)] * 2001
    return [message]


STAMP_FAULTS = {
    "silent": (lambda message, onset: [], "silent"),
    "frozen": (restamped(lambda stamp, onset: onset), "frozen"),
    "late": (restamped(lambda stamp, onset: stamp - 3.0), "late"),
    # Samples that keep going back in time end up late.
    "out of order": (restamped(lambda stamp, onset: onset - (stamp - onset)), "late"),
    "stamped zero": (restamped(lambda stamp, onset: 0.0), "stamped zero"),
    "in the future": (restamped(lambda stamp, onset: stamp + 5.0), "in the future"),
    "another clock": (restamped(lambda stamp, onset: stamp + 1.7e9), "another clock"),
}
FAULTS = {
    **{(topic, kind): fault for topic in INPUTS for kind, fault in STAMP_FAULTS.items()},
    ("objects", "NaN"): (with_value(math.nan, "leader.x"), "nan"),
    ("objects", "infinite"): (with_value(math.inf, "leader.vx"), "inf"),
    ("objects", "negative range"): (with_value(-5.0, "leader.x"), "negative range"),
    ("objects", "500 m/s"): (with_value(500.0, "leader.vx"), "500"),
    ("objects", "unknown frame"): (with_value("radar", "header.frame_id"), "frame 'radar'"),
    ("objects", "over the limit"): (too_many, "2001 objects"),
    ("objects", "cut short"): (lambda message, _: [serialize_message(message)[:48]], "version"),
    ("odometry", "NaN"): (with_value(math.nan, "twist.twist.linear.x"), "nan"),
    ("odometry", "infinite"): (with_value(math.inf, "twist.twist.angular.z"), "inf"),
    ("odometry", "500 m/s"): (with_value(500.0, "twist.twist.linear.x"), "500"),
    ("odometry", "unknown frame"): (with_value("ins", "child_frame_id"), "frame 'ins'"),
    ("pedals", "NaN"): (with_value(math.nan, "brake"), "nan"),
    ("pedals", "infinite"): (with_value(math.inf, "accelerator"), "inf"),
    ("pedals", "in per cent"): (with_value(40.0, "accelerator"), "40"),
    ("lanes", "NaN"): (with_value(math.nan, "left.offset", "right.offset"), "nan"),
    ("lanes", "infinite"): (with_value(math.inf, "left.confidence", "right.confidence"), "inf"),
    ("lanes", "500 m"): (with_value(500.0, "left.offset", "right.offset"), "500"),
    ("lanes", "unknown frame"): (with_value("camera", "header.frame_id"), "frame 'camera'"),
}


def inject(car, topic, kind):
    spoil, onset = FAULTS[topic, kind][0], car.now
    car.spoil[topic] = lambda message: spoil(message, onset)


def start_both(car, clearance):
    car.drive(speed=9.0, clearance=clearance)
    car.engage()
    car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
    car.received.clear()


def assert_undisturbed(car):
    assert {status.state for status in car.received["lsf/status"]} == {LsfStatus.FOLLOWING}
    assert all(math.isfinite(command.acceleration) for command in car.received["lsf/command"])
    assert not any(warning.left or warning.right for warning in car.received["ldws/warning"])
    assert car.lane_status.state == LdwsStatus.ACTIVE


def assert_lsf_gives_up(car, topic, cause):
    car.run_until(lambda: car.status.state == LsfStatus.FAULT, "the fault")
    assert car.status.fault == (
        LsfStatus.FAULT_SENSOR if topic == "objects" else LsfStatus.FAULT_INPUT
    )
    assert topic in car.status.fault_detail
    assert car.status.take_over_request
    assert car.command.active, "the brake was dropped"
    assert car.command.acceleration < 0
    assert not car.command.controls_drive
    car.run_until(lambda: car.diagnosed(f"lsf_node: {topic}", ERROR, cause), "the diagnostic")


def assert_ldws_gives_up(car, topic, cause):
    car.run_until(lambda: car.lane_status.reason == "input", "LDWS to give up")
    assert car.lane_status.state == LdwsStatus.INCAPABLE
    assert topic in car.lane_status.detail
    car.run_until(lambda: car.diagnosed(f"ldws_node: {topic}", ERROR, cause), "the diagnostic")


@pytest.mark.parametrize(("topic", "kind"), FAULTS)
def test_a_lasting_fault_is_shown_and_named(car, topic, kind):
    if topic in LSF_INPUTS:
        car.drive(speed=9.0, clearance=6.0)
        car.engage()
        car.run_until(lambda: car.command.acceleration < -0.3, "braking")
    if topic in LDWS_INPUTS:
        car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
    inject(car, topic, kind)
    if topic in LSF_INPUTS:
        assert_lsf_gives_up(car, topic, FAULTS[topic, kind][1])
    if topic in LDWS_INPUTS:
        assert_ldws_gives_up(car, topic, FAULTS[topic, kind][1])


@pytest.mark.parametrize("topic", INPUTS)
def test_single_bad_samples_are_dropped_and_counted(car, topic):
    start_both(car, clearance=15.0)
    kinds = [kind for name, kind in FAULTS if name == topic]
    for kind in kinds:
        inject(car, topic, kind)
        car.tick()
        car.spoil.clear()
        car.tick()
    name = f"{'lsf' if topic in LSF_INPUTS else 'ldws'}_node: {topic}"

    def dropped():
        values = car.diagnostics[name].values if name in car.diagnostics else []
        return sum(int(pair.value) for pair in values if pair.key == "dropped")

    car.run_until(lambda: dropped() >= len(kinds) - 1, "all but the silence to be counted")
    assert_undisturbed(car)


def test_every_input_at_ten_times_its_rate_and_with_stragglers_changes_nothing(car):
    def flood(message):
        burst = [copy.deepcopy(message) for _ in range(11)]
        for sample, age in zip(burst, [*range(9, -1, -1), 15], strict=True):
            sample.header.stamp = as_stamp(car.now - age * car.step / 10)
        return burst

    start_both(car, clearance=15.0)
    car.spoil = dict.fromkeys(INPUTS, flood)
    car.run(1.0)
    car.run_until(lambda: car.diagnosed("lsf_node: odometry", WARN, "out of order"), "the report")
    assert_undisturbed(car)


def test_a_fault_stays_until_lsf_is_switched_off_and_lane_warning_recovers_by_itself(car):
    start_both(car, clearance=15.0)
    inject(car, "odometry", "silent")
    car.run_until(lambda: car.lane_status.state == LdwsStatus.FAILED, "LDWS to fail")
    car.spoil.clear()
    car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS to recover")
    car.press("engage")
    assert car.status.state == LsfStatus.FAULT
    car.engage()
    assert car.status.state == LsfStatus.FOLLOWING
