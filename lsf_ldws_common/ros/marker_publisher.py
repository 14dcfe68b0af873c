"""Publish shapes as RViz markers, and only while someone subscribes."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point
from visualization_msgs.msg import Marker, MarkerArray

from lsf_ldws_common.ros import qos
from lsf_ldws_common.shapes import Box, Label, Shape

_PERIOD = 0.09  # s; every fifth cycle
_LIFETIME = Duration(nanosec=500_000_000)  # the markers of a node that has died go away
_TEXT_HEIGHT = 0.9  # m
_COMPLAINT_PERIOD = 10.0  # s


class MarkerPublisher:
    """One `MarkerArray` topic. Each array replaces the one before."""

    def __init__(self, node: Any, topic: str) -> None:
        self._node = node
        self._publisher = node.create_publisher(MarkerArray, topic, qos.OUTPUT)
        self._due = -math.inf

    def offer(self, header: Any, draw: Callable[[], Iterable[Shape]]) -> None:
        """Call once a cycle. `draw` is called only if markers are due and someone wants them."""
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _PERIOD
        if not self._publisher.get_subscription_count():
            return
        try:
            markers = [_marker(header, number, shape) for number, shape in enumerate(draw())]
            clear = Marker(header=header, action=Marker.DELETEALL)
            self._publisher.publish(MarkerArray(markers=[clear, *markers]))
        except Exception as error:
            # Left to the cycle, this would be a controller fault: opening RViz must not cause one.
            self._node.get_logger().error(
                f"no markers: {error!r}", throttle_duration_sec=_COMPLAINT_PERIOD
            )


def _marker(header: Any, number: int, shape: Shape) -> Marker:
    marker = Marker(header=header, ns=shape.group, id=number, lifetime=_LIFETIME)
    colour, scale, place = marker.color, marker.scale, marker.pose.position
    colour.r, colour.g, colour.b, colour.a = shape.colour
    if isinstance(shape, Box):
        marker.type = Marker.CUBE
        place.x, place.y, place.z = map(float, shape.centre)
        scale.x, scale.y, scale.z = map(float, shape.size)
    elif isinstance(shape, Label):
        marker.type = Marker.TEXT_VIEW_FACING
        place.x, place.y, place.z = map(float, shape.centre)
        marker.text, scale.z = shape.text, _TEXT_HEIGHT
    else:
        marker.type = Marker.LINE_STRIP
        marker.points = [Point(x=float(x), y=float(y)) for x, y in shape.points]
        scale.x = shape.width
    return marker
