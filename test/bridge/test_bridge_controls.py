"""Pedals, switches and vehicle state, merged from reports that each know a part."""

import math

import pytest
from bridge_messages import START, Bench, Constant, header, joy, plain_message, stamp
from pytest import approx

from lsf_control.inputs import Gear
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.converters.joystick import SWITCH_FIELDS

PACMOD_FAULTS = ("command_output", "input_output", "output_reported", "pacmod", "vehicle")
DATASPEED_BUTTONS = (
    *("cc_on", "cc_off", "cc_on_off", "la_on_off", "cc_set_inc", "cc_set_dec", "cc_cncl"),
    *("cc_res_cncl", "cc_res", "cc_res_inc", "cc_res_dec", "acc_gap_inc", "acc_gap_dec"),
)
BUTTONS = ("engage", "cancel", "go", "gap_longer", "gap_shorter")


def pacmod(manual_input, output=None, at=0.0, fault=""):
    faults = {f"{name}_fault": name == fault for name in PACMOD_FAULTS}
    output = manual_input if output is None else output
    return {"header": header(at), "manual_input": manual_input, "output": output, **faults}


def dataspeed_brake(**changes):
    unread = dict.fromkeys(("percent_input", "torque_input", "pressure_input"), math.nan)
    return {"header": header(), **unread, "override_active": False, "fault": False, **changes}


def dataspeed_brake_info(torque=0.0, quality=Constant("OK", 0), **changes):  # noqa: B008
    pedal = {"brake_torque_pedal": torque, "brake_pedal_qf": {"value": quality}}
    return {"header": header(), **pedal, "abs_active": False, "trac_active": False, **changes}


def dataspeed_misc(button="", at=0.0, parking_brake=Constant("OFF", 2)):  # noqa: B008
    buttons = {f"btn_{name}": name == button for name in DATASPEED_BUTTONS}
    return {"header": header(at), "parking_brake": {"value": parking_brake}, **buttons}


def report(value, field="report"):
    return {"stamp": stamp(), field: value}


def down(switches):
    return [name for name in BUTTONS if getattr(switches, name)]


def age(message, now):
    return START + now - seconds(message.header.stamp)


@pytest.mark.parametrize(
    ("value", "gear"),
    [
        (Constant("NONE", 0), Gear.UNKNOWN),
        (Constant("NEUTRAL", 1), Gear.NEUTRAL),
        (Constant("DRIVE", 2), Gear.DRIVE),
        (Constant("DRIVE_18", 19), Gear.DRIVE),
        (Constant("REVERSE_2", 21), Gear.REVERSE),
        (Constant("PARK", 22), Gear.PARK),
        (Constant("LOW", 23), Gear.DRIVE),
    ],
)
def test_autowares_gear_sent_once_holds_for_ever(bench, value, gear):
    rig = bench("gear_report")
    assert rig.tick(0.0)["vehicle"].gear == Gear.UNKNOWN
    rig.send("gear_report", report(value), at=1.0)
    vehicle = rig.tick(3600.0)["vehicle"]
    assert (vehicle.gear, age(vehicle, 3600.0)) == (gear, 0.0)


def test_an_on_change_report_times_out_only_when_asked_to(bench):
    rig = bench("gear_report", report_timeout=0.5)
    rig.send("gear_report", report(2))
    assert rig.tick(0.4)["vehicle"].gear == Gear.DRIVE
    assert rig.tick(0.6) == {"vehicle": "/gear_report is silent"}


def test_an_on_change_report_survives_time_going_back(bench):
    rig = bench("gear_report")
    rig.send("gear_report", report(2), at=50.0)
    assert rig.tick(0.0)["vehicle"].gear == Gear.DRIVE


def test_the_indicator_alone_gives_switches_with_both_functions_on(bench):
    switches = bench("turn_indicators").send("turn_indicators", report(Constant("ENABLE_LEFT", 2)))
    switches = switches["switches"]
    assert (switches.turn_left, switches.turn_right, down(switches)) == (True, False, [])
    assert switches.lsf_on and switches.ldws_on


