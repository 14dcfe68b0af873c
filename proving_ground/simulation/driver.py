"""The scripted driver, and whatever else happens on board."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from lsf_control.inputs import Pedals, Switches
from lsf_control.inputs import Vehicle as VehicleFlags

GO_SPEED = 0.5  # m/s of the leader, at which the driver presses go
PRESS = 0.1  # s that a button is held
RETRY = 0.5  # s between presses that had no effect
WAITING_BRAKE = 0.3  # pedal travel that holds the vehicle until LSF does

_GROUPS = {
    field.name: group
    for group, kind in (("pedals", Pedals), ("switches", Switches), ("vehicle", VehicleFlags))
    for field in fields(kind)
}


class Event:
    """Inputs held for a while, such as `Event(5.0, 1.0, brake=0.3)`.

    The keywords are those of `update_pedals`, `update_switches` and `update_vehicle`. `silent`
    names inputs that stop arriving: odometry, pedals, switches, vehicle or a sensor's source.
    """

    def __init__(
        self, at: float, duration: float = math.inf, *, silent: Sequence[str] = (), **values: Any
    ) -> None:
        if unknown := sorted(values.keys() - _GROUPS.keys()):
            raise TypeError(f"no such input: {', '.join(unknown)}")
        self.at = at
        self.until = at + duration
        self.silent = tuple(silent)
        self.values = values


def press(button: str, at: float) -> Event:
    """One short press of a button."""
    return Event(at, PRESS, silent=(), **{button: True})


@dataclass(frozen=True, kw_only=True)
class DriverScript:
    """What the driver does. LSF is switched on throughout, unless an event says otherwise."""

    engage_at: float | None = 0.0  # s; presses from then until LSF has engaged once
    presses_go: bool = True  # in hold, once the leader moves off
    events: Sequence[Event] = ()


@dataclass(slots=True)
class Controls:
    """The keywords for `update_pedals`, `update_switches` and `update_vehicle` at one time."""

    pedals: dict[str, Any]
    switches: dict[str, Any]
    vehicle: dict[str, Any]
    silent: tuple[str, ...] = ()


class Driver:
    """Keeps the vehicle's speed until LSF first engages, and from then on follows the script."""

    def __init__(self, script: DriverScript) -> None:
        self.handed_over = False
        self._script = script
        self._pressed_at = {"engage": -math.inf, "go": -math.inf}

    def act(
        self, time: float, *, engaged: bool, holding: bool, speed: float, leader_speed: float
    ) -> Controls:
        """Decide from what LSF shows and from the true speeds."""
        script = self._script
        self.handed_over = self.handed_over or engaged
        wants_lsf = script.engage_at is not None and time >= script.engage_at
        wants_to_go = script.presses_go and holding and leader_speed > GO_SPEED
        waiting = not self.handed_over and not speed
        controls = Controls(
            pedals={"accelerator": 0.0, "brake": WAITING_BRAKE if waiting else 0.0},
            switches={
                "lsf_on": True,
                "engage": self._button("engage", time, wants_lsf and not self.handed_over),
                "cancel": False,
                "go": self._button("go", time, wants_to_go),
            },
            vehicle={},
        )
        for event in script.events:
            if event.at <= time < event.until:
                controls.silent += event.silent
                for name, value in event.values.items():
                    getattr(controls, _GROUPS[name])[name] = value
        return controls

    def _button(self, name: str, time: float, wanted: bool) -> bool:
        if wanted and time >= self._pressed_at[name] + RETRY:
            self._pressed_at[name] = time
        return time < self._pressed_at[name] + PRESS
