"""The yaw rate's bias and a sensor's mounting angle, by least squares over the tracks.

With a bias, whatever is `x` ahead of the rear axle drifts sideways at bias · x more than its own
speed explains. To a sensor that is turned left, still objects move left at angle · our speed.
"""

from __future__ import annotations

import math

from lsf_control.inputs import Detection
from lsf_control.numeric import blend, clamp
from lsf_control.sensing.ego import Pose

MAX_BIAS = math.radians(1.5)  # rad/s
MAX_ANGLE = math.radians(3.0)
BIAS_PRIOR = (800.0, 100.0)  # m² s, at first and at last: the noise of steps in a row cancels
PRIOR_SECONDS = 3.0
ANGLE_PRIOR = 15.0  # (m/s)² s: what one still object tells in three scans at 10 m/s
ANGLE_ERROR = 0.025  # rad, the deviation before anything is known
MEMORY_SECONDS = 30.0
SMOOTHING = (0.5, 0.15)  # s, for the bias and the angle
LARGEST_STEP = 0.8  # m between two scans; beyond it, the reflection has moved on the object


class Alignment:
    """The normal equations of one sensor. Each row is drift = bias · lever + angle · speed."""

    def __init__(self, bumper: float) -> None:
        self.yaw_rate_bias = 0.0  # rad/s, to take from the measured yaw rate
        self.angle = 0.0  # rad by which the sensor is turned left
        self.angle_error = ANGLE_ERROR
        self._bumper = bumper
        self._bias_prior = BIAS_PRIOR[0]
        self._pose: Pose | None = None
        self._sums = [0.0] * 5  # lever², lever · speed, speed², lever · drift, speed · drift

    def update(
        self, pose: Pose, bias_taken: float, pairs: list[tuple[Detection, Detection, bool]]
    ) -> None:
        """Take a scan: each object in the scan before, in this one, and whether it is still."""
        before, self._pose = self._pose, pose
        if before is None or (interval := pose.stamp - before.stamp) <= 0.0:
            return
        turn, speed = pose.yaw - before.yaw + bias_taken * interval, pose.speed
        kept = math.exp(-interval / MEMORY_SECONDS)
        ll, ls, ss, ld, sd = (kept * value for value in self._sums)
        for earlier, seen, still in pairs:
            lever = (earlier.x + seen.x) / 2 + self._bumper
            step = seen.y - earlier.y + turn * lever
            own_step = seen.vy * interval
            if abs(step - own_step) > LARGEST_STEP or not (still or seen.vy):
                continue
            ll += lever * lever * interval
            ld += lever * (step - own_step)
            if still:  # without a measured side speed, one row holds both errors
                ls += 0.0 if seen.vy else lever * speed * interval
                ss += speed * speed * interval
                sd += speed * (own_step or step)
        self._sums = [ll, ls, ss, ld, sd]
        if pairs:
            self._bias_prior += (BIAS_PRIOR[1] - self._bias_prior) * blend(interval, PRIOR_SECONDS)
        ll, ss = ll + self._bias_prior, ss + ANGLE_PRIOR
        determinant = ll * ss - ls * ls
        bias = clamp((ld * ss - sd * ls) / determinant, -MAX_BIAS, MAX_BIAS)
        angle = clamp((sd * ll - ld * ls) / determinant, -MAX_ANGLE, MAX_ANGLE)
        self.yaw_rate_bias += (bias - self.yaw_rate_bias) * blend(interval, SMOOTHING[0])
        self.angle += (angle - self.angle) * blend(interval, SMOOTHING[1])
        error = ANGLE_ERROR * math.sqrt(ANGLE_PRIOR * ll / determinant)
        self.angle_error += (error - self.angle_error) * blend(interval, SMOOTHING[1])
