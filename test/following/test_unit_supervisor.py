"""The supervisor: what it tells the state machine, its timers, and what it tells the driver."""

from pytest import approx

from lsf_control import Gear, LsfConfig, Reason, State, Target
from lsf_control.inputs import Vehicle
from lsf_control.modes.faults import Reaction
from lsf_control.modes.states import STOP_WITHOUT_HOLD
from lsf_control.modes.supervisor import TAKE_OVER_SECONDS, TAKEN_OVER_SECONDS, Supervisor
from lsf_control.scene.view import View
from lsf_control.sensing.ego import Motion
from lsf_control.sensing.intake import Controls
from lsf_control.sensing.standstill import Phase

ROLLING, STANDING = Motion(5.0, 5.0, 0.0, Phase.MOVING), Motion(0.0, 0.0, 0.0, Phase.STOPPED)
SPEEDING = Motion(5.0, 15.0, 0.0, Phase.MOVING)  # the filtered speed is the one that counts
FIRST, SECOND = (View(Target(number, 0, 10.0, 0.0, 5.0, 0.0)) for number in (1, 2))
EMPTY, PRESENT = View(), View(present=True)
ENGAGE, GO, OFF = {"pressed": ["engage"]}, {"pressed": ["go"]}, {"switched_on": False}
SENSOR_FAULT = {"fault": Reaction.KEEP_BRAKING}


class Bench(Supervisor):
    """A supervisor with a clock. What a step does not name is as usual."""

    def __init__(self, motion=ROLLING, **config):
        super().__init__(LsfConfig(**config))
        self.now, self.motion = 100.0, motion

    def step(self, wait=0.0, motion=None, view=FIRST, tested=True, fault=Reaction.NONE, **controls):
        self.now += wait
        controls = Controls(**{"switched_on": True, **controls})
        return self.update(self.now, controls, motion or self.motion, view, tested, fault)

    def asks(self, later=0.0):
        return self.take_over_requested(self.now + later)


def standby(motion=ROLLING, **config):
    bench = Bench(motion, **config)
    assert bench.step().state is State.STANDBY
    return bench


def engaged(motion=ROLLING, **config):
    bench = standby(motion, **config)
    assert bench.step(**ENGAGE).state.engaged
    return bench


def test_starts_switched_off_with_nothing_to_tell_and_no_braking_to_finish():
    bench = Bench()
    assert (bench.state, bench.reason) == (State.OFF, Reason.NONE)
    assert bench.objection is Reason.SWITCHED_OFF and not bench.asks()
    assert bench.step() == (State.STANDBY, Reaction.GIVE_UP, 1.5, False)


def test_says_what_keeps_it_from_engaging():
    for bench, step, objection in (
        (Bench(), OFF, Reason.SWITCHED_OFF),
        (Bench(), {"tested": False}, Reason.SELF_TEST),
        (Bench(), {"view": EMPTY}, Reason.NO_TARGET),
        (standby(), {}, Reason.NONE),
        (standby(), {"view": EMPTY}, Reason.NO_TARGET),
        (standby(), {"view": PRESENT}, Reason.NONE),
        (standby(), SENSOR_FAULT, Reason.FAULT),
        (engaged(), {"view": EMPTY}, Reason.NONE),
    ):
        bench.step(**step)
        assert bench.objection is objection, step


