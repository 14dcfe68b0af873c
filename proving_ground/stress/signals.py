"""Signals over time, as a scene states them and as a judge reads them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from proving_ground.judges.trace import Flags, Floats


class Knot(NamedTuple):
    """A signal has this value at this time, and keeps it beyond its first and last knot."""

    time: float
    value: float


class Span(NamedTuple):
    """A stretch of time."""

    start: float
    end: float

    def covers(self, time: float) -> bool:
        """The time lies in it."""
        return bool(self.start <= time < self.end)


def linear(knots: tuple[Knot, ...], t: Floats) -> Floats:
    """Straight lines between the knots; zero without any."""
    if not knots:
        return np.zeros_like(t)
    return np.interp(t, [knot.time for knot in knots], [knot.value for knot in knots])


def eased(knots: tuple[Knot, ...], t: Floats) -> Floats:
    """Half a cosine from each knot to the next, as a vehicle changes lane."""
    if len(knots) <= 1:
        return linear(knots, t)
    numbers = np.arange(len(knots))
    share, whole = np.modf(np.interp(t, [knot.time for knot in knots], numbers))
    progress = whole + (1 - np.cos(np.pi * share)) / 2
    return np.asarray(np.interp(progress, numbers, [knot.value for knot in knots]))


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The first index of each run of true values, and the index after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def first(flags: Flags) -> int:
    """The index of the first true value; the length if there is none."""
    return int(flags.argmax()) if flags.any() else len(flags)


def lately(flags: Flags, samples: int) -> Flags:
    """True where a flag is, and for this many samples after."""
    index = np.arange(len(flags))
    latest = np.maximum.accumulate(np.where(flags, index, -samples - 1))
    return np.asarray(index - latest <= samples)
