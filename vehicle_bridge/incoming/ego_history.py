"""Where we were and how fast at a scan's stamp, which lies before the newest odometry."""

from __future__ import annotations

import bisect
import math
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from transforms3d.euler import euler2mat
from transforms3d.quaternions import quat2mat

from lsf_control.inputs import Ego
from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import BASE_LINK, Frames, Mount
from lsf_ldws_common.messages import ego_motion, seconds
from vehicle_bridge.incoming.objects.scan import vector
from vehicle_bridge.incoming.plain import ConversionError

MEMORY = 2.5  # s, over the longest objects_timeout
MAX_SAMPLES = 2500
MAX_EXTRAPOLATION = 0.25  # s
MAX_GAP = 0.5  # s between two samples that are interpolated


@dataclass(frozen=True, slots=True)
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
        position, rotation = _between(first.pose.pose, second.pose.pose, share)
        child = self._frames.mount(first.child_frame_id or BASE_LINK)
        rotation = np.array(child.rotation) @ rotation.T
        origin = np.array(child.origin) - rotation @ position
        if before is after:
            since = Moment(before.time, before.speed, before.yaw_rate)
            moved = since.advanced(time, before.speed, before.yaw_rate)
            turn_back = euler2mat(0.0, 0.0, -moved.yaw)
            rotation, origin = turn_back @ rotation, turn_back @ (origin - (moved.x, moved.y, 0.0))
        forward, left, up = map(tuple, rotation.tolist())
        return Mount(tuple(origin.tolist()), (forward, left, up))

    def _around(self, time: float) -> tuple[tuple[Moment, Any], tuple[Moment, Any], float]:
        """The samples either side and the share of the way; the nearest twice if only one is."""
        if not self._samples:
            raise ConversionError("our own motion is needed, and no good odometry has come")
        index = bisect.bisect(self._samples, time, key=lambda sample: sample[0].time)
        before = self._samples[max(index - 1, 0)]
        after = self._samples[min(index, len(self._samples) - 1)]
        if 0 < (gap := after[0].time - before[0].time) <= MAX_GAP:
            return before, after, (time - before[0].time) / gap
        nearest = min(before, after, key=lambda sample: abs(sample[0].time - time))
        if abs(nearest[0].time - time) > MAX_EXTRAPOLATION:
            raise ConversionError(f"no odometry within {MAX_EXTRAPOLATION} s of the scan's stamp")
        return nearest, nearest, 0.0


def _between(first: Any, second: Any, share: float) -> tuple[Any, Any]:
    """Position and rotation matrix part of the way from one pose to another."""
    start, end = (
        np.array([turn.w, turn.x, turn.y, turn.z])
        for turn in (first.orientation, second.orientation)
    )
    # A quaternion and its negative are the same rotation; senders flip between them.
    end *= math.copysign(1.0, start @ end)
    here, there = np.array(vector(first.position)), np.array(vector(second.position))
    if not np.isfinite([*here, *there, *start, *end]).all():
        raise ConversionError("our pose at the scan's stamp is not finite")
    return here + share * (there - here), quat2mat(start + share * (end - start))
