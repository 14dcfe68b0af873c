"""The transitions of ISO 22178 6.1 and 6.3. A row is what differs from following at 5 m/s."""

from lsf_control import LsfConfig, Reason, State
from lsf_control.modes.states import (
    DRIVEN_AWAY_SPEED,
    ENGAGE_TOLERANCE,
    LEAVE_TOLERANCE,
    STOP_WITHOUT_HOLD,
    Situation,
    next_state,
)

OFF, STANDBY, FAULT = State.OFF, State.STANDBY, State.FAULT
FOLLOWING, RETARGETING, HOLD = State.FOLLOWING, State.RETARGETING, State.HOLD
MOVING, NONE = (FOLLOWING, RETARGETING), Reason.NONE
USUAL, TYPE_ONE, NO_HOLD = LsfConfig(), LsfConfig(system_type=1), LsfConfig(hold_enabled=False)
WITH_VMIN = LsfConfig(hold_enabled=False, vmin=0.5)
AT_REST = {"speed": 0.0, "stopped": True}
OBJECTIONS = (
    Reason.NOT_IN_DRIVE,
    Reason.PARKING_BRAKE,
    Reason.ACC_ACTIVE,
    Reason.EMERGENCY_BRAKING,
)


def check(states, *rows, config=USUAL, **shared):
    for state in states:
        for fields, *expected in rows:
            situation = Situation(**{"speed": 5.0, **shared, **fields})
            assert list(next_state(state, situation, config)) == expected, (state, fields)


def test_the_off_switch_leads_to_off_from_every_state():
    check([*MOVING, HOLD], ({}, OFF, Reason.SWITCHED_OFF), switched_on=False)
    rows = ({}, OFF, NONE), ({"engage": True}, OFF, Reason.SWITCHED_OFF)
    check([OFF, STANDBY, FAULT], *rows, switched_on=False)


def test_a_fault_ends_every_state_and_stays():
    check(State, ({"faulty": True}, FAULT, Reason.FAULT))
    check([FAULT], ({"engage": True}, FAULT, Reason.FAULT))


def test_standby_takes_a_passed_self_test():
    check(
        [OFF],
        ({}, STANDBY, NONE),
        ({"engage": True}, STANDBY, Reason.SELF_TEST),
        ({"self_test_passed": False}, OFF, NONE),
        ({"self_test_passed": False, "engage": True}, OFF, Reason.SELF_TEST),
    )


def test_nothing_but_the_drivers_request_activates():
    check([STANDBY], ({}, STANDBY, NONE), ({"go": True, "accelerator": True}, STANDBY, NONE))


def test_activation_needs_every_condition():
    check(
        [STANDBY],
        ({}, FOLLOWING, NONE),
        ({"speed": 13.9 + ENGAGE_TOLERANCE}, FOLLOWING, NONE),
        ({"speed": 13.91 + ENGAGE_TOLERANCE}, STANDBY, Reason.TOO_FAST),
        ({"has_target": False}, STANDBY, Reason.NO_TARGET),
        ({"brake": True}, STANDBY, Reason.DRIVER_BRAKE),
        ({"cancel": True}, STANDBY, Reason.CANCELLED),
        ({"speed": -0.5}, STANDBY, Reason.TOO_SLOW),
        *(({"vehicle_objection": reason}, STANDBY, reason) for reason in OBJECTIONS),
        engage=True,
    )


def test_activation_at_rest_holds_even_with_the_brake_down_or_a_reading_under_zero():
    rows = [(fields, HOLD, NONE) for fields in ({}, {"brake": True}, {"speed": -0.02})]
    check([STANDBY], *rows, engage=True, **AT_REST)


def test_activation_at_rest_without_hold_follows_unless_the_brake_is_down():
    rows = ({}, FOLLOWING, NONE), ({"brake": True}, STANDBY, Reason.DRIVER_BRAKE)
    check([STANDBY], *rows, config=NO_HOLD, engage=True, **AT_REST)


def test_under_vmin_it_neither_starts_nor_goes_on():
    check(
        [STANDBY, *MOVING],
        ({"speed": 0.5}, FOLLOWING, NONE),
        ({"speed": 0.49}, STANDBY, Reason.TOO_SLOW),
        (AT_REST, STANDBY, Reason.TOO_SLOW),
        config=WITH_VMIN,
        engage=True,
    )


def test_cancel_ends_every_engaged_state():
    check([*MOVING, HOLD], ({"cancel": True}, STANDBY, Reason.CANCELLED))


