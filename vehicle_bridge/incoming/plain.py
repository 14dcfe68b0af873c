"""Our own messages as plain objects, which the functions take offline and the node publishes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ldws_monitor.inputs import MarkingKind as MarkingKind
from lsf_control.inputs import Vehicle
from lsf_ldws_common.cdr import Header as Header
from lsf_ldws_common.cdr import Time as Time


class ConversionError(ValueError):
    """A message cannot be converted; the text says why."""


@dataclass(slots=True)
class Converted:
    """A message for one of our topics."""

    topic: str
    message: Any


@dataclass(frozen=True, slots=True)
class Refused:
    """Why one of our topics gets no message this time."""

    topic: str
    cause: str


@dataclass(slots=True)
class TrackedObject:
    """The fields of `lsf_ldws/TrackedObject`."""

    id: int
    x: float
    y: float
    vx: float
    vy: float
    width: float
    length: float
    classification: int
    range_unknown: bool = False


@dataclass(frozen=True, slots=True)
class ObjectList:
    """The fields of `lsf_ldws/ObjectList`."""

    header: Header
    objects: list[TrackedObject]
    sensor_fault: bool = False


@dataclass(frozen=True, slots=True)
class LaneMarking:
    """The fields of `lsf_ldws/LaneMarking`; the defaults mean not seen."""

    offset: float = 0.0
    confidence: float = 0.0
    has_heading: bool = False
    heading: float = 0.0
    curvature: float = 0.0
    width: float = 0.0
    kind: int = MarkingKind.UNKNOWN


@dataclass(frozen=True, slots=True)
class LaneMarkings:
    """The fields of `lsf_ldws/LaneMarkings`."""

    header: Header
    left: LaneMarking
    right: LaneMarking
    sensor_fault: bool = False


@dataclass(frozen=True, slots=True)
class PedalState:
    """The fields of `lsf_ldws/PedalState`."""

    header: Header
    accelerator: float = 0.0
    brake: float = 0.0


@dataclass(frozen=True, slots=True)
class SwitchState:
    """The fields of `lsf_ldws/SwitchState`. With no switch for it, a function is on."""

    header: Header
    lsf_on: bool = True
    ldws_on: bool = True
    turn_left: bool = False
    turn_right: bool = False
    engage: bool = False
    cancel: bool = False
    go: bool = False
    gap_longer: bool = False
    gap_shorter: bool = False


@dataclass
class _Stamped:
    header: Header


@dataclass
class VehicleState(Vehicle, _Stamped):
    """The fields of `lsf_ldws/VehicleState`, the header first."""
