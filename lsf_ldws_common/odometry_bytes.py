"""Read a serialised `Odometry` directly: rclpy's decoding of it costs as much as a whole step."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lsf_ldws_common import cdr

_BODY = struct.Struct("<7d288x6d288x")  # pose and twist, each followed by its covariance
_COVARIANCE = struct.Struct("<56x36d")


@dataclass(slots=True)
class _Vector:
    x: float
    y: float
    z: float
    w: float = 0.0  # of a quaternion


@dataclass(slots=True)
class _Pose:
    position: _Vector
    orientation: _Vector


@dataclass(slots=True)
class _PoseWithCovariance:
    pose: _Pose
    body: bytes

    @property
    def covariance(self) -> list[float]:
        return list(_COVARIANCE.unpack_from(self.body))


@dataclass(slots=True)
class _Twist:
    linear: _Vector
    angular: _Vector


@dataclass(slots=True)
class _TwistWithCovariance:
    twist: _Twist


@dataclass(slots=True)
class _Odometry:
    header: cdr.Header
    child_frame_id: str
    pose: _PoseWithCovariance
    twist: _TwistWithCovariance


def read_odometry(data: bytes) -> Any:
    """An object with the fields that we use; None if the bytes are not laid out as expected."""
    if not data.startswith(cdr.PLAIN_LITTLE_ENDIAN):
        return None
    body = data[-_BODY.size :]
    try:
        frame, child = _frames(data[cdr.STAMP.size : -_BODY.size])
        east, north, up, x, y, z, w, forward, left, rising, roll, pitch, yaw = _BODY.unpack(body)
    except struct.error:
        return None
    return _Odometry(
        cdr.Header(cdr.Time(*cdr.STAMP.unpack_from(data)), frame),
        child,
        _PoseWithCovariance(_Pose(_Vector(east, north, up), _Vector(x, y, z, w)), body),
        _TwistWithCovariance(_Twist(_Vector(forward, left, rising), _Vector(roll, pitch, yaw))),
    )


@lru_cache(maxsize=8)
def _frames(between: bytes) -> tuple[str, str]:
    """The two names between the stamp and the body, which a sender seldom changes."""
    start = bytes(cdr.STAMP.size) + between
    frame, end = cdr.read_text(start, cdr.STAMP.size)
    child, end = cdr.read_text(start, end)
    if cdr.aligned(end, cdr.WORD) != len(start):
        raise struct.error("the body is not where it should be")
    return frame, child
