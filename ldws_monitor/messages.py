"""Our messages to the monitor and back, for rclpy's, rosbags' or any objects with those fields."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ldws_monitor.inputs import Marking, Mount
from ldws_monitor.outputs import LdwsOutput
from lsf_ldws_common.frames import BASE_LINK, Frames, UnknownFrameError
from lsf_ldws_common.messages import ego_motion, seconds

if TYPE_CHECKING:
    from ldws_monitor import LaneDepartureMonitor


class LdwsInputs:
    """Hands each input message to a monitor. The methods are named after the topics."""

    def __init__(self, monitor: LaneDepartureMonitor, frames: Frames) -> None:
        self.monitor = monitor
        self.frames = frames

    def lanes(self, message: Any) -> None:
        """Take a `LaneMarkings`."""
        frame = message.header.frame_id
        nothing_seen = message.left.confidence == 0 and message.right.confidence == 0
        try:
            pose = self.frames.mount(BASE_LINK if nothing_seen and not frame else frame)
        except UnknownFrameError as error:
            self.monitor.drop_input("lanes", str(error))
            return
        forward, left, up = pose.rotation
        # In a frame with z down, as some cameras have, y points right.
        side = math.copysign(1.0, up[2])
        self.monitor.update_lanes(
            seconds(message.header.stamp),
            left=_marking(message.left, side),
            right=_marking(message.right, side),
            mount=Mount(pose.origin[0], pose.origin[1], math.atan2(left[0], forward[0])),
            sensor_fault=message.sensor_fault,
        )

    def odometry(self, message: Any) -> None:
        """Take a `nav_msgs/Odometry`."""
        try:
            speed, yaw_rate, _ = ego_motion(message, self.frames)
        except UnknownFrameError as error:
            self.monitor.drop_input("odometry", str(error))
            return
        self.monitor.update_ego(seconds(message.header.stamp), speed=speed, yaw_rate=yaw_rate)

    def pedals(self, message: Any) -> None:
        """Take a `PedalState`."""
        stamp = seconds(message.header.stamp)
        self.monitor.update_pedals(stamp, accelerator=message.accelerator, brake=message.brake)

    def switches(self, message: Any) -> None:
        """Take a `SwitchState`."""
        self.monitor.update_switches(
            seconds(message.header.stamp),
            ldws_on=message.ldws_on,
            turn_left=message.turn_left,
            turn_right=message.turn_right,
        )


def _marking(message: Any, side: float) -> Marking:
    return Marking(
        offset=side * message.offset,
        confidence=message.confidence,
        has_heading=message.has_heading,
        heading=side * message.heading,
        curvature=side * message.curvature,
        width=message.width,
        kind=message.kind,
    )


def warning_fields(output: LdwsOutput) -> dict[str, Any]:
    """The fields of `LaneDepartureWarning`, less the header."""
    return {
        "left": bool(output.warn_left),
        "right": bool(output.warn_right),
        "distance": float(output.distance),
        "rate_of_departure": float(output.rate_of_departure),
        "time_to_crossing": float(output.time_to_crossing),
        "left_distance": float(output.left_distance),
        "right_distance": float(output.right_distance),
        "left_threshold": float(output.left_threshold),
        "right_threshold": float(output.right_threshold),
    }


def status_fields(output: LdwsOutput) -> dict[str, Any]:
    """The fields of `LdwsStatus`, less the header."""
    return {
        "state": output.state.value,
        "reason": output.reason.value,
        "detail": output.detail,
        "left_available": bool(output.left_available),
        "right_available": bool(output.right_available),
    }