def test_each_end_of_following_has_its_reason_its_braking_and_its_take_over_request():
    fade, finish = Reaction.FADE, Reaction.FINISH_BRAKING
    for step, reason, reaction, asks in (
        (OFF, Reason.SWITCHED_OFF, fade, False),
        ({"cancel": True}, Reason.CANCELLED, fade, False),
        ({"brake": 0.1}, Reason.DRIVER_BRAKE, finish, False),
        ({"motion": SPEEDING}, Reason.TOO_FAST, finish, True),
        ({"view": EMPTY}, Reason.TARGET_LOST, finish, True),
        ({"view": SECOND}, Reason.TARGET_CHANGED, finish, True),
        ({"vehicle": Vehicle(gear=Gear.NEUTRAL)}, Reason.NOT_IN_DRIVE, fade, True),
        ({"vehicle": Vehicle(parking_brake=True)}, Reason.PARKING_BRAKE, fade, True),
        ({"vehicle": Vehicle(acc_active=True)}, Reason.ACC_ACTIVE, fade, True),
        ({"vehicle": Vehicle(emergency_braking_active=True)}, Reason.EMERGENCY_BRAKING, fade, True),
        (SENSOR_FAULT, Reason.FAULT, Reaction.KEEP_BRAKING, True),
    ):
        bench = engaged(system_type=1)
        assert bench.step().reaction is Reaction.NONE
        mode = bench.step(**step)
        assert (bench.reason, mode.reaction, bench.asks()) == (reason, reaction, asks), step


def test_braking_that_is_being_finished_fades_once_somebody_objects():
    for step, reaction in (
        ({}, Reaction.FINISH_BRAKING),
        ({"cancel": True}, Reaction.FADE),
        (OFF, Reaction.FADE),
        ({"vehicle": Vehicle(acc_active=True)}, Reaction.FADE),
    ):
        bench = engaged()
        bench.step(brake=0.1)
        assert bench.step(**step).reaction is reaction, step


def test_a_fault_shows_until_it_is_cleared_and_then_the_off_switch_acts_at_once():
    bench = engaged()
    assert bench.step(**SENSOR_FAULT, **OFF).state is State.FAULT
    assert bench.asks(later=1e6)
    assert bench.step(**OFF)[:2] == (State.OFF, Reaction.GIVE_UP)
    assert not bench.asks()


def test_the_reason_stays_until_the_next_engaged_state():
    bench, reasons = engaged(STANDING), []
    for step in ({"brake": 0.1, **GO}, {}, GO, {"cancel": True}, {}, OFF, {}, ENGAGE):
        bench.step(**step)
        reasons.append(bench.reason)
    assert reasons == [
        *[Reason.DRIVER_BRAKE] * 2,
        Reason.NONE,
        *[Reason.CANCELLED] * 4,
        Reason.NONE,
    ]


def test_hold_lets_go_in_park_and_reverse_but_not_in_neutral():
    for gear in Gear:
        state = State.STANDBY if gear in (Gear.PARK, Gear.REVERSE) else State.HOLD
        assert engaged(STANDING).step(vehicle=Vehicle(gear=gear)).state is state, gear


def test_only_the_driver_says_go():
    for bench, step, go in (
        (engaged(STANDING), GO, True),
        (engaged(STANDING), {"accelerator": 0.1}, True),
        (engaged(STANDING), {"view": EMPTY, **GO}, False),
        (engaged(STANDING), {}, False),
        (engaged(), {}, False),
        (standby(STANDING), ENGAGE, False),
        (standby(STANDING, hold_enabled=False), ENGAGE, True),
    ):
        assert bench.step(**step).go is go, step


def test_without_hold_the_time_at_rest_counts_from_the_latest_stop_while_engaged():
    bench = standby(STANDING, hold_enabled=False)
    bench.step(10.0, **ENGAGE)
    assert bench.step(10.0).state is State.FOLLOWING
    bench.step(motion=ROLLING)
    bench.step(10.0)
    assert bench.step(STOP_WITHOUT_HOLD - 0.01).state is State.FOLLOWING
    assert bench.step(0.02).state is State.STANDBY
    assert bench.reason is Reason.STOPPED


def test_the_search_lasts_for_the_longest_time_gap_from_the_latest_loss():
    bench = engaged(time_gap_max=2.5)
    bench.step(view=EMPTY)
    assert bench.step(1.0).state is State.FOLLOWING
    states = [bench.step(wait, view=EMPTY).state for wait in (10.0, 2.5, 0.01)]
    assert states == [State.RETARGETING, State.RETARGETING, State.STANDBY]


