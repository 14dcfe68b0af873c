"""From a demand to pedal positions and the brake light (ISO 22178 6.6)."""

from __future__ import annotations

import math

from lsf_control.config import LsfConfig

BRAKE_DEADBAND = 0.1  # m/s²; less is left to drag, so that noise does not work the brake
LIGHT_AFTERGLOW = 0.5  # s, against flicker


class PedalMap:
    """A linear map on each side of coasting."""

    def __init__(self, config: LsfConfig) -> None:
        self._coast = config.coast_deceleration
        self._throttle_span = config.full_throttle_acceleration + self._coast
        self._brake_span = config.full_brake_deceleration - self._coast
        self._light_until = -math.inf

    def pedals(self, supply: float) -> tuple[float, float]:
        """Throttle and brake, 0 to 1, that supply this acceleration."""
        beyond_coasting = supply + self._coast
        if beyond_coasting < -BRAKE_DEADBAND:
            return 0.0, min(1.0, -beyond_coasting / self._brake_span)
        return min(1.0, max(0.0, beyond_coasting / self._throttle_span)), 0.0

    def driver_deceleration(self, brake: float) -> float:
        """What the driver's brake pedal supplies."""
        return brake * self._brake_span

    def brake_light(self, now: float, brake: float) -> bool:
        """On with the brake, and a little longer."""
        if brake > 0.0:
            self._light_until = now + LIGHT_AFTERGLOW
        return now <= self._light_until <= now + LIGHT_AFTERGLOW
