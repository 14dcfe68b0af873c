"""pacmod3_msgs. `manual_input` is the driver's; `output` would include our own commands."""

from __future__ import annotations

from typing import Any

from lsf_control.inputs import Gear
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters.controls import Report, Toggle, pedal_travel

GEARS = {0: Gear.PARK, 1: Gear.REVERSE, 2: Gear.NEUTRAL, 3: Gear.DRIVE, 4: Gear.DRIVE}
RIGHT, LEFT = 0, 2
BUTTONS = {"cancel": 1, "gap_longer": 2, "gap_shorter": 3, "engage": 4, "go": 5}
ON_OFF = 6


class Pacmod:
    """Reads the reports of one PACMod. Its pedals run from 0 to 1, though described as percent."""

    def __init__(self, config: BridgeConfig) -> None:
        self._config = config
        self._lsf = Toggle()

    def brake(self, message: Any) -> Report:
        """Read `brake_rpt`."""
        travel = _travel(message, self._config.brake_rest)
        return {"brake": travel, "brake_fault": _has_fault(message)}

    def accelerator(self, message: Any) -> Report:
        """Read `accel_rpt`."""
        travel = _travel(message, self._config.accelerator_rest)
        return {"accelerator": travel, "engine_fault": _has_fault(message)}

    def shift(self, message: Any) -> Report:
        """Read `shift_rpt`: the gear that is in, whoever chose it."""
        return {"gear": GEARS.get(message.output, Gear.UNKNOWN)}

    def parking_brake(self, message: Any) -> Report:
        """Read `parking_brake_rpt`."""
        return {"parking_brake": message.output}

    def turn(self, message: Any) -> Report:
        """Read `turn_rpt`. Hazard lights signal neither side."""
        signals = (message.manual_input, message.output)
        return {"turn_left": LEFT in signals, "turn_right": RIGHT in signals}

    def buttons(self, message: Any) -> Report:
        """Read `cruise_control_buttons_rpt`."""
        pressed = message.manual_input
        buttons = {name: pressed == code for name, code in BUTTONS.items()}
        return {**buttons, "lsf_on": self._lsf.update(pressed == ON_OFF)}


def _travel(message: Any, rest: float) -> float:
    # Nothing says that override_active clears when the driver lets go, so it is no pedal reading.
    return pedal_travel(message.manual_input, rest, override=False)


def _has_fault(message: Any) -> bool:
    return bool(
        message.command_output_fault
        or message.input_output_fault
        or message.output_reported_fault
        or message.pacmod_fault
        or message.vehicle_fault
    )
