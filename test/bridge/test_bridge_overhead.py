"""What hangs clear above us is passable. Whatever leaves a doubt is not."""

import math

import pytest
from bridge_messages import (
    autoware_object,
    detections,
    objects,
    odometry,
    pose,
    radar_track,
    radar_tracks,
    twist,
    xyz,
)

from lsf_control.inputs import PASSABLE, Classification

TRACKED = "tracked_objects"


def beam(where, height=0.5, label=0, motion=None, kind=TRACKED, length=0.5, number=1):
    labels = [{"label": int(label), "probability": 1.0}]
    size = (length, 12.0, height)
    return autoware_object(kind, where, motion or twist(), number, size, classification=labels)


def passable(bench, *items, kind=TRACKED, frame="base_link", ours=None, **parameters):
    rig = bench(kind, "odometry", **{"vehicle_height": 2.0, **parameters})
    rig.send("odometry", odometry(speed=10.0, where=ours))
    listed = rig.send(kind, objects(list(items), frame=frame))["objects"]
    return listed.objects[0].classification in PASSABLE


@pytest.mark.parametrize("kind", [TRACKED, "predicted_objects", "detected_objects"])
@pytest.mark.parametrize("x", [5, 40, 150])
def test_a_beam_five_and_a_half_metres_up_is_passable_from_first_sight(bench, kind, x):
    assert passable(bench, beam(pose(x, z=5.5), kind=kind), kind=kind, vehicle_height=4.0)


@pytest.mark.parametrize(("height", "passes"), [(2.0, True), (2.6, False), (0.0, False)])
def test_a_low_beam_passes_only_with_headroom_over_a_known_height(bench, height, passes):
    assert passable(bench, beam(pose(20, z=3.0)), vehicle_height=height) == passes


@pytest.mark.parametrize(
    "item",
    [
        pytest.param(beam(pose(20, z=5.5), height=0.0), id="no height"),
        pytest.param(beam(pose(20, z=5.5), height=math.nan), id="height NaN"),
        pytest.param(beam(pose(20, z=math.inf)), id="infinitely high"),
        pytest.param(beam(pose(20, z=5.5), height=11.0), id="a tower"),
        pytest.param(beam(pose(20, z=5.5, pitch=1.0), length=10.0), id="one end hangs down"),
        pytest.param(beam(pose(20, z=5.5), motion=twist(5.0)), id="moving"),
        pytest.param(beam(pose(20, z=5.5), label=Classification.TRUCK), id="a road user"),
        pytest.param(beam(pose(20, z=45.0)), id="an altitude"),
        *(beam(pose(x, z=0.099 * x + 0.25)) for x in (25, 35, 45)),  # on a road that climbs
    ],
)
def test_in_doubt_it_is_not_passable(bench, item):
    assert not passable(bench, item)


@pytest.mark.parametrize(("above", "passes"), [(0.25, False), (5.5, True)])
def test_on_a_hill_in_a_map_height_counts_from_our_road(bench, above, passes):
    slope = math.atan(0.2)
    where = pose(30, z=100 + 6 + above, pitch=-slope)
    assert passable(bench, beam(where), frame="map", ours=pose(z=100, pitch=-slope)) == passes


@pytest.mark.parametrize(("z", "passes"), [(-1.5, False), (3.0, True)])
def test_height_counts_from_the_road_not_from_the_sensor(bench, z, passes):
    mounts = ("lidar 1 0 2.0 0 0 0",)
    assert passable(bench, beam(pose(20, z=z)), frame="lidar", sensor_mounts=mounts) == passes


@pytest.mark.parametrize(("car_z", "passes"), [(0.8, True), (6.0, False)])
def test_heights_are_not_believed_where_the_cars_float_too(bench, car_z, passes):
    car = beam(pose(15, 3.5, z=car_z), 1.6, Classification.CAR, number=2)
    assert passable(bench, beam(pose(20, z=5.5)), car) == passes


def test_a_detectors_box_is_passable_too(bench):
    rig = bench("detections", "odometry")
    for at in (0.0, 0.1, 0.2):
        rig.send("odometry", odometry(at, 10.0), at)
        listed = rig.send("detections", detections([pose(30 - 10 * at, z=6)], at, label=""), at)
    assert listed["objects"].objects[0].classification in PASSABLE


def test_a_radars_height_is_never_believed(bench):
    rig = bench("radar_tracks", "odometry")
    rig.send("odometry", odometry())
    track = radar_track(20.0, size=(1.0, 1.0, 1.0)) | {"position": xyz(20.0, 0.0, 6.0)}
    [found] = rig.send("radar_tracks", radar_tracks([track]))["objects"].objects
    assert found.classification not in PASSABLE
