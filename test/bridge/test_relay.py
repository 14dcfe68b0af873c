"""What reaches Autoware's gate in each way that things can go."""

import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from vehicle_bridge.outgoing.config import RelayConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.relay import Relay
from vehicle_bridge.outgoing.wording import (
    AUTOWARE_IN_FORCE,
    AUTOWARE_LOST,
    LSF_LET_GO,
    LSF_LOST,
    LSF_SILENT,
    NO_DRIVE,
    NO_STEERING,
)

PERIOD = 0.02
EAGER = Demand(12.0, 1.0)
HOLD = Demand(0.0, -2.0, hold=True)
INACTIVE = "inactive"


class Gate:
    """Runs a relay at 50 Hz and keeps the gate's last input."""

    def __init__(self, **parameters):
        self.relay, self.now, self.command = Relay(RelayConfig(**parameters)), 0.0, None
        self.operate()

    def operate(self, accelerator=0.0, brake=0.0, lsf_on=True, cancel=False):
        self.relay.watchdog.update_pedals(self.now, accelerator, brake)
        self.switches = (lsf_on, cancel)

    def run(self, duration, lsf=None, autoware=EAGER):
        """None is silence. Returns the gate's acceleration in each cycle."""
        accelerations = []
        for _ in range(round(duration / PERIOD)):
            self.now += PERIOD
            self.relay.watchdog.update_switches(self.now, *self.switches)
            if lsf:
                self.relay.watchdog.update_lsf(self.now, None if lsf is INACTIVE else lsf)
            if autoware:
                self.relay.update_autoware(self.now, autoware)
            self.command = self.relay.step(self.now) or autoware or self.command
            accelerations.append(self.command.acceleration if self.command else None)
        return accelerations


def released_gently(accelerations):
    steps = itertools.pairwise(accelerations)
    return all(after - before <= 2.5 * PERIOD for before, after in steps if before < -0.05)


@pytest.mark.parametrize(("lsf", "fault"), [(INACTIVE, ""), (None, LSF_SILENT)])
def test_autowares_command_is_left_alone_unless_lsf_is_active(lsf, fault):
    gate = Gate()
    gate.run(0.1, INACTIVE)
    gate.run(1.0, lsf)
    assert (gate.relay.step(gate.now), gate.relay.fault) == (None, fault)


@pytest.mark.parametrize(
    ("mode", "lsf", "autoware", "sent"),
    [
        ("cautious", Demand(8, -1), EAGER, Demand(8, -1)),
        ("cautious", Demand(8, 0.5), Demand(5, -2), Demand(5, -2)),
        ("cautious", Demand(8, -1), Demand(5, 0.5), Demand(5, -1)),
        ("lsf_only", Demand(8, 0.5), Demand(0, -1.5), Demand(8, 0.5)),
        ("lsf_only", Demand(8, 0.5), None, Demand(8, 0.5)),
    ],
)
def test_while_lsf_is_active_the_mode_decides(mode, lsf, autoware, sent):
    gate = Gate(relay_mode=mode)
    gate.run(1.0, lsf, autoware)
    assert (gate.command, gate.relay.fault) == (sent, "")


@pytest.mark.parametrize(
    ("autoware", "note"),
    [(EAGER, ""), (Demand(4.2, 0.5), AUTOWARE_IN_FORCE), (Demand(8, -0.5), AUTOWARE_IN_FORCE)],
)
def test_the_driver_is_told_when_autowares_command_is_the_one_in_force(autoware, note):
    gate = Gate()
    gate.run(1.0, Demand(8, 0.5), autoware)
    assert gate.relay.note == note


def test_a_disengagement_by_the_driver_hands_back_at_once():
    gate = Gate()
    gate.run(1.0, Demand(8, 0.5))
    gate.operate(cancel=True)
    assert gate.run(PERIOD, INACTIVE) == [EAGER.acceleration]


@pytest.mark.parametrize("mode", ["cautious", "lsf_only"])
@pytest.mark.parametrize(
    ("last", "kept", "told"), [(HOLD, -2.0, LSF_LET_GO), (Demand(8, 0.5), 0.0, NO_DRIVE)]
)
def test_when_lsf_lets_go_by_itself_autoware_may_only_brake(mode, last, kept, told):
    gate = Gate(relay_mode=mode)
    gate.run(1.0, last)
    assert set(gate.run(30.0, INACTIVE)) == {kept}
    assert gate.command.velocity == last.velocity
    assert (gate.relay.fault or gate.relay.note) == told
    assert gate.run(PERIOD, INACTIVE, Demand(0, -3.0)) == [-3.0]


@pytest.mark.parametrize("mode", ["cautious", "lsf_only"])
@pytest.mark.parametrize("silence", [None, Demand(8.0, math.nan)])
def test_when_lsf_falls_silent_drive_is_cut_within_100_ms_and_we_stop(mode, silence):
    gate = Gate(relay_mode=mode)
    gate.run(1.0, Demand(8, 0.8))
    accelerations = gate.run(10.0, silence)
    assert max(accelerations[3:]) <= 0.0
    assert min(b - a for a, b in itertools.pairwise(accelerations[3:])) >= -2.5 * PERIOD
    assert (gate.command, gate.relay.fault) == (Demand(0.0, -1.5, drive=False), LSF_LOST)


