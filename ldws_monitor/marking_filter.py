"""One marking's offset and its rate of change, from noisy sightings."""

from __future__ import annotations

import math

from ldws_monitor.geometry import Sighting
from ldws_monitor.motion import approach

# The spectral density of lateral acceleration, in m²/s³. It rises from the calm value while the
# filter trails the sightings, so a steady drift is smoothed and a sudden one is still followed.
CALM_MANOEUVRE_NOISE = 0.02
SUDDEN_MANOEUVRE_NOISE = 2.0
TRAILING_TIME = 0.1  # s over which surprises are averaged
TRAILING_SIGMAS = (3.5, 6.0)  # of the camera: between these, the density rises
NOISE_CORRELATION_TIME = 0.1  # s; a faster camera mostly repeats its error
INITIAL_RATE_SIGMA = 1.0  # m/s
GATE_SIGMAS = 5.0
WIDEST_GATE = 15.0  # in camera sigmas: even after lost frames, one frame cannot move it further
JUMP_CONFIRMATION = 0.09  # s for which a marking must be seen elsewhere to be believed there
SETTLING_TIME = 0.15  # s of sightings before the first use
SLOWEST_FRAME_PERIOD = 0.26  # s; at 0.8 m/s the wheel then moves 0.2 m from frame to frame
MEMORY = 1.5  # s after which a sighting says nothing of the present


class _Kalman:
    """A constant-rate Kalman filter, in plain floats because it runs for every frame."""

    def __init__(self, first: Sighting, rate: float, noise: float) -> None:
        self.born = self.stamp = first.stamp
        self.offset = first.offset + first.lag * rate
        self.rate = rate
        self._noise = noise
        self._trailing = 0.0
        self._rate_variance = INITIAL_RATE_SIGMA**2
        self._covariance = first.lag * self._rate_variance
        self._offset_variance = noise**2 + first.lag * self._covariance

    def absorb(self, sighting: Sighting) -> bool:
        """Take the sighting in, unless it is too far from what was expected."""
        stamp, measured, lag = sighting
        span = stamp - self.stamp
        gained = self._manoeuvre_noise() * span
        rate_variance = self._rate_variance + gained
        covariance = self._covariance + span * (self._rate_variance + gained / 2)
        offset_variance = self._offset_variance + span * (
            2 * self._covariance + span * (self._rate_variance + gained / 3)
        )
        offset_share = offset_variance - lag * covariance
        rate_share = covariance - lag * rate_variance
        uncertainty = max(offset_share - lag * rate_share, 0.0)
        surprise = measured - self.offset - (span - lag) * self.rate
        gate = GATE_SIGMAS * (self._noise + math.sqrt(uncertainty))
        if abs(surprise) > min(gate, WIDEST_GATE * self._noise):
            return False
        total = uncertainty + self._noise**2 * max(1.0, 2 * NOISE_CORRELATION_TIME / span)
        self._trailing = approach(self._trailing, surprise, min(span, TRAILING_TIME), TRAILING_TIME)
        self.stamp = stamp
        self.offset += span * self.rate + surprise * offset_share / total
        self.rate += surprise * rate_share / total
        self._offset_variance = offset_variance - offset_share**2 / total
        self._covariance = covariance - offset_share * rate_share / total
        self._rate_variance = rate_variance - rate_share**2 / total
        return True

    def _manoeuvre_noise(self) -> float:
        calm, sudden = TRAILING_SIGMAS
        share = (abs(self._trailing) / self._noise - calm) / (sudden - calm)
        return CALM_MANOEUVRE_NOISE + SUDDEN_MANOEUVRE_NOISE * min(max(share, 0.0), 1.0) ** 2


class MarkingFilter:
    """Follows one marking. A sighting far from it starts a rival, which takes over if it lasts."""

    def __init__(self, noise: float) -> None:
        self.stamp = -math.inf
        self.offset = math.nan
        self.measured = math.nan  # the last sighting that was believed
        self.rate = 0.0
        self._noise = noise
        self._track: _Kalman | None = None
        self._rival: _Kalman | None = None
        self._first_seen = math.inf
        self._last_seen = -math.inf
        self._last_quick_pair = -math.inf

    def update(self, sighting: Sighting, drift: float) -> None:
        """Take a sighting. `drift` is the rate at which a newly seen marking probably moves."""
        stamp = sighting.stamp
        if stamp - self._last_seen <= SLOWEST_FRAME_PERIOD:
            self._last_quick_pair = stamp
        if stamp - self._last_seen > MEMORY:
            self._track = self._rival = None
        self._last_seen = stamp
        if self._track is None:
            self._first_seen = stamp
            self._adopt(_Kalman(sighting, drift, self._noise), sighting)
        elif self._track.absorb(sighting):
            self._adopt(self._track, sighting)
        elif self._rival is None or not self._rival.absorb(sighting):
            self._rival = _Kalman(sighting, drift, self._noise)
        elif stamp - self._rival.born >= JUMP_CONFIRMATION:
            self._adopt(self._rival, sighting)

    def usable(self, now: float, timeout: float) -> bool:
        """It has been seen long enough, often enough and lately enough to time a warning."""
        return (
            now - self.stamp <= timeout
            and self.stamp - self._first_seen >= SETTLING_TIME
            and self.stamp - self._last_quick_pair <= MEMORY
        )

    def _adopt(self, track: _Kalman, sighting: Sighting) -> None:
        self._track, self._rival = track, None
        self.stamp, self.offset, self.rate = track.stamp, track.offset, track.rate
        self.measured = sighting.offset + sighting.lag * track.rate