@pytest.mark.parametrize(
    ("mode", "cancel"),
    [
        (Constant("AUTONOMOUS", 1), False),
        (Constant("AUTONOMOUS_VELOCITY_ONLY", 3), False),
        (Constant("AUTONOMOUS_STEER_ONLY", 2), True),
        (Constant("MANUAL", 4), True),
        (Constant("NOT_READY", 6), True),
    ],
)
def test_cancel_is_held_while_the_vehicle_ignores_speed_commands(bench, mode, cancel):
    rig = bench("control_mode")
    assert rig.tick(0.0)["switches"].cancel
    assert rig.send("control_mode", report(mode, "mode"), 0.1)["switches"].cancel == cancel
    assert ("/control_mode" in rig.bridge.objections()) == cancel


@pytest.mark.parametrize(
    ("mode", "enabled", "changing", "cancel"),
    [
        (Constant("AUTONOMOUS", 2), True, False, False),
        (Constant("AUTONOMOUS", 2), True, True, True),
        (Constant("AUTONOMOUS", 2), False, False, True),
        (Constant("STOP", 1), True, False, True),
        (Constant("REMOTE", 4), True, False, True),
    ],
)
def test_cancel_is_held_while_the_gate_does_not_listen(bench, mode, enabled, changing, cancel):
    rig = bench("control_mode", "operation_mode", report_timeout=0.5)
    assert not rig.send("control_mode", report(1, "mode"))["switches"].cancel
    state = {"mode": mode, "is_autoware_control_enabled": enabled, "is_in_transition": changing}
    rig.send("operation_mode", state, 0.1)
    assert rig.send("control_mode", report(1, "mode"), 9.0)["switches"].cancel == cancel
    assert ("/operation_mode" in rig.bridge.objections()) == cancel


def test_a_dead_brake_report_ages_the_pedals_although_the_accelerator_goes_on(bench):
    rig = bench("pacmod_brake", "pacmod_accelerator")
    rig.send("pacmod_brake", pacmod(0.0))
    pedals = rig.send("pacmod_accelerator", pacmod(0.3, at=2.0), at=2.0)["pedals"]
    assert age(pedals, 2.0) == approx(2.0)
    assert rig.tick(2.1) == {}


def test_on_change_reports_do_not_keep_dead_buttons_alive(bench):
    rig = bench("joy_buttons", "turn_indicators")
    rig.send("joy_buttons", joy())
    assert rig.tick(1.0) == {}
    assert age(rig.send("turn_indicators", report(3), 2.0)["switches"], 2.0) == approx(2.0)


def test_no_switches_go_out_before_the_buttons_are_known(bench):
    # A made-up sample with the button up would turn a stuck one into a press.
    rig = bench("joy_buttons", "turn_indicators")
    assert rig.send("turn_indicators", report(1)) == {
        "switches": "nothing received on /joy_buttons"
    }


def test_a_report_from_the_future_is_refused(bench):
    assert "in the future" in bench("pacmod_brake").send("pacmod_brake", pacmod(0, at=9))["pedals"]


def test_without_a_brake_pedal_source_there_are_no_pedals(bench):
    rig = bench("pacmod_accelerator", "gear_report")
    assert rig.bridge.feeds == {"vehicle"}
    assert "pedals" not in rig.send("pacmod_accelerator", pacmod(0.2))


def test_pacmods_pedals_are_the_drivers_not_the_actuators(bench):
    rig = bench("pacmod_brake", "pacmod_accelerator", accelerator_rest=0.2)
    rig.send("pacmod_brake", pacmod(0.0, output=0.6))
    pedals = rig.send("pacmod_accelerator", pacmod(0.6, output=0.0))["pedals"]
    assert (pedals.brake, pedals.accelerator) == approx((0.0, 0.5))


@pytest.mark.parametrize("reading", [math.nan, math.inf, -0.5, 40.0])
def test_an_absurd_pedal_reading_is_refused_not_taken_as_released(bench, reading):
    assert "not 0 to 1" in bench("pacmod_brake").send("pacmod_brake", pacmod(reading))["pedals"]


@pytest.mark.parametrize("fault", PACMOD_FAULTS)
def test_pacmods_gear_parking_brake_and_faults_make_the_vehicle_state(bench, fault):
    rig = bench("pacmod_brake", "pacmod_shift", "pacmod_parking_brake")
    rig.send("pacmod_shift", pacmod(Constant("SHIFT_FORWARD", 3), Constant("SHIFT_REVERSE", 1)))
    rig.send("pacmod_parking_brake", pacmod(True))
    vehicle = rig.send("pacmod_brake", pacmod(0.0, fault=fault))["vehicle"]
    assert (vehicle.gear, vehicle.parking_brake, vehicle.brake_fault) == (Gear.REVERSE, True, True)


