"""Objects of every family end up as nearest faces with velocities relative to ours."""

import math

import pytest
from bridge_messages import (
    Constant,
    autoware_object,
    objects,
    odometry,
    pose,
    radar_track,
    radar_tracks,
    twist,
    xyz,
)
from pytest import approx

from lsf_control.inputs import MAX_OBJECTS, Classification

AUTOWARE = ("tracked_objects", "predicted_objects", "detected_objects")
TRACKED = "tracked_objects"


def seen(bench, item, kind=TRACKED, speed=0.0):
    rig = bench(kind, "odometry")
    rig.send("odometry", odometry(speed=speed))
    [found] = rig.send(kind, objects([item]))["objects"].objects
    return found


@pytest.mark.parametrize("kind", AUTOWARE)
def test_a_map_frame_object_is_placed_by_our_pose_at_its_stamp_not_at_its_arrival(bench, kind):
    rig = bench(kind, "odometry")
    for step in range(4):  # north at 10 m/s, the quaternion's sign flipping
        where = pose(81000, 49000 + step, math.pi / 2, sign=(-1) ** step)
        rig.send("odometry", odometry(step / 10, 10.0, where=where), at=step / 10)
    car = autoware_object(kind, pose(80999, 49030.5, math.pi / 2), twist(8.0))
    listed = rig.send(kind, objects([car], 0.05, "map"), at=0.3)["objects"]
    [found] = listed.objects
    assert listed.header.frame_id == "base_link"
    assert (found.x, found.y, found.vx, found.vy) == approx((28.0, 1.0, -2.0, 0.0), abs=1e-4)
    assert (found.width, found.length, found.classification) == (2.0, 4.0, Classification.CAR)


@pytest.mark.parametrize(
    ("yaw", "face", "velocity"),
    [
        (0.0, (18.0, 0.0, 2.0), (5.0, 0.0)),
        (math.pi, (18.0, 0.0, 2.0), (-5.0, 0.0)),
        (math.pi / 2, (19.0, 0.0, 4.0), (0.0, 5.0)),
        (-math.pi / 2, (19.0, 0.0, 4.0), (0.0, -5.0)),
        (0.2, (18.04, -0.397, 2.0), (4.9, 0.993)),
        (0.2 + math.pi, (18.04, -0.397, 2.0), (-4.9, -0.993)),
    ],
)
def test_the_face_and_the_twist_turn_with_the_object(bench, yaw, face, velocity):
    found = seen(bench, autoware_object(TRACKED, pose(20, 0, yaw), twist(5.0)))
    assert (found.x, found.y, found.width) == approx(face, abs=1e-3)
    assert (found.vx, found.vy) == approx(velocity, abs=1e-3)


def test_no_corner_of_a_slanted_bus_is_much_nearer_than_reported(bench):
    for yaw in map(math.radians, range(0, 360, 11)):
        found = seen(bench, autoware_object(TRACKED, pose(30, 0, yaw), size=(12.0, 2.5)))
        corner = 30 - 6 * abs(math.cos(yaw)) - 1.25 * abs(math.sin(yaw))
        assert -1e-9 <= found.x - corner <= 0.5 + 1e-9


def test_a_polygon_is_measured_by_its_footprint(bench):
    points = [xyz(0, 3), xyz(1, -1), xyz(-2, -1)]
    shape = {"type": Constant("POLYGON", 2), "dimensions": xyz(), "footprint": {"points": points}}
    found = seen(bench, autoware_object(TRACKED, pose(20, 0, math.pi / 2), shape=shape))
    assert (found.x, found.y, found.width) == approx((17.0, -0.5, 3.0))


def test_a_cylinder_is_as_near_at_any_yaw(bench):
    shape = {"type": Constant("CYLINDER", 1), "dimensions": xyz(1.0, 1.0)}
    found = seen(bench, autoware_object(TRACKED, pose(20, 1, 0.7), shape=shape))
    assert (found.x, found.y, found.width) == approx((19.5, 1.0, 1.0))


@pytest.mark.parametrize("kind", AUTOWARE)
@pytest.mark.parametrize(("probability", "kept"), [(0.6, 1), (0.4, 0), (0.0, 1), (math.nan, 1)])
def test_an_unlikely_object_is_left_out_unless_its_probability_is_unset(
    bench, kind, probability, kept
):
    rig = bench(kind, "odometry", min_detection_score=0.5)
    rig.send("odometry", odometry())
    item = autoware_object(kind, pose(20), twist(), existence_probability=probability)
    assert len(rig.send(kind, objects([item]))["objects"].objects) == kept


