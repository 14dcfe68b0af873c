"""From a demand to pedal positions and the brake light (ISO 22178 6.6)."""

from __future__ import annotations

import math

from lsf_control.config import LsfConfig
from lsf_control.numeric import clamp

# Slight slowing is left to drag, so that noise does not work the brake and flash the lights.
BRAKE_DEADBAND = 0.15  # m/s²
FIRM_BRAKING = 0.3  # m/s², which applies the brake at once
SLIGHT_BRAKING_WAIT = 0.25  # s that less must last
CLEARLY = 0.01  # m/s² to either side of the dead band's edge, so that noise does not cross it
SHORTEST_BRAKING = 0.79  # s; between two cycles, so that rounding of the time decides nothing
LIGHT_AFTERGLOW = 0.5  # s, against flicker


class PedalMap:
    """A linear map on each side of coasting."""

    def __init__(self, config: LsfConfig) -> None:
        self._coast = config.coast_deceleration
        self._throttle_span = config.full_throttle_acceleration + self._coast
        self._brake_span = config.full_brake_deceleration - self._coast
        self._light_until = self._applied_at = -math.inf
        self._slowing_since = math.inf

    def throttle(self, demand: float) -> float:
        """The throttle, 0 to 1, that supplies this acceleration."""
        return clamp((demand + self._coast) / self._throttle_span, 0.0, 1.0)

    def steadied(self, now: float, demand: float, last: float) -> float:
        """Coast through slight slowing, and keep the brake on for a while once it is applied."""
        coasting = -self._coast - BRAKE_DEADBAND
        if last >= coasting:
            self._applied_at = now
            return (
                demand if demand < -self._coast - FIRM_BRAKING else max(demand, coasting + CLEARLY)
            )
        lasting = 0.0 <= now - self._applied_at < SHORTEST_BRAKING
        return min(demand, coasting - CLEARLY) if lasting else demand

    def brake(self, now: float, demand: float) -> float:
        """The brake, 0 to 1, that supplies it. Call this once a cycle."""
        braking = -demand - self._coast
        self._slowing_since = (
            min(self._slowing_since, now) if braking > BRAKE_DEADBAND else math.inf
        )
        if braking > FIRM_BRAKING:
            self._slowing_since = -math.inf
        if now - self._slowing_since < SLIGHT_BRAKING_WAIT:
            return 0.0
        self._light_until = now + LIGHT_AFTERGLOW
        return min(1.0, braking / self._brake_span)

    def brake_light(self, now: float) -> bool:
        """On with the brake, and a little longer."""
        return now <= self._light_until <= now + LIGHT_AFTERGLOW

    def drive(self, accelerator: float) -> float:
        """The acceleration that the driver's accelerator supplies."""
        return accelerator * self._throttle_span - self._coast

    def braking(self, brake: float) -> float:
        """The deceleration that the driver's brake pedal supplies."""
        return brake * self._brake_span
