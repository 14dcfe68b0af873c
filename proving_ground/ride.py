"""What the actuators, the passengers and the driver behind get of a command at 50 Hz."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from proving_ground.judges.signals import spans
from proving_ground.judges.trace import Flags, Floats
from proving_ground.simulation.world import PERIOD

MOVING = 0.5  # m/s
DRIVE, BRAKE, FIRM_BRAKE = 0.1, -0.15, -0.3  # m/s²
LAMP_WAIT, LAMP_AFTERGLOW, FLASH = 0.25, 0.5, 1.0  # s
TAIL_SPEED, REAPPLYING_SPEED = 3.0, 0.6  # m/s
POSITIVE = 0.05  # m/s²
REAPPLIED = 0.3  # m/s² of easing, and then of firming
LEADER_STILL, LEADER_SPEEDS_UP = 0.1, 0.2  # m/s


@dataclass
class Ride:
    """Sums over one or more drives."""

    seconds: float = 0.0  # of moving
    squared_jerk: float = 0.0  # (m/s³)² s
    switches: int = 0
    flashes: int = 0
    stops: int = 0
    positive: int = 0
    reapplied: int = 0
    last_deceleration: float = 0.0  # m/s²

    @classmethod
    def of(cls, command: Floats, speed: Floats, leader_speed: Floats) -> Ride:
        """Measure one drive."""
        moving = speed > MOVING
        jerk = np.diff(command)[moving[1:]] / PERIOD
        signs = np.sign(command[moving & ((command > DRIVE) | (command < BRAKE))])
        ride = cls(
            seconds=float(moving.sum()) * PERIOD,
            squared_jerk=float(jerk @ jerk) * PERIOD,
            switches=int(np.count_nonzero(np.diff(signs))),
            flashes=_flashes(command, moving),
        )
        for start, end in _tails(speed, leader_speed):
            tail = command[start:end]
            ride.stops += 1
            ride.positive += bool((tail[np.minimum.accumulate(tail) < FIRM_BRAKE] > POSITIVE).any())
            ride.reapplied += _is_reapplied(tail[speed[start:end] > REAPPLYING_SPEED])
            ride.last_deceleration += float(speed[end - 2] - speed[end - 1]) / PERIOD
        return ride

    @classmethod
    def pooled(cls, rides: Iterable[Ride]) -> Ride:
        """All of them as one."""
        return cls(*map(sum, zip(*map(astuple, rides), strict=True)))

    @property
    def command_jerk(self) -> float:
        """RMS, in m/s³."""
        return float(np.sqrt(self.squared_jerk / self.seconds))

    def a_minute(self, count: int) -> float:
        """A count for each minute of moving."""
        return 60 * count / self.seconds


def _flashes(command: Floats, moving: Flags) -> int:
    lit = np.zeros(len(command), bool)
    for start, end in spans(command < BRAKE):
        firm = np.flatnonzero(command[start:end] < FIRM_BRAKE)
        on = start + min([round(LAMP_WAIT / PERIOD), *firm[:1]])
        if on < end:
            lit[on : end + round(LAMP_AFTERGLOW / PERIOD)] = True
    return sum(
        bool(moving[start]) and (end - start) * PERIOD < FLASH and end < len(lit)
        for start, end in spans(lit)
    )


def _tails(speed: Floats, leader_speed: Floats) -> Iterable[tuple[int, int]]:
    """From the last moment at 3 m/s to rest, behind a leader that stops first and stays."""
    for start, end in spans((speed > 0.0) & (speed < TAIL_SPEED)):
        if start and end < len(speed) and speed[start - 1] >= TAIL_SPEED and speed[end] <= 0.0:
            leader = leader_speed[start:end]
            speeds_up = (leader - np.minimum.accumulate(leader)).max() > LEADER_SPEEDS_UP
            if leader[-1] < LEADER_STILL and not speeds_up:
                yield start, end


def _is_reapplied(command: Floats) -> bool:
    eased = command - np.minimum.accumulate(command) >= REAPPLIED
    peak = np.maximum.accumulate(np.where(eased, command, -np.inf))
    return bool((peak - command >= REAPPLIED).any())
