"""What lane departure warning is told, and which values it believes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

MAX_OFFSET = 15.0  # m
MAX_HEADING = 1.0  # rad
MAX_CURVATURE = 0.2  # 1/m
MAX_MOUNT_DISTANCE = 30.0  # m from base_link
MAX_MOUNT_YAW = 0.5  # rad; turned further, an offset no longer measures a lateral distance
MAX_SPEED = 100.0  # m/s
MAX_YAW_RATE = 3.0  # rad/s
UNIT_TOLERANCE = 0.05  # a real sensor's scale strays a little past 0 and 1


class MarkingKind(IntEnum):
    """What a marking is, numbered as in `LaneMarking`."""

    UNKNOWN = 0
    SOLID = 1
    DASHED = 2
    DOUBLE = 3
    DOTS = 4
    ROAD_EDGE = 5
    VIRTUAL = 6


class Absence(IntEnum):
    """Why a source that knows the road gives no marking: the `kind` of one with no confidence."""

    UNMARKED = 128  # this side has no boundary to warn of
    JUNCTION = 129
    OFF_MAP = 130
    UNCERTAIN_POSE = 131
    NO_POSE = 132


def _beyond(sample: object, *limits: tuple[str, float]) -> str:
    """Name the first field beyond its limit; empty if none is. NaN fails every comparison."""
    for name, limit in limits:
        if not abs(getattr(sample, name)) <= limit:
            return f"{name} is {getattr(sample, name)}"
    return ""


def outside_unit_range(name: str, value: float) -> str:
    """Say so if a value that runs from 0 to 1 does not; empty if it does."""
    if -UNIT_TOLERANCE <= value <= 1 + UNIT_TOLERANCE:
        return ""
    return f"{name} is {value}, not 0 to 1"


@dataclass(frozen=True, slots=True)
class Marking:
    """The centre of one marking: y = offset + tan(heading) x + curvature x² / 2, left positive.

    `heading` and `curvature` count only with `has_heading`. A confidence of 0 means not seen.
    """

    offset: float
    confidence: float = 1.0
    has_heading: bool = False
    heading: float = 0.0
    curvature: float = 0.0
    width: float = 0.0
    kind: int = MarkingKind.UNKNOWN

    def implausible(self) -> str:
        """Name the value that cannot be true; empty if all can."""
        cause = outside_unit_range("confidence", self.confidence)
        if cause or self.confidence <= 0:
            return cause
        shape = (("heading", MAX_HEADING), ("curvature", MAX_CURVATURE)) if self.has_heading else ()
        return _beyond(self, ("offset", MAX_OFFSET), *shape)


@dataclass(frozen=True, slots=True)
class Mount:
    """Where offsets are measured: the origin and yaw of their frame, in `base_link`."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    def implausible(self) -> str:
        """Name the value that cannot be true; empty if all can."""
        return _beyond(
            self, ("x", MAX_MOUNT_DISTANCE), ("y", MAX_MOUNT_DISTANCE), ("yaw", MAX_MOUNT_YAW)
        )


@dataclass(frozen=True, slots=True)
class LaneFrame:
    """One camera frame, with only the markings that are seen and believed."""

    left: Marking | None
    right: Marking | None
    mount: Mount
    sensor_fault: bool
    absences: tuple[Absence | None, Absence | None] = (None, None)  # left and right


@dataclass(frozen=True, slots=True)
class Ego:
    """Our own motion."""

    speed: float = 0.0
    yaw_rate: float = 0.0

    def implausible(self) -> str:
        """Name the value that cannot be true; empty if both can."""
        return _beyond(self, ("speed", MAX_SPEED), ("yaw_rate", MAX_YAW_RATE))


@dataclass(frozen=True, slots=True)
class Switches:
    """The on switch and the turn signals."""

    ldws_on: bool = False
    turn_left: bool = False
    turn_right: bool = False
