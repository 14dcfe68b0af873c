"""/tf places frames that move, and gives our own motion where nothing else does."""

import math

import pytest
from bridge_messages import (
    autoware_object,
    objects,
    odometry,
    pose,
    radar_track,
    radar_tracks,
    transforms,
    twist,
)
from pytest import approx

from lsf_ldws_common.messages import ego_motion

TRACKED = "tracked_objects"


def place(rig, where, frame, at=0.0):
    """Where a point of that frame comes out, or why it does not."""
    scan = objects([autoware_object(TRACKED, where, size=(0, 0))], at, frame)
    listed = rig.send(TRACKED, scan, max(at, 1.0))["objects"]
    return listed if isinstance(listed, str) else (listed.objects[0].x, listed.objects[0].y)


@pytest.fixture
def rig(bench):
    """One second at 10 m/s, with odometry that gives no pose."""
    rig = bench(TRACKED, "twist")
    for at in (step / 10 for step in range(11)):
        rig.send(
            "twist", {"header": odometry(at)["header"] | {"frame_id": ""}, "twist": twist(10)}, at
        )
        rig.tf(
            ("map", "odom", pose(100, 50, math.pi / 2)),
            ("/odom", "base_link", pose(10 * at)),
            at=at,
        )
        rig.tf(("base_link", "turret", pose(2, yaw=at / 10)), at=at)
    return rig


@pytest.mark.parametrize(("at", "x"), [(0.55, 24.5), (1.0, 20.0), (1.2, 18.0)])
def test_a_map_object_is_placed_along_the_chain_at_its_stamp(rig, at, x):
    assert place(rig, pose(99, 80), "map", at) == approx((x, 1.0), abs=1e-4)


def test_a_sensor_that_turns_is_placed_as_it_pointed_at_the_stamp(rig):
    expected = (2 + 20 * math.cos(0.055), 20 * math.sin(0.055))
    assert place(rig, pose(20), "turret", 0.55) == approx(expected, abs=1e-4)


def test_a_link_that_has_fallen_silent_is_named(rig):
    assert "from 'odom' to 'base_link'" in place(rig, pose(99, 80), "map", 1.3)


def test_a_broken_or_far_future_transform_spoils_nothing(bench, rig):
    rig.tf(("odom", "base_link", pose(math.nan)), at=1.05)
    assert place(rig, pose(99, 80), "map", 1.05) == approx((19.5, 1.0), abs=1e-4)


def test_a_loop_of_frames_is_an_unknown_frame(rig):
    rig.tf(("a", "b", pose()), ("b", "a", pose()), at=1.0)
    assert "unknown frame 'a'" in place(rig, pose(), "a", 1.0)


def test_odometrys_pose_completes_a_chain(bench):
    rig = bench(TRACKED, "odometry")
    rig.send("odometry", odometry(1.0, where=pose(10)), 1.0)
    rig.tf(("earth", "map", pose(1000)), at=1.0)
    assert place(rig, pose(1030), "earth", 1.0) == approx((20.0, 0.0))


def test_mounts_that_ros_1_repeats_on_tf_serve_sensors_and_odometry(bench):
    rig = bench("radar_tracks", "odometry")
    for at in (0.0, 1.0):
        rig.tf(("base_link", "radar", pose(3.5)), ("base_link", "ins", pose(0, 1)), at=at)
    sample = odometry(1.9, 9.5, 0.5, pose(7, 1), child="ins")
    moved = rig.send("odometry", sample, 1.9)["odometry"]
    assert ego_motion(moved, rig.bridge.frames) == approx((10.0, 0.5, 0.0))
    assert (moved.pose.pose.position.x, moved.pose.pose.position.y) == approx((7.0, 0.0))
    scan = radar_tracks([radar_track(20.0, vx=-1.0)], 1.9, "radar")
    [found] = rig.send("radar_tracks", scan, 1.9)["objects"].objects
    assert (found.x, found.vx) == approx((23.5, -1.0))


