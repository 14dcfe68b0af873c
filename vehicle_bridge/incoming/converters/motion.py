"""Our own motion. Each form becomes an `Odometry`, whose frame the nodes resolve."""

from __future__ import annotations

from types import SimpleNamespace as Fields
from typing import Any

from lsf_ldws_common.frames import BASE_LINK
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
    motion = Fields(
        linear=Fields(x=message.longitudinal_velocity, y=message.lateral_velocity, z=0.0),
        angular=Fields(x=0.0, y=0.0, z=message.heading_rate),
    )
    return _without_pose(message.header.stamp, BASE_LINK, motion)


def _without_pose(stamp: Any, frame: str, motion: Any) -> Any:
    return Fields(
        header=Header(stamp, ""), child_frame_id=frame, pose=_NO_POSE, twist=Fields(twist=motion)
    )
