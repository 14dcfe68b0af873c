"""Our own motion as a radar's driver wants it, since the radar's velocities depend on it."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

MIN_PERIOD = 0.022  # s; the ARS548 takes 10 to 50 Hz
ACCELERATION_WINDOW = 0.2  # s
MIN_STEERING_SPEED = 0.5  # m/s; slower, the yaw rate says little of the steering


class RadarMotion(NamedTuple):
    """One sample, in SI units."""

    speed: float
    yaw_rate: float
    acceleration: float
    lateral_acceleration: float
    steering_angle: float  # of the front wheels


class RadarFeed:
    """Thins out our odometry, and derives what it lacks."""

    def __init__(self, wheel_base: float) -> None:
        self._wheel_base = wheel_base
        self._speeds: deque[tuple[float, float]] = deque()
        self._steering_angle = 0.0

    def update(self, time: float, speed: float, yaw_rate: float) -> RadarMotion | None:
        """What to send for this sample of our motion; None if the last one is too recent."""
        speeds = self._speeds
        if speeds and time < speeds[-1][0]:
            speeds.clear()
        if speeds and time - speeds[-1][0] < MIN_PERIOD:
            return None
        speeds.append((time, speed))
        while len(speeds) > 1 and speeds[1][0] <= time - ACCELERATION_WINDOW:
            speeds.popleft()
        then, earlier = speeds[0]
        acceleration = (speed - earlier) / max(time - then, ACCELERATION_WINDOW)
        if abs(speed) > MIN_STEERING_SPEED:
            self._steering_angle = math.atan(self._wheel_base * yaw_rate / speed)
        return RadarMotion(speed, yaw_rate, acceleration, speed * yaw_rate, self._steering_angle)
