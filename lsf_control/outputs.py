"""What low speed following commands and shows."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


class State(Enum):
    """The states of ISO 22178 6.1 and the latched fault of 6.7, numbered as in `LsfStatus`."""

    OFF = 0
    STANDBY = 1
    FOLLOWING = 2
    RETARGETING = 3
    HOLD = 4
    FAULT = 5

    @property
    def engaged(self) -> bool:
        """LSF is in charge of the vehicle's speed."""
        return self in _ENGAGED


_ENGAGED = (State.FOLLOWING, State.RETARGETING, State.HOLD)


class Fault(Enum):
    """What has failed, numbered as in `LsfStatus`."""

    NONE = 0
    SENSOR = 1
    INPUT = 2
    TIMING = 3
    ENGINE = 4
    BRAKE = 5
    CONTROLLER = 6


class Reason(Enum):
    """Why LSF left an engaged state or refused to enter one."""

    NONE = ""
    SWITCHED_OFF = "switched_off"
    SELF_TEST = "self_test"
    FAULT = "fault"
    CANCELLED = "cancelled"
    DRIVER_BRAKE = "driver_brake"
    TOO_FAST = "too_fast"
    TOO_SLOW = "too_slow"
    STOPPED = "stopped"
    NO_TARGET = "no_target"
    TARGET_CHANGED = "target_changed"
    TARGET_LOST = "target_lost"
    NOT_IN_DRIVE = "not_in_drive"
    PARKING_BRAKE = "parking_brake"
    ACC_ACTIVE = "acc_active"
    EMERGENCY_BRAKING = "emergency_braking"

    @property
    def words(self) -> str:
        """The same for a person to read."""
        return _WORDS.get(self) or self.value.replace("_", " ")


_WORDS = {
    Reason.SELF_TEST: "the self-test is running",
    Reason.CANCELLED: "the cancel button is down",
    Reason.DRIVER_BRAKE: "the brake pedal is down",
    Reason.TOO_FAST: "the speed is over vmax",
    Reason.TOO_SLOW: "the speed is under vmin",
    Reason.NOT_IN_DRIVE: "the gear is not drive",
    Reason.PARKING_BRAKE: "the parking brake is on",
    Reason.ACC_ACTIVE: "ACC is active",
}


@dataclass(frozen=True, slots=True)
class Target:
    """The vehicle being followed, now, from the middle of our front bumper."""

    id: int  # our own track number
    detection_id: int  # the id a sensor last gave it
    clearance: float  # m
    y: float  # m
    speed: float  # m/s over ground
    acceleration: float  # m/s² over ground


@dataclass(frozen=True, slots=True)
class LsfOutput:
    """One cycle's result: the fields of `LongitudinalCommand` and `LsfStatus`."""

    state: State = State.OFF
    active: bool = False
    acceleration: float = 0.0
    throttle: float = 0.0
    brake: float = 0.0
    hold: bool = False
    controls_drive: bool = False
    controls_brake: bool = False
    target_speed: float = 0.0  # ours; the leader's is `target.speed`
    brake_light: bool = False
    ready: bool = False
    blocked_by: str = ""
    target_detected: bool = False  # also true for presence without a range
    target: Target | None = None
    time_gap: float = 0.0
    set_clearance: float = 0.0
    fault: Fault = Fault.NONE
    fault_detail: str = ""
    reason: Reason = Reason.NONE
    take_over_request: bool = False
    driver_override: bool = False

    @property
    def clearance(self) -> float | None:
        """Metres from our front bumper to the target; None without one."""
        return None if self.target is None else self.target.clearance


@dataclass(frozen=True, slots=True)
class Scene:
    """What LSF sees, for drawing: metres from the middle of our front bumper."""

    objects: list[tuple[int, float, float, float]]  # track number, x, y, width
    path: list[tuple[float, float]]
