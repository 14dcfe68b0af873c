"""When a kit is enabled and its override cleared, and what LSF is told of it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vehicle_bridge.outgoing.actuator import Actuator
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.engagement import KitReport
from vehicle_bridge.outgoing.wording import KIT_WAITS

PERIOD = 0.02
DRIVING, HOLD = Demand(8.0, 0.8), Demand(0.0, -2.0, hold=True)
OBEYS, DISABLED, OVERRIDDEN = ("", False), ("not enabled", False), ("not enabled", True)


class Bench:
    def __init__(self):
        self.actuator = Actuator(ActuatorConfig(actuator="dataspeed"))
        self.now, self.report = 0.0, None
        self.run(0.1, None, DISABLED)

    def run(self, duration, lsf, kit, engage=False, brake=0.0):
        """Each cycle's order. A `kit` of None is silent."""
        orders, actuator = [], self.actuator
        for _ in range(round(duration / PERIOD)):
            self.now += PERIOD
            self.report = KitReport(self.now, *kit) if kit else self.report
            actuator.update_pedals(self.now, 0.0, brake)
            actuator.update_switches(self.now, True, engage, False)
            actuator.update_lsf(self.now, lsf)
            orders.append(actuator.step(self.now, self.report))
        return orders

    def engage(self, lsf=DRIVING):
        orders = self.run(0.1, lsf, DISABLED, engage=True) + self.run(0.1, lsf, OBEYS)
        assert (orders[-1].demand, orders[-1].clear) == (lsf, False)
        return orders


def untouched(orders):
    return not any(order.demand or order.clear for order in orders)


def test_an_engage_clears_only_until_the_kit_obeys():
    assert [order.clear for order in Bench().engage()] == [True] * 5 + [False] * 5


def test_an_active_command_without_a_press_of_engage_enables_nothing_and_is_a_fault():
    bench = Bench()
    assert untouched(bench.run(0.5, DRIVING, DISABLED))
    assert "not enabled" in bench.actuator.fault


def test_a_restarted_actuator_is_silent_until_it_hears_the_kit_and_then_carries_on():
    bench = Bench()
    bench.actuator, bench.report = Actuator(ActuatorConfig(actuator="dataspeed")), None
    assert all(order.idle for order in bench.run(0.1, HOLD, None)) and not bench.actuator.demand
    assert {(order.demand, order.clear) for order in bench.run(1.0, HOLD, OBEYS)} == {(HOLD, False)}


def test_an_override_cancels_lsf_and_stands_until_a_new_engagement():
    bench = Bench()
    bench.engage()
    assert untouched(bench.run(1.0, DRIVING, OVERRIDDEN) + bench.run(0.2, DRIVING, DISABLED, True))
    assert (bench.actuator.cancels, bench.actuator.fault) == (True, "")
    assert untouched(bench.run(2.0, None, OVERRIDDEN)) and not bench.actuator.cancels
    assert bench.engage()[0].clear


def test_engaged_with_the_brake_down_the_kit_takes_over_when_the_foot_lifts():
    bench = Bench()
    bench.run(0.1, None, OVERRIDDEN, brake=0.3)
    assert untouched(bench.run(5.0, HOLD, OVERRIDDEN, engage=True, brake=0.3))
    assert (bench.actuator.fault, bench.actuator.note) == ("", KIT_WAITS)
    (order,) = bench.run(PERIOD, HOLD, OVERRIDDEN)
    assert (order.demand, order.clear) == (HOLD, True)


def test_a_pedal_pressed_after_the_engage_is_not_cleared_by_it():
    bench = Bench()
    bench.run(0.04, HOLD, DISABLED, engage=True)
    assert untouched(bench.run(0.1, HOLD, OVERRIDDEN, brake=0.3) + bench.run(1.0, HOLD, OVERRIDDEN))
    assert bench.actuator.cancels


@pytest.mark.parametrize("kit", [DISABLED, OVERRIDDEN, None])
def test_a_kit_that_never_obeys_is_given_up(kit):
    bench = Bench()
    assert untouched(bench.run(2.0, DRIVING, kit, engage=True)[22:])
    assert bench.actuator.engagement.failure


@pytest.mark.parametrize("kit", [DISABLED, None])
def test_a_kit_that_stops_obeying_gets_no_more_drive_but_still_the_brake(kit):
    bench = Bench()
    bench.engage()
    assert bench.run(0.44, DRIVING, kit)[-1].demand == DRIVING.without_drive()
    assert bench.actuator.engagement.failure
    assert bench.run(0.1, HOLD, kit)[-1].demand.acceleration == HOLD.acceleration


def test_the_kits_override_ends_our_hold_although_no_pedal_is_heard_of():
    bench = Bench()
    bench.engage(HOLD)
    assert bench.run(1.0, None, OBEYS)[-1].demand.hold
    assert untouched(bench.run(0.1, None, OVERRIDDEN) + bench.run(1.0, None, OBEYS))


steps = st.tuples(
    st.sampled_from([0.02, 0.1, 0.5]),
    st.sampled_from([None, DRIVING, HOLD]),
    st.sampled_from([None, OBEYS, DISABLED, OVERRIDDEN]),
    st.booleans(),
    st.sampled_from([0.0, 0.3]),
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(steps, max_size=12))
def test_in_any_order_of_events_each_clearing_has_its_own_press_and_no_foot_is_down(sequence):
    bench, presses, engage_down, clearing = Bench(), 0, False, False
    for duration, lsf, kit, engage, brake in sequence:
        presses, engage_down = presses + (engage and not engage_down), engage
        for order in bench.run(duration, lsf, kit, engage, brake):
            presses, clearing = presses - (order.clear and not clearing), order.clear
            assert presses >= 0 and not (order.clear and brake)
