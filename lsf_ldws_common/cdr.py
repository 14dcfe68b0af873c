"""The start of a serialised message, for readers that skip rclpy's decoding."""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass
from typing import Any

from lsf_ldws_common.frames import BASE_LINK

NANOSECONDS = 1_000_000_000
PLAIN_LITTLE_ENDIAN = b"\x00\x01"
COUNT = struct.Struct("<I")
WORD = 8
STAMP = struct.Struct("<4xiI")  # after the encapsulation
_ORIGIN = 4  # CDR aligns from the end of the encapsulation


@dataclass(slots=True)
class Time:
    """The fields of `builtin_interfaces/Time`."""

    sec: int
    nanosec: int

    @classmethod
    def at(cls, time: float) -> Time:
        """The stamp of a time in seconds."""
        whole = math.floor(time)
        return cls(whole, min(round((time - whole) * NANOSECONDS), NANOSECONDS - 1))


@dataclass(slots=True)
class Header:
    """The fields of `std_msgs/Header`."""

    stamp: Any
    frame_id: str = BASE_LINK


def aligned(offset: int, size: int) -> int:
    """Where a field of that size begins, at or after `offset`."""
    return offset + (_ORIGIN - offset) % size


def read_text(data: bytes, offset: int) -> tuple[str, int]:
    """A string and where it ends. Raises `struct.error` if its length is cut off."""
    start = aligned(offset, COUNT.size) + COUNT.size
    end = start + COUNT.unpack_from(data, start - COUNT.size)[0]
    return data[start : end - 1].decode(errors="replace"), end


def read_header(data: bytes) -> tuple[Header, int]:
    """The `std_msgs/Header` that a message begins with, and where it ends."""
    sec, nanosec = STAMP.unpack_from(data)
    frame, end = read_text(data, STAMP.size)
    return Header(Time(sec, nanosec), frame), end
