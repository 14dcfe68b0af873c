"""How soon the filter along our axis believes hard braking, and how little a jump in speed."""

import pytest

from lsf_control.sensing.filters import AlongFilter

SPEED = 10.0


def accelerations(speed_at, interval, scans):
    """The estimates after a steady drive has given way to `speed_at(seconds)`."""
    along, position, estimates = AlongFilter(0.0, SPEED), 0.0, []
    for scan in range(-40, scans + 1):
        speed = speed_at(scan * interval) if scan > 0 else SPEED
        position += speed * interval
        along.predict(interval)
        along.correct(position, speed)
        estimates.append(along.acceleration)
    return estimates


@pytest.mark.parametrize(("interval", "scans"), [(0.04, 5), (0.05, 4), (0.1, 3)])
@pytest.mark.parametrize("rate", [6.0, 8.0])
def test_three_quarters_of_hard_braking_are_believed_within_a_few_scans(rate, interval, scans):
    assert accelerations(lambda time: SPEED - rate * time, interval, scans)[-1] < -0.75 * rate


@pytest.mark.parametrize("interval", [0.04, 0.1])
def test_a_jump_in_the_measured_speed_is_not_taken_for_hard_braking(interval):
    assert min(accelerations(lambda time: SPEED - 1.0, interval, 10)) > -2.5


def test_an_error_that_grows_faster_than_any_braking_is_a_jump_as_well():
    estimates = accelerations(lambda time: SPEED - (0.7 if time < 0.06 else 1.9), 0.05, 2)
    assert estimates[-1] > -3.5
