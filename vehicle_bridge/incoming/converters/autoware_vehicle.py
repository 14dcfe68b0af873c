"""Autoware's gear, indicator and mode reports, which may come only on change."""

from __future__ import annotations

from typing import Any

from lsf_control.inputs import Gear
from vehicle_bridge.incoming.converters.controls import Report

GEARS = {
    1: Gear.NEUTRAL,
    **dict.fromkeys((*range(2, 20), 23, 24), Gear.DRIVE),
    **dict.fromkeys((20, 21), Gear.REVERSE),
    22: Gear.PARK,
}
LEFT, RIGHT = 2, 3
AUTONOMOUS, VELOCITY_ONLY = 1, 3
AUTONOMOUS_OPERATION = 2
# Why each of the two modes holds cancel down.
OBJECTIONS = {
    "control_mode": "the vehicle does not follow speed commands in this mode, so cancel is held; "
    "with PACMod any override, steering too, ends autonomous mode",
    "operation_mode": "Autoware's gate is not listening, so cancel is held; it needs a route, "
    "operation mode AUTONOMOUS with Autoware in control, and the transition to be over",
}


def gear(message: Any) -> Report:
    """Read `GearReport`."""
    return {"gear": GEARS.get(message.report, Gear.UNKNOWN)}


def turn_indicators(message: Any) -> Report:
    """Read `TurnIndicatorsReport`."""
    return {"turn_left": message.report == LEFT, "turn_right": message.report == RIGHT}


def control_mode(message: Any) -> Report:
    """Read `ControlModeReport`: LSF must not look active while the vehicle ignores it."""
    return {"cancel": message.mode not in (AUTONOMOUS, VELOCITY_ONLY)}


def operation_mode(message: Any) -> Report:
    """Read `OperationModeState`: nor while the gate ignores us, or limits us in a transition."""
    listens = message.mode == AUTONOMOUS_OPERATION and message.is_autoware_control_enabled
    return {"cancel": not listens or message.is_in_transition}
