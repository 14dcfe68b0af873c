"""Read a serialised `ObjectList` directly: rclpy would build every object of a flood first."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from types import SimpleNamespace
from typing import NamedTuple

_PLAIN_LITTLE_ENDIAN = b"\x00\x01"
_HEAD = struct.Struct("<4xiII")  # encapsulation, stamp, length of the frame's name
_COUNT = struct.Struct("<I")
_OBJECT = struct.Struct("<Q6dB?6x")
_OBJECT_PADDING = 6  # bytes before the next object; the last one has none
_ORIGIN = 4  # CDR aligns from the end of the encapsulation
_WORD = 8


class _Object(NamedTuple):
    id: int
    x: float
    y: float
    vx: float
    vy: float
    width: float
    length: float
    classification: int
    range_unknown: bool


class _Objects:
    """Knows its length at once, and unpacks only when walked."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    def __len__(self) -> int:
        return len(self._data) // _OBJECT.size

    def __iter__(self) -> Iterator[_Object]:
        return map(_Object._make, _OBJECT.iter_unpack(self._data))


def read_object_list(data: bytes) -> SimpleNamespace | None:
    """An object with the message's fields; None if the bytes are not laid out as expected."""
    if not data.startswith(_PLAIN_LITTLE_ENDIAN):
        return None
    try:
        sec, nanosec, name_length = _HEAD.unpack_from(data)
        name_end = _HEAD.size + name_length
        count_at = _aligned(name_end, _COUNT.size)
        (count,) = _COUNT.unpack_from(data, count_at)
    except struct.error:
        return None
    start = end = count_at + _COUNT.size
    if count:
        start = _aligned(start, _WORD)
        end = start + count * _OBJECT.size - _OBJECT_PADDING
    if not end < len(data) <= end + _COUNT.size:  # DDS may pad to four bytes
        return None
    frame = data[_HEAD.size : name_end - 1].decode(errors="replace")
    return SimpleNamespace(
        header=SimpleNamespace(stamp=SimpleNamespace(sec=sec, nanosec=nanosec), frame_id=frame),
        objects=_Objects(data[start:end] + bytes(_OBJECT_PADDING) if count else b""),
        sensor_fault=bool(data[end]),
    )


def _aligned(offset: int, size: int) -> int:
    return offset + (_ORIGIN - offset) % size
