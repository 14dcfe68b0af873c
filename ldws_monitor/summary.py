"""The two sides' decisions as one output."""

from __future__ import annotations

import math

from ldws_monitor.outputs import LdwsOutput, Reason, State
from ldws_monitor.side import Side

_HELD_BACK = {
    Reason.NONE: "",
    Reason.LOW_SPEED: "the speed is under min_speed",
    Reason.BRAKING: "the driver brakes",
    Reason.EVASION: "the driver swerves",
    Reason.TURN_SIGNAL: "a lane change is signalled",
    Reason.DOUBTFUL_MARKING: "a marking is too unsteady to warn by",
    Reason.UNMARKED: "the map has no marking on one side",
    Reason.REPEAT: "the wheel has not yet come back from the marking",
}


def _urgency(side: Side) -> tuple[bool, float]:
    return side.departure.warning, side.gap.threshold - side.gap.distance


def summarise(left: Side, right: Side) -> LdwsOutput:
    """The output of a cycle in which the lane is known."""
    reason = left.held_by
    if reason in (Reason.NONE, Reason.REPEAT) and right.held_by is not Reason.NONE:
        reason = right.held_by
    distance, rate, *_ = (left if _urgency(left) >= _urgency(right) else right).gap
    time_to_crossing = distance / rate if rate > 0 else math.inf
    return LdwsOutput(
        state=State.ACTIVE if reason is Reason.NONE else State.SUPPRESSED,
        reason=reason,
        detail=_HELD_BACK[reason],
        warn_left=left.departure.warning,
        warn_right=right.departure.warning,
        left_available=left.held_by is Reason.NONE,
        right_available=right.held_by is Reason.NONE,
        distance=distance,
        rate_of_departure=rate,
        time_to_crossing=time_to_crossing if distance > 0 else 0.0,
        left_distance=left.gap.distance,
        right_distance=right.gap.distance,
        left_threshold=left.gap.threshold,
        right_threshold=right.gap.threshold,
    )
