"""The limiter and the pedal rules, each on its own. The figures are those of ISO 22178 6.5."""

import pickle

import pytest
from pytest import approx

from lsf_control.inputs import Vehicle
from lsf_control.safety.limits import USED_SHARE, Limiter
from lsf_control.safety.pedals import RELEASE_JERK, faded, is_handed_over, yielded

ABS, TRACTION = Vehicle(abs_active=True), Vehicle(traction_control_active=True)


def after(*cycles):
    """A limiter that has seen each (time, speed, last command)."""
    limiter = Limiter(2.0)
    for cycle in cycles:
        limiter.update(*cycle)
    return limiter


@pytest.mark.parametrize(
    ("speed", "deceleration", "growth"),
    [(0.0, 5.0, 5.0), (5.0, 5.0, 5.0), (12.5, 4.25, 3.75), (20.0, 3.5, 2.5), (25.0, 3.5, 2.5)],
)
def test_deceleration_and_its_growth_are_limited_by_speed(speed, deceleration, growth):
    braking, driving = after((0.0, speed, -3.0)), after((0.0, speed, 1.0))
    assert 0.9 < USED_SHARE <= 1.0
    assert braking.deceleration == approx(USED_SHARE * deceleration)
    assert braking.limit(-9.0) == approx(-USED_SHARE * deceleration)
    assert driving.limit(-9.0) == approx(1.0 - USED_SHARE * growth)


def test_before_the_first_cycle_the_strictest_limits_hold():
    assert after().deceleration == approx(USED_SHARE * 3.5)
    assert after().limit(-9.0) == 0.0


def test_only_the_lead_may_exceed_the_greatest_acceleration():
    limiter = after((0.0, 5.0, 0.0))
    assert [limiter.limit(asked) for asked in (-1.0, 1.5, 9.0)] == [-1.0, 1.5, 2.0]
    assert limiter.limit(9.0, lead=0.5) == 2.5


def test_the_limit_on_growth_never_forces_drive():
    assert after((0.0, 20.0, 4.0)).limit(-9.0) == 0.0


@pytest.mark.parametrize(("now", "highest"), [(10.0, 2.0), (11.0, 2.0), (11.1, 1.0), (11.6, 0.5)])
def test_braking_grows_from_the_highest_command_of_the_last_second(now, highest):
    earlier = [(9.9, 5.0, 0.0), (10.0, 5.0, 2.0), (10.5, 5.0, 1.0)]
    limiter = after(*(cycle for cycle in earlier if cycle[0] <= now), (now, 5.0, 0.5))
    assert limiter.limit(-9.0) == approx(highest - USED_SHARE * 5.0)


@pytest.mark.parametrize(("now", "most"), [(12.0, 3.5), (12.1, 4.25), (13.1, 5.0), (9.0, 5.0)])
def test_the_highest_speed_of_the_last_two_seconds_counts_and_none_from_the_future(now, most):
    limiter = after((10.0, 20.0, 0.0), (11.0, 12.5, 0.0), (now, 5.0, 0.0))
    assert limiter.deceleration == approx(USED_SHARE * most)


def test_nothing_piles_up_while_the_clock_stands_still():
    once, often = (pickle.dumps(after(*[(10.0, 5.0, 0.0)] * cycles)) for cycles in (1, 20))
    assert len(often) == len(once)


def test_a_peak_from_before_a_step_back_of_the_clock_still_counts():
    limiter = after((10.0, 20.0, 0.0), (11.0, 12.5, 0.0), (10.5, 5.0, 0.0))
    assert limiter.deceleration == approx(USED_SHARE * 3.5)


@pytest.mark.parametrize(
    ("vehicle", "rolling", "last", "demand", "expected"),
    [
        (Vehicle(), True, -2.0, -4.0, -4.0),
        (Vehicle(), True, 0.0, 1.5, 1.5),
        (ABS, True, -2.0, -4.0, -2.0),
        (ABS, True, -2.0, -1.0, -1.0),
        (ABS, True, 1.0, -4.0, 0.0),
        (ABS, False, -2.0, -4.0, -4.0),
        (TRACTION, True, 1.0, 1.0, 0.0),
        (TRACTION, True, 1.0, -3.0, -3.0),
    ],
)
def test_wheel_slip_stops_more_braking_or_all_drive(vehicle, rolling, last, demand, expected):
    assert yielded(demand, last, vehicle, rolling) == expected


def test_the_brake_fades_at_a_steady_rate():
    assert faded(-3.0, 0.25) == approx(-3.0 + RELEASE_JERK / 4)


def test_the_brake_is_handed_over_only_to_a_foot_as_firm():
    assert is_handed_over(-3.0, 3.0) and is_handed_over(-3.0, 3.1) and is_handed_over(0.0, 0.0)
    assert not is_handed_over(-3.0, 2.9)
