"""Both nodes and a stand-in vehicle in lock step, for the page and the markers to show."""

import contextlib
import os
from types import SimpleNamespace

import pytest

from support.domains import own_domain
from support.processes import Process


@pytest.fixture(scope="module")
def live():
    """The processes by package, the stand-in, and the environment that reaches them."""
    from support.vehicle_client import VehicleClient, node_command

    with contextlib.ExitStack() as stack:
        stack.enter_context(own_domain())
        nodes = {
            package: stack.enter_context(Process(*node_command(package, use_sim_time=True, **more)))
            # The lower speed lets both functions work at once.
            for package, more in (("lsf_control", {}), ("ldws_monitor", {"min_speed": 5}))
        }
        car = stack.enter_context(VehicleClient(step=0.05, paced_by=("lsf/status", "ldws/status")))
        yield SimpleNamespace(nodes=nodes, car=car, environment=dict(os.environ))


@pytest.fixture
def car(live):
    """The stand-in with healthy inputs, just after the clock went back and reset both nodes."""
    live.car.reset()
    live.car.tick()
    return live.car
