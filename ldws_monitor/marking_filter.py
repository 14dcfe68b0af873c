"""One marking's offset, its rate of change and their uncertainty, from noisy sightings."""

from __future__ import annotations

import math

from ldws_monitor.geometry import Sighting
from ldws_monitor.motion import approach, clamp

# The spectral density of lateral acceleration, in m²/s³. Steering adds to the calm value, and so
# do innovations that keep one sign: a steady drift is smoothed and a sudden one is still followed.
CALM_MANOEUVRE_NOISE = 0.02
SUDDEN_MANOEUVRE_NOISE = 2.0
BIAS_TIME = 0.1  # s over which innovations are averaged
BIAS_SIGMAS = (3.0, 6.0)  # of the camera: between these, the density rises
NOISE_CORRELATION_TIME = 0.1  # s; a faster camera mostly repeats its error
NOISE_LEARNING_TIME = 1.0  # s
INITIAL_RATE_SIGMA = 1.0  # m/s
GATE_NOISE_SIGMAS = 6.0
GATE_STATE_SIGMAS = 3.0
SUDDEN_RATE = 2.0  # m/s by which our drift may change unannounced, if both markings show it
FIRST_JUMP = 0.5  # m; a new track is doubted like one that has just jumped this far
JUMP_MEMORY = 0.4  # s of sightings over which a jump is forgiven
DOUBT_SIGMAS = 2.5  # of the noise that the camera has beyond `lane_noise`
USUAL_AGE = 0.3  # s; an older sighting casts doubt
UNSEEN_DRIFT = 0.3  # m/s at which that doubt grows
HEADING_TIME = 0.05  # s over which the heading is smoothed
HARDEST_TURN = 5.0  # m/s²; a heading that changes faster is followed only at this pace


class MarkingFilter:
    """A constant-rate Kalman filter, in plain floats because it runs for every frame.

    A heading is fed forward, and the filter's own rate is what the heading leaves unexplained.
    So a heading removes lag, and its bias does no harm.
    """

    def __init__(self, first: Sighting, rate: float, noise: float) -> None:
        self.born = self.stamp = self.surprised = first.stamp
        self.offset = self.measured = first.offset + first.lag * rate
        self.rate = rate
        self.noise = self._least_noise = noise
        self._heading_rate = first.heading_rate
        self._steering = first.steering
        self._bias = self._innovation = 0.0
        self._jump = FIRST_JUMP
        self._rate_variance = INITIAL_RATE_SIGMA**2
        self._covariance = first.lag * self._rate_variance
        self._offset_variance = noise**2 + first.lag * self._covariance

    def innovation(self, sighting: Sighting) -> float:
        """How far the sighting lies from where it was expected."""
        span = sighting.stamp - self.stamp
        return sighting.offset - self.offset - (span - sighting.lag) * self.rate

    def doubt(self, now: float) -> float:
        """Metres by which the offset may be off, after lost frames, added noise and jumps."""
        span = max(now - self.stamp, 0.0)
        # A jump spoils the rate as well, so its effect grows while the marking is unseen.
        return (
            UNSEEN_DRIFT * max(span - USUAL_AGE, 0.0)
            + DOUBT_SIGMAS * (self.noise - self._least_noise)
            + self._jump * (1 + span / USUAL_AGE)
        )

    def absorb(self, sighting: Sighting, shared: float = 0.0) -> bool:
        """Take the sighting in, unless it is outside the gate.

        `shared` is how much of its innovation the other marking shows too.
        """
        span, lag = sighting.stamp - self.stamp, sighting.lag
        steered = sighting.steering - self._steering
        offset_variance, covariance, rate_variance = self._predict(
            span, self._manoeuvre_noise() * span + steered
        )
        offset_share = offset_variance - lag * covariance
        rate_share = covariance - lag * rate_variance
        uncertainty = max(offset_share - lag * rate_share, 0.0)
        heading_rate, turned = self._follow_heading(sighting.heading_rate, span)
        innovation = self.innovation(sighting) - turned * span / 2
        gate = GATE_NOISE_SIGMAS * self.noise + GATE_STATE_SIGMAS * math.sqrt(uncertainty)
        if abs(innovation) > gate + min(shared, SUDDEN_RATE * span + abs(self._innovation)):
            self.surprised = sighting.stamp
            return False
        self._judge_camera(innovation, sighting.stamp, steered)
        total = uncertainty + self.noise**2 * max(1.0, 2 * NOISE_CORRELATION_TIME / span)
        self._bias = approach(self._bias, innovation, min(span, BIAS_TIME), BIAS_TIME)
        self.stamp, self._steering = sighting.stamp, sighting.steering
        self._heading_rate = heading_rate
        self.offset += span * (self.rate + turned / 2) + innovation * offset_share / total
        self.rate += turned + innovation * rate_share / total
        self.measured = sighting.offset + lag * self.rate
        self._offset_variance = offset_variance - offset_share**2 / total
        self._covariance = covariance - offset_share * rate_share / total
        self._rate_variance = rate_variance - rate_share**2 / total
        return True

    def _predict(self, span: float, gained: float) -> tuple[float, float, float]:
        """The covariance after `span`, in which the rate's variance has grown by `gained`."""
        return (
            self._offset_variance
            + span * (2 * self._covariance + span * (self._rate_variance + gained / 3)),
            self._covariance + span * (self._rate_variance + gained / 2),
            self._rate_variance + gained,
        )

    def _follow_heading(self, seen: float | None, span: float) -> tuple[float | None, float]:
        """The smoothed rate that the heading gives, and its change since the last sighting."""
        before = self._heading_rate
        if seen is None or before is None:
            return seen, 0.0
        turned = clamp(approach(before, seen, span, HEADING_TIME) - before, 0, HARDEST_TURN * span)
        return before + turned, turned

    def _judge_camera(self, innovation: float, stamp: float, steered: float) -> None:
        # Lag moves successive innovations alike, so their difference is the camera's alone.
        step, self._innovation = abs(innovation - self._innovation), innovation
        span = stamp - self.stamp
        jump = min(step, abs(innovation)) - GATE_NOISE_SIGMAS * self._least_noise
        jump -= GATE_STATE_SIGMAS * span * math.sqrt(steered / 3)
        if jump > GATE_STATE_SIGMAS * self._least_noise:
            self.surprised = stamp
        forgiven = approach(self._jump, 0.0, min(span, NOISE_CORRELATION_TIME), JUMP_MEMORY)
        self._jump = max(forgiven, jump)
        if span < NOISE_CORRELATION_TIME:
            variance = approach(self.noise**2, step**2 / 2, span, NOISE_LEARNING_TIME)
            self.noise = max(math.sqrt(variance), self._least_noise)

    def _manoeuvre_noise(self) -> float:
        calm, sudden = BIAS_SIGMAS
        share = (abs(self._bias) / self.noise - calm) / (sudden - calm)
        return CALM_MANOEUVRE_NOISE + SUDDEN_MANOEUVRE_NOISE * min(max(share, 0.0), 1.0) ** 2
