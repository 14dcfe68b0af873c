"""What the relay and the actuator tell the driver."""

from __future__ import annotations

from vehicle_bridge.outgoing.watchdog import Phase, Watchdog

# Faults, which are take-over requests on the display
LSF_LOST = "LSF stopped sending while active: braking to a stop until the driver takes over"
LSF_LET_GO = "LSF has let go: braking until the driver takes over"
AUTOWARE_LOST = "no command from Autoware while LSF is active: braking to a stop"
NO_STEERING = "no command from Autoware yet, so no steering to keep: nothing is sent"
ACTUATOR_LOST = "actuator_node stopped: braking to a stop until the driver takes over"
KIT_DISOBEYS = "the kit does not obey"

# Warnings
LSF_SILENT = "no command from LSF"
KIT_UNHEARD = "no report from the kit yet"
WARNINGS = (LSF_SILENT, KIT_UNHEARD)

# Notes on whose command is in force
AUTOWARE_IN_FORCE = "Autoware's command is in force: it is lower than LSF's"
NO_DRIVE = "LSF has let go: no drive until the driver acts"
KIT_WAITS = "The kit waits for the pedal's release"
KIT_OVERRIDDEN = "The driver has overridden the kit: engage again"

LSF_ONLY = (
    "relay_mode is lsf_only: Autoware still needs a route and must be engaged, "
    "and with PACMod any override ends that, steering too"
)


def watchdog_fault(watchdog: Watchdog) -> str:
    """What is wrong on LSF's side; empty if nothing is."""
    if watchdog.phase is Phase.LOST:
        return LSF_LOST
    if watchdog.phase is Phase.LET_GO and watchdog.braking:
        return LSF_LET_GO
    return LSF_SILENT if watchdog.is_silent else ""


def watchdog_note(watchdog: Watchdog) -> str:
    """Why nothing accelerates, where that is no fault."""
    return NO_DRIVE if watchdog.phase is Phase.LET_GO else ""
