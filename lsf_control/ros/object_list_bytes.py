"""Read a serialised `ObjectList` directly: rclpy would build every object of a flood first."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from types import SimpleNamespace
from typing import NamedTuple

from lsf_ldws_common import cdr

_OBJECT = struct.Struct("<Q6dB?6x")
_OBJECT_PADDING = 6  # bytes before the next object; the last one has none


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
    if not data.startswith(cdr.PLAIN_LITTLE_ENDIAN):
        return None
    try:
        header, header_end = cdr.read_header(data)
        count_at = cdr.aligned(header_end, cdr.COUNT.size)
        (count,) = cdr.COUNT.unpack_from(data, count_at)
    except struct.error:
        return None
    start = end = count_at + cdr.COUNT.size
    if count:
        start = cdr.aligned(start, cdr.WORD)
        end = start + count * _OBJECT.size - _OBJECT_PADDING
    if not end < len(data) <= end + cdr.COUNT.size:  # DDS may pad to four bytes
        return None
    return SimpleNamespace(
        header=header,
        objects=_Objects(data[start:end] + bytes(_OBJECT_PADDING) if count else b""),
        sensor_fault=bool(data[end]),
    )
