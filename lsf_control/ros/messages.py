"""Our messages to the follower and back, for rclpy's, rosbags' or any objects with those fields."""

from __future__ import annotations

import dataclasses
import math
from operator import attrgetter
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from lsf_control.inputs import MAX_OBJECTS, Detection, LaneShape, Switches, Vehicle
from lsf_control.outputs import LsfOutput
from lsf_ldws_common.frames import Frames, UnknownFrameError
from lsf_ldws_common.messages import ego_motion, seconds

if TYPE_CHECKING:
    from lsf_control import LowSpeedFollower

_switch_levels = attrgetter(*(field.name for field in dataclasses.fields(Switches)))
_VEHICLE_FIELDS = tuple(field.name for field in dataclasses.fields(Vehicle))


class LsfInputs:
    """Hands each input message to a follower. The methods are named after the topics."""

    def __init__(self, follower: LowSpeedFollower, frames: Frames) -> None:
        self.follower = follower
        self.frames = frames

    def objects(self, message: Any, source: str | None = None) -> None:
        """Take an `ObjectList` from `source`, one of `object_topics`; by default the first."""
        source = source or self.follower.config.object_topics[0]
        if (count := len(message.objects)) > MAX_OBJECTS:
            self.follower.drop_input(source, f"{count} objects in one list, over {MAX_OBJECTS}")
            return
        try:
            detections = self._detections(message)
        except UnknownFrameError as error:
            self.follower.drop_input(source, str(error))
            return
        stamp = seconds(message.header.stamp)
        self.follower.update_objects(stamp, detections, source, sensor_fault=message.sensor_fault)

    def odometry(self, message: Any) -> None:
        """Take a `nav_msgs/Odometry`."""
        try:
            speed, yaw_rate, grade = ego_motion(message, self.frames)
        except UnknownFrameError as error:
            self.follower.drop_input("odometry", str(error))
            return
        stamp = seconds(message.header.stamp)
        self.follower.update_ego(stamp, speed=speed, yaw_rate=yaw_rate, grade=grade)

    def lanes(self, message: Any) -> None:
        """Take a `LaneMarkings`. LSF can do without, so one in an unknown frame is left out."""
        if not (message.left.has_heading or message.right.has_heading):
            return
        shape = LaneShape.of(message.left, message.right)
        if shape is None or message.sensor_fault:
            return
        try:
            mount = self.frames.mount(message.header.frame_id)
        except UnknownFrameError:
            return
        forward, left, up = mount.rotation
        side = math.copysign(1.0, up[2])  # in a frame with z down, y points right
        to_axle = self.follower.config.wheel_base - mount.origin[0]
        heading = side * (shape.heading + shape.curvature * to_axle)
        line = SimpleNamespace(
            confidence=1.0,
            has_heading=True,
            heading=heading + math.atan2(left[0], forward[0]),
            curvature=side * shape.curvature,
        )
        self.follower.update_lanes(seconds(message.header.stamp), line)

    def pedals(self, message: Any) -> None:
        """Take a `PedalState`."""
        stamp = seconds(message.header.stamp)
        self.follower.update_pedals(stamp, accelerator=message.accelerator, brake=message.brake)

    def switches(self, message: Any) -> None:
        """Take a `SwitchState`."""
        self.follower.update_switches(seconds(message.header.stamp), *_switch_levels(message))

    def vehicle(self, message: Any) -> None:
        """Take a `VehicleState`."""
        fields = {name: getattr(message, name) for name in _VEHICLE_FIELDS}
        self.follower.update_vehicle(seconds(message.header.stamp), **fields)

    def _detections(self, message: Any) -> list[Detection]:
        """Move positions to the front bumper. Velocities already are in the vehicle's axes."""
        if not message.header.frame_id and not len(message.objects):
            return []
        mount = self.frames.mount(message.header.frame_id)
        (xx, xy, _), (yx, yy, _), _ = mount.rotation
        ahead, left = mount.origin[0] - self.follower.config.front_bumper, mount.origin[1]
        detections = []
        for seen in message.objects:
            # Without a range x may hold anything, NaN too, and must not spoil y.
            x, y = 0.0 if seen.range_unknown else seen.x, seen.y
            detections.append(
                Detection(
                    seen.id,
                    ahead + xx * x + xy * y,
                    left + yx * x + yy * y,
                    seen.vx,
                    seen.vy,
                    seen.width,
                    seen.classification,
                    seen.range_unknown,
                    seen.length,
                )
            )
        return detections


def command_fields(output: LsfOutput) -> dict[str, Any]:
    """The fields of `LongitudinalCommand`, less the header."""
    return {
        "active": bool(output.active),
        "acceleration": float(output.acceleration),
        "throttle": float(output.throttle),
        "brake": float(output.brake),
        "hold": bool(output.hold),
        "controls_drive": bool(output.controls_drive),
        "controls_brake": bool(output.controls_brake),
        "target_speed": float(output.target_speed),
    }


def status_fields(output: LsfOutput) -> dict[str, Any]:
    """The fields of `LsfStatus`, less the header."""
    target = output.target
    return {
        "state": output.state.value,
        "ready": bool(output.ready),
        "blocked_by": output.blocked_by,
        "target_detected": bool(output.target_detected),
        "target_id": int(target.id) if target else 0,
        "clearance": float(target.clearance) if target else math.nan,
        "leader_speed": float(target.speed) if target else math.nan,
        "time_gap": float(output.time_gap),
        "set_clearance": float(output.set_clearance),
        "fault": output.fault.value,
        "fault_detail": output.fault_detail,
        "reason": output.reason.value,
        "take_over_request": bool(output.take_over_request),
        "driver_override": bool(output.driver_override),
    }
