"""Read the message parts that both functions use. Any object with the same fields will do."""

from __future__ import annotations

import math
from typing import Any

from lsf_ldws_common.frames import BASE_LINK, Frames, Mount, Vector


def seconds(stamp: Any) -> float:
    """A `builtin_interfaces/Time` as seconds."""
    return float(stamp.sec + stamp.nanosec / 1e9)


def ego_motion(odometry: Any, frames: Frames) -> tuple[float, float, float]:
    """Speed, yaw rate and grade of `base_link` from a `nav_msgs/Odometry`.

    An empty `child_frame_id` means `base_link`; an unknown one raises `UnknownFrameError`.
    """
    twist, orientation = odometry.twist.twist, odometry.pose.pose.orientation
    if odometry.child_frame_id in ("", BASE_LINK):
        return twist.linear.x, twist.angular.z, _grade(orientation, (1.0, 0.0, 0.0))
    mount = frames.mount(odometry.child_frame_id)
    return *speeds_at_base(twist, mount), _grade(orientation, mount.rotation[0])


def speeds_at_base(twist: Any, mount: Mount) -> tuple[float, float]:
    """Speed and yaw rate of `base_link`, from the twist of a frame on the vehicle."""
    linear, angular = twist.linear, twist.angular
    _, pitch_rate, yaw_rate = mount.rotate(angular.x, angular.y, angular.z)
    _, left, up = mount.origin
    lever_speed = pitch_rate * up - yaw_rate * left
    return mount.rotate(linear.x, linear.y, linear.z)[0] - lever_speed, yaw_rate


def _grade(orientation: Any, forward: Vector) -> float:
    """Rise over run of `forward`. A twist-only source leaves the quaternion zero: level."""
    w, x, y, z = orientation.w, orientation.x, orientation.y, orientation.z
    norm = w * w + x * x + y * y + z * z
    if norm == 0:
        return 0.0
    # Only the last row of the rotation is needed; the whole matrix costs ten times as much.
    rise = (
        2 * (x * z - w * y) * forward[0]
        + 2 * (y * z + w * x) * forward[1]
        + (w * w - x * x - y * y + z * z) * forward[2]
    ) / norm
    return math.tan(math.asin(rise)) if abs(rise) < 1 else float(rise * math.inf)
