"""What the node sends when the logic cannot speak for itself."""

from __future__ import annotations

from dataclasses import replace

from lsf_control.follower import SPEED_PREVIEW
from lsf_control.outputs import Fault, LsfOutput, Reason, State


def without_time(output: LsfOutput, cause: str) -> LsfOutput:
    """The clock stands still: keep the brake, not the drive. Nothing latches, as bags pause."""
    if output.fault is Fault.NONE:
        output = replace(output, fault=Fault.TIMING, fault_detail=cause)
    drive = max(output.acceleration, 0.0)
    return replace(
        output,
        acceleration=output.acceleration - drive,
        throttle=0.0,
        target_speed=max(output.target_speed - drive * SPEED_PREVIEW, 0.0),
        ready=False,
        blocked_by="" if output.state.engaged else cause,
        take_over_request=_driver_needed(output),
    )


def after_exception(last: LsfOutput, detail: str) -> LsfOutput:
    """A controller fault gives up both drive and brakes (ISO 22178 6.7)."""
    return replace(
        signing_off(last, detail),
        state=State.FAULT,
        fault=Fault.CONTROLLER,
        fault_detail=detail,
        reason=Reason.FAULT,
    )


def signing_off(last: LsfOutput, why: str) -> LsfOutput:
    """Nothing is commanded any more."""
    return LsfOutput(
        blocked_by=why,
        time_gap=last.time_gap,
        reason=Reason.SWITCHED_OFF,
        take_over_request=_driver_needed(last),
    )


def _driver_needed(output: LsfOutput) -> bool:
    return output.active or output.take_over_request
