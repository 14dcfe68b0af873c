"""What low speed following is told, and which values it believes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

MAX_OBJECTS = 2000  # in one list; a longer one is refused unread
MAX_SPEED = 100.0  # m/s, ours or an object's
MAX_RELATIVE_SPEED = 150.0  # m/s
MAX_RANGE = 1000.0  # m
MAX_WIDTH = 100.0  # m; a detector may report a wall as one object
MAX_YAW_RATE = 3.0  # rad/s
MAX_GRADE = 1.0
MAX_LANE_HEADING = 0.3  # rad
MAX_LANE_CURVATURE = 0.1  # 1/m
LANE_CONFIDENCE = 0.5
PEDAL_TOLERANCE = 0.05  # a real sensor's calibration strays a little past 0 and 1


class Classification(IntEnum):
    """What an object is, numbered as in `TrackedObject`."""

    UNKNOWN = 0
    CAR = 1
    TRUCK = 2
    BUS = 3
    TRAILER = 4
    MOTORCYCLE = 5
    BICYCLE = 6
    PEDESTRIAN = 7
    ANIMAL = 8
    HAZARD = 9
    OVER_DRIVABLE = 10
    UNDER_DRIVABLE = 11


PASSABLE = (Classification.OVER_DRIVABLE, Classification.UNDER_DRIVABLE)


class Gear(IntEnum):
    """The selected gear, numbered as in `VehicleState`."""

    DRIVE = 0
    NEUTRAL = 1
    REVERSE = 2
    PARK = 3
    UNKNOWN = 4


@dataclass(slots=True)
class Detection:
    """One object in a scan: the middle of its nearest face, from the middle of our front bumper.

    `vx` and `vy` are its velocity over ground minus ours, in our axes.
    """

    id: int
    x: float
    y: float
    vx: float
    vy: float = 0.0
    width: float = 0.0
    classification: int = Classification.UNKNOWN
    range_unknown: bool = False
    length: float = 0.0


class LaneLine(Protocol):
    """What is read of a lane marking, such as an `ldws_monitor.Marking` or a `LaneMarking`."""

    @property
    def confidence(self) -> float:
        """From 0, not seen, to 1."""

    @property
    def has_heading(self) -> bool:
        """Heading and curvature are measured."""

    @property
    def heading(self) -> float:
        """Rad, positive if it runs off to the left."""

    @property
    def curvature(self) -> float:
        """1/m, positive if it bends left."""


@dataclass(frozen=True, slots=True)
class LaneShape:
    """The course of our lane, from the front axle."""

    heading: float
    curvature: float

    @classmethod
    def of(cls, *lines: LaneLine | None) -> LaneShape | None:
        """The mean of the markings that can be trusted; None if there are none."""
        good = [
            line
            for line in lines
            if line
            and line.has_heading
            and line.confidence >= LANE_CONFIDENCE
            and abs(line.heading) < MAX_LANE_HEADING
            and abs(line.curvature) < MAX_LANE_CURVATURE
        ]
        if not good:
            return None
        heading = sum(line.heading for line in good) / len(good)
        return cls(heading, sum(line.curvature for line in good) / len(good))


@dataclass(slots=True)
class Ego:
    """Our own motion. `grade` is rise over run."""

    speed: float = 0.0
    yaw_rate: float = 0.0
    grade: float = 0.0

    def implausible(self) -> str:
        """Name the value that cannot be true; empty if all can. NaN fails every comparison."""
        for name, limit in (("speed", MAX_SPEED), ("yaw_rate", MAX_YAW_RATE), ("grade", MAX_GRADE)):
            if not abs(getattr(self, name)) <= limit:
                return f"{name} is {getattr(self, name)}"
        return ""


@dataclass(slots=True)
class Pedals:
    """The driver's pedal travel, 0 to 1."""

    accelerator: float = 0.0
    brake: float = 0.0

    def implausible(self) -> str:
        """Name the value that cannot be true; empty if both can."""
        for name in ("accelerator", "brake"):
            if not -PEDAL_TOLERANCE <= getattr(self, name) <= 1 + PEDAL_TOLERANCE:
                return f"{name} is {getattr(self, name)}, not 0 to 1"
        return ""


@dataclass(slots=True)
class Switches:
    """The on switch and the buttons."""

    lsf_on: bool = False
    engage: bool = False
    cancel: bool = False
    go: bool = False
    gap_longer: bool = False
    gap_shorter: bool = False


@dataclass(slots=True)
class Vehicle:
    """The fields of `VehicleState`."""

    gear: int = Gear.DRIVE
    parking_brake: bool = False
    engine_fault: bool = False
    brake_fault: bool = False
    brake_partial_fault: bool = False
    sensor_fault: bool = False
    controller_fault: bool = False
    abs_active: bool = False
    traction_control_active: bool = False
    acc_active: bool = False
    emergency_braking_active: bool = False
    adverse_weather: bool = False
