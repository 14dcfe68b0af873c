"""Reads Autoware's TrackedObjects and PredictedObjects straight from their CDR bytes.

rclpy builds a Python object for every pose of every predicted path. This steps over all that we
do not use, and gives the same `Scan` as the normal converters.
"""

from __future__ import annotations

import struct
from collections.abc import Callable
from functools import partial

from vehicle_bridge.incoming.converters.autoware_objects import CYLINDER, POLYGON, likeliest_label
from vehicle_bridge.incoming.objects.scan import Body, Scan, Velocity, check_count, short_id
from vehicle_bridge.incoming.plain import ConversionError, Time

PREFIX_SIZE = 4  # the encoding's name; alignment counts from its end
MAX_PADDING = 3
POSE_SIZE = 7 * 8
LABEL_SIZE = 8
POINT_SIZE = 3 * 4


class _Formats:
    """The runs of fixed-size fields, in one byte order. `x` skips a byte."""

    def __init__(self, order: str) -> None:
        self.header = struct.Struct(order + "iII")  # stamp, length of frame_id
        self.count = struct.Struct(order + "I")
        self.item = struct.Struct(order + "16sfI")  # id, existence_probability, count of labels
        self.label = struct.Struct(order + "B3xf")
        self.point = struct.Struct(order + "3f")
        self.dimensions = struct.Struct(order + "3d")
        # Pose, twist and acceleration, each with 36 covariances; we use pose and linear twist.
        self.kinematics = struct.Struct(order + "7d288x3d312x336x")


_FORMATS = {b"\x00\x00": _Formats(">"), b"\x00\x01": _Formats("<")}


def _read_scan(data: bytes, *, predicted: bool) -> Scan:
    formats = _FORMATS.get(data[:2])
    if formats is None:
        raise ConversionError("the encoding is not plain CDR")
    payload = memoryview(data)[PREFIX_SIZE:]
    try:
        sec, nanosec, length = formats.header.unpack_from(payload)
        at = formats.header.size + length
        if length and payload[at - 1]:
            raise ConversionError("frame_id does not end")
        frame = str(payload[formats.header.size : at - 1], "utf-8")
        at += -at % 4
        (count,) = formats.count.unpack_from(payload, at)
        at += 4
        check_count(count)
        bodies = []
        for _ in range(count):
            body, at = _read_body(payload, at, formats, predicted)
            bodies.append(body)
    except (struct.error, IndexError, UnicodeDecodeError):
        raise ConversionError(
            "the message is damaged, or its sender has another definition"
        ) from None
    if len(payload) - at > MAX_PADDING:
        raise ConversionError("the message is too long: its sender has another definition")
    return Scan(Time(sec, nanosec), frame, Velocity.GROUND_OWN_AXES, bodies)


def _read_body(
    payload: memoryview, at: int, formats: _Formats, predicted: bool
) -> tuple[Body, int]:
    """Read the object at `at`, a multiple of 4, and return where the next one begins."""
    uuid, score, count = formats.item.unpack_from(payload, at)
    at += formats.item.size
    labels = formats.label.iter_unpack(payload[at : at + count * LABEL_SIZE])
    at += count * LABEL_SIZE
    at += -at % 8
    motion = formats.kinematics.unpack_from(payload, at)
    at += formats.kinematics.size
    # A tracked object has orientation_availability and is_stationary in the paths' place.
    at = _past_paths(payload, at, formats) if predicted else at + 2
    shape = payload[at]
    at += 1 + -(at + 1) % 4
    (count,) = formats.count.unpack_from(payload, at)
    at += 4
    corners = payload[at : at + count * POINT_SIZE]
    at += count * POINT_SIZE
    at += -at % 8
    length, width, height = formats.dimensions.unpack_from(payload, at)
    body = Body(
        short_id(uuid),
        motion[:3],
        motion[3:7],
        motion[7:],
        length,
        width,
        likeliest_label(labels),
        shape == CYLINDER,
        tuple(formats.point.iter_unpack(corners)) if shape == POLYGON else (),
        score,
        height,
    )
    return body, at + formats.dimensions.size


def _past_paths(payload: memoryview, at: int, formats: _Formats) -> int:
    (paths,) = formats.count.unpack_from(payload, at)
    at += 4
    for _ in range(paths):
        (poses,) = formats.count.unpack_from(payload, at)
        at += 4
        if poses:
            at += -at % 8 + poses * POSE_SIZE
        at += 12  # time_step and confidence
    return at


# By the name of the converter that each replaces.
RAW_READERS: dict[str, Callable[[bytes], Scan]] = {
    "tracked_objects": partial(_read_scan, predicted=False),
    "predicted_objects": partial(_read_scan, predicted=True),
}
