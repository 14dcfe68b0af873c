"""The state machine of ISO 22178 6.1 and 6.3, as pure functions."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_control.config import LsfConfig
from lsf_control.outputs import Reason, State

# Odometry noise must neither refuse nor end following at exactly vmax.
ENGAGE_TOLERANCE = 0.04  # m/s
LEAVE_TOLERANCE = 0.08  # m/s
STOP_WITHOUT_HOLD = 1.5  # s; with the brake's fading, within the 3 s of 6.3.5
DRIVEN_AWAY_SPEED = 0.5  # m/s

# What stops a go but is no reason to let go of a vehicle that is being held.
_KEEPS_HOLD = (Reason.NONE, Reason.NOT_IN_DRIVE, Reason.EMERGENCY_BRAKING)


@dataclass(slots=True)
class Situation:
    """Everything that a change of state depends on."""

    switched_on: bool = True
    self_test_passed: bool = True
    faulty: bool = False
    engage: bool = False  # pressed in this cycle
    go: bool = False  # pressed in this cycle
    cancel: bool = False
    brake: bool = False
    accelerator: bool = False
    vehicle_objection: Reason = Reason.NONE  # gear, parking brake or another system
    leaving_vehicle: bool = False  # the driver has chosen park or reverse
    speed: float = 0.0
    stopped: bool = False  # at rest, and no go is waiting to take effect
    stopped_for: float = 0.0
    has_target: bool = True  # with a range, or present without one
    vanished_near: bool = False
    same_target: bool = True  # as at activation
    search_over: bool = False  # the time or the distance for retargeting is used up


def next_state(state: State, now: Situation, config: LsfConfig) -> tuple[State, Reason]:
    """The next state, and the reason if LSF leaves an engaged state or refuses a request."""
    if not now.switched_on:
        return State.OFF, Reason.SWITCHED_OFF if state.engaged or now.engage else Reason.NONE
    if now.faulty or state is State.FAULT:
        return State.FAULT, Reason.FAULT
    if state is State.OFF:
        refused = Reason.SELF_TEST if now.engage else Reason.NONE
        return State.STANDBY if now.self_test_passed else State.OFF, refused
    if state is State.STANDBY:
        return _from_standby(now, config)
    if now.cancel:
        return State.STANDBY, Reason.CANCELLED
    return _from_hold(now, config) if state is State.HOLD else _from_moving(now, config)


def objection_to_engaging(now: Situation, config: LsfConfig) -> Reason:
    """The first condition of 6.3.1 that is not met."""
    conditions = (
        (now.vehicle_objection is not Reason.NONE, now.vehicle_objection),
        (now.cancel, Reason.CANCELLED),
        (now.brake and not (now.stopped and config.hold_enabled), Reason.DRIVER_BRAKE),
        (now.speed > config.vmax + ENGAGE_TOLERANCE, Reason.TOO_FAST),
        (now.speed < config.vmin and not (now.stopped and config.vmin == 0), Reason.TOO_SLOW),
        (not now.has_target, Reason.NO_TARGET),
    )
    return _first(conditions)


def _from_standby(now: Situation, config: LsfConfig) -> tuple[State, Reason]:
    if not now.engage:
        return State.STANDBY, Reason.NONE
    objection = objection_to_engaging(now, config)
    if objection is not Reason.NONE:
        return State.STANDBY, objection
    return State.HOLD if now.stopped and config.hold_enabled else State.FOLLOWING, Reason.NONE


def _from_hold(now: Situation, config: LsfConfig) -> tuple[State, Reason]:
    if now.vehicle_objection not in _KEEPS_HOLD or now.leaving_vehicle:
        return State.STANDBY, now.vehicle_objection
    if not (now.go or now.accelerator):
        return State.HOLD, Reason.NONE
    objection = _first(
        (
            (now.vehicle_objection is not Reason.NONE, now.vehicle_objection),
            (now.brake, Reason.DRIVER_BRAKE),
            (not now.has_target, Reason.NO_TARGET),
            (config.system_type == 1 and not now.same_target, Reason.TARGET_CHANGED),
        )
    )
    if objection is Reason.NONE:
        return State.FOLLOWING, objection
    driven_away = now.accelerator and now.speed > DRIVEN_AWAY_SPEED
    return State.STANDBY if driven_away else State.HOLD, objection


def _from_moving(now: Situation, config: LsfConfig) -> tuple[State, Reason]:
    """From FOLLOWING or RETARGETING: the deactivations of 6.3.5."""
    lost = not (now.has_target or now.vanished_near)
    type_one = config.system_type == 1
    reason = _first(
        (
            (now.vehicle_objection is not Reason.NONE, now.vehicle_objection),
            (now.brake, Reason.DRIVER_BRAKE),
            (now.speed > config.vmax + LEAVE_TOLERANCE, Reason.TOO_FAST),
            (config.vmin > 0 and now.speed < config.vmin, Reason.TOO_SLOW),
            (not config.hold_enabled and now.stopped_for > STOP_WITHOUT_HOLD, Reason.STOPPED),
        )
    )
    if reason is not Reason.NONE:
        return State.STANDBY, reason
    if now.stopped and config.hold_enabled and not now.accelerator:
        return State.HOLD, Reason.NONE
    if lost and (type_one or now.search_over):
        return State.STANDBY, Reason.TARGET_LOST
    if type_one and not now.same_target and not now.vanished_near:
        return State.STANDBY, Reason.TARGET_CHANGED
    return State.RETARGETING if lost else State.FOLLOWING, Reason.NONE


def _first(conditions: tuple[tuple[bool, Reason], ...]) -> Reason:
    for holds, reason in conditions:
        if holds:
            return reason
    return Reason.NONE
