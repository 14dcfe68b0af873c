"""The driver of a recording that has none, offline and live."""

from __future__ import annotations

import math
from typing import NamedTuple

from lsf_control import State

GO_SPEED = 0.5  # m/s, of the target or of the recorded vehicle
PRESS = 0.1  # s that a button is held
RETRY = 0.3  # s from one press to the next
FAULT_SHOWN = 1.0  # s of good inputs before a fault is cleared


class Sight(NamedTuple):
    """What the driver sees and feels."""

    state: State = State.OFF
    ready: bool = False
    leader_speed: float = math.nan
    speed: float = 0.0
    inputs_good: bool = True
    left_behind: bool = False  # a simulated vehicle, far behind the recorded one


class StandIn:
    """Keeps LSF engaged as much as a driver could, so that a replay shows what it would do."""

    def __init__(self) -> None:
        self._pressed_at = -math.inf
        self._switch = ""
        self._faulty_since = math.inf

    def switches(self, now: float, sight: Sight) -> dict[str, bool]:
        """The fields of `SwitchState` that the driver sets."""
        clearable = sight.state is State.FAULT and sight.inputs_good
        self._faulty_since = min(self._faulty_since, now) if clearable else math.inf
        if now >= self._pressed_at + RETRY and (wanted := self._wanted(now, sight)):
            self._switch, self._pressed_at = wanted, now
        held = self._switch if now < self._pressed_at + PRESS else ""
        return {
            "lsf_on": held != "off",
            "ldws_on": True,
            "engage": held == "engage",
            "go": held == "go",
        }

    def _wanted(self, now: float, sight: Sight) -> str:
        if now - self._faulty_since >= FAULT_SHOWN:
            return "off"
        if sight.left_behind:
            return "off" if sight.state.engaged else ""
        # The recorded vehicle may drive on while LSF would still be holding it.
        if sight.state is State.HOLD and (sight.leader_speed > GO_SPEED or sight.speed > GO_SPEED):
            return "go"
        return "engage" if sight.ready else ""
