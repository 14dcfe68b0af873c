"""What the judges work out from a trace before they judge it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from proving_ground.judges.signals import (
    around,
    beside_holes,
    bridged,
    recently,
    smoothing_for,
    spans,
    speed_and_acceleration,
)
from proving_ground.judges.trace import Flags, Floats, Mode, Trace

GRAVITY = 9.81  # m/s²
STILL = 0.1  # m/s; slower is a standstill
ROLLING = 0.5  # m/s; faster is clearly on the move
PEDAL_TOUCH = 0.02  # travel from which the driver may be shaping the motion
PEDAL_AFTERMATH = 1.0  # s for which a released pedal still shapes it
BRAKE_EVENT = 1.0  # m/s² of commanded deceleration that is worth listing


@dataclass(frozen=True)
class Episode:
    """A stop or a brake event."""

    kind: str
    start: float  # s
    end: float  # s
    summary: str


class Motion:
    """Signals derived from a trace of at least two samples."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.t = trace.t
        width = smoothing_for(trace.t, trace.speed)
        self.speed, self.acceleration = speed_and_acceleration(trace.t, trace.speed, width)
        self.driving = np.isin(trace.state, (Mode.FOLLOWING, Mode.RETARGETING))
        self.accelerator = self.pressed(trace.accelerator)
        self.brake_pedal = self.pressed(trace.brake_pedal)
        pedals = recently(self.t, self.accelerator | self.brake_pedal, PEDAL_AFTERMATH)
        self.automatic: Flags = trace.active & ~pedals & np.isfinite(trace.speed)
        # Smoothing must not carry in what the driver did, or what happened in a hole.
        self.measurable: Flags = ~around(self.t, ~self.automatic | beside_holes(self.t), width)
        self.command: Floats = np.where(trace.active, np.nan_to_num(trace.command), 0.0)
        grade = np.zeros_like(self.t) if trace.grade is None else bridged(self.t, trace.grade)
        self.slope: Floats = GRAVITY * grade / np.hypot(1.0, grade)  # m/s² that gravity takes

    def pressed(self, pedal: Floats | None) -> Flags:
        """Where this pedal is down; nowhere if it was not recorded."""
        return np.zeros(len(self.t), dtype=bool) if pedal is None else pedal > PEDAL_TOUCH

    def stops(self) -> list[tuple[int, int]]:
        """Each standstill that LSF drove into: where it begins, and where we roll again."""
        found = []
        for start, end in spans(np.abs(self.speed) < ROLLING):
            still = np.flatnonzero(np.abs(self.speed[start:end]) < STILL)
            if start and still.size and self.driving[start - 1]:
                found.append((start + int(still[0]), end))
        return found

    def episodes(self) -> list[Episode]:
        """The stops and brake events, in order of time."""
        t, clearance = self.t, self.trace.clearance
        found = []
        for start, end in self.stops():
            gap = np.nan if clearance is None else clearance[start]
            summary = f"{gap:.1f} m behind the target" if np.isfinite(gap) else "with no target"
            found.append(Episode("stop", t[start], t[end - 1], summary))
        asked = self.slope - self.command
        for start, end in spans(self.trace.active & (asked > 0) & (self.speed > ROLLING)):
            if (peak := asked[start:end].max()) >= BRAKE_EVENT:
                speeds = f"{self.speed[start]:.1f} to {self.speed[end - 1]:.1f} m/s"
                summary = f"{speeds}, asking for up to {peak:.1f} m/s²"
                found.append(Episode("braking", t[start], t[end - 1], summary))
        return sorted(found, key=lambda episode: episode.start)
