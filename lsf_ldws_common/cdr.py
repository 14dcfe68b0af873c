"""The start of a serialised message, for readers that skip rclpy's decoding."""

from __future__ import annotations

import struct
from types import SimpleNamespace

PLAIN_LITTLE_ENDIAN = b"\x00\x01"
COUNT = struct.Struct("<I")
WORD = 8
_STAMP = struct.Struct("<4xiI")  # after the encapsulation
_ORIGIN = 4  # CDR aligns from the end of the encapsulation


def aligned(offset: int, size: int) -> int:
    """Where a field of that size begins, at or after `offset`."""
    return offset + (_ORIGIN - offset) % size


def read_text(data: bytes, offset: int) -> tuple[str, int]:
    """A string and where it ends. Raises `struct.error` if its length is cut off."""
    start = aligned(offset, COUNT.size) + COUNT.size
    end = start + COUNT.unpack_from(data, start - COUNT.size)[0]
    return data[start : end - 1].decode(errors="replace"), end


def read_header(data: bytes) -> tuple[SimpleNamespace, int]:
    """The `std_msgs/Header` that a message begins with, and where it ends."""
    sec, nanosec = _STAMP.unpack_from(data)
    frame, end = read_text(data, _STAMP.size)
    return SimpleNamespace(stamp=SimpleNamespace(sec=sec, nanosec=nanosec), frame_id=frame), end
