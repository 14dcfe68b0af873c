"""Small numeric helpers."""

from __future__ import annotations

import math


def blend(interval: float, time_constant: float) -> float:
    """The share of a new value that a first-order filter takes."""
    return 1.0 - math.exp(-interval / time_constant) if time_constant > 0 else 1.0


def clamp(value: float, low: float, high: float) -> float:
    """The value, kept between the bounds."""
    return low if value < low else high if value > high else value


def ramp(value: float, start: float, end: float) -> float:
    """0 up to `start`, 1 from `end`, and linear between."""
    return clamp((value - start) / (end - start), 0.0, 1.0)
