"""Engaging, taking over and leaving, through the public library."""

from itertools import pairwise

import pytest
from desk import Desk, braking, following, holding

from lsf_control import Gear, LsfConfig, Reason, State
from lsf_ldws_common.parameters import ParameterError


def test_the_self_test_takes_under_half_a_second_and_commands_nothing():
    outputs = Desk().run(0.48)
    assert outputs[0].state is State.OFF
    assert outputs[-1].state is State.STANDBY and outputs[-1].ready
    assert outputs[-1].clearance == pytest.approx(14.0, abs=0.05)
    assert not any(out.active for out in outputs)


@pytest.mark.parametrize(
    ("group", "fields", "reason"),
    [
        ("vehicle", {"gear": Gear.REVERSE}, Reason.NOT_IN_DRIVE),
        ("vehicle", {"gear": 77}, Reason.NOT_IN_DRIVE),
        ("vehicle", {"parking_brake": True}, Reason.PARKING_BRAKE),
        ("vehicle", {"acc_active": True}, Reason.ACC_ACTIVE),
        ("vehicle", {"emergency_braking_active": True}, Reason.EMERGENCY_BRAKING),
        ("pedals", {"brake": 0.05}, Reason.DRIVER_BRAKE),
        ("switches", {"cancel": True}, Reason.CANCELLED),
    ],
)
def test_what_refuses_engagement_also_ends_following_and_is_named(group, fields, reason):
    desk = following()
    getattr(desk, group).update(fields)
    assert (desk.run(0.02)[0].state, desk.out.reason) == (State.STANDBY, reason)
    assert not any(out.active or out.ready for out in desk.press("engage"))
    assert desk.out.blocked_by == reason.words


@pytest.mark.parametrize(
    ("situation", "reason"),
    [
        ({"speed": 14.2}, Reason.TOO_FAST),
        ({"speed": 1.0, "vmin": 1.39, "hold_enabled": False}, Reason.TOO_SLOW),
        ({"gap": None}, Reason.NO_TARGET),
        ({"speed": 3.0, "gap": 37.0}, Reason.NO_TARGET),
    ],
)
def test_a_refused_request_is_not_remembered(situation, reason):
    desk = Desk(**situation)
    desk.run(0.5)
    desk.switches["engage"] = True
    assert desk.run(0.1)[-1].reason is reason
    desk.speed, desk.gap = 8.0, 14.0
    assert desk.run(2.0)[-1].ready


def test_without_a_source_for_the_brake_pedal_it_says_so():
    desk = Desk()
    desk.tamper["pedals"] = lambda *_: None
    desk.run(2.0)
    assert not any(out.active for out in desk.press("engage"))
    assert "brake pedal" in desk.out.blocked_by


def test_engage_that_is_down_from_the_start_never_engages():
    desk = Desk()
    desk.switches["engage"] = True
    assert not any(out.active for out in desk.run(3.0))


def test_engage_that_sticks_does_not_engage_again_after_the_driver_brakes():
    desk = following()
    desk.switches["engage"] = True
    desk.pedals["brake"] = 0.3
    desk.run(0.3)
    desk.pedals["brake"] = 0.0
    assert not any(out.active for out in desk.run(2.0))


def test_go_that_is_down_before_the_hold_never_starts():
    desk = Desk(speed=0.0, gap=8.0)
    desk.switches["go"] = True
    assert {out.state for out in desk.engage().run(5.0)} == {State.HOLD}


def test_only_go_with_a_target_ends_the_hold():
    desk = holding()
    assert {out.state for out in desk.press("engage") + desk.run(3.0)} == {State.HOLD}
    desk.gap = None
    desk.run(3.0)
    assert {out.state for out in desk.press("go")} == {State.HOLD}
    assert desk.out.reason is Reason.NO_TARGET
    desk.gap = 8.0
    desk.run(0.5)
    assert desk.press("go")[-1].acceleration > 0


def test_a_tap_of_the_brake_between_two_cycles_ends_following():
    desk = following()
    desk.follower.update_pedals(desk.now + 0.005, brake=0.2)
    assert desk.run(0.02)[0].reason is Reason.DRIVER_BRAKE


def test_the_accelerator_releases_the_brake_at_once_and_lsf_resumes_after_it():
    desk = braking()
    desk.pedals["accelerator"] = 0.2
    out = desk.run(0.02)[0]
    assert (out.state, out.brake, out.driver_override) == (State.FOLLOWING, 0.0, True)
    desk.pedals["accelerator"] = 0.0
    assert desk.run(0.6)[-1].brake > 0


def test_cancel_fades_the_brake_out():
    desk = braking()
    demands = [desk.out.acceleration] + [o.acceleration for o in desk.press("cancel") + desk.run(3)]
    steps = [after - before for before, after in pairwise(demands)]
    assert min(steps) >= 0.0 and max(steps) < 0.05
    assert not desk.out.active


def test_gap_buttons_step_within_the_range_and_off_resets_the_gap():
    desk = following()
    assert [desk.press("gap_longer")[-1].time_gap for _ in range(3)] == [1.75, 2.0, 2.0]
    assert [desk.press("gap_shorter")[-1].time_gap for _ in range(5)][-2:] == [1.0, 1.0]
    desk.switch_off_and_on()
    assert desk.out.time_gap == 1.5


def test_parameters_change_only_while_nothing_is_commanded():
    desk = following()
    with pytest.raises(RuntimeError, match="while LSF is active"):
        desk.follower.reconfigure(LsfConfig(time_gap=2.0))
    desk.press("cancel")
    desk.follower.reconfigure(LsfConfig(time_gap=2.0))
    assert desk.run(0.5)[-1].ready and desk.out.time_gap == 2.0


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"time_gap": 0.8}, r"time_gap is 0.8.*6\.3\.2\.1"),
        ({"time_gap": 2.5}, r"time_gap is 2.5.*time_gap_max"),
        ({"vmax": 20}, r"vmax is 20.*6\.5"),
        ({"vmin": 2.0, "hold_enabled": False}, r"vmin is 2.0.*6\.5"),
        ({"vmin": 1.0}, r"vmin is 1.0.*6\.3\.4"),
        ({"standstill_clearance": 1.5}, r"standstill_clearance is 1.5.*6\.3\.2\.1"),
        ({"system_type": 3}, "system_type is 3"),
        ({"vmax": float("nan")}, "vmax is nan"),
        ({"object_topics": ("radar", "radar")}, "each once"),
    ],
)
def test_a_value_outside_the_standard_is_refused_with_its_clause(values, words):
    with pytest.raises(ParameterError, match=words):
        LsfConfig(**values)
