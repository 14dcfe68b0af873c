"""Our own motion: speed, curvature, slope, and where we were when a scan was measured."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import NamedTuple

from lsf_control.inputs import Ego
from lsf_control.numeric import blend, clamp

GRAVITY = 9.81  # m/s²
STILL_SPEED = 0.05  # m/s
HISTORY_SECONDS = 2.5  # longer than any scan may be late
SPEED_FILTER = 0.08  # s
SLOPE_FILTER = 0.3  # s; the body pitches under braking, the road does not
FAST_CURVATURE_FILTER = 0.12  # s
SLOW_CURVATURE_FILTER = 0.8  # s
STEERING_WOBBLE = 0.008  # rad/s; a larger change of yaw rate is a bend and is followed at once
STEERING_MEMORY = 0.3  # s
CURVATURE_SPEED = 3.0  # m/s; below it, yaw rate over speed is increasingly noise
MAX_CURVATURE = 0.2  # 1/m


class Pose(NamedTuple):
    """The rear axle in a frame fixed to the ground, by dead reckoning."""

    stamp: float
    x: float
    y: float
    yaw: float
    travelled: float
    speed: float
    yaw_rate: float

    def advanced(self, stamp: float, speed: float, yaw_rate: float) -> Pose:
        """The pose at another time, at which speed and yaw rate are as given."""
        interval = stamp - self.stamp
        distance = (self.speed + speed) / 2 * interval
        turn = (self.yaw_rate + yaw_rate) / 2 * interval
        heading = self.yaw + turn / 2
        return Pose(
            stamp,
            self.x + distance * math.cos(heading),
            self.y + distance * math.sin(heading),
            self.yaw + turn,
            self.travelled + distance,
            speed,
            yaw_rate,
        )


class EgoMotion:
    """Filters odometry and keeps a short history of poses."""

    def __init__(self) -> None:
        self.speed = 0.0  # as measured
        self.steady_speed = 0.0  # filtered, for thresholds
        self.slope = 0.0  # m/s² that it takes to stand on the grade; positive uphill
        self.curvature = 0.0
        self.steering = 0.0  # 1/m by which the curvature has just changed
        self.still_for = 0.0
        self._fast_curvature = 0.0
        self._poses: list[Pose] = []
        self._stamps: list[float] = []

    @property
    def known(self) -> bool:
        """At least one sample has come."""
        return bool(self._poses)

    def update(self, stamp: float, ego: Ego) -> None:
        """Take the next odometry sample."""
        if self._poses:
            interval = stamp - self._stamps[-1]
            pose = self._poses[-1].advanced(stamp, ego.speed, ego.yaw_rate)
        else:
            interval = HISTORY_SECONDS * 10  # the filters start from this sample
            pose = Pose(stamp, 0.0, 0.0, 0.0, 0.0, ego.speed, ego.yaw_rate)
        self._remember(pose)
        self.speed = ego.speed
        self.steady_speed += (ego.speed - self.steady_speed) * blend(interval, SPEED_FILTER)
        slope = GRAVITY * ego.grade / math.hypot(1.0, ego.grade)
        self.slope += (slope - self.slope) * blend(interval, SLOPE_FILTER)
        self.still_for = self.still_for + interval if abs(self.steady_speed) < STILL_SPEED else 0.0
        self._update_curvature(interval, ego)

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
        return early.advanced(
            stamp, early.speed + (late.speed - early.speed) * share, late.yaw_rate
        )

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

    def _update_curvature(self, interval: float, ego: Ego) -> None:
        if ego.speed < 10 * STILL_SPEED:
            return  # stopped in a bend, we are still in that bend
        interval *= min(1.0, (ego.speed / CURVATURE_SPEED) ** 2)
        measured = clamp(ego.yaw_rate / ego.speed, -MAX_CURVATURE, MAX_CURVATURE)
        fast = self._fast_curvature
        fast += (measured - fast) * blend(interval, FAST_CURVATURE_FILTER)
        slow = self.curvature + (measured - self.curvature) * blend(interval, SLOW_CURVATURE_FILTER)
        wobble = STEERING_WOBBLE / ego.speed
        self._fast_curvature = fast
        curvature = clamp(slow, fast - wobble, fast + wobble)
        self.steering += curvature - self.curvature
        self.steering *= 1.0 - blend(interval, STEERING_MEMORY)
        self.curvature = curvature
