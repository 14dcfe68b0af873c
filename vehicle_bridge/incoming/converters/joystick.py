"""sensor_msgs/Joy, and the user's own SwitchState, as the driver's controls."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

from lsf_control.inputs import Gear
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters.controls import Report, Toggle, pedal_travel
from vehicle_bridge.incoming.plain import ConversionError, SwitchState

BUTTONS = ("engage", "cancel", "go", "gap_longer", "gap_shorter")
UNUSED = -1
HALF_TRAVEL = 0.5
SWITCH_FIELDS = [field.name for field in dataclasses.fields(SwitchState) if field.name != "header"]


class Joystick:
    """Reads one gamepad."""

    def __init__(self, config: BridgeConfig) -> None:
        self._config = config
        self._lsf = Toggle()
        self._ldws = Toggle()
        self._moved: set[str] = set()

    def buttons(self, message: Any) -> Report:
        """The switches."""
        turn = self._read(message.axes, "joy_turn_axis")
        return {
            **{name: bool(self._read(message.buttons, f"joy_{name}")) for name in BUTTONS},
            "lsf_on": self._lsf.update(bool(self._read(message.buttons, "joy_lsf_on"))),
            "ldws_on": self._ldws.update(bool(self._read(message.buttons, "joy_ldws_on"))),
            "turn_left": turn > HALF_TRAVEL,
            "turn_right": turn < -HALF_TRAVEL,
        }

    def pedals(self, message: Any) -> Report:
        """The pedals, and a vehicle in drive."""
        return {
            "brake": self._trigger(message, "joy_brake_axis"),
            "accelerator": self._trigger(message, "joy_accelerator_axis"),
            "gear": Gear.DRIVE,
        }

    def _trigger(self, message: Any, name: str) -> float:
        """A trigger runs from 1 to -1, but reads 0 until it is first moved."""
        value = self._read(message.axes, name)
        if value and math.isfinite(value):
            self._moved.add(name)
        reading = (1 - value) / 2 if value or name in self._moved else 0.0
        return pedal_travel(reading, 0.0, override=False)

    def _read(self, values: Any, name: str) -> float:
        index = getattr(self._config, name)
        if index >= len(values):
            raise ConversionError(f"{name} is {index}, but the joystick has only {len(values)}")
        return 0.0 if index == UNUSED else float(values[index])


def switches(message: Any) -> Report:
    """Read our own `SwitchState`."""
    return {name: getattr(message, name) for name in SWITCH_FIELDS}
