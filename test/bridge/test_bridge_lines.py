"""Lane lines as points become markings at the front axle."""

import math
import random

import pytest
from bridge_messages import START, Constant, header, odometry, pose, xyz
from pytest import approx

from lsf_ldws_common.messages import seconds

AXLE = 2.8
AHEAD = range(5, 60)


def arc(offset, heading=0.0, curvature=0.0, ahead=AHEAD):
    """In base_link."""
    return [(AXLE + x, offset + math.tan(heading) * x + curvature * x * x / 2) for x in ahead]


def path(points, at=0.0, frame="base_link"):
    return {"header": header(at, frame), "poses": [{"pose": pose(*point)} for point in points]}


def strip(points, name="lines", **changes):
    return {
        "header": header(),
        "ns": name,
        "type": Constant("LINE_STRIP", 4),
        "action": Constant("ADD", 0),
        "pose": pose(),
        "points": [xyz(*point) for point in points],
        **changes,
    }


def lane(rig, left, right=(), **where):
    assert rig.send("left_line", path(left, **where)) == {}
    return rig.send("right_line", path(right, **where))["lanes"]


@pytest.fixture
def rig(bench):
    return bench("left_line", "right_line", "odometry", sensor_mounts=("turned 2 1 1 0 0 1.5708",))


@pytest.mark.parametrize("ahead", [AHEAD, AHEAD[::-1], range(-30, 90, 30), range(-200, 200)])
def test_offset_heading_and_curvature_are_those_at_the_front_axle(rig, ahead):
    found = lane(rig, arc(1.5, 0.02, 0.004, ahead), arc(-2.0, 0.02, 0.004, ahead))
    assert (found.header.frame_id, found.right.offset) == ("front_axle", approx(-2.0))
    assert (found.left.offset, found.left.heading, found.left.curvature) == approx(
        (1.5, 0.02, 0.004)
    )


def test_two_points_make_a_line(rig):
    assert lane(rig, arc(1.5, 0.01, ahead=(4, 50))).left.offset == approx(1.5)


def test_a_sensors_frame_is_turned_into_ours(rig):
    points = [(y - 1, 2 - x) for x, y in arc(1.5)]
    assert lane(rig, points, frame="turned").left.offset == approx(1.5, abs=1e-3)


def test_a_line_in_the_map_that_doubles_back_is_read_beside_us(rig):
    rig.send("odometry", odometry(where=pose(500, 100, math.pi / 2)))
    points = [(498.4, 100 + y) for y in range(-50, 80)] + [(490, 180 - y) for y in range(130)]
    assert lane(rig, points, frame="map").left.offset == approx(1.6)


def test_noise_and_a_broken_point_are_averaged_away(rig):
    chance = random.Random(1)
    points = [(x, y + chance.gauss(0, 0.03)) for x, y in arc(1.5)]
    points[3] = (math.nan, 0.0)
    assert lane(rig, points).left.offset == approx(1.5, abs=0.1)


@pytest.mark.parametrize(
    "points",
    [
        [],
        [(10, 1.5)],
        [(10, 1.5)] * 5,
        arc(1.5, ahead=range(40, 80)),
        arc(1.5, ahead=range(10, 13)),
        [(5.0, y) for y in range(-3, 4)],
        [(x, 1.5 + x % 2 * 2) for x in AHEAD],
    ],
)
def test_points_that_say_too_little_are_a_line_not_seen(rig, points):
    found = lane(rig, points, arc(-2.0))
    assert (found.left.confidence, found.right.confidence) == (0.0, 1.0)


def test_a_side_that_is_no_longer_sent_does_not_silence_the_other(rig):
    rig.send("left_line", path(arc(1.5)))
    alone = rig.send("left_line", path(arc(1.4), 0.1), 0.1)["lanes"]
    assert (alone.left.offset, alone.right.confidence) == approx((1.5, 0.0))
    both = rig.send("right_line", path(arc(-2.0), 0.1), 0.1)["lanes"]
    assert (both.left.offset, both.right.offset) == approx((1.4, -2.0))


def test_swapped_topics_and_an_unknown_frame_are_named(rig):
    assert "left_line_topic" in lane(rig, arc(-2.0), arc(1.5))
    assert "'camera'" in rig.send("left_line", path(arc(1.5), frame="camera"))["lanes"]


def test_of_many_markers_the_nearest_strip_on_each_side_bounds_the_lane(bench):
    markers = [
        *(strip(arc(offset)) for offset in (5.0, -5.5, 1.5)),
        strip(arc(0.0), pose=pose(0, -2.0)),
        strip(arc(0.5), action=Constant("DELETE", 2)),
        strip(arc(0.5), type=Constant("POINTS", 8)),
    ]
    found = bench("line_markers").send("line_markers", {"markers": markers})["lanes"]
    assert (found.left.offset, found.right.offset) == approx((1.5, -2.0))


def test_a_marker_kept_from_an_earlier_picture_is_not_seen(bench):
    markers = [strip(arc(1.5)), strip(arc(-2.0), header=header(0.5))]
    found = bench("line_markers").send("line_markers", {"markers": markers}, 0.5)["lanes"]
    assert (found.left.confidence, found.right.offset) == (0.0, approx(-2.0))


def test_a_centre_line_is_refused_until_the_markings_are_named(bench):
    message = {"markers": [strip(arc(1.7)), strip(arc(-1.8)), strip(arc(-0.05), "centre")]}
    assert "line_namespaces" in bench("line_markers").send("line_markers", message)["lanes"]
    found = bench("line_markers", line_namespaces="lines").send("line_markers", message)["lanes"]
    assert found.right.offset == approx(-1.8)


@pytest.mark.parametrize("count", [0, 1])
def test_markers_without_a_stamp_count_from_their_arrival(bench, count):
    unstamped = {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": "base_link"}
    message = {"markers": [strip(arc(1.5), header=unstamped)] * count}
    found = bench("line_markers").send("line_markers", message, 3.0)["lanes"]
    assert (seconds(found.header.stamp) - START, found.left.confidence) == (3.0, count)