def test_the_search_ends_where_the_target_was_lost_unless_that_was_at_the_bumper():
    assert engaged().step(view=View(lost_place_reached=True)).state is State.STANDBY
    near = View(lost_place_reached=True, too_near=True)
    assert engaged().step(view=near).state is State.FOLLOWING


def test_type_one_takes_its_target_at_each_activation():
    following, ended = State.FOLLOWING, State.STANDBY
    for steps, state in (
        ([{"view": PRESENT}, {}], following),
        ([{"view": PRESENT}, {"view": SECOND}], ended),
        ([{"view": PRESENT, **ENGAGE}, {"view": SECOND}], ended),
        ([{"cancel": True}, {"view": SECOND, **ENGAGE}, {"view": SECOND}], following),
        ([{"cancel": True}, {"view": PRESENT, **ENGAGE}, {"view": SECOND}], following),
        ([{"cancel": True}, {"view": PRESENT, **ENGAGE}, {"view": SECOND}, {}], ended),
    ):
        bench = engaged(system_type=1)
        assert [bench.step(**step) for step in steps][-1].state is state, steps


def test_type_one_in_hold_takes_a_new_target_only_on_engage():
    bench = engaged(STANDING, system_type=1)
    bench.step(view=SECOND)
    assert bench.step(view=SECOND, **GO).state is State.HOLD
    bench.step(view=SECOND, **ENGAGE)
    assert bench.step(view=SECOND, **GO).state is State.FOLLOWING


def test_a_take_over_request_runs_out_and_sooner_once_the_driver_acts():
    for step, seconds in (
        ({}, TAKE_OVER_SECONDS),
        ({"brake": 0.1}, TAKEN_OVER_SECONDS),
        ({"accelerator": 0.1}, TAKEN_OVER_SECONDS),
    ):
        bench = engaged()
        bench.step(motion=SPEEDING)
        bench.step(**step)
        bench.step(seconds / 2, **step)
        assert bench.take_over_requested(100.0 + seconds), step
        assert not bench.take_over_requested(100.01 + seconds), step


def test_engaging_again_ends_a_take_over_request():
    bench = engaged()
    bench.step(motion=SPEEDING)
    bench.step(**ENGAGE)
    assert not bench.asks()


def test_a_request_while_engaged_is_cut_short_by_neither_a_pedal_nor_a_shorter_one():
    bench = engaged()
    bench.request_take_over(150.0)
    bench.request_take_over(110.0)
    bench.step(accelerator=0.1)
    assert bench.asks(later=50.0) and not bench.asks(later=50.01)


def test_the_gap_buttons_step_within_the_range():
    bench = standby(time_gap=1.5, time_gap_min=1.2, time_gap_max=1.8, time_gap_step=0.1)
    for longer, shorter, gap in ((1, 0, 1.6), (1, 0, 1.7), (2, 0, 1.8), (1, 3, 1.6), (0, 9, 1.2)):
        pressed = ["gap_longer"] * longer + ["gap_shorter"] * shorter
        assert bench.step(pressed=pressed).time_gap == gap
        assert bench.step().time_gap == gap


def test_the_gap_is_kept_to_a_microsecond():
    assert standby(time_gap_step=1 / 3).step(pressed=["gap_longer"]).time_gap == 1.833333


def test_switching_off_resets_the_gap():
    bench = standby(time_gap=1.25)
    bench.step(pressed=["gap_longer"])
    bench.step(pressed=["gap_longer"], **OFF)
    assert bench.step().time_gap == 1.25


def test_bad_weather_lengthens_the_gap_while_it_lasts():
    bench = standby(time_gap=2.0, weather_gap_extension=0.4)
    assert bench.step(vehicle=Vehicle(adverse_weather=True)).time_gap == approx(2.4)
    assert bench.step().time_gap == 2.0