def test_an_empty_orientation_means_aligned(bench):
    where = {"position": xyz(20), "orientation": dict.fromkeys("xyzw", 0.0)}
    assert seen(bench, autoware_object(TRACKED, where)).x == approx(18.0)


def test_the_likeliest_label_wins_and_passable_ones_are_kept(bench):
    labels = [
        {"label": Constant("CAR", 1), "probability": 0.3},
        {"label": Constant("UNDER_DRIVABLE", 11), "probability": 0.7},
    ]
    found = seen(bench, autoware_object(TRACKED, pose(20), classification=labels))
    assert found.classification == Classification.UNDER_DRIVABLE


def test_range_on_a_hill_is_along_the_road(bench):
    rig, slope = bench(TRACKED, "odometry"), math.atan(0.2)
    rig.send("odometry", odometry(where=pose(pitch=-slope)))
    where = pose(30 * math.cos(slope), z=30 * math.sin(slope), pitch=-slope)
    listed = rig.send(TRACKED, objects([autoware_object(TRACKED, where)], frame="map"))
    assert listed["objects"].objects[0].x == approx(28.0)


def test_a_scan_newer_than_the_odometry_uses_our_pose_carried_forward(bench):
    rig = bench(TRACKED, "odometry")
    rig.send("odometry", odometry(speed=10.0, yaw_rate=0.1))
    scan = objects([autoware_object(TRACKED, pose(30), size=(0, 0))], 0.1, "map")
    [found] = rig.send(TRACKED, scan, at=0.1)["objects"].objects
    assert (found.x, found.y) == approx((29.0, -0.295), abs=0.005)


def test_odometry_of_a_mounted_unit_is_moved_to_base_link(bench):
    rig = bench(TRACKED, "odometry", sensor_mounts=("ins 1.5 0 0 0 0 0",))
    rig.send("odometry", odometry(where=pose(100), child="ins"))
    scan = objects([autoware_object(TRACKED, pose(120))], frame="map")
    assert rig.send(TRACKED, scan)["objects"].objects[0].x == approx(19.5)


@pytest.mark.parametrize(
    ("odometry_at", "frame", "cause"),
    [
        (None, "map", "unknown frame 'map'"),
        (0.0, "world", "odometry gives it in 'map'"),
        (-1.0, "map", "no odometry within"),
        (None, "base_link", "no good odometry"),
        (0.0, "lidar", "unknown frame 'lidar'"),
    ],
)
def test_a_scan_that_cannot_be_placed_is_refused_with_the_cause(bench, odometry_at, frame, cause):
    rig = bench(TRACKED, "odometry")
    if odometry_at is not None:
        rig.send("odometry", odometry(odometry_at), at=odometry_at)
    refusal = rig.send(TRACKED, objects([autoware_object(TRACKED, pose(20))], frame=frame))
    assert cause in refusal["objects"]


def test_one_odometry_sample_from_the_future_spoils_nothing(bench):
    rig = bench(TRACKED, "odometry")
    rig.send("odometry", odometry(5.0, speed=3.0))
    rig.send("odometry", odometry(0.0, speed=10.0))
    listed = rig.send(TRACKED, objects([autoware_object(TRACKED, pose(20))]))
    assert listed["objects"].objects[0].vx == approx(-10.0)


def test_a_position_of_nan_is_passed_on_and_not_taken_for_an_empty_road(bench):
    assert math.isnan(seen(bench, autoware_object(TRACKED, pose(math.nan))).x)


def test_a_box_that_reaches_into_us_is_at_our_bumper(bench):
    assert seen(bench, autoware_object(TRACKED, pose(5.0))).x == approx(3.8)


def test_an_overlong_list_is_refused(bench):
    scan = radar_tracks([radar_track(20.0)] * (MAX_OBJECTS + 1))
    assert "2001 objects" in bench("radar_tracks").send("radar_tracks", scan)["objects"]


