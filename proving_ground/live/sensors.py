"""Publish what the simulated vehicle measures, and the truth beside it."""

from __future__ import annotations

import math
from dataclasses import asdict
from pkgutil import resolve_name
from typing import Any

from lsf_ldws.msg import (
    LaneMarking,
    LaneMarkings,
    ObjectList,
    PedalState,
    SwitchState,
    TrackedObject,
    VehicleState,
)
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.time import Time

from ldws_monitor import Marking
from lsf_control.inputs import Detection
from lsf_ldws_common.frames import BASE_LINK, FRONT_AXLE, FRONT_BUMPER
from lsf_ldws_common.ros import qos
from proving_ground.live.drive import Drive
from proving_ground.live.topics import SIMULATED
from proving_ground.simulation.lane_camera import Frame
from proving_ground.simulation.radar import true_detections
from proving_ground.simulation.world import Readings

_ODOMETRY_FRAME = "odom"


class Sensors:
    """The publishers of a simulated vehicle. `epoch` is the ROS time of the world's zero."""

    def __init__(self, node: Node) -> None:
        self.epoch = 0.0
        self.publishers = {
            topic: node.create_publisher(resolve_name(kind), topic, qos.OUTPUT)
            for topic, kind in SIMULATED.items()
        }

    def publish_readings(self, drive: Drive, readings: Readings, frames: list[Frame]) -> None:
        """The inputs of both nodes."""
        now, controls = drive.world.time, readings.controls
        for scan in readings.scans:
            self._send("objects", _objects(scan.detections), scan.time, FRONT_BUMPER)
        for frame in frames:
            self._send("lanes", _lanes(frame.left, frame.right), frame.stamp, FRONT_AXLE)
        self._send("odometry", _odometry(drive, *readings.odometry[:2]), now, _ODOMETRY_FRAME)
        self._send("pedals", PedalState(**controls.pedals), now)
        self._send("switches", SwitchState(ldws_on=True, **controls.switches), now)
        self._send("vehicle", VehicleState(**controls.vehicle), now)

    def publish_truth(self, drive: Drive) -> None:
        """What an independent measuring device would record."""
        world, view = drive.world, drive.lanes.truth(drive.lanes.time)
        objects = _objects(true_detections(world.vehicle, world.traffic))
        self._send("ground_truth/objects", objects, world.time, FRONT_BUMPER)
        odometry = _odometry(drive, world.vehicle.speed, drive.lanes.yaw_rate)
        self._send("ground_truth/odometry", odometry, world.time, _ODOMETRY_FRAME)
        left, right = (
            Marking(offset, has_heading=True, heading=math.atan(view.slope))
            for offset in drive.lanes.markings(drive.lanes.time)
        )
        self._send("ground_truth/lanes", _lanes(left, right), world.time, FRONT_AXLE)

    def _send(self, topic: str, message: Any, time: float, frame: str = BASE_LINK) -> None:
        message.header.stamp = Time(nanoseconds=round((self.epoch + time) * 1e9)).to_msg()
        message.header.frame_id = frame
        self.publishers[topic].publish(message)


def _objects(detections: list[Detection]) -> ObjectList:
    return ObjectList(objects=[TrackedObject(**asdict(detection)) for detection in detections])


def _lanes(*markings: Marking | None) -> LaneMarkings:
    left, right = (LaneMarking(**(asdict(marking) if marking else {})) for marking in markings)
    return LaneMarkings(left=left, right=right)


def _odometry(drive: Drive, speed: float, yaw_rate: float) -> Odometry:
    """The road is level and runs along x."""
    message = Odometry(child_frame_id=BASE_LINK)
    pose, twist, lanes = message.pose.pose, message.twist.twist, drive.lanes
    heading = -math.atan(lanes.truth(lanes.time).slope)
    pose.position.x = drive.world.vehicle.rear_axle
    pose.position.y = lanes.scenario.path(lanes.time) - drive.size.wheel_base * math.sin(heading)
    pose.orientation.z, pose.orientation.w = math.sin(heading / 2), math.cos(heading / 2)
    twist.linear.x, twist.angular.z = float(speed), float(yaw_rate)
    return message
