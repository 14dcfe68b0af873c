"""How the vehicle answers a command: a model of the actuator, and a disturbance observer."""

from __future__ import annotations

from lsf_control.numeric import blend, clamp, ramp
from lsf_control.safety.guard import Prediction

DEAD_SHARE = 0.25  # of `actuator_delay`; the rest is lag
OBSERVER_DELAYS = 1.5  # its time constant, in actuator delays, so that twice the lag stays stable
LEAST_OBSERVER_SECONDS = 0.6  # less would pass the noise of the speed on as jerk
MAX_PUSH = 2.0  # m/s² of creep, slope or missing braking that are made up for
MAX_DRAG = 0.4  # m/s²
HELD_BACK = 0.5  # m/s²; a vehicle that lags behind a command above this may be limited by another


class VehicleResponse:
    """Works in acceleration over ground."""

    def __init__(self, delay: float) -> None:
        self.acceleration = 0.0  # what the commands so far should have brought about
        self.disturbance = 0.0  # m/s² that the vehicle adds to that
        self._delay = delay
        self._begun = 0.0  # the command after the dead time
        self._speed = 0.0
        self._rate = 1 / max(OBSERVER_DELAYS * delay, LEAST_OBSERVER_SECONDS)

    def update(self, interval: float, command: float, speed: float, observable: bool) -> None:
        """Follow one cycle. It is `observable` if we move and only `command` acts."""
        self._begun += (command - self._begun) * blend(interval, DEAD_SHARE * self._delay)
        lag = (1.0 - DEAD_SHARE) * self._delay
        self.acceleration += (self._begun - self.acceleration) * blend(interval, lag)
        error = speed - self._speed - (self.acceleration + self.disturbance) * interval
        if not observable or abs(error) > 1.0:
            self._speed = speed
            return
        self._speed = speed - error * (1.0 - 2 * self._rate * interval)  # critically damped
        disturbance = self.disturbance + error * self._rate**2 * interval
        if disturbance < self.disturbance and command + self.disturbance > HELD_BACK:
            disturbance = max(disturbance, min(self.disturbance, 0.0))
        self.disturbance = clamp(disturbance, -MAX_DRAG, MAX_PUSH)

    def forget(self) -> None:
        """LSF has let go."""
        self.disturbance = 0.0

    def compensation(self, desired: float) -> float:
        """What to add to a command. Drag may be misjudged, so it never weakens firm braking."""
        if self.disturbance > 0.0:
            return -self.disturbance
        return -self.disturbance * ramp(desired, -2 * MAX_DRAG, 0.0)

    def predict(self, speed: float) -> Prediction:
        """Us once the commands so far have had their effect."""
        pending = DEAD_SHARE * self._begun + (1.0 - DEAD_SHARE) * self.acceleration
        pending += max(self.disturbance, 0.0)
        after = speed + pending * self._delay
        if after >= 0.0:
            return Prediction(self._delay, after, (speed + after) / 2 * self._delay)
        return Prediction(self._delay, 0.0, speed * speed / (-2 * pending))
