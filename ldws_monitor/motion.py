"""What odometry says of the road and the driver."""

from __future__ import annotations

import math

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Ego

SPEED_HYSTERESIS = 1.0  # m/s
CURVE_TIME = 2.0  # s; a curve outlasts this, a steering correction does not
SLOWEST_CURVE_SPEED = 5.0  # m/s
TIGHTEST_CURVE = 1 / 50  # 1/m; a tighter turn is a junction, and says nothing of the road after it
JOLT_TIME = 0.07  # s; a shorter one is a bad sample
SWERVE_TIME = 0.25  # s; a shorter jolt only starts a drift, and suppresses no longer than it lasts
CURVE_SHARE = 0.8  # of a swerve's acceleration, at most, is put down to the road
UNWINDING_TIME = 0.6  # s; a curve is forgotten sooner, or an S-bend would pass for a swerve
SWERVE_HOLD = 2.0  # s
GRIP = 10.0  # m/s²
STEERING_TIME = 0.4  # s for which a change of lateral acceleration may be a change of drift


def approach(value: float, goal: float, span: float, time_constant: float) -> float:
    """One step of a first-order lag."""
    return value + (goal - value) * span / (span + time_constant)


def clamp(value: float, middle: float, reach: float) -> float:
    """The value, or the nearest one within `reach` of `middle`."""
    return min(max(value, middle - reach), middle + reach)


class Motion:
    """Our speed, the road's curvature, and whether the driver swerves."""

    def __init__(self, config: LdwsConfig) -> None:
        self.speed = 0.0
        self.yaw_rate = 0.0
        self.curvature = 0.0
        # A running sum, in m²/s², of the variance that steering adds to our lateral speed. It has
        # no sign, since the yaw rate alone cannot tell the start of a bend from that of a drift.
        self.steering = 0.0
        self.fast_enough = False
        self.swerving_until = -math.inf
        self._config = config
        self._stamp = -math.inf
        self._last_calm = -math.inf
        self._in_curve = 0.0  # m/s² of lateral acceleration that the road accounts for
        self._acceleration = 0.0  # m/s², lateral, without vibration
        self._held_acceleration = 0.0  # the same, over STEERING_TIME

    def update(self, stamp: float, ego: Ego) -> None:
        """Take one odometry sample."""
        span, self._stamp = stamp - self._stamp, stamp
        self.speed, self.yaw_rate = ego.speed, ego.yaw_rate
        slack = SPEED_HYSTERESIS if self.fast_enough else 0.0
        self.fast_enough = ego.speed >= self._config.min_speed - slack
        curvature = clamp(ego.yaw_rate / max(ego.speed, SLOWEST_CURVE_SPEED), 0.0, TIGHTEST_CURVE)
        if span > CURVE_TIME:
            self.curvature = curvature
        self.curvature = approach(self.curvature, curvature, min(span, CURVE_TIME), CURVE_TIME)
        self._watch_for_swerve(stamp, span, ego.speed * ego.yaw_rate)
        self._sum_steering(span, ego.speed * ego.yaw_rate)

    def _sum_steering(self, span: float, acceleration: float) -> None:
        acceleration = clamp(acceleration, 0.0, GRIP)
        if span > CURVE_TIME:
            self._acceleration = self._held_acceleration = acceleration
            return
        self._acceleration = approach(self._acceleration, acceleration, span, JOLT_TIME)
        self._held_acceleration = approach(
            self._held_acceleration, self._acceleration, span, STEERING_TIME
        )
        self.steering += (self._acceleration - self._held_acceleration) ** 2 * STEERING_TIME * span

    def _watch_for_swerve(self, stamp: float, span: float, acceleration: float) -> None:
        limit = self._config.evasion_acceleration
        # Bounded, so that driving straight after a sharp turn is never a swerve.
        usual = clamp(acceleration, 0.0, CURVE_SHARE * limit)
        if span > CURVE_TIME:
            self._in_curve = usual
        unwinding = (usual - self._in_curve) * self._in_curve < 0
        time = UNWINDING_TIME if unwinding else CURVE_TIME
        self._in_curve = approach(self._in_curve, usual, min(span, CURVE_TIME), time)
        if abs(acceleration - self._in_curve) < limit:
            self._last_calm = stamp
        elif stamp - self._last_calm >= SWERVE_TIME:
            self.swerving_until = stamp + SWERVE_HOLD
        elif stamp - self._last_calm >= JOLT_TIME and span < JOLT_TIME:
            self.swerving_until = max(self.swerving_until, stamp + JOLT_TIME)
