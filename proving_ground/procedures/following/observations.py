"""Questions that the cases ask of a run."""

from __future__ import annotations

import math

import numpy as np

from proving_ground.judges.following import COMMAND_TOLERANCE, REACTION
from proving_ground.judges.signals import first
from proving_ground.judges.trace import Flags
from proving_ground.procedures.following.situations import MOMENT
from proving_ground.results import Check, Result
from proving_ground.simulation.closed_loop import Run

CLEAR_DEMAND = 0.1  # m/s² from which LSF is plainly braking or driving


def at(run: Run, time: float) -> int:
    """The index of the last cycle before this time."""
    return max(int(np.searchsorted(run.t, time)) - 1, 0)


def during(run: Run, start: float, end: float = math.inf) -> Flags:
    """The cycles from `start` up to `end`."""
    return (run.t >= start) & (run.t < end)


def time_of(run: Run, flags: Flags, since: float = 0.0) -> float:
    """When the flag is first set, from `since` on; infinite if it never is."""
    index = first(flags & during(run, since))
    return math.inf if index is None else float(run.t[index])


def delay(run: Run, flags: Flags, since: float = MOMENT) -> float:
    """Seconds from `since` until the flag is set; infinite if it never is."""
    return time_of(run, flags, since) - since


def given(reached: bool, situation: str, result: Result) -> Result:
    """A case that never came to its situation shows nothing, and so fails."""
    if reached:
        return result
    check = Check(result.standard, result.clause, result.check)
    return check.holds(False, f"LSF was not {situation}")


def while_engaged(run: Run, result: Result) -> Result:
    """The result, if LSF was engaged when the event came."""
    return given(run.engaged[at(run, MOMENT)], "engaged beforehand", result)


def while_braking(run: Run, result: Result) -> Result:
    """The result, if LSF was braking when the event came."""
    return given(run.command[at(run, MOMENT)] < -CLEAR_DEMAND, "braking beforehand", result)


def while_driving(run: Run, result: Result) -> Result:
    """The result, if LSF was accelerating when the event came."""
    return given(run.command[at(run, MOMENT)] > CLEAR_DEMAND, "accelerating beforehand", result)


def at_once(run: Run, check: Check, flags: Flags) -> Result:
    """The flag is set without delay after the event, which found LSF engaged."""
    return while_engaged(run, check.at_most(delay(run, flags), REACTION))


def no_acceleration(run: Run, check: Check, start: float, end: float = math.inf) -> Result:
    """LSF asks for no acceleration in this time."""
    commands = run.command[during(run, start, end)]
    return check.at_most(commands.max() if commands.size else math.nan, COMMAND_TOLERANCE)