@pytest.mark.parametrize(
    ("kind", "value", "field"),
    [
        ("pacmod_turn", Constant("TURN_RIGHT", 0), "turn_right"),
        ("pacmod_turn", Constant("TURN_LEFT", 2), "turn_left"),
        ("pacmod_turn", Constant("TURN_NONE", 1), ""),
        ("pacmod_turn", Constant("TURN_HAZARDS", 3), ""),
        ("pacmod_buttons", Constant("CRUISE_CONTROL_CNCL", 1), "cancel"),
        ("pacmod_buttons", Constant("CRUISE_CONTROL_ACC_FURTHER", 2), "gap_longer"),
        ("pacmod_buttons", Constant("CRUISE_CONTROL_ACC_CLOSER", 3), "gap_shorter"),
        ("pacmod_buttons", Constant("CRUISE_CONTROL_SET_DEC", 4), "engage"),
        ("pacmod_buttons", Constant("CRUISE_CONTROL_RES_INC", 5), "go"),
    ],
)
def test_each_pacmod_control_works_one_switch(bench, kind, value, field):
    switches = bench(kind).send(kind, pacmod(value))["switches"]
    active = {name for name in SWITCH_FIELDS if getattr(switches, name)}
    assert active == {"lsf_on", "ldws_on", field} - {""}


def test_the_on_off_button_toggles_once_a_press_and_not_if_down_at_start(bench):
    rig, button = bench("pacmod_buttons"), Constant("CRUISE_CONTROL_ON_OFF", 6)
    levels = [
        rig.send("pacmod_buttons", pacmod(value, at=step), step)["switches"].lsf_on
        for step, value in enumerate([button, 0, button, button, 0, button])
    ]
    assert levels == [True, True, False, False, False, True]


@pytest.mark.parametrize(
    ("fields", "travel"),
    [
        ({"percent_input": 25.0}, 0.25),
        ({"torque_input": 600.0}, 0.2),
        ({"torque_input": 9000.0}, 1.0),
        ({"pressure_input": 8.0}, 0.1),
        ({"pressure_input": 0.0}, 0.0),
        ({"torque_input": 0.0, "override_active": True}, 0.15),
    ],
)
def test_dataspeeds_brake_is_read_in_whichever_unit_it_comes(bench, fields, travel):
    pedals = bench("dataspeed_brake").send("dataspeed_brake", dataspeed_brake(**fields))["pedals"]
    assert pedals.brake == approx(travel)


def test_a_dataspeed_brake_report_without_any_reading_is_refused(bench):
    assert "is nan" in bench("dataspeed_brake").send("dataspeed_brake", dataspeed_brake())["pedals"]


def test_without_a_reading_the_pedals_torque_serves_while_it_is_good_and_fresh(bench):
    rig = bench("dataspeed_brake", "dataspeed_brake_info")
    rig.send("dataspeed_brake_info", dataspeed_brake_info(600.0))
    assert rig.send("dataspeed_brake", dataspeed_brake())["pedals"].brake == approx(0.2)
    later = {"header": header(0.3)}
    rig.send("dataspeed_brake_info", dataspeed_brake_info(0.0, Constant("FAULT", 3), **later), 0.3)
    assert "is nan" in rig.send("dataspeed_brake", dataspeed_brake(**later), 0.3)["pedals"]


@pytest.mark.parametrize(
    ("flag", "acc", "emergency"),
    [("acc_enabled", True, False), ("acc_braking", True, False), ("aeb_active", False, True)],
)
def test_dataspeed_tells_of_acc_and_emergency_braking_where_it_can(bench, flag, acc, emergency):
    rig = bench("dataspeed_gear", "dataspeed_driver_assist")
    vehicle = rig.send("dataspeed_gear", {"header": header(), "gear": {"value": 4}})["vehicle"]
    assert not (vehicle.acc_active or vehicle.emergency_braking_active)
    flags = {name: name == flag for name in ("acc_enabled", "acc_braking", "aeb_active")}
    vehicle = rig.send("dataspeed_driver_assist", {"header": header(), **flags})["vehicle"]
    assert (vehicle.acc_active, vehicle.emergency_braking_active) == (acc, emergency)


