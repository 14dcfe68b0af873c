"""Detectors' boxes without velocity, classed by the detector's own words."""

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

CLASS_WORDS = {
    **{member.name.lower(): member for member in Classification},
    "vehicle": Classification.CAR,
    "van": Classification.CAR,
    "lorry": Classification.TRUCK,
    "motorbike": Classification.MOTORCYCLE,
    "bike": Classification.BICYCLE,
    "cyclist": Classification.BICYCLE,
    "person": Classification.PEDESTRIAN,
}


class Detections:
    """Reads `Detection3DArray`. Its optional ids are not needed, since the boxes get tracked."""

    def __init__(self, config: BridgeConfig) -> None:
        words = [word.strip() for word in config.detection_classes.split(",")]
        self._numbered = {str(number): word for number, word in enumerate(words)}

    def __call__(self, message: Any) -> Scan:
        """Read one message."""
        check_count(len(message.detections))
        bodies = [self._body(detection) for detection in message.detections]
        return Scan(message.header.stamp, message.header.frame_id, Velocity.GROUND, bodies)

    def _body(self, detection: Any) -> Body:
        score, word = max(map(_hypothesis, detection.results), default=(0.0, ""))
        box = detection.bbox
        return Body(
            id=None,
            centre=vector(box.center.position),
            orientation=quaternion(box.center.orientation),
            velocity=None,
            length=box.size.x,
            width=box.size.y,
            classification=CLASS_WORDS.get(self._numbered.get(word, word).lower(), 0),
            score=score,
            height=box.size.z,
        )


def autoware_ai_objects(message: Any) -> Scan:
    """Read ROS 1 Autoware's `DetectedObjectArray`. Its many senders agree only on the boxes."""
    check_count(len(message.objects))
    bodies = [
        Body(
            id=None,
            centre=vector(item.pose.position),
            orientation=quaternion(item.pose.orientation),
            velocity=None,
            length=item.dimensions.x,
            width=item.dimensions.y,
            classification=CLASS_WORDS.get(item.label.lower(), 0),
            score=item.score,
        )
        for item in message.objects
    ]
    return Scan(message.header.stamp, message.header.frame_id, Velocity.GROUND, bodies)


def _hypothesis(result: Any) -> tuple[float, str]:
    """Score and class. ROS 1 and Foxy have them in the result itself."""
    if hasattr(result, "hypothesis"):
        return result.hypothesis.score, result.hypothesis.class_id
    return result.score, str(result.id)
