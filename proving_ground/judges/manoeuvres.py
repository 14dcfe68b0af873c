"""Find what the other vehicles did in a trace: their changes of speed and of lane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from proving_ground.judges.signals import bridged, first, integral, smoothed, spans
from proving_ground.judges.trace import Floats, Other, Trace

LANE_WIDTH = 3.5  # m
CLEAR_RATE = 0.3  # m/s², from which a change of speed is deliberate
LEAST_CHANGE = 1.0  # m/s
STRONGEST_RATE = 12.0  # m/s²; beyond it the vehicle ahead was swapped for another
_SMOOTHING = 0.5  # s
_TIMED_PART = (0.25, 0.75)  # of a change; its ends are rounded off and hard to time


@dataclass(frozen=True)
class SpeedChange:
    """The vehicle ahead going from one speed to another."""

    start: int  # index at which it begins
    before: float  # m/s
    after: float  # m/s
    rate: float  # m/s², positive

    @property
    def duration(self) -> float:
        """Seconds from beginning to end."""
        return abs(self.after - self.before) / self.rate


def speed_changes(trace: Trace, direction: int) -> list[SpeedChange]:
    """Each time the vehicle ahead sped up (direction 1) or slowed down (-1)."""
    if trace.leader_speed is None:
        return []
    t = trace.t
    speed = smoothed(t, bridged(t, trace.leader_speed), _SMOOTHING)
    rate = (np.interp(t + _SMOOTHING, t, speed) - np.interp(t - _SMOOTHING, t, speed)) / (
        2 * _SMOOTHING
    )
    changes = []
    for start, end in spans(direction * rate > CLEAR_RATE):
        before, after = speed[start], speed[end - 1]
        if direction * (after - before) < LEAST_CHANGE:
            continue
        progress = np.maximum.accumulate((speed[start:end] - before) / (after - before))
        early, late = np.interp(_TIMED_PART, progress, t[start:end])
        duration = (late - early) / (_TIMED_PART[1] - _TIMED_PART[0])
        if abs(after - before) < STRONGEST_RATE * duration:
            begins = int(np.searchsorted(t, early - _TIMED_PART[0] * duration))
            changes.append(SpeedChange(begins, before, after, abs(after - before) / duration))
    return changes


def lane_change_start(t: Floats, other: Other) -> int | None:
    """The index at which a vehicle in our lane began to leave it."""
    offset = smoothed(t, other.offset, _SMOOTHING)
    inside = first(np.abs(offset) < LANE_WIDTH * _TIMED_PART[0])
    outside = None if inside is None else first(np.abs(offset) > LANE_WIDTH / 2, inside)
    if inside is None or outside is None:
        return None
    moved = np.abs(offset - np.nanmedian(offset[inside : (inside + outside) // 2 + 1]))
    early = first(moved > LANE_WIDTH * _TIMED_PART[0], inside)
    middle = first(moved > LANE_WIDTH / 2, inside)
    if early is None or middle is None:
        return None
    # A smooth lane change covers its first quarter in twice the time of its second.
    return int(np.searchsorted(t, t[early] - 2 * (t[middle] - t[early])))


def reckoned_gap(trace: Trace, other: Other) -> Floats:
    """Its gap, carried on at its nearest known speed where it was hidden or out of view."""
    travel = integral(trace.t, bridged(trace.t, other.speed) - trace.speed)
    return travel + bridged(trace.t, other.gap - travel)


def followed_vehicle(trace: Trace, index: int) -> Other | None:
    """The nearest vehicle in our lane at this index."""
    ahead = [
        other
        for other in trace.others.values()
        if abs(other.offset[index]) < LANE_WIDTH / 2 and other.gap[index] > 0
    ]
    return min(ahead, key=lambda other: other.gap[index], default=None)
