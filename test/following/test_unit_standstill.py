"""Standing, stopping and moving off as judged from wheel speed, and the check of that speed."""

from pytest import approx

from lsf_control.inputs import Ego
from lsf_control.sensing.standstill import (
    GO_SECONDS,
    HARDEST_BRAKING,
    HIGHEST_FLOOR,
    LAUNCH_SECONDS,
    LEAST_DECELERATION,
    LOW_SPEED,
    MOVING_SPEED,
    READING_TOLERANCE,
    REGAINING_SECONDS,
    ROLL_BACK_SECONDS,
    ROLL_BACK_SPEED,
    SETTLING_SECONDS,
    STILL_ROLLING,
    Phase,
    SpeedCheck,
    Standstill,
)

BIT = 0.001
SLIP = (MOVING_SPEED + ROLL_BACK_SPEED) / 2


def step(it, seconds=0.0, reading=0.0, steady=None, acceleration=0.0, driving=False, held=True):
    steady = reading if steady is None else steady
    it.update(seconds, reading, steady, acceleration=acceleration, driving=driving, held=held)
    return it


def moving(speed=1.0):
    return step(Standstill(), reading=speed)


def stopping(speed=1.0):
    """The reading has just dropped from that speed to zero."""
    return step(moving(speed))


def stopped():
    return step(Standstill(), SETTLING_SECONDS + BIT)


def waiting():
    it = stopped()
    it.go()
    return it


def launching():
    return step(waiting(), driving=True)


def test_a_stop_has_to_settle_even_at_the_start():
    assert Standstill().checked(0.0) == 0.0
    for it in (Standstill(), stopping(MOVING_SPEED + BIT)):
        assert step(it, SETTLING_SECONDS, acceleration=-9.0).phase is Phase.STOPPING
        assert step(it, BIT).phase is Phase.STOPPED


def test_both_readings_must_show_that_we_move():
    fast = MOVING_SPEED + BIT
    for start in (Standstill, stopped, waiting, launching):
        for reading, steady in ((MOVING_SPEED, 1.0), (1.0, MOVING_SPEED), (fast, fast)):
            it = step(start(), 0.0, reading, steady, driving=True, held=False)
            assert (it.phase is Phase.MOVING) == (reading == fast), (start, reading)


def test_stopping_begins_under_the_low_speed():
    assert step(moving(), reading=LOW_SPEED, steady=0.0).phase is Phase.MOVING
    assert step(moving(), reading=LOW_SPEED - BIT, steady=1.0).phase is Phase.STOPPING


def test_under_a_floor_we_roll_on_from_the_last_steady_reading():
    assert stopping(0.8).checked(0.0) == 0.8
    assert stopping(9.0).checked(0.0) == HIGHEST_FLOOR
    assert step(step(Standstill(), reading=0.9, steady=0.8)).checked(0.0) == 0.8
    assert step(step(moving(), reading=0.5, steady=0.6)).checked(0.0) == 0.6
    assert step(step(moving(), reading=0.5, steady=-0.2)).checked(-1.0) == 0.0
    assert stopping(0.8).checked(0.9) == 0.9


def test_the_roll_slows_as_commanded_and_always_a_little():
    for acceleration, slowing in (
        (-2.0, 2.0),
        (0.0, LEAST_DECELERATION),
        (1.0, LEAST_DECELERATION),
    ):
        it = step(stopping(0.8), 0.25, acceleration=acceleration)
        assert it.checked(0.0) == approx(0.8 - slowing / 4)


def test_we_stand_only_when_the_roll_has_ended():
    it = step(stopping(1.0), 0.9, acceleration=-1.0)
    assert it.phase is Phase.STOPPING
    assert step(it, 0.2, acceleration=-1.0).phase is Phase.STOPPED


def test_a_reading_that_is_not_zero_bounds_the_roll():
    assert step(stopping(), reading=0.1, steady=0.2).checked(0.0) == approx(0.2 + READING_TOLERANCE)
    assert step(stopping(), reading=-0.2).checked(-1.0) == 0.0
    assert step(stopping(), reading=0.0, steady=0.2).checked(0.0) == 1.0


def test_an_offset_does_not_keep_us_from_standing():
    it = step(stopping(), 1.0, reading=LOW_SPEED - BIT, acceleration=-2.0)
    assert it.phase is Phase.STOPPED


def test_at_rest_a_small_reading_is_an_offset():
    for it in (stopped(), waiting()):
        assert it.checked(MOVING_SPEED - BIT) == it.checked(BIT - MOVING_SPEED) == 0.0
        assert (it.checked(MOVING_SPEED), it.checked(-1.0)) == (MOVING_SPEED, -1.0)
    assert moving().checked(0.1) == 0.1


def test_neither_a_reading_nor_drive_ends_a_held_stop():
    assert step(stopped(), 60.0, reading=2.0, driving=True).phase is Phase.STOPPED


def test_go_counts_only_at_rest():
    for start in (moving, stopping, launching):
        it = start()
        it.go()
        assert it.phase is start().phase
    assert waiting().phase is Phase.WAITING


