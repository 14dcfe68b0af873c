"""What lane departure warning shows and sounds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum


class State(Enum):
    """The states of PNST 386-2019 3.3.1, numbered as in `LdwsStatus`."""

    OFF = 0
    ACTIVE = 1
    SUPPRESSED = 2
    INCAPABLE = 3
    FAILED = 4


class Reason(Enum):
    """Why the state is not ACTIVE."""

    NONE = ""
    SWITCHED_OFF = "switched_off"
    LOW_SPEED = "low_speed"
    TURN_SIGNAL = "turn_signal"
    BRAKING = "braking"
    EVASION = "evasion"
    REPEAT = "repeat"
    SELF_TEST = "self_test"
    NO_MARKINGS = "no_markings"
    ONE_MARKING = "one_marking"
    SLOW_DETECTIONS = "slow_detections"
    TIMING = "timing"
    INPUT = "input"
    SENSOR = "sensor"
    INTERNAL = "internal"
    DOUBTFUL_MARKING = "doubtful_marking"
    UNMARKED = "unmarked"
    JUNCTION = "junction"
    OFF_MAP = "off_map"
    POSE = "pose"


@dataclass(frozen=True, slots=True)
class LdwsOutput:
    """One cycle's result: the fields of `LaneDepartureWarning` and `LdwsStatus`.

    Distances run from the outer side of a front wheel to the marking's centre; NaN is unknown.
    """

    state: State = State.OFF
    reason: Reason = Reason.NONE
    detail: str = ""
    warn_left: bool = False
    warn_right: bool = False
    left_available: bool = False
    right_available: bool = False
    distance: float = math.nan  # of the warned side, or else of the side nearest to a warning
    rate_of_departure: float = math.nan
    time_to_crossing: float = math.nan
    left_distance: float = math.nan
    right_distance: float = math.nan
    left_threshold: float = math.nan
    right_threshold: float = math.nan
