"""Lane lines as points: a `nav_msgs/Path` for each side, or line strips in a `MarkerArray`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lsf_ldws_common.frames import Mount, Vector
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.objects.scan import quaternion, vector

LINE_STRIP = 4
ADD = 0


@dataclass(frozen=True, slots=True)
class Line:
    """Points in their order along one line, from either end."""

    stamp: Any
    frame: str
    points: list[Vector]
    side: str = ""  # left or right; empty where its position must tell


def left_path(message: Any) -> list[Line]:
    """Read the left `Path`."""
    return [_path(message, "left")]


def right_path(message: Any) -> list[Line]:
    """Read the right `Path`."""
    return [_path(message, "right")]


def _path(message: Any, side: str) -> Line:
    points = [vector(item.pose.position) for item in message.poses]
    frame = message.header.frame_id or (message.poses[0].header.frame_id if points else "")
    return Line(message.header.stamp, frame, points, side)


class LineMarkers:
    """Reads `MarkerArray`. Each message must hold all the lines of one picture."""

    def __init__(self, config: BridgeConfig) -> None:
        self._namespaces = {name.strip() for name in config.line_namespaces.split(",")} - {""}

    def __call__(self, message: Any) -> list[Line]:
        """Read one message."""
        return [
            _strip(marker)
            for marker in message.markers
            if marker.type == LINE_STRIP and marker.action == ADD
            if not self._namespaces or marker.ns in self._namespaces
        ]


def _strip(marker: Any) -> Line:
    pose = Mount.from_quaternion(vector(marker.pose.position), quaternion(marker.pose.orientation))
    points = [pose.point(point.x, point.y, point.z) for point in marker.points]
    return Line(marker.header.stamp, marker.header.frame_id, points)
