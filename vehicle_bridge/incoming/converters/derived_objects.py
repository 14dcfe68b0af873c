"""derived_object_msgs/ObjectArray, as CARLA's bridge and AutonomouStuff's drivers send it."""

from __future__ import annotations

from typing import Any

from lsf_control.inputs import Classification
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.objects.scan import (
    Body,
    Scan,
    Velocity,
    check_count,
    quaternion,
    vector,
)

TRACKED = 1  # detection_level
SPHERE, CYLINDER, CONE = 2, 3, 4  # shape_msgs/SolidPrimitive
RADIUS_INDEX = {SPHERE: 0, CYLINDER: 1, CONE: 1}
# A sign stays unclassed: it may stand on the road as well as hang over it.
CLASSES = {
    4: Classification.PEDESTRIAN,
    5: Classification.BICYCLE,
    6: Classification.CAR,
    7: Classification.TRUCK,
    8: Classification.MOTORCYCLE,
    10: Classification.HAZARD,
}
VELOCITIES = {
    "absolute": Velocity.GROUND,
    "relative": Velocity.RELATIVE,
    "object_axes": Velocity.GROUND_OWN_AXES,
    "auto": Velocity.UNSTATED,
}


class ObjectArray:
    """Reads `ObjectArray`."""

    def __init__(self, config: BridgeConfig) -> None:
        self._velocity = VELOCITIES[config.derived_objects_velocity]

    def __call__(self, message: Any) -> Scan:
        """Read one message."""
        check_count(len(message.objects))
        bodies = [_body(item) for item in message.objects]
        return Scan(message.header.stamp, message.header.frame_id, self._velocity, bodies)


def _body(item: Any) -> Body:
    velocity = vector(item.twist.linear)
    # CARLA fills in the twist but leaves detection_level at "detected only".
    tracked = item.detection_level == TRACKED or any(velocity)
    length, width, height = _size(item.shape)
    return Body(
        id=item.id if tracked else None,
        centre=vector(item.pose.position),
        orientation=quaternion(item.pose.orientation),
        velocity=velocity if tracked else None,
        length=length,
        width=width,
        classification=CLASSES.get(item.classification, Classification.UNKNOWN),
        is_round=item.shape.type in RADIUS_INDEX,
        height=height,
    )


def _size(shape: Any) -> tuple[float, float, float]:
    dimensions = [*map(float, shape.dimensions), 0.0, 0.0, 0.0]
    if shape.type in RADIUS_INDEX:
        diameter = 2 * dimensions[RADIUS_INDEX[shape.type]]
        return diameter, diameter, diameter if shape.type == SPHERE else dimensions[0]
    return dimensions[0], dimensions[1], dimensions[2]
