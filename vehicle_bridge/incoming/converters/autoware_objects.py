"""autoware_perception_msgs: poses are box centres, twists are over ground in the object's axes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lsf_control.inputs import Classification
from vehicle_bridge.incoming.objects.scan import (
    Body,
    Scan,
    Velocity,
    check_count,
    quaternion,
    short_id,
    vector,
)

CYLINDER = 1
POLYGON = 2


def tracked_objects(message: Any) -> Scan:
    """Read `TrackedObjects`."""
    check_count(len(message.objects))
    bodies = [
        _body(item, item.kinematics.pose_with_covariance, item.kinematics.twist_with_covariance)
        for item in message.objects
    ]
    return _scan(message, bodies)


def predicted_objects(message: Any) -> Scan:
    """Read `PredictedObjects`, leaving out the predicted paths."""
    check_count(len(message.objects))
    bodies = [
        _body(
            item,
            item.kinematics.initial_pose_with_covariance,
            item.kinematics.initial_twist_with_covariance,
        )
        for item in message.objects
    ]
    return _scan(message, bodies)


def detected_objects(message: Any) -> Scan:
    """Read `DetectedObjects`, which have no ids and often no twist."""
    check_count(len(message.objects))
    bodies = []
    for item in message.objects:
        kinematics = item.kinematics
        twist = kinematics.twist_with_covariance if kinematics.has_twist else None
        bodies.append(_body(item, kinematics.pose_with_covariance, twist))
    return _scan(message, bodies)


def likeliest_label(labels: Iterable[tuple[int, float]]) -> int:
    """The class of the most probable of (label, probability); ours are numbered alike."""
    label, _ = max(labels, key=lambda pair: pair[1], default=(0, 0.0))
    return label if label <= Classification.UNDER_DRIVABLE else 0


def _scan(message: Any, bodies: list[Body]) -> Scan:
    return Scan(message.header.stamp, message.header.frame_id, Velocity.GROUND_OWN_AXES, bodies)


def _body(item: Any, pose: Any, twist: Any) -> Body:
    shape = item.shape
    identity = getattr(item, "object_id", None)
    return Body(
        id=None if identity is None else short_id(bytes(identity.uuid)),
        centre=vector(pose.pose.position),
        orientation=quaternion(pose.pose.orientation),
        velocity=None if twist is None else vector(twist.twist.linear),
        length=shape.dimensions.x,
        width=shape.dimensions.y,
        classification=likeliest_label((c.label, c.probability) for c in item.classification),
        is_round=shape.type == CYLINDER,
        footprint=tuple(map(vector, shape.footprint.points)) if shape.type == POLYGON else (),
        score=item.existence_probability,
        height=shape.dimensions.z,
    )
