"""The recorded inputs, as the simulated vehicle would have sensed them."""

from __future__ import annotations

import cmath
import math
from types import SimpleNamespace as Fields
from typing import Any

from lsf_control import LsfConfig
from lsf_control.inputs import Classification
from lsf_ldws_common.frames import BASE_LINK, Frames, UnknownFrameError
from lsf_ldws_common.messages import seconds
from proving_ground.evaluate.surroundings import USUAL_WIDTH
from proving_ground.judges.motion import ROLLING
from proving_ground.replay.closed_loop.vehicle import Place, SimulatedVehicle
from vehicle_bridge.incoming.plain import (
    Converted,
    Header,
    ObjectList,
    TrackedObject,
    VehicleState,
)

ODOMETRY_FRAME = "odom"
PRESENCE_RANGE = 2.0  # m ahead of the bumper, within which a sensor may give no range

_ROAD_USERS = range(Classification.CAR, Classification.HAZARD)
_KEPT_STATE = ("gear", "parking_brake", "adverse_weather")


class SimulatedSensors:
    """Objects keep their place and velocity over the ground, and are seen from where we are."""

    def __init__(self, vehicle: SimulatedVehicle, config: LsfConfig, frames: Frames) -> None:
        self._touched: set[str] = set()  # the sensors whose last scan overlaps our body
        self._vehicle = vehicle
        self._road = vehicle.drive.road
        self._config = config
        self._frames = frames

    @property
    def touching(self) -> bool:
        """A road user overlaps our body, and did not overlap the recorded vehicle's."""
        return bool(self._touched)

    def sensed(self, recorded: Converted) -> Converted | None:
        """What LSF gets in place of a recorded message. A bad one stays, for LSF to report."""
        topic, message = recorded.topic, recorded.message
        if topic in self._config.object_topics:
            try:
                return Converted(topic, self._moved(topic, message))
            except UnknownFrameError:
                return recorded
        if topic == "vehicle":
            # The recorded car's own ACC, ABS and faults are not the simulated one's.
            kept = {name: getattr(message, name) for name in _KEPT_STATE}
            return Converted(topic, VehicleState(message.header, **kept))
        if topic == "odometry":
            return None if self._vehicle.drive.covers(seconds(message.header.stamp)) else recorded
        return None if topic == "lanes" else recorded

    def odometry(self, stamp: Any, place: Place) -> Converted:
        """Our simulated motion, with the pose along the recorded path."""
        x, y, heading = self._road.pose(place.distance)
        half_yaw, half_pitch = heading / 2, -math.atan(self._road.grade(place.distance)) / 2
        turn, tilt = cmath.rect(1.0, half_yaw), cmath.rect(1.0, half_pitch)
        orientation = Fields(
            x=-turn.imag * tilt.imag,
            y=turn.real * tilt.imag,
            z=turn.imag * tilt.real,
            w=turn.real * tilt.real,
        )
        twist = Fields(
            linear=Fields(x=place.speed, y=0.0, z=0.0),
            angular=Fields(x=0.0, y=0.0, z=place.speed * self._road.curvature(place.distance)),
        )
        message = Fields(
            header=Header(stamp, ODOMETRY_FRAME),
            child_frame_id=BASE_LINK,
            pose=Fields(pose=Fields(position=Fields(x=x, y=y, z=0.0), orientation=orientation)),
            twist=Fields(twist=twist),
        )
        return Converted("odometry", message)

    def _moved(self, topic: str, scan: Any) -> Any:
        self._touched.discard(topic)
        place = self._vehicle.at(seconds(scan.header.stamp))
        if not (len(scan.objects) and math.isfinite(place.lead + place.speed)):
            return scan
        mount = self._frames.mount(scan.header.frame_id)
        # Points of the plane are complex numbers, so that a turn is a product.
        *there, their_heading = self._road.pose(place.recorded_distance)
        *here, heading = self._road.pose(place.distance)
        turn = cmath.rect(1.0, their_heading - heading)
        shift = (complex(*there) - complex(*here)) * cmath.rect(1.0, -heading)
        objects = []
        for seen in scan.objects:
            ahead, left, _ = mount.point(0.0 if seen.range_unknown else seen.x, seen.y)
            velocity = complex(seen.vx + place.recorded_speed, seen.vy)
            if seen.range_unknown:
                ahead, velocity = self._config.front_bumper, place.recorded_speed
            elif ahead + seen.length < 0:
                continue  # what followed the recorded vehicle would have followed us
            point, velocity = shift + turn * complex(ahead, left), turn * velocity
            moved = TrackedObject(
                seen.id,
                point.real,
                point.imag,
                velocity.real - place.speed,
                velocity.imag,
                seen.width,
                seen.length,
                seen.classification,
                seen.range_unknown and place.lead > -PRESENCE_RANGE,
            )
            objects.append(moved)
            # A radar's unclassed, still returns are mostly bridges and drain covers.
            solid = seen.classification in _ROAD_USERS or abs(velocity) > 2 * ROLLING
            overlapped = self._overlaps(complex(ahead, left), seen)
            if solid and self._overlaps(point, seen) and not (overlapped or seen.range_unknown):
                self._touched.add(topic)
        return ObjectList(Header(scan.header.stamp), objects, scan.sensor_fault)

    def _overlaps(self, face: complex, seen: Any) -> bool:
        beside = (self._config.width + (seen.width or USUAL_WIDTH)) / 2
        return bool(
            -seen.length < face.real < self._config.front_bumper and abs(face.imag) < beside
        )
