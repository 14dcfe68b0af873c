"""Where we were and how fast at a scan's stamp, which lies before the newest odometry."""

from __future__ import annotations

import bisect
import math
from collections import deque
from dataclasses import dataclass
from typing import Any

from lsf_control.inputs import Ego
from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import BASE_LINK, Frames, Mount, Quaternion, Vector
from lsf_ldws_common.messages import ego_motion, seconds
from vehicle_bridge.incoming.objects.scan import quaternion, vector
from vehicle_bridge.incoming.plain import ConversionError

MEMORY = 2.5  # s, over the longest objects_timeout
MAX_SAMPLES = 2500
MAX_EXTRAPOLATION = 0.25  # s
MAX_GAP = 0.5  # s between two samples that are interpolated

Pose = tuple[Vector, Quaternion]


@dataclass(slots=True)
class Moment:
    """Our motion at one time, and our place by dead reckoning, which never jumps."""

    time: float
    speed: float
    yaw_rate: float
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    def advanced(self, time: float, speed: float, yaw_rate: float) -> Moment:
        """The moment that a steady change to that speed and yaw rate leads to."""
        elapsed = time - self.time
        turn = (self.yaw_rate + yaw_rate) / 2 * elapsed
        distance = (self.speed + speed) / 2 * elapsed
        course = self.yaw + turn / 2
        x, y = self.x + distance * math.cos(course), self.y + distance * math.sin(course)
        return Moment(time, speed, yaw_rate, x, y, self.yaw + turn)


class EgoHistory:
    """The last seconds of odometry."""

    def __init__(self, frames: Frames) -> None:
        self._frames = frames
        self._samples: deque[tuple[Moment, Any]] = deque(maxlen=MAX_SAMPLES)

    @property
    def world_frame(self) -> str | None:
        """The fixed frame in which odometry gives our pose; None if it gives none."""
        frame = self._samples[-1][1].header.frame_id.lstrip("/") if self._samples else ""
        return frame or None

    @property
    def newest(self) -> Moment | None:
        """The last good sample."""
        return self._samples[-1][0] if self._samples else None

    def add(self, odometry: Any, received: float) -> None:
        """Remember a sample. A bad one is passed over: the nodes get it too, and report it."""
        time = seconds(odometry.header.stamp)
        ego = Ego(*ego_motion(odometry, self._frames))
        if ego.implausible() or time > received + FUTURE_TOLERANCE:
            return
        moment = Moment(time, ego.speed, ego.yaw_rate)
        if self._samples:
            last = self._samples[-1][0]
            if time <= last.time:
                return
            moment = last.advanced(time, ego.speed, ego.yaw_rate)
        self._samples.append((moment, odometry))
        while self._samples[0][0].time < time - MEMORY:
            self._samples.popleft()

    def at(self, time: float) -> Moment:
        """Our motion at that time."""
        (before, _), (after, _), share = self._around(time)
        speed = before.speed + share * (after.speed - before.speed)
        yaw_rate = before.yaw_rate + share * (after.yaw_rate - before.yaw_rate)
        return before.advanced(time, speed, yaw_rate)

    def world_at(self, time: float) -> Mount:
        """The pose of `world_frame` in `base_link` at that time."""
        (before, first), (after, second), share = self._around(time)
        pose = pose_between(_pose(first), _pose(second), share)
        world = self._frames.mount(first.child_frame_id or BASE_LINK) @ pose.inverse()
        if before is after:
            since = Moment(before.time, before.speed, before.yaw_rate)
            moved = since.advanced(time, before.speed, before.yaw_rate)
            return Mount.from_angles((moved.x, moved.y, 0.0), 0.0, 0.0, moved.yaw).inverse() @ world
        return world

    def _around(self, time: float) -> tuple[tuple[Moment, Any], tuple[Moment, Any], float]:
        """The samples either side and the share of the way; the nearest twice if only one is."""
        if not self._samples:
            raise ConversionError(
                "our own motion is needed, and no good odometry has come "
                "(tf_motion_topic would take it from /tf)"
            )
        index = bisect.bisect(self._samples, time, key=lambda sample: sample[0].time)
        before = self._samples[max(index - 1, 0)]
        after = self._samples[min(index, len(self._samples) - 1)]
        if 0 < (gap := after[0].time - before[0].time) <= MAX_GAP:
            return before, after, (time - before[0].time) / gap
        nearest = min(before, after, key=lambda sample: abs(sample[0].time - time))
        if abs(nearest[0].time - time) > MAX_EXTRAPOLATION:
            raise ConversionError(f"no odometry within {MAX_EXTRAPOLATION} s of the scan's stamp")
        return nearest, nearest, 0.0


def pose_between(first: Pose, second: Pose, share: float) -> Mount:
    """The pose part of the way from one to the other; beyond it for a share over 1."""
    (here, start), (there, end) = first, second
    # A quaternion and its negative are the same rotation; senders flip between them.
    sign = math.copysign(1.0, sum(a * b for a, b in zip(start, end, strict=True)))
    x, y, z = (a + share * (b - a) for a, b in zip(here, there, strict=True))
    i, j, k, w = (a + share * (sign * b - a) for a, b in zip(start, end, strict=True))
    if not math.isfinite(x + y + z + i + j + k + w):
        raise ConversionError("our pose at the scan's stamp is not finite")
    return Mount.from_quaternion((x, y, z), (i, j, k, w))


def _pose(odometry: Any) -> Pose:
    return vector(odometry.pose.pose.position), quaternion(odometry.pose.pose.orientation)
