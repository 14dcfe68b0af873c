"""Where any frame was at a given time: by its mount, by odometry's pose, or along /tf."""

from __future__ import annotations

import bisect
import math
import re
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import Frames, Mount, unknown_frame
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.ego_history import (
    MAX_EXTRAPOLATION,
    MAX_GAP,
    MAX_SAMPLES,
    MEMORY,
    EgoHistory,
    Pose,
    pose_between,
)
from vehicle_bridge.incoming.objects.scan import quaternion, vector
from vehicle_bridge.incoming.plain import ConversionError

# REP 105's names for frames fixed to the ground, and their usual variants.
_FIXED_NAME = re.compile(r"(.*/)?(odom|map|world|earth|utm)(_\w+)?")
_TIME = itemgetter(0)


@dataclass(slots=True)
class Link:
    """The last seconds of one frame's pose in its parent."""

    parent: str
    child: str
    samples: list[tuple[float, Pose]] = field(default_factory=list)

    def add(self, time: float, pose: Pose) -> None:
        """Remember a sample, in whatever order it comes."""
        samples = self.samples
        index = bisect.bisect_left(samples, time, key=_TIME)
        if index == len(samples) or samples[index][0] != time:
            samples.insert(index, (time, pose))
        # One older sample stays, to interpolate from.
        stale = bisect.bisect(samples, time - MEMORY, key=_TIME) - 1
        del samples[: max(stale, len(samples) - MAX_SAMPLES, 0)]

    def newest(self, latest: float) -> float | None:
        """The time of the last sample up to then."""
        index = bisect.bisect(self.samples, latest, key=_TIME)
        return self.samples[index - 1][0] if index else None

    def at(self, time: float) -> Mount:
        """The pose at that time, interpolated or carried a little way on."""
        (start, first), (end, second) = self._around(time)
        span, outside = end - start, max(start - time, time - end)
        if not span:
            known = outside <= FUTURE_TOLERANCE
        elif first == second:
            # ROS 1 repeats a fixed link on /tf, often slowly.
            known = outside <= max(MAX_EXTRAPOLATION, min(2 * span, MEMORY))
        else:
            known = outside <= MAX_EXTRAPOLATION and span <= MAX_GAP + max(outside, 0.0)
        if not known:
            raise ConversionError(
                f"/tf has no transform from '{self.parent}' to '{self.child}' near the stamp"
            )
        return pose_between(first, second, (time - start) / span if span else 0.0)

    def _around(self, time: float) -> tuple[tuple[float, Pose], tuple[float, Pose]]:
        """The samples either side. Past an end, two as far apart, so that noise does not grow."""
        samples = self.samples
        index = bisect.bisect_left(samples, time, key=_TIME)
        if index == len(samples):
            mirrored = bisect.bisect(samples, 2 * samples[-1][0] - time, key=_TIME) - 1
            return samples[max(mirrored, 0)], samples[-1]
        if samples[index][0] == time:
            return samples[index], samples[index]
        if index == 0:
            mirrored = bisect.bisect(samples, 2 * samples[0][0] - time, key=_TIME)
            return samples[0], samples[min(mirrored, len(samples) - 1)]
        return samples[index - 1], samples[index]


class Locator:
    """Places frames in `base_link`."""

    def __init__(self, frames: Frames, history: EgoHistory, fixed_frame: str = "") -> None:
        """`fixed_frame` is fixed to the ground, though its name may not say so."""
        self.frames = frames
        self._history = history
        self._fixed_frame = fixed_frame.lstrip("/")
        self.links: dict[str, Link] = {}  # by child frame

    def add(self, message: Any, received: float) -> list[Link]:
        """Learn from a `TFMessage` of /tf, and return the links that it has news of."""
        links = []
        for item in message.transforms:
            time, transform = seconds(item.header.stamp), item.transform
            pose = vector(transform.translation), quaternion(transform.rotation)
            # Localisers date their corrections ahead on purpose.
            if time > received + MEMORY or not math.isfinite(sum(pose[0]) + sum(pose[1])):
                continue
            parent, child = item.header.frame_id.lstrip("/"), item.child_frame_id.lstrip("/")
            link = self.links.get(child)
            if link is None or link.parent != parent:
                link = self.links[child] = Link(parent, child)
            link.add(time, pose)
            links.append(link)
        return links

    def locate(self, frame: str, time: float) -> Mount:
        """The pose of `frame` in `base_link` at that time, or a `ConversionError`."""
        if frame in self.frames:
            return self.frames.mount(frame)
        known, *rest = self._chain(frame)
        pose = self.frames.mount(known) if known in self.frames else self._history.world_at(time)
        for name in rest:
            pose, known = pose @ self.step(known, name, time), name
        return pose

    def is_fixed(self, frame: str) -> bool:
        """It stays with the ground, rather than riding with us."""
        if frame in self.frames:
            return False
        chain = self._chain(frame)
        return chain[0] not in self.frames or any(map(self.is_named_fixed, chain))

    def is_named_fixed(self, frame: str) -> bool:
        """Its name, or the parameter, says that it stays with the ground."""
        return frame == self._fixed_frame or _FIXED_NAME.fullmatch(frame) is not None

    def step(self, frame: str, neighbour: str, time: float) -> Mount:
        """The pose in `frame` of its parent or child."""
        if self._parent(neighbour) != frame:
            return self.step(neighbour, frame, time).inverse()
        link = self.links.get(neighbour)
        return link.at(time) if link else self.frames.static[neighbour][1]

    def ancestors(self, frame: str) -> list[str]:
        """The frame, its parent, and so on to the root."""
        line = [frame]
        while (parent := self._parent(line[-1])) and parent not in line:
            line.append(parent)
        return line

    def _parent(self, frame: str) -> str:
        if frame in self.links:
            return self.links[frame].parent
        return self.frames.static[frame][0] if frame in self.frames.static else ""

    def _chain(self, frame: str) -> list[str]:
        """The fewest links that lead to `frame` from one that is placed without /tf."""
        world = self._history.world_frame
        chains = [[frame.lstrip("/")]]
        for chain in chains:
            if chain[0] in self.frames or chain[0] == world:
                return chain
            children = (
                name
                for name in (*self.links, *self.frames.static)
                if self._parent(name) == chain[0]
            )
            neighbours = dict.fromkeys((self._parent(chain[0]), *children))
            chains += [[name, *chain] for name in neighbours if name and name not in chain]
        ours = f"gives it in '{world}'" if world else "gives none"
        raise ConversionError(
            f"{unknown_frame(frame)}; a frame that moves needs /tf or our pose in it, "
            f"and odometry {ours}"
        )