def test_a_go_lapses_unless_it_is_repeated():
    it = step(waiting(), GO_SECONDS)
    assert it.phase is Phase.WAITING
    it.go()
    assert step(it, GO_SECONDS).phase is Phase.WAITING
    assert step(it, BIT).phase is Phase.STOPPED


def test_a_launch_ends_without_drive_or_without_an_answer():
    assert step(launching()).phase is Phase.STOPPING
    it = step(launching(), LAUNCH_SECONDS, driving=True)
    assert it.phase is Phase.LAUNCHING
    assert step(it, BIT, driving=True).phase is Phase.STOPPED


def test_drive_gives_up_a_stop_only_while_we_still_roll():
    for speed, driving, phase in (
        (STILL_ROLLING + BIT, True, Phase.LAUNCHING),
        (STILL_ROLLING + BIT, False, Phase.STOPPING),
        (STILL_ROLLING, True, Phase.STOPPING),
    ):
        it = step(step(moving(), reading=1.0, steady=speed))
        assert step(it, driving=driving).phase is phase


def test_a_stop_that_was_given_up_ends_held_unless_the_wheels_soon_answer():
    it = step(stopping(), driving=True)
    assert step(it, REGAINING_SECONDS - BIT, driving=True).phase is Phase.LAUNCHING
    assert step(it, 2 * BIT, driving=True).phase is Phase.STOPPED


def test_late_in_a_launch_a_reading_is_no_slip():
    for seconds, speed in ((ROLL_BACK_SECONDS - BIT, 0.0), (ROLL_BACK_SECONDS, SLIP)):
        assert step(launching(), seconds, driving=True).checked(SLIP) == speed


def test_early_in_a_launch_we_are_no_faster_than_the_command_explains():
    it = step(launching(), 0.25, reading=SLIP, acceleration=0.8, driving=True)
    assert it.phase is Phase.LAUNCHING
    assert [it.checked(reading) for reading in (SLIP, 0.1, -0.1)] == approx([0.2, 0.1, -0.1])
    assert it.checked(ROLL_BACK_SPEED) == ROLL_BACK_SPEED


def test_a_launch_has_succeeded_once_the_reading_or_the_command_rules_out_a_slip():
    assert step(launching(), reading=ROLL_BACK_SPEED, driving=True).phase is Phase.MOVING
    it = step(launching(), 1.0, acceleration=ROLL_BACK_SPEED, driving=True)
    assert (it.phase, it.checked(0.1)) == (Phase.LAUNCHING, 0.1)
    assert step(it, reading=SLIP, driving=True).phase is Phase.MOVING
    assert step(stopping(0.5), reading=SLIP).phase is Phase.MOVING


def test_an_unanswered_launch_reckons_between_rest_and_the_highest_floor():
    for acceleration, speed in ((9.0, HIGHEST_FLOOR), (-9.0, 0.0)):
        it = step(launching(), 1.0, acceleration=acceleration, driving=True)
        assert step(it).checked(-1.0) == speed


def flaws(*samples):
    """The flaw of each (stamp, speed) after the first, from which the check is enforced."""
    check = SpeedCheck()
    assert check(samples[0][0], Ego(samples[0][1])) == ""
    check.enforced = True
    return [check(stamp, Ego(speed)) for stamp, speed in samples[1:]]


def test_any_speed_passes_until_the_check_is_enforced():
    check = SpeedCheck()
    assert check.enforced is False
    assert [check(0.0, Ego(speed)) for speed in (10.0, 0.0)] == ["", ""]


def test_the_first_speed_passes_even_if_enforced():
    check = SpeedCheck()
    check.enforced = True
    assert check(0.0, Ego(10.0)) == ""
    assert check(0.0, Ego(0.0)) == "speed fell from 10.0 to 0.0 m/s at once"


def test_speed_may_fall_by_the_hardest_braking_and_a_floor():
    least = 10.0 - HARDEST_BRAKING * 0.25 - HIGHEST_FLOOR
    for stamp in (5.25, 4.75):
        assert flaws((5.0, 10.0), (stamp, least)) == [""]
        assert flaws((5.0, 10.0), (stamp, least - BIT)) != [""]


def test_a_false_peak_does_not_make_the_true_speed_a_drop():
    assert flaws((5.0, 10.0), (5.01, 30.0), (5.02, 10.0)) == ["", ""]


def test_a_drop_cannot_come_in_parts():
    part = 0.9 * HIGHEST_FLOOR
    first, second = flaws((5.0, 10.0), (5.001, 10.0 - part), (5.002, 10.0 - 2 * part))
    assert second and not first


def test_the_check_follows_a_speed_that_changes_as_a_vehicles_can():
    assert flaws((0.0, 10.0), (1.0, 5.0), (2.0, 1.0), (2.01, 0.0)) == ["", "", ""]
    assert flaws((0.0, 0.0), (2.0, 8.0), (2.01, 0.0))[1].startswith("speed fell from 8.0 to 0.0")
