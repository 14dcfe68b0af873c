"""How the vehicle answers our demand: how late, what is still on its way, and what goes missing."""

from __future__ import annotations

from lsf_control.numeric import blend, clamp

DELAY_FACTORS = (1.0, 1.5, 2.0)  # of `actuator_delay`; brakes may be slower than stated
DEAD_SHARE = 0.25  # of the delay, before anything happens
MISS_SECONDS = 0.5  # over which a model's error in speed adds up
EVIDENCE_SECONDS = 20.0
EVIDENCE = 0.002  # (m/s)² s by which another model must have done better
DELAY_SECONDS = 0.2  # to move to that model's delay

LEARNING_SECONDS = 5.0
MAX_SHORTFALL = 0.8  # m/s²
LEARNING_SPEED = 1.0  # m/s; near a standstill the brakes stop answering in proportion
SPEED_JUMP = 1.0  # m/s in one cycle: a glitch, not the vehicle


class _Model:
    """An actuator of one delay, and how badly it has foretold our speed."""

    def __init__(self, delay: float) -> None:
        self.delay = delay
        self.badness = 0.0
        self.acceleration = self._begun = self._miss = 0.0

    def advance(self, interval: float, demand: float) -> None:
        self._begun += (demand - self._begun) * blend(interval, DEAD_SHARE * self.delay)
        lag = (1.0 - DEAD_SHARE) * self.delay
        self.acceleration += (self._begun - self.acceleration) * blend(interval, lag)

    def judge(self, interval: float, speed_gain: float) -> None:
        self._miss += (self.acceleration - self._miss / MISS_SECONDS) * interval - speed_gain
        self.badness += (self._miss**2 - self.badness / EVIDENCE_SECONDS) * interval


class VehicleResponse:
    """Learns the actuator's delay, and slowly the drag and the pedal map's error."""

    def __init__(self, delay: float) -> None:
        self.delay = delay
        self.acceleration = 0.0  # times `delay`, the change of speed that is still to come
        self.shortfall = 0.0  # m/s² to add to a demand to get it
        self._models = [_Model(delay * factor) for factor in DELAY_FACTORS]
        self._best = self._models[0]
        self._speed: float | None = None

    def update(self, interval: float, demand: float, speed: float, in_control: bool) -> None:
        """Follow one cycle, in which `demand` (without the shortfall) was in force."""
        self.delay += (self._best.delay - self.delay) * blend(interval, DELAY_SECONDS)
        self.acceleration += (demand - self.acceleration) * blend(interval, self.delay)
        for model in self._models:
            model.advance(interval, demand)
        gain = 0.0 if self._speed is None else speed - self._speed
        self._speed = speed
        if in_control and speed >= LEARNING_SPEED and abs(gain) < SPEED_JUMP:
            self._learn(interval, gain)

    def _learn(self, interval: float, speed_gain: float) -> None:
        for model in self._models:
            model.judge(interval, speed_gain)
            if model.badness < self._best.badness - EVIDENCE:
                self._best = model
        missing = self._best.acceleration * interval - speed_gain
        learnt = self.shortfall + missing / LEARNING_SECONDS
        self.shortfall = clamp(learnt, -MAX_SHORTFALL, MAX_SHORTFALL)
