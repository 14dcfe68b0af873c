"""The limiter and the pedal rules, each on its own."""

import pytest

from lsf_control.inputs import Vehicle
from lsf_control.safety.limits import Limiter
from lsf_control.safety.pedals import faded, is_handed_over, yielded


@pytest.mark.parametrize(("speed", "most"), [(3.0, 5.0), (12.5, 4.25), (25.0, 3.5)])
def test_deceleration_is_limited_by_speed(speed, most):
    limiter = Limiter(2.0)
    limiter.update(0.0, speed, -3.0)
    assert (limiter.limit(-9.0), limiter.limit(9.0)) == pytest.approx((-0.975 * most, 2.0))


def test_braking_grows_from_the_highest_command_of_the_last_second():
    limiter, floors = Limiter(2.0), []
    for now, last in ((0.0, 1.0), (0.9, -2.0), (1.1, -2.0)):
        limiter.update(now, 5.0, last)
        floors.append(limiter.limit(-9.0))
    assert floors == pytest.approx([-3.875, -3.875, -4.875])


def test_wheel_slip_stops_more_braking_and_all_drive():
    assert yielded(-4.0, -2.0, Vehicle(abs_active=True), rolling=True) == -2.0
    assert yielded(-4.0, -2.0, Vehicle(abs_active=True), rolling=False) == -4.0
    assert yielded(1.0, 1.0, Vehicle(traction_control_active=True), rolling=True) == 0.0


def test_the_brake_fades_and_is_handed_over_only_to_a_foot_as_firm():
    assert faded(-3.0, 0.5) == -2.0
    assert is_handed_over(-3.0, 3.0) and not is_handed_over(-3.0, 2.9)
