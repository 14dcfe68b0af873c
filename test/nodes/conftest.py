"""Both nodes and a stand-in vehicle, in lock step under simulated time."""

import contextlib

import pytest

from support.domains import own_domain
from support.processes import Process


@pytest.fixture(scope="module")
def running_nodes():
    """One pair of processes for a module, since starting them takes longer than most tests."""
    from support.vehicle_client import LDWS, LSF, VehicleClient, node_command

    with contextlib.ExitStack() as stack:
        stack.enter_context(own_domain())
        # The lower speed lets both functions work at once.
        for package, parameters in (("lsf_control", {}), ("ldws_monitor", {"min_speed": 5})):
            stack.enter_context(Process(*node_command(package, use_sim_time=True, **parameters)))
        yield stack.enter_context(VehicleClient(step=0.05, paced_by=LSF + LDWS))


@pytest.fixture
def car(running_nodes):
    """The stand-in with healthy inputs, just after the clock went back and reset both nodes."""
    running_nodes.reset()
    running_nodes.tick()
    # What arrived up to here may still be the last test's.
    running_nodes.diagnostics.clear()
    for messages in running_nodes.received.values():
        del messages[:-1]
    return running_nodes