def test_an_older_dataspeed_has_the_indicator_in_its_misc_report():
    rig = Bench(plain_message, ["dataspeed_misc", "dataspeed_turn_signal"], {})
    switches = rig.send("dataspeed_misc", dataspeed_misc() | {"turn_signal": {"value": 1}})
    assert (switches["switches"].turn_left, switches["switches"].turn_right) == (True, False)


def test_a_pacmod_without_cruise_buttons_takes_the_joysticks(bench):
    rig = bench("pacmod_turn", "pacmod_buttons", "joy_buttons")
    rig.send("pacmod_turn", pacmod(1))
    assert down(rig.send("joy_buttons", joy(pressed=[0]))["switches"]) == ["engage"]


def test_buttons_that_join_late_give_no_false_press_and_must_then_keep_coming(bench):
    rig = bench("pacmod_turn", "pacmod_buttons")
    pressed = []
    for at, button in enumerate([5, 5, 0, 5]):
        rig.send("pacmod_turn", pacmod(1, at=at), at)
        out = rig.send("pacmod_buttons", pacmod(button, at=at), at)
        pressed.append(rig.bridge.fields("switches")["go"])
    assert pressed == [False, False, False, True] and out["switches"].go
    assert age(rig.send("pacmod_turn", pacmod(2, at=9), 9)["switches"], 9) == approx(6.0)


def test_dataspeeds_reports_together_give_all_three_messages(bench):
    signal = {"input": {"value": Constant("RIGHT", 2)}, "output": {"value": Constant("NONE", 0)}}
    reports = {
        "dataspeed_brake": dataspeed_brake(percent_input=0.0),
        "dataspeed_throttle": {"percent_input": 50.0, "fault": True},
        "dataspeed_gear": {"gear": {"value": Constant("SPORT", 7)}},
        "dataspeed_brake_info": dataspeed_brake_info(abs_active=True),
        "dataspeed_turn_signal": signal,
        "dataspeed_misc": dataspeed_misc("cc_set_dec", parking_brake=Constant("ON", 1)),
    }
    rig, out = bench(*reports), {}
    for kind, fields in reports.items():
        out |= rig.send(kind, {"header": header(), **fields})
    vehicle = out["vehicle"]
    assert (out["pedals"].accelerator, out["switches"].turn_right) == (0.5, True)
    assert (down(out["switches"]), vehicle.gear) == (["engage"], Gear.DRIVE)
    assert vehicle.engine_fault and vehicle.abs_active and vehicle.parking_brake
    assert not (vehicle.brake_fault or vehicle.traction_control_active)


@pytest.mark.parametrize(
    ("button", "pressed", "lsf_on", "ldws_on"),
    [
        ("cc_res_cncl", ["cancel"], True, True),
        ("cc_res", ["go"], True, True),
        ("acc_gap_inc", ["gap_longer"], True, True),
        ("cc_off", [], False, True),
        ("cc_on_off", [], False, True),
        ("la_on_off", [], True, False),
    ],
)
def test_dataspeeds_buttons(bench, button, pressed, lsf_on, ldws_on):
    rig = bench("dataspeed_misc")
    rig.send("dataspeed_misc", dataspeed_misc())
    switches = rig.send("dataspeed_misc", dataspeed_misc(button, 0.05), 0.05)["switches"]
    assert (down(switches), switches.lsf_on, switches.ldws_on) == (pressed, lsf_on, ldws_on)


def test_a_joystick_trigger_that_has_never_moved_is_not_half_pressed(bench):
    rig = bench("joy_pedals")
    travel = [
        rig.send("joy_pedals", joy(step, brake_axis=axis), step)["pedals"].brake
        for step, axis in enumerate([0.0, 1.0, 0.0, -1.0])
    ]
    assert travel == [0.0, 0.0, 0.5, 1.0]


def test_a_joystick_with_too_few_buttons_is_refused_and_the_parameter_named(bench):
    refusal = bench("joy_buttons", joy_go=20).send("joy_buttons", joy())
    assert "joy_go is 20" in refusal["switches"]


def test_any_source_can_press_a_button_and_any_can_switch_off(bench):
    rig = bench("joy_buttons", "switches")
    rig.send("joy_buttons", joy(pressed=[0], turn=1.0))
    own = dict.fromkeys(SWITCH_FIELDS, False) | {"header": header(), "ldws_on": True, "go": True}
    switches = rig.send("switches", own)["switches"]
    assert (down(switches), switches.turn_left) == (["engage", "go"], True)
    assert (switches.lsf_on, switches.ldws_on) == (False, True)
