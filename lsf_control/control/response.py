"""How the vehicle answers a command: a model of the actuator, and a disturbance observer."""

from __future__ import annotations

from lsf_control.numeric import blend, clamp, ramp
from lsf_control.safety.guard import Prediction

DEAD_SHARE = 0.25  # of the delay; the rest is lag
DELAY_FACTORS = (1.0, 1.5, 2.0)  # of `actuator_delay`; brakes may be slower than stated
QUICKEST = 0.6  # share of the delay that the actuator takes at the least
RESIDUAL_SECONDS = 0.5  # over which a model's error in speed adds up
WEAKEST = 0.75  # share of a command that the brakes give at the least
GAIN_RANGE = (0.75, 1.33)
COST_SECONDS = 20.0
COST_MARGIN = 0.0012  # (m/s)² s by which another model must have done better

OBSERVER_SECONDS = (0.5, 2.5)  # its time constant: short where creep sets in, long at speed
OBSERVER_SPEEDS = (2.0, 6.0)  # m/s
FIRM_BRAKING, FIRM_SHARE = (1.6, 2.1), 0.8  # m/s² from which it is nearly as short at any speed
MAX_PUSH = 1.5  # m/s² of creep, slope or missing braking that are made up for
MAX_DRAG = 0.4  # m/s²
HELD_BACK = 0.5  # m/s²; a vehicle that lags behind a command above this may be limited by another
SPEED_FILTER, SPEED_NOISE = 0.12, 0.1  # s, and the m/s that it may take away
SPEED_JUMP = 1.0  # m/s in one cycle: a glitch, not the vehicle


class _Gains:
    """Recent gains in speed: the measured one, and that of a steady 1 m/s²."""

    def __init__(self) -> None:
        self.measured = self.steady = 0.0
        self.correlation = self.energy = 0.0  # of the steady one

    def add(self, interval: float, gained: float) -> None:
        self.measured += gained - self.measured * interval / RESIDUAL_SECONDS
        self.steady += (1.0 - self.steady / RESIDUAL_SECONDS) * interval
        kept, weight = 1.0 - interval / COST_SECONDS, self.steady * interval
        self.correlation = kept * self.correlation + weight * self.measured
        self.energy = kept * self.energy + weight * self.steady


class _Actuator:
    """An actuator of one delay, and how badly it has predicted our speed."""

    def __init__(self, delay: float) -> None:
        self.delay = delay
        self.cost = 0.0
        self.acceleration = self.begun = 0.0
        self._predicted = self._correlation = self._energy = self._steady_part = 0.0

    @property
    def pending(self) -> float:
        return self.acceleration + DEAD_SHARE * (self.begun - self.acceleration)

    def advance(self, interval: float, command: float) -> None:
        self.begun += (command - self.begun) * blend(interval, DEAD_SHARE * self.delay)
        lag = (1.0 - DEAD_SHARE) * self.delay
        self.acceleration += (self.begun - self.acceleration) * blend(interval, lag)

    def judge(self, interval: float, gains: _Gains) -> None:
        """Least squares with a gain and an offset: neither a weak brake nor drag is a slow one."""
        self._predicted += (self.acceleration - self._predicted / RESIDUAL_SECONDS) * interval
        kept = 1.0 - interval / COST_SECONDS
        weight = self._predicted * interval
        self._correlation = kept * self._correlation + weight * gains.measured
        self._energy = kept * self._energy + weight * self._predicted
        self._steady_part = kept * self._steady_part + weight * gains.steady
        share = self._steady_part / (gains.energy + 1e-9)
        correlation = self._correlation - share * gains.correlation
        energy = self._energy - share * self._steady_part
        gain = clamp(correlation / (energy + 1e-9), *GAIN_RANGE)
        self.cost = gain * (gain * energy - 2 * correlation)


class VehicleResponse:
    """Works in acceleration over ground."""

    def __init__(self, delay: float) -> None:
        self.disturbance = 0.0  # m/s² that the vehicle adds to the command
        self.steady_speed = 0.0  # m/s: the measured speed without its noise, and without lag
        self._actuators = [_Actuator(delay * factor) for factor in DELAY_FACTORS]
        self._best = self._actuators[0]
        self._quickest = _Actuator(delay * QUICKEST)
        self._gains = _Gains()
        self._speed = self._estimate = 0.0

    @property
    def delay(self) -> float:
        """Dead time plus lag, in seconds."""
        return self._best.delay

    @property
    def acceleration(self) -> float:
        """What the commands so far should have brought about."""
        return self._best.acceleration + max(self.disturbance, 0.0)

    @property
    def pending(self) -> float:
        """The mean acceleration that they still bring about during the delay."""
        return self._best.pending + max(self.disturbance, 0.0)

    @property
    def soonest(self) -> float:
        """The same if the actuator is as quick as the next model; it may lie between the two."""
        quicker = (self._quickest, *self._actuators)[self._actuators.index(self._best)]
        return quicker.pending + max(self.disturbance, 0.0)

    def update(self, interval: float, command: float, speed: float, observable: bool) -> None:
        """Follow one cycle. It is `observable` if we move and only `command` acts."""
        for actuator in (*self._actuators, self._quickest):
            actuator.advance(interval, command)
        steady = self.steady_speed + (self._best.acceleration + self.disturbance) * interval
        steady += (speed - steady) * blend(interval, SPEED_FILTER)
        self.steady_speed = clamp(steady, max(speed - SPEED_NOISE, 0.0), speed + SPEED_NOISE)
        gain, self._speed = speed - self._speed, speed
        error = speed - self._estimate - (self._best.acceleration + self.disturbance) * interval
        held_back = command + self.disturbance > HELD_BACK
        if not observable or abs(gain) > SPEED_JUMP or held_back:
            self._estimate = speed
            return
        quick, slow = OBSERVER_SECONDS
        calm = ramp(speed, *OBSERVER_SPEEDS) * (1.0 - FIRM_SHARE * ramp(-command, *FIRM_BRAKING))
        rate = 1 / (quick + (slow - quick) * calm)
        self._estimate = speed - error * (1.0 - 2 * rate * interval)  # critically damped
        disturbance = self.disturbance + error * rate * rate * interval
        self.disturbance = clamp(disturbance, -MAX_DRAG, MAX_PUSH)
        self._gains.add(interval, gain)
        for actuator in self._actuators:
            actuator.judge(interval, self._gains)
            if actuator.cost < self._best.cost - COST_MARGIN:
                self._best = actuator

    def forget(self) -> None:
        """LSF has let go."""
        self.disturbance = 0.0

    def compensation(self, desired: float) -> float:
        """What to add to a command. Drag may be misjudged, so it never weakens firm braking."""
        if self.disturbance > 0.0:
            return -self.disturbance
        return -self.disturbance * ramp(desired, -2 * MAX_DRAG, 0.0)

    def predict(self, speed: float, braking_share: float = 1.0) -> Prediction:
        """Us once the commands so far have had their effect, and that share of the braking."""
        best, pending = self._best, max(self.pending, self.pending * braking_share)
        after = speed + pending * best.delay
        if after >= 0.0:
            return Prediction(best.delay, after, (speed + after) / 2 * best.delay)
        return Prediction(best.delay, 0.0, speed * speed / (-2 * pending))
