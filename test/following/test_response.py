"""Which model of the actuator is chosen, on a vehicle that is worked out here."""

import math

import pytest

from lsf_control.control.response import VehicleResponse

PERIOD, STATED = 0.02, 0.6


def delays_chosen(delay, gain, drag):
    response, speed, begun, effort, chosen = VehicleResponse(STATED), 8.0, 0.0, 0.0, []
    for cycle in range(600):
        time = cycle * PERIOD
        command = drag if time < 4.0 else drag - 1.5 * math.sin(1.5 * (time - 4.0)) ** 2
        begun += (command - begun) * PERIOD / (0.25 * delay)
        effort += (begun - effort) * PERIOD / (0.75 * delay)
        speed += (gain * effort - drag) * PERIOD
        response.update(PERIOD, command, speed, observable=cycle > 0)
        chosen.append(response.delay)
    return chosen


@pytest.mark.parametrize(("gain", "drag"), [(1.0, 0.3), (0.8, 0.0), (0.8, 0.3), (1.2, -0.3)])
def test_neither_drag_nor_a_weak_brake_is_taken_for_a_slow_actuator(gain, drag):
    assert set(delays_chosen(STATED, gain, drag)) == {STATED}


@pytest.mark.parametrize("drag", [0.0, 0.3])
@pytest.mark.parametrize("factor", [1.5, 2.0])
def test_a_slow_actuator_is_noticed(factor, drag):
    assert delays_chosen(factor * STATED, 1.0, drag)[-1] == pytest.approx(factor * STATED)