def test_hard_braking_is_kept_and_autoware_can_still_brake_harder():
    gate = Gate()
    gate.run(1.0, Demand(8, -3.0))
    assert set(gate.run(5.0)) == {-3.0}
    assert gate.run(0.1, autoware=Demand(0, -4.0))[-1] == -4.0


@pytest.mark.parametrize("signs_off", [False, True], ids=["killed", "terminated"])
def test_hold_outlasts_lsfs_end_and_its_disengaged_return(signs_off):
    gate = Gate()
    gate.run(1.0, HOLD)
    farewell = gate.run(PERIOD, INACTIVE) if signs_off else []
    assert set(farewell + gate.run(5.0) + gate.run(60.0, INACTIVE)) == {HOLD.acceleration}
    assert (gate.command, gate.relay.fault) == (HOLD.without_drive(), LSF_LOST)


@pytest.mark.parametrize("action", [{"brake": 0.3}, {"cancel": True}, {"lsf_on": False}], ids=str)
def test_the_driver_ends_the_stop_and_the_brake_fades(action):
    gate = Gate()
    gate.run(1.0, HOLD)
    before = gate.run(1.0)
    gate.operate(**action)
    assert released_gently(before + gate.run(2.0, INACTIVE))
    assert (gate.command, gate.relay.fault) == (EAGER, "")


def test_the_accelerator_releases_the_brake_at_once():
    gate = Gate()
    gate.run(1.0, HOLD)
    gate.run(1.0)
    gate.operate(accelerator=0.3)
    assert gate.run(PERIOD) == [EAGER.acceleration]


def test_a_foot_already_resting_on_the_brake_is_no_take_over():
    gate = Gate()
    gate.operate(brake=0.3)
    gate.run(1.0, HOLD)
    gate.run(1.0)
    for brake in (0.3, 0.0):
        gate.operate(brake=brake)
        assert set(gate.run(2.0)) == {HOLD.acceleration}


def test_after_a_hiccup_lsf_carries_on_with_no_abrupt_release():
    gate = Gate()
    gate.run(1.0, Demand(8, 0.5))
    assert released_gently(gate.run(0.6) + gate.run(2.0, Demand(8, 0.5)))
    assert (gate.command, gate.relay.fault) == (Demand(8, 0.5), "")


def test_when_autoware_stops_under_an_active_lsf_we_stop_and_lsf_can_brake_harder():
    gate = Gate()
    gate.run(1.0, Demand(8, 0.5))
    assert max(gate.run(2.0, Demand(8, 0.5), None)[16:]) <= 0.0
    assert (gate.command.acceleration, gate.relay.fault) == (approx(-1.5), AUTOWARE_LOST)
    assert gate.run(0.1, Demand(4, -3.0), None)[-1] == -3.0


def test_autowares_silence_is_not_hidden_from_its_own_monitor_once_the_driver_cancels():
    gate = Gate()
    gate.run(1.0, Demand(8, 0.5))
    gate.run(2.0, Demand(8, 0.5), None)
    gate.operate(cancel=True)
    gate.run(0.1, INACTIVE, None)
    assert gate.command.acceleration == approx(-1.5)
    assert gate.relay.step(gate.now) is None


def test_without_autowares_steering_nothing_is_sent():
    gate = Gate()
    assert set(gate.run(1.0, Demand(8, -1.0), None)) == {None}
    assert gate.relay.fault == NO_STEERING


@pytest.mark.parametrize("last", [0.8, -0.2])
def test_lsf_alone_leaves_neither_drive_nor_brake_in_the_gate(last):
    gate = Gate(relay_mode="lsf_only")
    gate.run(1.0, Demand(8, last), None)
    gate.operate(cancel=True)
    assert gate.run(1.0, INACTIVE, None)[-1] == 0.0


@pytest.mark.parametrize(("lsf", "left"), [(INACTIVE, 0.0), (Demand(8, 0.5), 0.0), (HOLD, -2.0)])
def test_the_relays_own_last_command_never_accelerates(lsf, left):
    gate = Gate()
    gate.run(1.0, lsf)
    assert gate.relay.last_words().acceleration == left


demands = st.builds(Demand, st.floats(0, 14), st.floats(-4, 2))
phases = st.tuples(
    st.sampled_from([0.02, 0.04, 0.12, 0.4]),
    st.sampled_from([None, INACTIVE]) | demands,
    st.none() | demands,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(phases, max_size=12))
def test_in_any_order_of_events_the_gate_never_gets_more_than_either_side_allows(sequence):
    gate, active, was_active, silent_for = Gate(), False, False, 0.0
    gate.run(PERIOD, INACTIVE)
    for duration, lsf, autoware in sequence:
        acceleration = gate.run(duration, lsf, autoware)[-1]
        silent_for = 0.0 if lsf else silent_for + duration
        active = isinstance(lsf, Demand) if lsf else active
        was_active = was_active or active
        assert gate.command.is_plausible
        assert not autoware or acceleration <= autoware.acceleration
        assert not isinstance(lsf, Demand) or acceleration <= lsf.acceleration
        assert not (was_active and lsf is INACTIVE) or acceleration <= 0.0
        assert not (active and silent_for >= 0.1) or acceleration <= 0.0
