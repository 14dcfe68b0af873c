"""Random draws that read well in a generator."""

from __future__ import annotations

import random


class Dice(random.Random):
    """Its numbers are rounded, so that a scene can be printed exactly."""

    def chance(self, probability: float) -> bool:
        """True with this probability."""
        return self.random() < probability

    def between(self, low: float, high: float) -> float:
        """Any number in the range."""
        return round(self.uniform(low, high), 3)

    def sometimes(
        self, probability: float, low: float, high: float, otherwise: float = 0.0
    ) -> float:
        """A number in the range with this probability, and else the plain value."""
        return self.between(low, high) if self.chance(probability) else otherwise

    def side(self) -> int:
        """1 for left or -1 for right."""
        return self.choice((1, -1))

    def count(self, *weights: float) -> range:
        """Zero, one, two or more turns of a loop, with these weights."""
        return range(self.choices(range(len(weights)), weights)[0])
