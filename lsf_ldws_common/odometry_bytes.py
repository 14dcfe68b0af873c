"""Read a serialised `Odometry` directly: rclpy's decoding of it costs as much as a whole step."""

from __future__ import annotations

import struct
from types import SimpleNamespace as Fields

from lsf_ldws_common import cdr

_BODY = struct.Struct("<7d36d6d288x")  # pose, its covariance, and twist


def read_odometry(data: bytes) -> Fields | None:
    """An object with the fields that we use; None if the bytes are not laid out as expected."""
    if not data.startswith(cdr.PLAIN_LITTLE_ENDIAN):
        return None
    try:
        header, end = cdr.read_header(data)
        child, end = cdr.read_text(data, end)
        east, north, up, x, y, z, w, *rest = _BODY.unpack(data[cdr.aligned(end, cdr.WORD) :])
    except struct.error:
        return None
    covariance, twist = rest[:36], rest[36:]
    linear = Fields(x=twist[0], y=twist[1], z=twist[2])
    angular = Fields(x=twist[3], y=twist[4], z=twist[5])
    pose = Fields(position=Fields(x=east, y=north, z=up), orientation=Fields(x=x, y=y, z=z, w=w))
    return Fields(
        header=header,
        child_frame_id=child,
        pose=Fields(pose=pose, covariance=covariance),
        twist=Fields(twist=Fields(linear=linear, angular=angular)),
    )
