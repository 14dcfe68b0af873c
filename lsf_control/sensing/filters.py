"""Kalman filters for one object, along and across our axis.

They are written out in scalars because NumPy's overhead is ten times the arithmetic at this size.
"""

from __future__ import annotations

from lsf_control.numeric import clamp, ramp

RANGE_VARIANCE = 0.2**2  # m²
SPEED_VARIANCE = 0.1**2  # (m/s)²
RANGE_DENSITY = 0.01  # m²/s; the point that reflects moves about on the vehicle
JERK_DENSITY = 0.06  # (m/s³)² s
OUTLIER = 0.5  # m/s; a speed this far off is believed only when the next one agrees
JUMP_SHARE = 0.05  # of a jump's square, added to the speed's variance once it is believed
BIAS_GAIN = 0.4  # of the running mean of the speed's innovations
MANOEUVRE_BIAS = (0.2, 0.3)  # m/s: four deviations of that mean, which noise can reach, and six
MANOEUVRE_VARIANCE = 1.7  # (m/s²)², added while the innovations are biased
MANOEUVRE_AGE = 0.1  # s for which it has been going on by then
MAX_ACCELERATION = 10.0  # m/s²

SIDE_SPEED_VARIANCE = 0.4**2  # (m/s)²
UNKNOWN_SIDE_SPEED_VARIANCE = 1.5**2
SIDE_ACCELERATION_DENSITY = 0.6  # (m/s²)² s


class AlongFilter:
    """Position, speed and acceleration over ground.

    Its process noise rises while the innovations keep one sign. With a constant one it would
    either pass noise on as jerk or notice braking late.
    """

    __slots__ = (
        *("position", "speed", "acceleration", "jolted"),
        *("_pp", "_pv", "_pa", "_vv", "_va", "_aa", "_bias", "_outlier", "_interval"),
    )

    def __init__(self, position: float, speed: float) -> None:
        self.position, self.speed, self.acceleration = position, speed, 0.0
        self._pp, self._vv, self._aa = RANGE_VARIANCE, SPEED_VARIANCE, 0.25
        self._pv = self._pa = self._va = 0.0
        self.jolted = False  # the last speed that it believed was far below the one it expected
        self._bias = 0.0
        self._outlier = self._interval = 0.0

    def predict(self, interval: float) -> None:
        """Move on in time. Braking ends at a standstill; it does not turn into reversing."""
        speed = self.speed + self.acceleration * interval
        if speed < 0.0 <= self.speed:
            speed = self.acceleration = 0.0
        self.position += (self.speed + speed) / 2 * interval
        self.speed, self._interval = speed, interval
        pv = self._pv + interval * self._vv
        pa = self._pa + interval * self._va
        va = self._va + interval * self._aa
        self._pp += interval * (self._pv + pv + RANGE_DENSITY)
        self._pv, self._pa = pv + interval * pa, pa
        self._vv += interval * (self._va + va)
        self._va = va
        self._aa += interval * JERK_DENSITY

    def correct(self, position: float, speed: float, missed: bool = False) -> None:
        """Take a measurement."""
        self.correct_speed(speed, missed)
        pp, pv, pa = self._pp, self._pv, self._pa
        weight = 1.0 / (pp + RANGE_VARIANCE)
        step = (position - self.position) * weight
        self.position += pp * step
        self.speed += pv * step
        acceleration = self.acceleration + pa * step
        self.acceleration = clamp(acceleration, -MAX_ACCELERATION, MAX_ACCELERATION)
        kept = RANGE_VARIANCE * weight
        self._pp, self._pv, self._pa = pp * kept, pv * kept, pa * kept
        self._vv -= pv * pv * weight
        self._va -= pv * pa * weight
        self._aa -= pa * pa * weight

    def correct_speed(self, speed: float, missed: bool) -> None:
        """Take a speed. If the last scan `missed` it, a fall cannot wait for the next to agree."""
        error = speed - self.speed
        confirmed = (missed and error < 0.0) or error * self._outlier > 0.0
        # The error is a jump in the measurement, but for what a vehicle could have added since.
        grown = clamp(abs(error) - abs(self._outlier), 0.0, MAX_ACCELERATION * self._interval)
        jump = abs(error) - (0.0 if missed else grown)
        self._outlier = error if abs(error) > OUTLIER else 0.0
        if self._outlier and not confirmed:
            return
        self.jolted = self._outlier < 0.0
        self._bias += (error - self._bias) * BIAS_GAIN
        if abs(self._bias) > MANOEUVRE_BIAS[0]:
            noise = MANOEUVRE_VARIANCE * ramp(abs(self._bias), *MANOEUVRE_BIAS)
            self._aa += noise
            self._va += noise * MANOEUVRE_AGE
            self._vv += noise * MANOEUVRE_AGE**2 + (JUMP_SHARE * jump**2 if self._outlier else 0.0)
        pv, vv, va = self._pv, self._vv, self._va
        weight = 1.0 / (vv + SPEED_VARIANCE)
        self.position += pv * weight * error
        self.speed += vv * weight * error
        acceleration = self.acceleration + va * weight * error
        self.acceleration = clamp(acceleration, -MAX_ACCELERATION, MAX_ACCELERATION)
        kept = SPEED_VARIANCE * weight
        self._pv, self._vv, self._va = pv * kept, vv * kept, va * kept
        self._pp -= pv * pv * weight
        self._pa -= pv * va * weight
        self._aa -= va * va * weight


class AcrossFilter:
    """Lateral position and speed over ground."""

    __slots__ = ("_pp", "_pv", "_vv", "position", "speed")

    def __init__(self, position: float, variance: float, speed: float | None) -> None:
        self.position, self.speed = position, speed or 0.0
        self._pp, self._pv = variance, 0.0
        self._vv = UNKNOWN_SIDE_SPEED_VARIANCE if speed is None else SIDE_SPEED_VARIANCE

    @property
    def speed_variance(self) -> float:
        """(m/s)²."""
        return self._vv

    def predict(self, interval: float) -> None:
        """Move on in time."""
        self.position += self.speed * interval
        pv = self._pv + interval * self._vv
        self._pp += interval * (self._pv + pv)
        self._pv = pv
        self._vv += interval * SIDE_ACCELERATION_DENSITY

    def correct(self, position: float, variance: float, speed: float | None) -> None:
        """Take a measurement, with a speed if the sensor gives one."""
        pp, pv, vv = self._pp, self._pv, self._vv
        if speed is not None:
            weight = 1.0 / (vv + SIDE_SPEED_VARIANCE)
            step = (speed - self.speed) * weight
            self.position += pv * step
            self.speed += vv * step
            kept = SIDE_SPEED_VARIANCE * weight
            pp, pv, vv = pp - pv * pv * weight, pv * kept, vv * kept
        weight = 1.0 / (pp + variance)
        step = (position - self.position) * weight
        self.position += pp * step
        self.speed += pv * step
        kept = variance * weight
        self._pp, self._pv, self._vv = pp * kept, pv * kept, vv - pv * pv * weight