def motions(bench, links_at, rate=50, duration=2.0, **parameters):
    """Time, speed, yaw rate and grade of each odometry sample."""
    rig, samples = bench("tf_motion", **parameters), []
    for at in (step / rate for step in range(round(duration * rate))):
        for link in links_at(at):
            out = rig.send("tf_motion", transforms(link, at=at), at).get("odometry")
            if out is not None and not isinstance(out, str):
                samples.append((at, *ego_motion(out, rig.bridge.frames)))
    return samples


@pytest.mark.parametrize("rate", [10, 50])
@pytest.mark.parametrize("speed", [8.0, -2.0])
def test_speed_and_yaw_rate_come_from_a_pose_that_circles_through_the_half_turn(bench, rate, speed):
    def links(t):
        yaw, radius = 3.0 + 0.2 * t, speed / 0.2
        where = pose(9e4 + radius * math.sin(yaw), -radius * math.cos(yaw), yaw)
        return [("map", "base_link", where), ("map", "gnss_base_link", pose(t))]

    samples = motions(bench, links, rate)
    assert len(samples) == 2 * rate - 3
    for _, *motion in samples:
        assert motion == approx((speed, 0.2, 0.0), abs=0.01)


def test_the_slope_comes_from_the_pose(bench):
    samples = motions(bench, lambda t: [("map", "base_link", pose(t, z=t / 10, pitch=-0.0997))])
    assert samples[-1][3] == approx(0.1, abs=1e-3)


def test_a_localisers_jump_is_no_speed(bench):
    def links(t):
        return [("map", "base_link", pose(5 * t + (t > 1) * 0.6, yaw=(t > 1) * 0.03))]

    for _, speed, yaw_rate, _ in motions(bench, links):
        assert (speed, yaw_rate) == approx((5.0, 0.0), abs=0.01)


def test_a_pose_repeated_between_its_updates_does_not_look_like_a_standstill(bench):
    samples = motions(bench, lambda t: [("map", "base_link", pose(math.floor(t * 10 + 1e-6)))])
    assert min(speed for at, speed, *_ in samples if at > 0.5) > 8.0


def test_a_pose_that_wanders_by_centimetres_is_at_rest_and_a_creeping_one_is_not(bench):
    wander = motions(bench, lambda t: [("map", "base_link", pose(0.015 * math.sin(8 * t)))])
    creep = motions(bench, lambda t: [("map", "base_link", pose(0.2 * t))])
    assert {speed for _, speed, *_ in wander} == {0.0}
    assert creep[-1][1] == approx(0.2, abs=1e-3)


def test_the_speed_lags_braking_by_about_a_tenth_of_a_second(bench):
    at, speed, *_ = motions(bench, lambda t: [("map", "base_link", pose(10 * t - 2 * t * t))])[-1]
    assert speed == approx(10 - 4 * (at - 0.1), abs=0.05)


def test_odom_is_preferred_to_a_map_that_drifts_and_a_footprint_is_not_the_ground(bench):
    def links(t):
        return [
            ("base_footprint", "base_link", pose(z=0.3)),
            ("map", "odom", pose(t)),
            ("odom", "base_footprint", pose(5 * t)),
        ]

    samples = motions(bench, links)
    assert samples and [speed for _, speed, *_ in samples] == approx([5.0] * len(samples), abs=1e-3)


def test_another_name_for_the_vehicle_or_the_ground_comes_by_parameter(bench):
    def links(t):
        return [("start", "ego", pose(5 * t))]

    mounts = ("ego 1.4 0 0 0 0 0",)
    assert motions(bench, links, sensor_mounts=mounts) == []
    named = motions(bench, links, sensor_mounts=mounts, tf_fixed_frame="start")
    assert named[-1][1] == approx(5.0, abs=1e-3)


@pytest.mark.parametrize(
    ("link", "advice"),
    [(("start", "base_link"), "tf_fixed_frame"), (("map", "ego"), "sensor_mounts")],
)
def test_a_tree_that_does_not_tie_us_to_the_ground_is_refused_with_advice(bench, link, advice):
    assert advice in bench("tf_motion").send("tf_motion", transforms((*link, pose())))["odometry"]
