import math
from types import SimpleNamespace as Plain

import numpy as np
import pytest
from transforms3d.euler import euler2mat, euler2quat

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.frames import Frames, Mount, MountConfig, UnknownFrameError
from lsf_ldws_common.messages import ego_motion
from lsf_ldws_common.parameters import ParameterError


def vector(x=0.0, y=0.0, z=0.0):
    return Plain(x=x, y=y, z=z)


def quaternion(roll=0.0, pitch=0.0, yaw=0.0, scale=1.0):
    return Plain(**dict(zip("wxyz", euler2quat(roll, pitch, yaw) * scale, strict=True)))


def link(parent, child, x=0.0, y=0.0, **angles):
    transform = Plain(translation=vector(x, y), rotation=quaternion(**angles))
    return Plain(header=Plain(frame_id=parent), child_frame_id=child, transform=transform)


def frames(*links, mounts=()):
    known = Frames(VehicleDimensions(), MountConfig(sensor_mounts=mounts))
    for one in links:
        known.add_static(Plain(transforms=[one]))
    return known


def odometry(linear, angular=None, orientation=None, child=""):
    twist = Plain(linear=linear, angular=angular or vector())
    pose = Plain(orientation=orientation or quaternion())
    return Plain(child_frame_id=child, twist=Plain(twist=twist), pose=Plain(pose=pose))


@pytest.mark.parametrize(
    ("frame", "x"),
    [("base_link", 0.0), ("/base_link", 0.0), ("front_axle", 2.8), ("front_bumper", 3.8)],
)
def test_built_in_frames_follow_the_dimensions(frame, x):
    assert frames().mount(frame).point(1.0, 2.0) == pytest.approx((x + 1.0, 2.0, 0.0))


def test_a_chain_resolves_in_whatever_order_it_arrives():
    known = frames(link("kit", "radar", x=1.0), link("base_link", "kit", x=2.0, yaw=math.pi / 2))
    assert known.mount("radar").point(10.0, 0.0) == pytest.approx((2.0, 11.0, 0.0))


def test_a_chain_may_pass_through_a_parent_of_base_link_or_a_built_in_frame():
    known = frames(
        link("footprint", "base_link", x=-1.0),
        link("footprint", "radar", x=2.0),
        link("front_bumper", "lidar", y=0.5),
    )
    assert known.mount("radar").origin == pytest.approx((3.0, 0.0, 0.0))
    assert known.mount("lidar").origin == pytest.approx((3.8, 0.5, 0.0))


@pytest.mark.parametrize("angles", [(0.3, -0.7, 2.9), (-3.0, 1.2, -1.0), (0.4, math.pi / 2, 0.2)])
def test_rotations_agree_with_transforms3d(angles):
    mount, matrix = Mount.from_angles((1.0, 2.0, 3.0), *angles), euler2mat(*angles)
    assert np.array(mount.rotation) == pytest.approx(matrix)
    assert euler2mat(*mount.angles) == pytest.approx(matrix)
    other = Mount.from_angles((0.0, -4.0, 0.5), 0.1, 0.2, 0.3)
    assert (mount @ other).point(5, 6, 7) == pytest.approx(mount.point(*other.point(5, 6, 7)))
    assert mount.inverse().point(*mount.point(5, 6, 7)) == pytest.approx((5, 6, 7))


def test_a_parameter_wins_over_tf_static():
    known = frames(link("base_link", "radar", x=1.0), mounts=(f"radar 3.5 0 0.5 {math.pi} 0 0",))
    assert known.mount("radar").point(10.0, 1.0) == pytest.approx((13.5, -1.0, 0.5))


@pytest.mark.parametrize(
    "links",
    [
        [],
        [link("map", "radar")],
        [link("radar", "kit"), link("kit", "radar")],
        [link("base_link", "radar", x=math.nan)],
    ],
)
def test_a_frame_not_tied_to_the_vehicle_is_an_error_that_names_it(links):
    with pytest.raises(UnknownFrameError, match="'radar'"):
        frames(*links).mount("radar")


@pytest.mark.parametrize(
    "mount",
    ["", "radar 1 2 3", "radar 1 0 0 0 0 nan", "radar 1 0 0 180 0 0", "base_link 1 0 0 0 0 0"],
)
def test_a_malformed_mount_is_refused(mount):
    with pytest.raises(ParameterError, match="sensor_mounts"):
        MountConfig(sensor_mounts=(mount,))


@pytest.mark.parametrize(
    ("orientation", "grade"),
    [
        (quaternion(), 0.0),
        (quaternion(scale=0.0), 0.0),
        (quaternion(pitch=-math.atan(0.2), yaw=2.5, roll=0.05), 0.2),
        (quaternion(pitch=math.atan(0.1), scale=3.0), -0.1),
    ],
)
def test_nose_up_is_a_positive_grade_and_no_orientation_is_level(orientation, grade):
    motion = ego_motion(odometry(vector(9.0), vector(z=0.1), orientation), frames())
    assert motion == pytest.approx((9.0, 0.1, grade))


@pytest.mark.parametrize("scale", [math.nan, math.inf])
def test_a_broken_orientation_is_not_taken_for_level(scale):
    broken = Plain(w=scale, x=0.0, y=0.0, z=0.0)
    assert math.isnan(ego_motion(odometry(vector(9.0), orientation=broken), frames())[2])


def test_odometry_of_a_turned_and_offset_sensor_is_moved_to_base_link():
    known = frames(link("base_link", "ins", y=1.0, yaw=math.pi / 2))
    uphill = quaternion(roll=-math.atan(0.1), yaw=math.pi / 2)
    message = odometry(vector(y=-9.5), vector(z=0.5), uphill, child="ins")
    assert ego_motion(message, known) == pytest.approx((10.0, 0.5, 0.1))
