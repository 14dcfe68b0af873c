"""vision_msgs/Detection3DArray: boxes without velocity, classed by the detector's own words."""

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
        score, word = max(
            ((result.hypothesis.score, result.hypothesis.class_id) for result in detection.results),
            default=(1.0, ""),
        )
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
        )
