"""A drive as the judges of low speed following see it, simulated or recorded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Mode(IntEnum):
    """The states of ISO 22178 6.1, numbered as in `LsfStatus`."""

    OFF = 0
    STANDBY = 1
    FOLLOWING = 2
    RETARGETING = 3
    HOLD = 4
    FAULT = 5


@dataclass(frozen=True)
class Other:
    """Another vehicle over the whole trace; NaN while it is absent."""

    gap: Floats  # m from our front bumper to its rear
    offset: Floats  # m left of our path
    speed: Floats  # m/s over ground
    width: float = 0.0  # m; 0 if unknown


@dataclass(frozen=True, kw_only=True)
class Trace:
    """Arrays with one entry for each command. None means that it was not recorded."""

    t: Floats  # s, rising
    speed: Floats  # m/s, ours; NaN where unknown
    state: NDArray[np.int_]  # values of `Mode`
    active: Flags
    command: Floats  # m/s² asked of drive and brakes
    brake: Floats | None = None  # LSF's demand on the service brake, 0 to 1
    braking: Floats | None = None  # m/s² that the vehicle's brakes supply, whoever asked
    brake_light: Flags | None = None
    clearance: Floats | None = None  # m to the nearest vehicle in our path; NaN without one
    leader_speed: Floats | None = None  # m/s over ground; NaN without one
    time_gap: Floats | None = None  # s, the setting shown
    accelerator: Floats | None = None  # the driver's, 0 to 1
    brake_pedal: Floats | None = None
    go: Flags | None = None
    other_system: Flags | None = None  # ABS, ACC or emergency braking is acting
    yaw_rate: Floats | None = None  # rad/s
    grade: Floats | None = None  # rise over run; None if level, or if commands leave the slope out
    others: Mapping[int, Other] = field(default_factory=dict)  # for procedures 7.4 and 7.6

    @property
    def engaged(self) -> Flags:
        """LSF is in charge of the speed."""
        return np.isin(self.state, (Mode.FOLLOWING, Mode.RETARGETING, Mode.HOLD))
