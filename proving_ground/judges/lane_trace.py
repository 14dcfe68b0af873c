"""A drive as the judges of lane departure warning see it, simulated or recorded."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from proving_ground.judges.trace import Flags, Floats


class LaneMode(IntEnum):
    """The states of PNST 386-2019 3.3.1, numbered as in `LdwsStatus`."""

    OFF = 0
    ACTIVE = 1
    SUPPRESSED = 2
    INCAPABLE = 3
    FAILED = 4


@dataclass(frozen=True, kw_only=True)
class LaneTrace:
    """Arrays with one entry for each warning message. None means that it was not recorded.

    A distance runs from the outer side of a front wheel to the centre of the marking on that side
    of the lane we are in. It is negative past the marking, and NaN where unknown.
    """

    t: Floats  # s, rising
    speed: Floats  # m/s; NaN where unknown
    left_distance: Floats  # m
    right_distance: Floats  # m
    warn_left: Flags
    warn_right: Flags
    state: NDArray[np.int_] | None = None  # values of `LaneMode`
    curvature: Floats | None = None  # 1/m, of the road, left positive; yaw rate / speed will do
    turn_left: Flags | None = None
    turn_right: Flags | None = None
    brake_pedal: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class LaneDeclared:
    """What the maker declares of the system under test."""

    vehicle_kind: str = "car"  # or truck
    system_class: int = 2
