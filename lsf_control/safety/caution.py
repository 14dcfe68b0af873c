"""Caution: easing off for what may be in our way, while there is still time to find out.

The guard waits until braking cannot wait, so a doubt that ends late would cost its whole reserve.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from lsf_control.safety.guard import KEEP, Prediction, required_deceleration
from lsf_control.scene.view import Obstacle

URGENT = 0.2  # share of the limit of 6.5 that a stop would need, from which there is no drive
FADE = 6.0  # m/s² by which the ceiling falls for a whole such share
EASING = 0.3  # m/s²
WALKING = 1.5  # m/s, up to which we may always speed up: the guard stops us from there at once
WALKING_GAIN = 1.0  # 1/s


def caution(suspects: Iterable[Obstacle], ego: Prediction, limit: float) -> float:
    """The ceiling on acceleration over ground. `limit` is the deceleration that 6.5 allows now."""
    ceiling = math.inf
    for suspect in suspects:
        required = required_deceleration(suspect.after(ego.delay, ego.driven), ego.speed, KEEP)
        ceiling = min(ceiling, FADE * (URGENT - required / limit))
    return max(ceiling, -EASING, WALKING_GAIN * (WALKING - ego.speed))
