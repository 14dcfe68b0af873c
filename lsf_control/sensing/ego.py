"""Our own motion: speed, curvature, slope, and where we were when a scan was measured."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

from lsf_control.inputs import Ego
from lsf_control.numeric import blend, clamp
from lsf_control.sensing.standstill import Phase

GRAVITY = 9.81  # m/s²
HISTORY_SECONDS = 2.5  # longer than any scan may be late
SPEED_FILTER = 0.08  # s
SLOPE_FILTER = 0.3  # s; the body pitches under braking, the road does not
FAST_CURVATURE_FILTER = 0.12  # s
SLOW_CURVATURE_FILTER = 0.8  # s
YAW_RATE_NOISE = 0.008  # rad/s; a larger change is a bend, and is followed at once
CURVATURE_SPEEDS = (0.5, 3.0)  # m/s, over which yaw rate by speed turns from noise into curvature
MAX_CURVATURE = 0.2  # 1/m


class Motion(NamedTuple):
    """Our motion in one cycle."""

    speed: float  # m/s, checked, and never negative
    steady_speed: float  # m/s, filtered for thresholds
    slope: float  # m/s² that it takes to stand on the grade; positive uphill
    phase: Phase


class Pose(NamedTuple):
    """The rear axle's heading and distance, by dead reckoning."""

    stamp: float
    yaw: float
    travelled: float
    speed: float
    yaw_rate: float

    def advanced(self, stamp: float, speed: float, yaw_rate: float) -> Pose:
        """The pose at another time, at which speed and yaw rate are as given."""
        half = (stamp - self.stamp) / 2
        yaw = self.yaw + (self.yaw_rate + yaw_rate) * half
        return Pose(stamp, yaw, self.travelled + (self.speed + speed) * half, speed, yaw_rate)


class EgoMotion:
    """Filters odometry and keeps a short history of poses."""

    def __init__(self) -> None:
        self.reading = 0.0  # m/s, as the wheels give it
        self.steady_reading = 0.0
        self.slope = 0.0
        self.curvature = 0.0
        self.steering = 0.0  # 1/m by which the curvature has just changed
        self._fast_curvature = 0.0
        self._poses: list[Pose] = []
        self._stamps: list[float] = []

    @property
    def known(self) -> bool:
        """At least one sample has come."""
        return bool(self._poses)

    def update(self, stamp: float, ego: Ego, speed: float, yaw_rate_bias: float) -> None:
        """Take the next odometry sample, with its speed as checked."""
        yaw_rate = ego.yaw_rate - yaw_rate_bias if speed else 0.0
        if self._poses:
            interval = stamp - self._stamps[-1]
            pose = self._poses[-1].advanced(stamp, speed, yaw_rate)
        else:
            interval = math.inf  # the filters start from this sample
            pose = Pose(stamp, 0.0, 0.0, speed, yaw_rate)
        self._remember(pose)
        self.reading = ego.speed
        self.steady_reading += (ego.speed - self.steady_reading) * blend(interval, SPEED_FILTER)
        slope = GRAVITY * ego.grade / math.hypot(1.0, ego.grade)
        self.slope += (slope - self.slope) * blend(interval, SLOPE_FILTER)
        if speed > CURVATURE_SPEEDS[0]:  # stopped in a bend, we are still in that bend
            self._update_curvature(interval, speed, yaw_rate)

    def forget(self) -> None:
        """Drop the history after the clock has stepped back."""
        self._poses, self._stamps = [], []

    def pose_at(self, stamp: float) -> Pose:
        """Our pose at that time, extrapolated if it lies outside the history."""
        after = bisect_left(self._stamps, stamp)
        if after in (0, len(self._poses)):
            nearest = self._poses[0 if after == 0 else -1]
            return nearest.advanced(stamp, nearest.speed, nearest.yaw_rate)
        early, late = self._poses[after - 1], self._poses[after]
        share = (stamp - early.stamp) / (late.stamp - early.stamp)
        speed = early.speed + (late.speed - early.speed) * share
        return early.advanced(stamp, speed, late.yaw_rate)

    def travelled_at(self, now: float) -> float:
        """The distance driven up to now."""
        last = self._poses[-1]
        return last.travelled + last.speed * (now - last.stamp)

    def _remember(self, pose: Pose) -> None:
        self._poses.append(pose)
        self._stamps.append(pose.stamp)
        if pose.stamp - self._stamps[0] > 2 * HISTORY_SECONDS:
            old = bisect_left(self._stamps, pose.stamp - HISTORY_SECONDS)
            del self._poses[:old], self._stamps[:old]

    def _update_curvature(self, interval: float, speed: float, yaw_rate: float) -> None:
        interval *= min(1.0, (speed / CURVATURE_SPEEDS[1]) ** 2)
        measured = clamp(yaw_rate / speed, -MAX_CURVATURE, MAX_CURVATURE)
        fast = self._fast_curvature
        fast += (measured - fast) * blend(interval, FAST_CURVATURE_FILTER)
        slow = self.curvature + (measured - self.curvature) * blend(interval, SLOW_CURVATURE_FILTER)
        noise = YAW_RATE_NOISE / speed
        curvature = clamp(slow, fast - noise, fast + noise)
        self.steering += curvature - self.curvature
        self.steering *= 1.0 - blend(interval, SLOW_CURVATURE_FILTER)
        self._fast_curvature, self.curvature = fast, curvature