def test_following_ends_on_the_brake_over_vmax_or_when_the_vehicle_objects():
    check(
        MOVING,
        ({}, FOLLOWING, NONE),
        ({"accelerator": True}, FOLLOWING, NONE),
        ({"speed": -0.02}, FOLLOWING, NONE),
        ({"brake": True}, STANDBY, Reason.DRIVER_BRAKE),
        ({"speed": 13.9 + LEAVE_TOLERANCE}, FOLLOWING, NONE),
        ({"speed": 13.91 + LEAVE_TOLERANCE}, STANDBY, Reason.TOO_FAST),
        *(({"vehicle_objection": reason}, STANDBY, reason) for reason in OBJECTIONS),
    )


def test_a_stop_leads_to_hold_unless_the_driver_accelerates():
    check(
        MOVING,
        ({}, HOLD, NONE),
        ({"stopped_for": 60.0}, HOLD, NONE),
        ({"has_target": False, "search_over": True}, HOLD, NONE),
        ({"accelerator": True}, FOLLOWING, NONE),
        **AT_REST,
    )


def test_without_hold_a_stop_ends_following_within_three_seconds():
    check(
        MOVING,
        ({"stopped_for": STOP_WITHOUT_HOLD}, FOLLOWING, NONE),
        ({"stopped_for": STOP_WITHOUT_HOLD + 0.01}, STANDBY, Reason.STOPPED),
        ({"stopped_for": 3.0}, STANDBY, Reason.STOPPED),
        config=NO_HOLD,
        **AT_REST,
    )


def test_type_two_changes_target_and_searches_for_a_while():
    check(
        MOVING,
        ({"same_target": False}, FOLLOWING, NONE),
        ({"search_over": True}, FOLLOWING, NONE),
        ({"has_target": False}, RETARGETING, NONE),
        ({"has_target": False, "search_over": True}, STANDBY, Reason.TARGET_LOST),
    )


def test_type_one_follows_only_its_first_target():
    check(
        [FOLLOWING],
        ({}, FOLLOWING, NONE),
        ({"same_target": False}, STANDBY, Reason.TARGET_CHANGED),
        ({"has_target": False}, STANDBY, Reason.TARGET_LOST),
        config=TYPE_ONE,
    )


def test_a_target_that_vanishes_at_the_bumper_is_no_reason_to_let_go():
    rows = [({field: False}, FOLLOWING, NONE) for field in ("has_target", "same_target")]
    for config in (USUAL, TYPE_ONE):
        check([FOLLOWING], *rows, config=config, vanished_near=True, search_over=True)


def test_hold_never_ends_by_itself():
    stays = [{}, {"brake": True}, {"has_target": False}, {"engage": True}, {"speed": 2.0}]
    stays += [{"vehicle_objection": r} for r in (Reason.NOT_IN_DRIVE, Reason.EMERGENCY_BRAKING)]
    check([HOLD], *((fields, HOLD, NONE) for fields in stays), **AT_REST)


def test_hold_lets_go_for_park_reverse_the_parking_brake_or_acc():
    gear = {"vehicle_objection": Reason.NOT_IN_DRIVE, "leaving_vehicle": True}
    others = (Reason.PARKING_BRAKE, Reason.ACC_ACTIVE)
    rows = [({"vehicle_objection": reason}, STANDBY, reason) for reason in others]
    check([HOLD], (gear, STANDBY, Reason.NOT_IN_DRIVE), *rows, **AT_REST)


def test_go_needs_a_target_a_gear_and_no_brake():
    for action in ({"go": True}, {"accelerator": True}):
        check(
            [HOLD],
            ({}, FOLLOWING, NONE),
            ({"same_target": False}, FOLLOWING, NONE),
            ({"brake": True}, HOLD, Reason.DRIVER_BRAKE),
            ({"has_target": False}, HOLD, Reason.NO_TARGET),
            ({"vehicle_objection": Reason.NOT_IN_DRIVE}, HOLD, Reason.NOT_IN_DRIVE),
            ({"vehicle_objection": Reason.EMERGENCY_BRAKING}, HOLD, Reason.EMERGENCY_BRAKING),
            **AT_REST,
            **action,
        )


def test_type_one_goes_only_after_its_first_target():
    rows = ({}, FOLLOWING, NONE), ({"same_target": False}, HOLD, Reason.TARGET_CHANGED)
    check([HOLD], *rows, config=TYPE_ONE, go=True, **AT_REST)


def test_a_driver_who_drives_away_without_a_target_ends_hold():
    check(
        [HOLD],
        ({"accelerator": True, "speed": DRIVEN_AWAY_SPEED}, HOLD, Reason.NO_TARGET),
        ({"accelerator": True, "speed": DRIVEN_AWAY_SPEED + 0.01}, STANDBY, Reason.NO_TARGET),
        ({"go": True, "speed": DRIVEN_AWAY_SPEED + 0.01}, HOLD, Reason.NO_TARGET),
        has_target=False,
    )