@pytest.mark.parametrize(
    ("parameters", "x", "vx"),
    [
        ({"radar_velocity": "relative"}, 18.0, 4.0),
        ({"radar_velocity": "absolute"}, 18.0, -6.0),
        ({"radar_velocity": "relative", "radar_position": "face"}, 20.0, 4.0),
    ],
)
def test_radar_conventions_follow_the_parameters(bench, parameters, x, vx):
    rig = bench("radar_tracks", "odometry", **parameters)
    rig.send("odometry", odometry(speed=10.0))
    track = radar_track(20.0, vx=4.0, size=(4.0, 2.0), classification=32002)
    [found] = rig.send("radar_tracks", radar_tracks([track]))["objects"].objects
    assert (found.x, found.vx, found.classification) == (x, vx, Classification.TRUCK)


@pytest.mark.parametrize(("reported", "meaning"), [(-2.0, "relative"), (8.0, "absolute")])
def test_the_meaning_of_radar_velocities_is_found_from_the_ranges(bench, reported, meaning):
    rig = bench("radar_tracks", "odometry")
    for at in (step / 20 for step in range(15)):
        rig.send("odometry", odometry(at, speed=10.0), at)
        scan = radar_tracks([radar_track(30 - 2 * at, vx=reported)], at)
        [found] = rig.send("radar_tracks", scan, at)["objects"].objects
    assert found.vx == approx(-2.0)
    assert rig.bridge.notes() == {"/radar_tracks": f"velocities are {meaning}, as the ranges show"}


def test_a_radar_mounted_upside_down_and_askew_is_turned_into_our_axes(bench):
    rig = bench("radar_tracks", sensor_mounts=(f"radar 3.5 0.5 0.4 {math.pi} 0 {math.pi / 2}",))
    scan = radar_tracks([radar_track(2.0, 10.0, vx=1.0)], frame="radar")
    [found] = rig.send("radar_tracks", scan)["objects"].objects
    assert (found.x, found.y, found.vx, found.vy) == approx((13.5, 2.5, 0.0, 1.0))


def test_ids_stay_apart_wherever_the_driver_puts_its_counter(bench):
    tracks = [radar_track(20.0, place=place) for place in range(16)]
    listed = bench("radar_tracks").send("radar_tracks", radar_tracks(tracks))["objects"]
    assert len({found.id for found in listed.objects}) == 16


def carla_actor(number, where, motion, classification=Constant("CLASSIFICATION_CAR", 6)):  # noqa: B008
    return {
        "id": number,
        "detection_level": Constant("OBJECT_DETECTED", 0),
        "pose": where,
        "twist": motion,
        "shape": {"type": Constant("BOX", 1), "dimensions": [4.0, 2.0, 1.5]},
        "classification": classification,
    }


def test_carlas_list_loses_ourselves_and_the_far_map_and_has_twists_in_map_axes(bench):
    rig = bench("derived_objects", "odometry", sensor_mounts=("ego_vehicle 1.4 0 0 0 0 0",))
    north = math.pi / 2
    rig.send("odometry", odometry(speed=10.0, where=pose(50, 0, north), child="ego_vehicle"))
    actors = [
        carla_actor(1, pose(50, 0, north), twist(0, 10)),
        carla_actor(2, pose(50, 20, north), twist(0, 7), Constant("CLASSIFICATION_TRUCK", 7)),
        carla_actor(3, pose(50, 1500, north), twist(0, 7)),
        carla_actor(4, pose(50, -20, north), twist(0, 7)),
    ]
    [found] = rig.send("derived_objects", objects(actors, frame="map"))["objects"].objects
    assert (found.id, found.classification) == (2, Classification.TRUCK)
    assert (found.x, found.y, found.vx, found.vy) == approx((19.4, 0.0, -3.0, 0.0), abs=1e-9)


def test_a_tracked_derived_object_at_our_speed_keeps_its_id_and_zero_velocity(bench):
    rig = bench("derived_objects", derived_objects_velocity="relative")
    item = carla_actor(9, pose(20), twist()) | {
        "detection_level": Constant("OBJECT_TRACKED", 1),
        "shape": {"type": Constant("CYLINDER", 3), "dimensions": [1.8, 0.5]},
    }
    [found] = rig.send("derived_objects", objects([item]))["objects"].objects
    assert (found.id, found.x, found.vx, found.width) == (9, 19.5, 0.0, 1.0)


def test_each_sensor_gets_a_topic_of_its_own(bench):
    rig = bench(TRACKED, "radar_tracks")
    assert rig.bridge.object_topics == ("objects", "objects_2")
    assert list(rig.send("radar_tracks", radar_tracks([]))) == ["objects_2"]
