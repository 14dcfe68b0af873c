"""The status messages' fixed words, in the driver's language."""

from __future__ import annotations

from ldws_monitor.outputs import Reason as LaneReason
from lsf_control.outputs import Fault, Reason

# Why LSF last left or refused. An empty text needs no mention beside the state.
FOLLOWING_EVENTS = {
    Reason.NONE.value: "",
    Reason.SWITCHED_OFF.value: "",
    Reason.SELF_TEST.value: "The self-test had not finished",
    Reason.FAULT.value: "There was a fault",
    Reason.CANCELLED.value: "You cancelled",
    Reason.DRIVER_BRAKE.value: "You braked",
    Reason.TOO_FAST.value: "The speed was too high",
    Reason.TOO_SLOW.value: "The speed was too low",
    Reason.STOPPED.value: "The vehicle came to a stop",
    Reason.NO_TARGET.value: "There was no vehicle to follow",
    Reason.TARGET_CHANGED.value: "The vehicle ahead changed",
    Reason.TARGET_LOST.value: "The vehicle ahead was lost",
    Reason.NOT_IN_DRIVE.value: "The gear was not in drive",
    Reason.PARKING_BRAKE.value: "The parking brake was on",
    Reason.ACC_ACTIVE.value: "Cruise control was in charge",
    Reason.EMERGENCY_BRAKING.value: "Emergency braking took over",
}

# `blocked_by` is in words already; these are the ones written for an engineer.
OBSTACLES = {
    Reason.TOO_FAST.words: "Speed too high",
    Reason.TOO_SLOW.words: "Speed too low",
    Reason.NO_TARGET.words: "No vehicle to follow",
    Reason.NOT_IN_DRIVE.words: "Gear not in drive",
    Reason.ACC_ACTIVE.words: "Cruise control (ACC) is in charge",
}

FAULTS = {
    Fault.SENSOR.value: "Distance sensor failed",
    Fault.INPUT.value: "Vehicle signal lost",
    Fault.TIMING.value: "Clock or timing failed",
    Fault.ENGINE.value: "Engine or transmission fault",
    Fault.BRAKE.value: "Brake fault",
    Fault.CONTROLLER.value: "Controller failed",
}

# Why LDWS is not watching both sides.
LANE_REASONS = {
    LaneReason.NONE.value: "",
    LaneReason.SWITCHED_OFF.value: "Switched off",
    LaneReason.LOW_SPEED.value: "Speed too low",
    LaneReason.TURN_SIGNAL.value: "Turn signal in use",
    LaneReason.BRAKING.value: "You are braking",
    LaneReason.EVASION.value: "You are steering sharply",
    LaneReason.REPEAT.value: "Already warned: return to the lane",
    LaneReason.SELF_TEST.value: "Starting up",
    LaneReason.NO_MARKINGS.value: "No lane markings seen",
    LaneReason.ONE_MARKING.value: "Only one marking seen",
    LaneReason.SLOW_DETECTIONS.value: "Lane camera too slow",
    LaneReason.TIMING.value: "Clock or timing problem",
    LaneReason.INPUT.value: "Camera or vehicle signal lost",
    LaneReason.SENSOR.value: "Lane camera failed",
    LaneReason.INTERNAL.value: "Software failure",
    LaneReason.DOUBTFUL_MARKING.value: "Marking not seen clearly",
    LaneReason.UNMARKED.value: "No marking on one side",
    LaneReason.JUNCTION.value: "In a junction",
    LaneReason.OFF_MAP.value: "Off the map",
    LaneReason.POSE.value: "Position on the map not sure",
}


def in_words(table: dict[str, str], word: str) -> str:
    """The table's text for a word. One that it lacks is shown too, as a sentence."""
    return table.get(word, word[:1].upper() + word[1:].replace("_", " "))
