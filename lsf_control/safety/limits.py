"""The limits of ISO 22178 6.5, and the limiter that keeps every command inside them."""

from __future__ import annotations

from collections import deque

from lsf_control.numeric import clamp, ramp

LOW_SPEED, HIGH_SPEED = 5.0, 20.0  # m/s; each limit is linear between the two
DECELERATION = (5.0, 3.5)  # m/s², over 2 s
DECELERATION_GROWTH = (5.0, 2.5)  # m/s³, over 1 s
GROWTH_WINDOW = 1.0  # s
JITTER = 0.01  # s, in when a command is sent
SPEED_WINDOW = 2.0  # s
USED_SHARE = 0.995  # the rest is for the error of whoever measures it


def _at(speed: float, limit: tuple[float, float]) -> float:
    return USED_SHARE * (limit[0] + (limit[1] - limit[0]) * ramp(speed, LOW_SPEED, HIGH_SPEED))


class Limiter:
    """Holds each limit at the highest speed of its window, the strictest way to read 6.5.

    The range of `max_acceleration` lies under the standard's limit on acceleration.
    """

    def __init__(self, max_acceleration: float) -> None:
        self.deceleration = _at(HIGH_SPEED, DECELERATION)  # the most that is allowed now
        self._floor = 0.0
        self._ceiling = max_acceleration
        self._speeds = _RunningMaximum(SPEED_WINDOW)
        self._demands = _RunningMaximum(GROWTH_WINDOW + JITTER)

    def update(self, now: float, speed: float, last_acceleration: float) -> None:
        """Start a cycle."""
        fastest = self._speeds.add(now, speed)
        self.deceleration = _at(fastest, DECELERATION)
        growth = _at(fastest, DECELERATION_GROWTH) * GROWTH_WINDOW
        self._floor = max(-self.deceleration, self._demands.add(now, last_acceleration) - growth)

    def limit(self, acceleration: float, lead: float = 0.0) -> float:
        """The nearest that is allowed over ground. The actuator's lag swallows the `lead`."""
        return clamp(acceleration, min(self._floor, 0.0), self._ceiling + lead)


class _RunningMaximum:
    def __init__(self, window: float) -> None:
        self._window = window
        self._peaks: deque[tuple[float, float]] = deque()

    def add(self, now: float, value: float) -> float:
        peaks = self._peaks
        while peaks and (peaks[-1][1] <= value or peaks[-1][0] > now):  # or the clock went back
            peaks.pop()
        peaks.append((now, value))
        while peaks[0][0] < now - self._window:
            peaks.popleft()
        return peaks[0][1]
