"""Our own motion. Each form becomes an `Odometry`, whose frame the nodes resolve."""

from __future__ import annotations

from types import SimpleNamespace as Fields
from typing import Any

from lsf_ldws_common.frames import BASE_LINK, Mount, quaternion_of
from lsf_ldws_common.messages import speeds_at_base
from vehicle_bridge.incoming.objects.scan import quaternion, vector
from vehicle_bridge.incoming.plain import Header

_NO_POSE = Fields(
    pose=Fields(
        position=Fields(x=0.0, y=0.0, z=0.0), orientation=Fields(x=0.0, y=0.0, z=0.0, w=1.0)
    )
)


def odometry(message: Any) -> Any:
    """`nav_msgs/Odometry` is what the nodes read already."""
    return message


def twist(message: Any) -> Any:
    """Read `TwistStamped`."""
    return _without_pose(message.header.stamp, message.header.frame_id, message.twist)


def twist_with_covariance(message: Any) -> Any:
    """Read `TwistWithCovarianceStamped`."""
    return _without_pose(message.header.stamp, message.header.frame_id, message.twist.twist)


def velocity_report(message: Any) -> Any:
    """Read Autoware's `VelocityReport`, which is signed and at `base_link`."""
    speed, sideways = message.longitudinal_velocity, message.lateral_velocity
    return from_speed(message.header.stamp, speed, message.heading_rate, sideways)


def from_speed(stamp: Any, speed: float, yaw_rate: float, sideways: float = 0.0) -> Any:
    """An `Odometry` of `base_link` that gives no pose."""
    linear, angular = Fields(x=speed, y=sideways, z=0.0), Fields(x=0.0, y=0.0, z=yaw_rate)
    return _without_pose(stamp, BASE_LINK, Fields(linear=linear, angular=angular))


def with_pose(stamp: Any, frame: str, pose: Mount, speed: float, yaw_rate: float) -> Any:
    """An `Odometry` of `base_link` that gives its pose in `frame`."""
    message = from_speed(stamp, speed, yaw_rate)
    position = Fields(**dict(zip("xyz", pose.origin, strict=True)))
    orientation = Fields(**dict(zip("xyzw", quaternion_of(*pose.angles), strict=True)))
    message.header = Header(stamp, frame)
    message.pose = Fields(pose=Fields(position=position, orientation=orientation))
    return message


def moved(message: Any, child: Mount) -> Any:
    """The `Odometry` of `base_link`, from that of a frame which sits at `child`."""
    speed, yaw_rate = speeds_at_base(message.twist.twist, child)
    header, given = message.header, message.pose.pose
    if not header.frame_id:
        return from_speed(header.stamp, speed, yaw_rate)
    pose = Mount.from_quaternion(vector(given.position), quaternion(given.orientation))
    result = with_pose(header.stamp, header.frame_id, pose @ child.inverse(), speed, yaw_rate)
    result.pose.covariance = getattr(message.pose, "covariance", None)
    return result


def _without_pose(stamp: Any, frame: str, motion: Any) -> Any:
    return Fields(
        header=Header(stamp, ""), child_frame_id=frame, pose=_NO_POSE, twist=Fields(twist=motion)
    )
