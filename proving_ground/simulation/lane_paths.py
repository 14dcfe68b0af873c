"""Lateral paths: metres left of the first lane's middle, of the front axle, over time."""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

LateralPath = Callable[[float], float]

LEFT, RIGHT = 1, -1
WANDER_RATES = (0.05, 0.5)  # m/s; faster, the no-warning zone of PNST 386-2019 3.3.2 narrows
EDGE_SHARE = 0.5  # of a wander's turning points, which lie on the very edge
LONGEST_REST = 3.0  # s at a turning point


@dataclass(frozen=True)
class Move:
    """A move of `distance` metres to the left at a steady `rate`, eased in and out over `ease`."""

    start: float
    distance: float
    rate: float
    ease: float = 0.6

    @property
    def end(self) -> float:
        """When it is complete."""
        return self.start + abs(self.distance) / self.rate + self.ease

    def done(self, t: float) -> float:
        """Metres covered by time `t`."""
        elapsed = t - self.start
        steady = self._eased(elapsed) - self._eased(elapsed - abs(self.distance) / self.rate)
        return math.copysign(self.rate * steady, self.distance)

    def _eased(self, elapsed: float) -> float:
        if elapsed <= 0:
            return 0.0
        return elapsed**2 / (2 * self.ease) if elapsed < self.ease else elapsed - self.ease / 2


def moves(*steps: Move, origin: float = 0.0) -> LateralPath:
    """The sum of these moves, starting `origin` metres left of the middle."""
    return lambda t: origin + sum(step.done(t) for step in steps)


def wander(reach: float, duration: float, seed: int) -> LateralPath:
    """Random swings within `reach` of the middle, half of them right to that edge."""
    chance = random.Random(f"wander {seed}")
    times, places = [0.0], [0.0]
    while times[-1] <= duration:
        on_edge = chance.random() < EDGE_SHARE
        place = chance.choice((-reach, reach)) if on_edge else chance.uniform(-reach, reach)
        # Half a cosine peaks at pi / 2 times its mean rate.
        swing = abs(place - places[-1]) * math.pi / 2 / chance.uniform(*WANDER_RATES)
        arrival = times[-1] + max(swing, 1.0)
        times += [arrival, arrival + chance.uniform(0.1, LONGEST_REST)]
        places += [place, place]

    def path(t: float) -> float:
        index = bisect_right(times, t, 1, len(times) - 1) - 1
        share = min(max((t - times[index]) / (times[index + 1] - times[index]), 0.0), 1.0)
        eased = (1 - math.cos(math.pi * share)) / 2
        return places[index] + (places[index + 1] - places[index]) * eased

    return path
