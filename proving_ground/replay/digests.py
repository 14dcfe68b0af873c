"""What a report says of each function, gathered cycle by cycle in a fixed amount of memory."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from enum import Enum

import numpy as np

import ldws_monitor
import lsf_control
from proving_ground.bags.records import NANOSECONDS
from proving_ground.plots import Panel, Plot, Series
from proving_ground.replay.cycle import PERIOD, PERIOD_SECONDS
from proving_ground.replay.faults import Faults
from proving_ground.replay.overview import Overview
from proving_ground.replay.tables import time_cell

MOST_EVENTS = 200

_TIME_LABEL = "Seconds replayed"


@dataclass(frozen=True)
class Event:
    """One change of state, or the start of a warning."""

    elapsed: float  # s, as in the plots
    t: str  # as in the CSV files
    what: str
    why: str


class Digest:
    """What both functions have in common: states, events and signals over time."""

    def __init__(self, signals: tuple[str, ...], faults: Faults) -> None:
        self.faults = faults
        self.events: list[Event] = []
        self.events_left_out = 0
        self.cycles = 0
        self._overview = Overview(("elapsed", "state", *signals))
        self._earlier: Counter[Enum] = Counter()  # cycles in each state, before the present one
        self._state: Enum | None = None
        self._entered = self._level = 0  # the cycle in which it began, and its value

    @property
    def elapsed(self) -> float:
        """Seconds replayed so far."""
        return self.cycles * PERIOD / NANOSECONDS

    @property
    def states(self) -> str:
        """The time in each state, in words."""
        return ", ".join(
            f"{state.name.lower()} {cycles * PERIOD / NANOSECONDS:.2f} s"
            for state, cycles in self._states.most_common()
        )

    @property
    def _states(self) -> Counter[Enum]:
        present = {self._state: self.cycles - self._entered} if self._state else {}
        return self._earlier + Counter(present)

    def _enter(self, time: int, state: Enum, why: str) -> None:
        self._note(time, state.name.lower(), why)
        self._earlier = self._states
        self._state, self._entered, self._level = state, self.cycles, state.value

    def _add(self, *signals: float) -> None:
        self._overview.add((self.cycles * PERIOD_SECONDS, self._level, *signals))
        self.cycles += 1

    def _note(self, time: int, what: str, why: str) -> None:
        if len(self.events) < MOST_EVENTS:
            self.events.append(Event(self.elapsed, time_cell(time), what, why))
        else:
            self.events_left_out += 1

    def _share(self, cycles: int) -> str:
        return f"{100 * cycles / max(self.cycles, 1):.0f} %"


class LsfDigest(Digest):
    """Of low speed following."""

    title = "Low speed following"

    def __init__(self, config: lsf_control.LsfConfig) -> None:
        signals = ("speed", "leader", "clearance", "set", "command", "take_over")
        super().__init__(signals, Faults("LSF", config))
        self._targeted = self._take_overs = 0
        self._least_clearance = self._least_command = math.inf
        self._requested = False

    def add(self, time: int, speed: float, output: lsf_control.LsfOutput) -> None:
        """Take one cycle."""
        target, nan = output.target, math.nan
        if output.take_over_request and not self._requested:
            self._take_overs += 1
            hard = "it would take more braking than the standard allows"
            self._note(time, "take-over request", hard if output.state.engaged else "LSF has left")
        self._requested = output.take_over_request
        if target:
            self._targeted += 1
            self._least_clearance = min(self._least_clearance, target.clearance)
        if output.active and not output.hold:
            self._least_command = min(self._least_command, output.acceleration)
        ahead = (target.speed, target.clearance) if target else (nan, nan)
        command = output.acceleration if output.active else nan
        marked = output.state.value if self._requested else nan
        if output.state is not self._state:
            why = "" if output.state.engaged else output.fault_detail or output.reason.words
            self._enter(time, output.state, why)
        if output.fault is not lsf_control.Fault.NONE:
            self.faults.add(self.elapsed, output.fault_detail or output.fault.name.lower())
        self._add(speed, *ahead, output.set_clearance, command, marked)

    @property
    def engaged(self) -> int:
        """The cycles in which LSF was in charge."""
        return sum(self._states[state] for state in lsf_control.State if state.engaged)

    @property
    def figures(self) -> dict[str, str]:
        """The headline figures, by name."""
        clearance, braking = self._least_clearance, max(0.0, -self._least_command)
        return {
            "Target seen": self._share(self._targeted),
            "Engaged": self._share(self.engaged),
            "Least clearance": f"{clearance:.1f} m" if math.isfinite(clearance) else "",
            "Hardest braking asked": f"{braking:.1f} m/s²" if self.engaged else "",
            "Take-over requests": str(self._take_overs),
            "In fault": self._share(self.faults.cycles) if self.faults.cycles else "",
        }

    def plot(self) -> Plot:
        """Target, command and state over time."""
        column = self._overview.columns()

        def line(label: str, name: str) -> Series:
            return Series(label, column["elapsed"], column[name])

        states = [Series("state", column["elapsed"], column["state"], "steps")]
        if self._take_overs:
            states += [
                Series("take-over request", column["elapsed"], column["take_over"], "points")
            ]
        panels = [
            Panel("Clearance (m)", [line("to the target", "clearance"), line("set", "set")]),
            Panel("Speed (m/s)", [line("ours", "speed"), line("target", "leader")]),
            Panel("Command (m/s²)", [line("acceleration", "command")]),
            Panel("", states, [state.name.lower() for state in lsf_control.State]),
        ]
        caption = "A gap means no target or no command. In hold the command is a brake demand."
        return Plot("Target, command and state", _TIME_LABEL, panels, caption)


class LdwsDigest(Digest):
    """Of the lane departure warning."""

    title = "Lane departure warning"

    def __init__(self, config: ldws_monitor.LdwsConfig) -> None:
        super().__init__(("speed", "left", "right", "warned"), Faults("LDWS", config))
        self._warnings: Counter[str] = Counter()
        self._side = ""

    def add(self, time: int, speed: float, output: ldws_monitor.LdwsOutput) -> None:
        """Take one cycle."""
        side = "left" if output.warn_left else "right" if output.warn_right else ""
        if side and side != self._side:
            self._warnings[side] += 1
            where = (
                f"{output.distance:.2f} m from the marking at {output.rate_of_departure:.2f} m/s"
            )
            self._note(time, f"warning {side}", where)
        self._side = side
        warned = output.distance if side else math.nan
        signals = (speed, output.left_distance, output.right_distance, warned)
        why = output.detail or output.reason.value
        if output.state is ldws_monitor.State.FAILED:
            self.faults.add(self.elapsed, why)
        if output.state is not self._state:
            self._enter(time, output.state, why)
        self._add(*signals)

    @property
    def figures(self) -> dict[str, str]:
        """The headline figures, by name."""
        return {
            "Able to warn": self._share(self._states[ldws_monitor.State.ACTIVE]),
            "Warnings left": str(self._warnings["left"]),
            "Warnings right": str(self._warnings["right"]),
        }

    def plot(self) -> Plot:
        """Distances, warnings and state over time."""
        column = self._overview.columns()
        elapsed = column["elapsed"]
        distances = [
            Series("left wheel", elapsed, column["left"]),
            Series("right wheel", elapsed, column["right"]),
            Series("warning", elapsed, column["warned"], "points"),
            Series("marking", elapsed, np.zeros_like(elapsed), "limit"),
        ]
        levels = [state.name.lower() for state in ldws_monitor.State]
        panels = [
            Panel("Wheel to marking (m)", distances),
            Panel("Speed (m/s)", [Series("ours", elapsed, column["speed"])]),
            Panel("", [Series("state", elapsed, column["state"], "steps")], levels),
        ]
        return Plot("Lane position, warnings and state", _TIME_LABEL, panels)
