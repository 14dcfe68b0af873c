"""Recorded values with their times, brought to the times of a trace."""

from __future__ import annotations

import math
from array import array

import numpy as np

from proving_ground.judges.trace import Flags, Floats

LONGEST_GAP = 0.5  # s between two samples; across a longer one nothing is known

_EDGE = 0.05  # s that a sample is good for where it has no neighbour


class Samples:
    """Named signals that share their times. One that does not advance the time is passed over."""

    def __init__(self, *names: str) -> None:
        self._times = array("d")
        self._columns = {name: array("d") for name in names}

    def __len__(self) -> int:
        return len(self._times)

    def add(self, time: float, *values: float) -> None:
        """One value for each name, in their order. NaN is unknown."""
        if not self._times or time > self._times[-1]:
            self._times.append(time)
            for column, value in zip(self._columns.values(), values, strict=True):
                column.append(value)

    @property
    def times(self) -> Floats:
        """Seconds, rising."""
        return np.array(self._times)

    def values(self, name: str) -> Floats:
        """One signal as it was recorded."""
        return np.array(self._columns[name])

    def held(self, name: str, t: Floats, lasting: float = math.inf) -> Floats | None:
        """The latest value at each time, NaN once older than `lasting`; None if not recorded."""
        if not self:
            return None
        times = self.times
        latest = np.maximum(np.searchsorted(times, t, side="right") - 1, 0)
        return np.where(np.abs(t - times[latest]) <= lasting, self.values(name)[latest], np.nan)

    def flags(self, name: str, t: Floats) -> Flags | None:
        """As `held`, for a signal that is true or false."""
        values = self.held(name, t)
        return None if values is None else values > 0

    def between(self, name: str, t: Floats, largest_step: float = math.inf) -> Floats:
        """Interpolated, but neither across a gap nor across a step over `largest_step`."""
        known = np.isfinite(self.values(name))
        times, values = self.times[known], self.values(name)[known]
        if not times.size:
            return np.full(len(t), np.nan)
        after = np.minimum(np.searchsorted(times, t), len(times) - 1)
        before = np.maximum(np.searchsorted(times, t, side="right") - 1, 0)
        nearest = np.where(t - times[before] <= times[after] - t, before, after)
        joined = (before != after) & (times[after] - times[before] <= LONGEST_GAP)
        joined &= np.abs(values[after] - values[before]) <= largest_step
        alone = np.where(np.abs(t - times[nearest]) <= _EDGE, values[nearest], np.nan)
        return np.where(joined, np.interp(t, times, values), alone)
