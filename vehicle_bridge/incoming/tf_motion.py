"""Our own motion from how our pose on /tf changes, for stacks that publish no odometry."""

from __future__ import annotations

import itertools
import math
import statistics
from collections import deque
from typing import Any, NamedTuple

from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import BASE_LINK, Mount
from vehicle_bridge.incoming.converters.motion import with_pose
from vehicle_bridge.incoming.ego_history import MAX_GAP
from vehicle_bridge.incoming.locator import Link, Locator
from vehicle_bridge.incoming.plain import ConversionError, Time

WINDOW = 0.2  # s over which the speed is averaged; it lags by half of that
SPEED_FLOOR = 0.15  # m/s; a lidar localiser at rest wanders by 2 cm within the window
MIN_STEPS = 3  # the fewest among which a jump stands out
# A step this far from what the others predict is the localiser correcting itself. Only a lone one
# is left out: a pose that is updated more slowly than it is sent moves by nothing but jumps.
JUMP_DISTANCE = 0.1  # m
JUMP_TURN = 0.02  # rad
JUMP_SPACING = 1.0  # s


class _Step(NamedTuple):
    end: float
    duration: float
    distance: float  # along our own axis, so negative in reverse
    turn: float


class TfMotion:
    """Differentiates the pose of `base_link` in the nearest frame above it that is fixed."""

    def __init__(self, locator: Locator) -> None:
        self._locator = locator
        self._last: tuple[str, float, Mount] | None = None
        self._steps: deque[_Step] = deque()
        self._last_jump = -math.inf

    def update(self, news: list[Link], received: float) -> Any | None:
        """An `Odometry`, if there is a new pose of ours now that these links have been heard."""
        if not (line := self._line(news)):
            return None
        # The highest link that is on /tf moves with us. Those below may be mounts, as in ROS 1.
        link = next(filter(None, map(self._locator.links.get, reversed(line[:-1]))), None)
        if link is None or (time := link.newest(received + FUTURE_TOLERANCE)) is None:
            return None
        if self._last and self._last[0] == line[-1] and time <= self._last[1]:
            return None
        pose = self._locator.frames.mount(line[0]).inverse()
        for child, parent in itertools.pairwise(line):
            pose = self._locator.step(parent, child, time) @ pose
        self._add(line[-1], time, pose)
        if len(self._steps) < MIN_STEPS:
            return None
        _, durations, distances, turns = zip(*self._steps, strict=True)
        speed, yaw_rate = sum(distances) / sum(durations), sum(turns) / sum(durations)
        speed = speed if abs(speed) >= SPEED_FLOOR else 0.0
        return with_pose(Time.at(time), line[-1], pose, speed, yaw_rate)

    def _line(self, news: list[Link]) -> list[str]:
        """The frames from one on the vehicle up to a fixed one; empty if the news is of none."""
        locator, frames = self._locator, self._locator.frames
        for start in (BASE_LINK, *(link.child for link in news if link.child in frames)):
            line = locator.ancestors(start)
            for index, name in enumerate(line):
                if locator.is_named_fixed(name) and name not in frames:
                    return line[: index + 1]
        if self._last:
            return []
        above = ", ".join(locator.ancestors(BASE_LINK)[1:])
        raise ConversionError(
            f"no frame above {BASE_LINK} ({above}) is known to be fixed: name it in tf_fixed_frame"
            if above
            else f"nothing gives the pose of {BASE_LINK}: place its frame in sensor_mounts"
        )

    def _add(self, world: str, time: float, pose: Mount) -> None:
        last, self._last = self._last, (world, time, pose)
        if last is None or last[0] != world or time - last[1] > MAX_GAP:
            self._steps.clear()
            return
        moved = last[2].inverse() @ pose
        (x, y, _), turn = moved.origin, moved.angles[2]
        step = _Step(time, time - last[1], x * math.cos(turn / 2) + y * math.sin(turn / 2), turn)
        if self._is_jump(step):
            lone, self._last_jump = time - self._last_jump > JUMP_SPACING, time
            if lone:
                return
        self._steps.append(step)
        while len(self._steps) > MIN_STEPS and self._steps[0].end <= time - WINDOW:
            self._steps.popleft()

    def _is_jump(self, step: _Step) -> bool:
        if len(self._steps) < MIN_STEPS:
            return False
        speed = statistics.median(each.distance / each.duration for each in self._steps)
        yaw_rate = statistics.median(each.turn / each.duration for each in self._steps)
        return (
            abs(step.distance - speed * step.duration) > JUMP_DISTANCE
            or abs(step.turn - yaw_rate * step.duration) > JUMP_TURN
        )
