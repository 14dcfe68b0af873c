"""The .msg files are a frozen format: recordings and other people's nodes depend on them."""

import dataclasses

import pytest

import ldws_monitor
from ldws_monitor import messages as ldws_messages
from lsf_control import inputs, outputs
from lsf_control.ros import messages as lsf_messages
from support import ROOT

HEADER = "std_msgs/Header header"
RELEASED = {
    "LaneDepartureWarning": f"{HEADER}, bool left right, float64 distance rate_of_departure "
    "time_to_crossing left_distance right_distance left_threshold right_threshold",
    "LaneMarking": "float64 offset confidence, bool has_heading, float64 heading curvature width, "
    "uint8 kind",
    "LaneMarkings": f"{HEADER}, LaneMarking left right, bool sensor_fault",
    "LdwsStatus": f"{HEADER}, uint8 state, string reason detail, "
    "bool left_available right_available",
    "LongitudinalCommand": f"{HEADER}, bool active, float64 acceleration throttle brake, "
    "bool hold controls_drive controls_brake, float64 target_speed",
    "LsfStatus": f"{HEADER}, uint8 state, bool ready, string blocked_by, bool target_detected, "
    "uint64 target_id, float64 clearance leader_speed time_gap set_clearance, uint8 fault, "
    "string fault_detail reason, bool take_over_request driver_override",
    "ObjectList": f"{HEADER}, TrackedObject[] objects, bool sensor_fault",
    "PedalState": f"{HEADER}, float64 accelerator brake",
    "SwitchState": f"{HEADER}, "
    "bool lsf_on ldws_on turn_left turn_right engage cancel go gap_longer gap_shorter",
    "TrackedObject": "uint64 id, float64 x y vx vy width length, uint8 classification, "
    "bool range_unknown",
    "VehicleState": f"{HEADER}, uint8 gear, bool parking_brake engine_fault brake_fault "
    "brake_partial_fault sensor_fault controller_fault abs_active traction_control_active "
    "acc_active emergency_braking_active adverse_weather",
}
# Message, prefix of its constants, the logic's enum, and the names in order from 0.
ENUMS = [
    ("LsfStatus", "", outputs.State, "OFF STANDBY FOLLOWING RETARGETING HOLD FAULT"),
    ("LsfStatus", "FAULT_", outputs.Fault, "NONE SENSOR INPUT TIMING ENGINE BRAKE CONTROLLER"),
    ("VehicleState", "GEAR_", inputs.Gear, "DRIVE NEUTRAL REVERSE PARK UNKNOWN"),
    ("LdwsStatus", "", ldws_monitor.State, "OFF ACTIVE SUPPRESSED INCAPABLE FAILED"),
    (
        "LaneMarking",
        "KIND_",
        ldws_monitor.MarkingKind,
        "UNKNOWN SOLID DASHED DOUBLE DOTS ROAD_EDGE VIRTUAL",
    ),
    (
        "TrackedObject",
        "",
        inputs.Classification,
        "UNKNOWN CAR TRUCK BUS TRAILER MOTORCYCLE BICYCLE PEDESTRIAN ANIMAL HAZARD "
        "OVER_DRIVABLE UNDER_DRIVABLE",
    ),
]
MIGRATION = (
    "recorded bags and other people's nodes can no longer be read: leave this message as it is "
    "and add a new one, or ship a converter for old bags with a new major version"
)


def lines(message):
    text = (ROOT / "msg" / f"{message}.msg").read_text()
    return [words for line in text.splitlines() if (words := line.partition("#")[0].split())]


def fields(message):
    return [tuple(words) for words in lines(message) if "=" not in words[1]]


def constants(message):
    pairs = (words[1].split("=") for words in lines(message) if "=" in words[1])
    return {name: int(value) for name, value in pairs}


def test_every_message_is_pinned():
    assert {path.stem for path in (ROOT / "msg").glob("*.msg")} == set(RELEASED)


@pytest.mark.parametrize("message", RELEASED)
def test_a_message_keeps_its_fields_and_their_order(message):
    groups = [group.split() for group in RELEASED[message].split(",")]
    assert fields(message) == [(kind, name) for kind, *names in groups for name in names], MIGRATION


@pytest.mark.parametrize("message", RELEASED)
def test_constants_keep_their_numbers_and_match_the_logics_enums(message):
    rows = [row[1:] for row in ENUMS if row[0] == message]
    released = {
        prefix + name: number
        for prefix, _, names in rows
        for number, name in enumerate(names.split())
    }
    assert constants(message) == released, MIGRATION
    assert released == {prefix + one.name: one.value for prefix, enum, _ in rows for one in enum}


@pytest.mark.parametrize(
    ("message", "converted"),
    [
        ("LongitudinalCommand", lsf_messages.command_fields(outputs.LsfOutput())),
        ("LsfStatus", lsf_messages.status_fields(outputs.LsfOutput())),
        ("VehicleState", dataclasses.asdict(inputs.Vehicle())),
        ("LaneDepartureWarning", ldws_messages.warning_fields(ldws_monitor.LdwsOutput())),
        ("LdwsStatus", ldws_messages.status_fields(ldws_monitor.LdwsOutput())),
    ],
)
def test_the_conversions_cover_every_field(message, converted):
    assert {"header", *converted} == {name for _, name in fields(message)}
