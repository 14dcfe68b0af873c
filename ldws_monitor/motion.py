"""What odometry says of the road and the driver."""

from __future__ import annotations

import math

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Ego

SPEED_HYSTERESIS = 1.0  # m/s
CURVE_TIME = 2.0  # s; a curve outlasts this, a steering correction does not
SLOWEST_CURVE_SPEED = 5.0  # m/s
JOLT_TIME = 0.07  # s; a shorter one is a bad sample
SWERVE_TIME = 0.25  # s; a shorter jolt only starts a drift, and suppresses no longer than it lasts
SWERVE_HOLD = 2.0  # s


def approach(value: float, goal: float, span: float, time_constant: float) -> float:
    """One step of a first-order lag."""
    return value + (goal - value) * span / (span + time_constant)


class Motion:
    """Our speed, the road's curvature, and whether the driver swerves."""

    def __init__(self, config: LdwsConfig) -> None:
        self.speed = 0.0
        self.curvature = 0.0
        self.fast_enough = False
        self.swerving_until = -math.inf
        self._config = config
        self._stamp = -math.inf
        self._last_calm = -math.inf

    def update(self, stamp: float, ego: Ego) -> None:
        """Take one odometry sample."""
        span, self._stamp = stamp - self._stamp, stamp
        self.speed = ego.speed
        slack = SPEED_HYSTERESIS if self.fast_enough else 0.0
        self.fast_enough = ego.speed >= self._config.min_speed - slack
        curvature = ego.yaw_rate / max(ego.speed, SLOWEST_CURVE_SPEED)
        if span > CURVE_TIME:
            self.curvature = curvature
        self.curvature = approach(self.curvature, curvature, min(span, CURVE_TIME), CURVE_TIME)
        if abs(curvature - self.curvature) * ego.speed**2 < self._config.evasion_acceleration:
            self._last_calm = stamp
        elif stamp - self._last_calm >= SWERVE_TIME:
            self.swerving_until = stamp + SWERVE_HOLD
        elif stamp - self._last_calm >= JOLT_TIME and span < JOLT_TIME:
            self.swerving_until = max(self.swerving_until, stamp + JOLT_TIME)
