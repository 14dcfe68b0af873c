"""A `LaneMarkings` for each sample of odometry, from a map."""

from __future__ import annotations

import cmath
import math
from typing import Any

from ldws_monitor.inputs import Absence
from lsf_ldws_common.frames import UnknownFrameError
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.lanelets.lookup import Beside, LaneMap, lane_at
from vehicle_bridge.incoming.locator import Locator
from vehicle_bridge.incoming.plain import ConversionError, Header, LaneMarking, LaneMarkings

# Entries of a pose's 6 x 6 covariance, row by row.
_XX, _XY, _YY, _YAW = 0, 1, 7, 35


def lanes_from_map(
    lane_map: LaneMap, odometry: Any, locator: Locator, config: BridgeConfig
) -> LaneMarkings:
    """The lane at the odometry's stamp. Where there is none, the markings' kind says why."""
    header, lane = Header(odometry.header.stamp), _lane(lane_map, odometry, locator, config)
    if isinstance(lane, Absence):
        return LaneMarkings(header, LaneMarking(kind=int(lane)), LaneMarking(kind=int(lane)))
    left, right = (_marking(bound, config.wheel_base) for bound in lane)
    return LaneMarkings(header, left, right)


def _lane(
    lane_map: LaneMap, odometry: Any, locator: Locator, config: BridgeConfig
) -> tuple[Beside, Beside] | Absence:
    frame = config.lanelet_map_frame.lstrip("/")
    try:
        pose = locator.locate(frame, seconds(odometry.header.stamp)).inverse()
    except (ConversionError, UnknownFrameError):
        return Absence.NO_POSE
    (x, y, height), yaw = pose.point(config.wheel_base, 0.0), pose.angles[2]
    # In any other frame, the covariance says nothing of our place on the map.
    if odometry.header.frame_id.lstrip("/") == frame:
        variance = _lateral_variance(odometry, yaw, config.wheel_base)
        if not 0 <= variance <= config.max_pose_error**2:
            return Absence.UNCERTAIN_POSE
    if not cmath.isfinite(axle := complex(x, y)):
        return Absence.NO_POSE
    return lane_at(lane_map, axle, yaw, height)


def _lateral_variance(odometry: Any, yaw: float, axle: float) -> float:
    """Of the front axle's place across our heading; 0 if the sender gives none."""
    entries = getattr(odometry.pose, "covariance", None)
    if entries is None:
        return 0.0
    sin, cos = math.sin(yaw), math.cos(yaw)
    across = entries[_XX] * sin**2 - 2 * entries[_XY] * sin * cos + entries[_YY] * cos**2
    return float(across + entries[_YAW] * axle**2)


def _marking(bound: Beside, axle: float) -> LaneMarking:
    """The bound's tangent at the front axle, given in `base_link`."""
    if bound.kind == Absence.UNMARKED:
        return LaneMarking(kind=int(bound.kind))
    offset = bound.offset - axle * math.tan(bound.heading)
    return LaneMarking(offset, 1.0, has_heading=True, heading=bound.heading, kind=int(bound.kind))
