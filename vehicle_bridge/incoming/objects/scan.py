"""One scan as every object converter reads it: still in the sensor's frame and conventions."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from lsf_control.inputs import MAX_OBJECTS, Classification
from lsf_ldws_common.frames import Quaternion, Vector
from vehicle_bridge.incoming.plain import ConversionError

NO_ROTATION: Quaternion = (0.0, 0.0, 0.0, 1.0)
ID_BYTES = 8


class Velocity(Enum):
    """What a scan's velocities mean."""

    RELATIVE = auto()  # the object's minus ours, in the axes of the scan's frame
    GROUND = auto()  # over ground, in the axes of the scan's frame
    GROUND_OWN_AXES = auto()  # over ground, in the object's own axes
    UNSTATED = auto()  # one of the first two, to be told from how the objects move


@dataclass(slots=True)
class Body:
    """One object: a box about `centre`, unless it is round or has a footprint."""

    id: int | None  # None where the sensor does not track
    centre: Vector
    orientation: Quaternion
    velocity: Vector | None  # None where the sensor does not measure it
    length: float
    width: float
    classification: int = Classification.UNKNOWN
    is_round: bool = False
    footprint: tuple[Vector, ...] = ()  # in the object's own axes
    score: float = 0.0  # the detector's confidence; 0 where it leaves that unset
    height: float = 0.0  # 0 unless the source measures it, and the centre's z too


@dataclass(frozen=True, slots=True)
class Scan:
    """All objects of one message."""

    stamp: Any
    frame: str
    velocity: Velocity
    bodies: list[Body]


def vector(message: Any) -> Vector:
    """A point or vector message as a tuple."""
    return (message.x, message.y, message.z)


def quaternion(message: Any) -> Quaternion:
    """A quaternion message as a tuple."""
    return (message.x, message.y, message.z, message.w)


def short_id(uuid: bytes) -> int:
    """A UUID as 64 bits. It is hashed because drivers put their counters at either end."""
    return int.from_bytes(hashlib.blake2b(uuid, digest_size=ID_BYTES).digest(), "little")


def check_count(count: int) -> None:
    """Refuse an overlong list before any work is spent on it."""
    if count > MAX_OBJECTS:
        raise ConversionError(f"{count} objects in one list, over the limit of {MAX_OBJECTS}")
