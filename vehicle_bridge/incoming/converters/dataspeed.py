"""Dataspeed's ds_dbw_msgs. The `_input` fields are the driver's."""

from __future__ import annotations

import math
from typing import Any

from lsf_control.inputs import Gear
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters.controls import Report, Toggle, pedal_travel

PERCENT = 100.0
# Round figures for a full stop: they only scale the reading, and any real press is far over
# pedal_threshold.
FULL_BRAKE_TORQUE = 3000.0  # N m
FULL_BRAKE_PRESSURE = 80.0  # bar
GEARS = {1: Gear.PARK, 2: Gear.REVERSE, 3: Gear.NEUTRAL, **dict.fromkeys(range(4, 8), Gear.DRIVE)}
LEFT, RIGHT = 1, 2
PARKING_BRAKE_ON, PARKING_BRAKE_MOVING = 1, 3
QUALITY_OK = 0
BRAKE_INFO_TIMEOUT = 0.2  # s, as in the driver


class Dataspeed:
    """Reads the reports of one Dataspeed kit."""

    def __init__(self, config: BridgeConfig) -> None:
        self._config = config
        self._lsf = Toggle()
        self._ldws = Toggle()
        self._pedal_torque = (-math.inf, math.nan)  # when measured, and the value

    def brake(self, message: Any) -> Report:
        """Read `BrakeReport`, which gives the pedal in the unit of the command, the rest NaN."""
        readings = (
            message.percent_input / PERCENT,
            min(message.torque_input / FULL_BRAKE_TORQUE, 1.0),
            min(message.pressure_input / FULL_BRAKE_PRESSURE, 1.0),
        )
        # A report without a type of command has no unit, and so no reading at all.
        measured, torque = self._pedal_torque
        is_fresh = abs(seconds(message.header.stamp) - measured) <= BRAKE_INFO_TIMEOUT
        fallback = min(torque / FULL_BRAKE_TORQUE, 1.0) if is_fresh else math.nan
        reading = max(filter(math.isfinite, readings), default=fallback)
        travel = pedal_travel(reading, self._config.brake_rest, override=message.override_active)
        return {"brake": travel, "brake_fault": message.fault}

    def throttle(self, message: Any) -> Report:
        """Read `ThrottleReport`. Its override flag is left out: a press ends HOLD."""
        reading = message.percent_input / PERCENT
        travel = pedal_travel(reading, self._config.accelerator_rest, override=False)
        return {"accelerator": travel, "engine_fault": message.fault}

    def gear(self, message: Any) -> Report:
        """Read `GearReport`."""
        return {"gear": GEARS.get(message.gear.value, Gear.UNKNOWN)}

    def brake_info(self, message: Any) -> Report:
        """Read `BrakeInfo`."""
        if message.brake_pedal_qf.value == QUALITY_OK:
            self._pedal_torque = (seconds(message.header.stamp), message.brake_torque_pedal)
        return {"abs_active": message.abs_active, "traction_control_active": message.trac_active}

    def driver_assist(self, message: Any) -> Report:
        """Read `DriverAssist`."""
        return {
            "acc_active": message.acc_enabled or message.acc_braking,
            "emergency_braking_active": message.aeb_active,
        }

    def turn_signal(self, message: Any) -> Report:
        """Read `TurnSignalReport`. Hazard lights signal neither side."""
        signals = (message.input.value, message.output.value)
        return {"turn_left": LEFT in signals, "turn_right": RIGHT in signals}

    def misc(self, message: Any) -> Report:
        """Read `MiscReport`. A combined resume and cancel button only cancels."""
        if message.btn_cc_on or message.btn_cc_off:
            self._lsf.on = not message.btn_cc_off
        # Versions without `TurnSignalReport`, such as Humble's 2.1.16, have the indicator here.
        signal = message.turn_signal.value if hasattr(message, "turn_signal") else None
        return {
            "turn_left": signal == LEFT,
            "turn_right": signal == RIGHT,
            "lsf_on": self._lsf.update(message.btn_cc_on_off),
            "ldws_on": self._ldws.update(message.btn_la_on_off),
            "engage": message.btn_cc_set_inc or message.btn_cc_set_dec,
            "cancel": message.btn_cc_cncl or message.btn_cc_res_cncl,
            "go": message.btn_cc_res or message.btn_cc_res_inc or message.btn_cc_res_dec,
            "gap_longer": message.btn_acc_gap_inc,
            "gap_shorter": message.btn_acc_gap_dec,
            "parking_brake": message.parking_brake.value
            in (PARKING_BRAKE_ON, PARKING_BRAKE_MOVING),
        }
