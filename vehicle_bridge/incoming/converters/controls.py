"""What the converters of pedals and buttons share."""

from __future__ import annotations

from lsf_control.inputs import PEDAL_TOLERANCE
from vehicle_bridge.incoming.plain import ConversionError

# Some fields of PedalState, SwitchState and VehicleState, by name.
Report = dict[str, float]

# Above the highest pedal_threshold, so that an override always counts as a press.
OVERRIDE_TRAVEL = 0.15


def pedal_travel(reading: float, rest: float, *, override: bool) -> float:
    """Travel from a drive-by-wire reading of 0 to 1 that shows `rest` when released."""
    if not -PEDAL_TOLERANCE <= reading <= 1 + PEDAL_TOLERANCE:
        raise ConversionError(f"the pedal reading is {reading}, not 0 to 1")
    return max((reading - rest) / (1 - rest), OVERRIDE_TRAVEL if override else 0.0)


class Toggle:
    """Makes an on and off switch of a push button. It starts on."""

    def __init__(self) -> None:
        self.on = True
        self._down = True  # so that a button down from the start is no press

    def update(self, down: bool) -> bool:
        """Take the button's state and return the switch's."""
        if down and not self._down:
            self.on = not self.on
        self._down = down
        return self.on
