"""Messages as rosbags decodes them, handed to the real logic."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldws_monitor import LaneDepartureMonitor, LdwsConfig
from ldws_monitor.messages import LdwsInputs
from lsf_control import LowSpeedFollower, LsfConfig
from lsf_control.ros.messages import LsfInputs
from lsf_control.ros.object_list_bytes import read_object_list
from lsf_ldws_common.frames import Frames, MountConfig
from lsf_ldws_common.odometry_bytes import read_odometry
from proving_ground.bags.message_types import MessageTypes

TYPES = MessageTypes([])
MOUNTS = MountConfig(
    sensor_mounts=(
        "radar 3.5 0.5 0.5 0 0 0",
        f"upside_down 3.5 0.5 0.5 {math.pi} 0 0",
        f"sideways 3.5 0.5 0.5 0 0 {math.pi / 2}",
    )
)
OBJECT_FIELDS = ("id", "x", "y", "vx", "vy", "width", "length", "classification", "range_unknown")


def message(kind, now=0.0, frame="", **fields):
    stamp = {"sec": int(now), "nanosec": round(now % 1 * 1e9)}
    package = "nav_msgs" if kind == "Odometry" else "lsf_ldws"
    header = {"stamp": stamp, "frame_id": frame}
    return TYPES.make(f"{package}/msg/{kind}", {"header": header, **fields})


def odometry(now, speed):
    return message("Odometry", now, twist={"twist": {"linear": {"x": speed}}})


def follow(frame, objects):
    inputs = LsfInputs(LowSpeedFollower(), Frames(LsfConfig(), MOUNTS))
    for now in (1 + cycle / 16 for cycle in range(16)):
        inputs.objects(message("ObjectList", now, frame, objects=objects))
        inputs.odometry(odometry(now, 9.0))
        inputs.pedals(message("PedalState", now))
        inputs.switches(message("SwitchState", now, lsf_on=True))
        inputs.vehicle(message("VehicleState", now))
        output = inputs.follower.step(now)
    return output, inputs.follower.health(now)[0].problem


def watch(frame, **sides):
    inputs = LdwsInputs(LaneDepartureMonitor(), Frames(LdwsConfig(), MOUNTS))
    markings = {side: {"offset": offset, "confidence": 1.0} for side, offset in sides.items()}
    for now in (1 + cycle / 32 for cycle in range(32)):
        inputs.lanes(message("LaneMarkings", now, frame, **markings))
        inputs.odometry(odometry(now, 20.0))
        inputs.switches(message("SwitchState", now, ldws_on=True))
        output = inputs.monitor.step(now)
    return output, inputs.monitor.health(now)[0].problem


@pytest.mark.parametrize(
    ("frame", "x", "y"),
    [
        ("front_bumper", 15.0, 0.2),
        ("base_link", 18.8, 0.2),
        ("radar", 15.3, -0.3),
        ("upside_down", 15.3, 0.3),
        ("sideways", -0.3, -15.3),
    ],
)
def test_the_same_car_in_any_frame_is_the_same_target(frame, x, y):
    output, _ = follow(frame, [{"id": 1, "x": x, "y": y}])
    assert (output.target.clearance, output.target.y) == pytest.approx((15.0, 0.2), abs=0.01)


def test_presence_without_a_range_is_placed_by_its_side_alone():
    assert follow("radar", [{"x": math.nan, "range_unknown": True}])[0].target_detected
    assert not follow("radar", [{"x": math.nan, "y": 5.0, "range_unknown": True}])[
        0
    ].target_detected


@pytest.mark.parametrize(
    ("frame", "left", "right"),
    [("base_link", 1.5, -2.0), ("radar", 1.0, -2.5), ("upside_down", -1.0, 2.5)],
)
def test_the_same_lane_in_any_frame_gives_the_same_distances(frame, left, right):
    output, _ = watch(frame, left=left, right=right)
    assert (output.left_distance, output.right_distance) == pytest.approx((0.6, 1.1), abs=0.01)


def test_default_constructed_messages_are_healthy():
    assert follow("", [])[1] == watch("")[1] == ""


@pytest.mark.parametrize(("frame", "cause"), [("", "frame_id is empty"), ("map", "frame 'map'")])
def test_something_seen_in_an_unknown_frame_is_never_placed(frame, cause):
    output, problem = follow(frame, [{"x": 18.8}])
    assert (output.target, cause in problem) == (None, True)
    output, problem = watch(frame, left=1.5)
    assert (output.left_available, cause in problem) == (False, True)


def test_the_limit_of_objects_is_inclusive():
    inputs = LsfInputs(LowSpeedFollower(), Frames(LsfConfig()))
    scan = message("ObjectList", 1.0, "base_link", objects=[{"x": 50.0, "y": 20.0}])
    for count, dropped in ((2000, 0), (2001, 1)):
        scan.objects = scan.objects[:1] * count
        inputs.objects(scan)
        assert inputs.follower.health(1.0)[0].dropped == dropped


NUMBERS = st.floats(allow_nan=False)
OBJECTS = st.fixed_dictionaries(
    dict.fromkeys(OBJECT_FIELDS, NUMBERS)
    | {
        "id": st.integers(0, 2**64 - 1),
        "classification": st.integers(0, 255),
        "range_unknown": st.booleans(),
    }
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text("ab/ü", max_size=9), st.lists(OBJECTS, max_size=3), st.booleans())
def test_reading_the_bytes_agrees_with_a_full_decoder_and_refuses_cut_ones(frame, objects, fault):
    scan = message("ObjectList", 7.25, frame, objects=objects, sensor_fault=fault)
    data = bytes(TYPES.encode(scan))
    read = read_object_list(data)
    assert (read.header.stamp.sec, read.header.stamp.nanosec) == (7, 250_000_000)
    assert (read.header.frame_id, read.sensor_fault) == (frame, fault)
    assert [seen._asdict() for seen in read.objects] == objects
    assert not any(read_object_list(data[:length]) for length in range(len(data)))
    assert read_object_list(data + bytes(8)) is None


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.text("ab/ü", max_size=9), st.text("cd", max_size=9), st.tuples(*[NUMBERS] * 10))
def test_reading_odometry_agrees_with_a_full_decoder_and_refuses_cut_bytes(frame, child, numbers):
    def used(odometry):
        twist, turn = odometry.twist.twist, odometry.pose.pose.orientation
        vectors = [(vector, axis) for vector in (twist.linear, twist.angular) for axis in "xyz"]
        return vectors + [(turn, axis) for axis in "xyzw"]

    sent = TYPES.make("nav_msgs/msg/Odometry", {"child_frame_id": child})
    sent.header.frame_id, sent.header.stamp.sec = frame, 7
    for (vector, axis), number in zip(used(sent), numbers, strict=True):
        setattr(vector, axis, number)
    data = bytes(TYPES.encode(sent))
    read = read_odometry(data)
    assert (read.header.stamp.sec, read.header.frame_id, read.child_frame_id) == (7, frame, child)
    assert tuple(getattr(*field) for field in used(read)) == numbers
    assert not any(read_odometry(data[:length]) for length in range(len(data)))
