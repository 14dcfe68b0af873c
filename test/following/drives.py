"""Closed-loop drives for the families of tests, and the rules that each of them must keep."""

import dataclasses
import os
import zlib

import numpy as np
import pytest

from lsf_control import LowSpeedFollower, LsfConfig, State
from lsf_control.control.following import set_clearance
from proving_ground.judges.following import judge_drive
from proving_ground.simulation.closed_loop import simulate
from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.vehicle import VehicleModel
from proving_ground.simulation.world import Scenario

NO_BRAKING = -0.4  # m/s²; noise alone asks for half of it

# The time gap, and how many times slower than the reference the brakes and the radar are.
rigs = pytest.mark.parametrize(("time_gap", "slow"), [(1.0, 1), (1.5, 1), (2.0, 1), (1.5, 2)])


def steady_gap(time_gap, speed):
    return set_clearance(3.0, time_gap, speed)


def drive(time_gap=1.5, slow=1, *, radar=None, vehicle=None, config=None, judged=True, **scenario):
    """Every test has noise of its own; NOISE_SEED in the environment gives them all other noise."""
    test = os.environ.get("PYTEST_CURRENT_TEST", "").split("::")[-1]
    seed = zlib.crc32(test.encode()) + int(os.environ.get("NOISE_SEED", "0"))
    sensors = scenario.pop("sensors", [RadarModel(**(radar or {}))])
    run = simulate(
        Scenario(
            vehicle=VehicleModel(dead_time=0.1 * slow, lag=0.3 * slow, **(vehicle or {})),
            sensors=[dataclasses.replace(one, delay=one.delay * slow) for one in sensors],
            **scenario,
        ),
        LowSpeedFollower(LsfConfig(time_gap=time_gap, **(config or {}))),
        seed,
    )
    if judged:
        assert_keeps_the_rules(run)
    return run


def assert_keeps_the_rules(run):
    broken = [
        (one.check, one.measured, one.detail) for one in judge_drive(run) if one.passed is False
    ]
    assert not broken, broken


def states(run):
    """The states in the order they came."""
    changes = np.flatnonzero(np.diff(run.state, prepend=-1))
    return [State(value) for value in run.state[changes]]


def first_time(run, condition):
    assert condition.any(), "it never happened"
    return run.t[np.argmax(condition)]
