"""Our motion, the vehicles ahead and the lane, as one source of measurements recorded them."""

from __future__ import annotations

import math
from typing import Any

from ldws_monitor import LdwsConfig
from lsf_control.inputs import Classification
from lsf_ldws_common.frames import BASE_LINK
from lsf_ldws_common.messages import ego_motion
from proving_ground.bags.reader import Bag
from proving_ground.evaluate.samples import Samples
from proving_ground.replay.settings import Settings
from proving_ground.replay.transforms import recorded_frames

USUAL_WIDTH = 1.8  # m, of a vehicle whose width is not given
DEEPEST_OVERLAP = 1.0  # m; an object further back is behind us, not hit
TURNING_SPEED = 1.0  # m/s, below which yaw rate says nothing of the path

_PASSABLE = (Classification.OVER_DRIVABLE, Classification.UNDER_DRIVABLE)


class Surroundings:
    """Takes our messages. The methods are named after the topics; unknown frames raise."""

    def __init__(self, bag: Bag, settings: Settings, keep_others: bool) -> None:
        """With `keep_others`, every object is kept as well as the nearest in our path."""
        self.motion = Samples("speed", "yaw_rate", "grade")
        self.leader = Samples("clearance", "leader_speed")
        self.markings = Samples("left", "right")  # from the outer side of each front wheel
        self.others: dict[int, Samples] = {}
        self._settings = settings
        self._frames = recorded_frames(bag, settings.lsf, settings.lsf_mounts)
        self._lane_frames = recorded_frames(bag, settings.ldws, settings.ldws_mounts)
        self._keep_others = keep_others
        self._speed = math.nan
        self._curvature = 0.0

    def odometry(self, time: float, message: Any) -> None:
        """Take a `nav_msgs/Odometry`."""
        speed, yaw_rate, grade = ego_motion(message, self._frames)
        self.motion.add(time, speed, yaw_rate, grade)
        if math.isfinite(speed + yaw_rate):
            self._speed = speed
            self._curvature = yaw_rate / speed if speed > TURNING_SPEED else 0.0

    def objects(self, time: float, message: Any) -> None:
        """Take an `ObjectList`. Our path is the arc that we are driving."""
        size, nearest = self._settings.lsf, (math.inf, math.nan)
        for seen in message.objects:
            if seen.range_unknown or seen.classification in _PASSABLE:
                continue
            x, y, _ = self._frames.mount(message.header.frame_id).point(seen.x, seen.y)
            gap, speed = x - size.front_bumper, self._speed + seen.vx
            offset = y - self._curvature * (x * x + y * y) / 2
            in_path = abs(offset) < (size.width + (seen.width or USUAL_WIDTH)) / 2
            if in_path and gap > -DEEPEST_OVERLAP:
                nearest = min(nearest, (gap, speed))
            if self._keep_others:
                other = self.others.setdefault(seen.id, Samples("gap", "offset", "speed", "width"))
                other.add(time, gap, offset, speed, seen.width)
        self.leader.add(time, *nearest)

    def lanes(self, time: float, message: Any) -> None:
        """Take a `LaneMarkings`."""
        size, frame = self._settings.ldws, message.header.frame_id
        left, right = (self._at_axle(each, frame, size) for each in (message.left, message.right))
        self.markings.add(time, left - size.wheel_edge, -right - size.wheel_edge)

    def _at_axle(self, marking: Any, frame: str, config: LdwsConfig) -> float:
        """Metres from the middle of the front axle to a marking, left positive; NaN if unseen."""
        heading, curvature = (marking.heading, marking.curvature) if marking.has_heading else (0, 0)
        if not (marking.confidence >= config.min_confidence and math.isfinite(heading)):
            return math.nan
        mount = self._lane_frames.mount(frame or BASE_LINK)
        ahead = config.wheel_base - mount.origin[0]
        beside = marking.offset + math.tan(heading) * ahead + curvature * ahead * ahead / 2
        return mount.point(ahead, beside)[1]
