"""The self-test and the table of faults in ISO 22178 6.7."""

import pytest

from lsf_control.inputs import Vehicle
from lsf_control.modes.faults import SELF_TEST_SECONDS, START_UP_SECONDS, FaultMonitor, Reaction
from lsf_control.outputs import Fault

HEALTHY, NOTHING = Vehicle(), (Fault.NONE, "", Reaction.NONE)
GOOD, SILENT = (Fault.NONE, ""), (Fault.INPUT, "odometry: silent")


def shown(monitor):
    return monitor.fault, monitor.detail, monitor.reaction


def after(*cycles):
    """A monitor that has seen each (time, state of the inputs) of a healthy vehicle."""
    monitor = FaultMonitor()
    for now, inputs in cycles:
        monitor.update(now, HEALTHY, *inputs)
    return monitor


def passed():
    return after((0.0, GOOD), (SELF_TEST_SECONDS, GOOD))


def test_the_self_test_passes_after_a_time_of_good_inputs():
    assert after().self_test_passed is False
    assert not after((5.0, GOOD), (5.0 + 0.9 * SELF_TEST_SECONDS, GOOD)).self_test_passed
    assert passed().self_test_passed and shown(passed()) == NOTHING


def test_a_bad_input_starts_the_self_test_again():
    cycles = [(0.0, GOOD), (5.0, SILENT), (6.0, GOOD)]
    assert not after(*cycles).self_test_passed
    monitor = after(*cycles, (6.01 + SELF_TEST_SECONDS, GOOD))
    assert monitor.self_test_passed and shown(monitor) == NOTHING


def test_an_input_missing_at_the_start_is_shown_late_and_latches_nothing():
    assert shown(after((0.0, SILENT), (START_UP_SECONDS, SILENT))) == NOTHING
    assert shown(after((50.0, SILENT))) == NOTHING
    monitor = after((50.0, SILENT), (50.01 + START_UP_SECONDS, SILENT))
    assert shown(monitor) == (*SILENT, Reaction.NONE) and not monitor.latched


@pytest.mark.parametrize(
    ("field", "fault", "reaction"),
    [
        ("engine_fault", Fault.ENGINE, Reaction.FINISH_BRAKING),
        ("brake_fault", Fault.BRAKE, Reaction.GIVE_UP),
        ("brake_partial_fault", Fault.BRAKE, Reaction.FINISH_BRAKING),
        ("sensor_fault", Fault.SENSOR, Reaction.KEEP_BRAKING),
        ("controller_fault", Fault.CONTROLLER, Reaction.GIVE_UP),
    ],
)
def test_a_reported_fault_latches_with_the_standards_reaction(field, fault, reaction):
    for monitor in (after(), passed()):
        monitor.update(1.0, Vehicle(**{field: True}), *GOOD)
        monitor.update(9.0, HEALTHY, *GOOD)
        assert shown(monitor) == (fault, f"vehicle: reports {field}", reaction)
        assert monitor.latched


@pytest.mark.parametrize("fault", [Fault.SENSOR, Fault.INPUT, Fault.TIMING])
def test_an_input_lost_after_the_self_test_latches_and_keeps_the_brake(fault):
    monitor = passed()
    monitor.update(1.0, HEALTHY, fault, "lost")
    monitor.update(9.0, HEALTHY, *GOOD)
    assert shown(monitor) == (fault, "lost", Reaction.KEEP_BRAKING)


def test_only_a_graver_fault_replaces_the_first():
    monitor, details = after(), []
    for fault in (Fault.ENGINE, Fault.SENSOR, Fault.INPUT, Fault.ENGINE, Fault.BRAKE):
        monitor.latch(fault, fault.name)
        details.append(monitor.detail)
    assert details == ["ENGINE", "SENSOR", "SENSOR", "SENSOR", "BRAKE"]


def test_switching_off_clears_the_fault_and_takes_a_new_self_test():
    monitor = passed()
    monitor.latch(Fault.BRAKE, "leak")
    monitor.reset()
    assert shown(monitor) == NOTHING
    monitor.update(50.0, HEALTHY, *GOOD)
    assert not monitor.self_test_passed
