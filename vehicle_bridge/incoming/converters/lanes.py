"""derived_object_msgs/LaneModels and mobileye_560_660_msgs/LkaLane. Neither states its sign."""

from __future__ import annotations

import math
from typing import Any

from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.plain import (
    ConversionError,
    Header,
    LaneMarking,
    LaneMarkings,
    MarkingKind,
)

SIGNS = {"left_positive": 1.0, "right_positive": -1.0}

MODEL_GRADES = range(3, 13)  # quality: grades 0 to 9; the values below mean no measurement
MODEL_CURVES = range(3, 6)  # curve_model_kind: linear, parabolic, cubic
MODEL_NO_MARKER = 3
MODEL_KINDS = {
    4: MarkingKind.SOLID,
    5: MarkingKind.DASHED,
    6: MarkingKind.VIRTUAL,
    7: MarkingKind.DOTS,
    8: MarkingKind.ROAD_EDGE,
    9: MarkingKind.DOUBLE,
}

# Low quality stays under the monitor's default min_confidence.
MOBILEYE_CONFIDENCE = {1: 0.2, 2: 0.7, 3: 1.0}
MOBILEYE_INVALID = 6
MOBILEYE_KINDS = {
    0: MarkingKind.DASHED,
    1: MarkingKind.SOLID,
    3: MarkingKind.ROAD_EDGE,
    4: MarkingKind.DOUBLE,
    5: MarkingKind.DOTS,
}
SAME_PICTURE = 0.05  # s between the stamps of a left and a right line


class LaneModels:
    """Reads `LaneModels`."""

    def __init__(self, config: BridgeConfig) -> None:
        self._sign = SIGNS[config.lane_models_sign]
        self._frame = config.lanes_frame

    def __call__(self, message: Any) -> LaneMarkings:
        """Read one message."""
        header = Header(message.header.stamp, self._frame or message.header.frame_id)
        left, right = self._marking(message.left_lane), self._marking(message.right_lane)
        return checked(LaneMarkings(header, left, right), "lane_models_sign")

    def _marking(self, lane: Any) -> LaneMarking:
        if lane.quality not in MODEL_GRADES or lane.marker_kind == MODEL_NO_MARKER:
            return LaneMarking()
        return LaneMarking(
            offset=self._sign * lane.marker_offset,
            confidence=(MODEL_GRADES.index(lane.quality) + 1) / len(MODEL_GRADES),
            has_heading=lane.curve_model_kind in MODEL_CURVES,
            heading=self._sign * lane.heading_angle,
            curvature=self._sign * lane.curvature,
            width=lane.marker_width,
            kind=MODEL_KINDS.get(lane.marker_kind, MarkingKind.UNKNOWN),
        )


class Mobileye:
    """Pairs the `LkaLane` of the two sides. A side that falls silent silences both."""

    def __init__(self, config: BridgeConfig) -> None:
        self._sign = SIGNS[config.mobileye_sign]
        self._frame = config.lanes_frame
        self._waiting: dict[str, Any] = {}

    def left(self, message: Any) -> LaneMarkings | None:
        """Take the left line; returns the lane once the right one has come too."""
        return self._pair("left", message)

    def right(self, message: Any) -> LaneMarkings | None:
        """Take the right line; returns the lane once the left one has come too."""
        return self._pair("right", message)

    def _pair(self, side: str, message: Any) -> LaneMarkings | None:
        self._waiting[side] = message
        left, right = self._waiting.get("left"), self._waiting.get("right")
        if left is None or right is None:
            return None
        if abs(seconds(left.header.stamp) - seconds(right.header.stamp)) > SAME_PICTURE:
            return None
        self._waiting.clear()
        header = Header(left.header.stamp, self._frame or left.header.frame_id)
        lane = LaneMarkings(header, self._marking(left), self._marking(right))
        return checked(lane, "mobileye_sign")

    def _marking(self, line: Any) -> LaneMarking:
        if line.quality not in MOBILEYE_CONFIDENCE or line.lane_type == MOBILEYE_INVALID:
            return LaneMarking()
        return LaneMarking(
            offset=self._sign * line.position_parameter_c0,
            confidence=MOBILEYE_CONFIDENCE[line.quality],
            has_heading=True,
            heading=self._sign * math.atan(line.heading_angle_parameter_c1),
            curvature=self._sign * 2 * line.curvature_parameter_c2,
            width=line.marking_width,
            kind=MOBILEYE_KINDS.get(line.lane_type, MarkingKind.UNKNOWN),
        )


def checked(lane: LaneMarkings, sign_parameter: str) -> LaneMarkings:
    """A wrong sign would warn of the wrong side; it shows as the two lines changing places."""
    if lane.left.confidence and lane.right.confidence and lane.left.offset < lane.right.offset:
        raise ConversionError(f"the left line lies right of the right one: check {sign_parameter}")
    return lane
