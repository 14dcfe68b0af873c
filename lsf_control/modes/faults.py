"""The self-test and the latched faults of ISO 22178 6.7."""

from __future__ import annotations

import math
from enum import IntEnum

from lsf_control.inputs import Vehicle
from lsf_control.outputs import Fault

SELF_TEST_SECONDS = 0.2
START_UP_SECONDS = 1.0  # before an input that has not come is shown as a fault


class Reaction(IntEnum):
    """What becomes of the brakes; the drive is given up in every case. The highest prevails."""

    NONE = 0
    FADE = 1
    FINISH_BRAKING = 2
    KEEP_BRAKING = 3
    GIVE_UP = 4


_REACTIONS = {
    Fault.NONE: Reaction.NONE,
    Fault.SENSOR: Reaction.KEEP_BRAKING,
    Fault.INPUT: Reaction.KEEP_BRAKING,
    Fault.TIMING: Reaction.KEEP_BRAKING,
    Fault.ENGINE: Reaction.FINISH_BRAKING,
    Fault.BRAKE: Reaction.GIVE_UP,
    Fault.CONTROLLER: Reaction.GIVE_UP,
}

# Field of the vehicle state, its fault, and a reaction other than that fault's usual one.
_REPORTED = (
    ("controller_fault", Fault.CONTROLLER, None),
    ("brake_fault", Fault.BRAKE, None),
    ("sensor_fault", Fault.SENSOR, None),
    ("brake_partial_fault", Fault.BRAKE, Reaction.FINISH_BRAKING),
    ("engine_fault", Fault.ENGINE, None),
)


class FaultMonitor:
    """Latches the gravest fault until LSF is switched off."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """LSF is off: forget the fault, and run the self-test again when it comes on."""
        self.fault = Fault.NONE  # also set, without latching, while the self-test fails
        self.detail = ""
        self.reaction = Reaction.NONE
        self.self_test_passed = False
        self._began = self._good_since = math.inf

    @property
    def latched(self) -> bool:
        """Only switching off clears it."""
        return self.reaction is not Reaction.NONE

    def latch(self, fault: Fault, detail: str, reaction: Reaction | None = None) -> None:
        """Record a fault, unless one at least as grave is already latched."""
        reaction = reaction or _REACTIONS[fault]
        if reaction > self.reaction:
            self.fault, self.detail, self.reaction = fault, detail, reaction

    def update(self, now: float, vehicle: Vehicle, input_fault: Fault, detail: str) -> None:
        """Judge one cycle while LSF is switched on."""
        for field, fault, reaction in _REPORTED:
            if getattr(vehicle, field):
                self.latch(fault, f"vehicle: reports {field}", reaction)
        if self.self_test_passed or self.latched:
            self.latch(input_fault, detail)
            return
        # Nodes start in any order, so an input that is missing at first latches nothing.
        self._began = min(self._began, now)
        self._good_since = min(self._good_since, now) if input_fault is Fault.NONE else math.inf
        self.self_test_passed = now - self._good_since >= SELF_TEST_SECONDS
        overdue = now - self._began > START_UP_SECONDS
        self.fault, self.detail = (input_fault, detail) if overdue else (Fault.NONE, "")
