"""Simulated time that keeps to real time, but waits for the nodes when the machine is busy."""

from __future__ import annotations

import time
from collections.abc import Iterable

from rclpy.node import Node
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from lsf_ldws_common.ros import qos

TICK = 0.01  # s; half the nodes' period, so that no two of their cycles share a stamp
_LONGEST_LEAD = 0.06  # s ahead of the slowest node; they refuse inputs from 0.1 s ahead


class PacedClock:
    """Publishes /clock. It starts at the system's time, so that bags carry their date."""

    def __init__(self, node: Node) -> None:
        self.publisher = node.create_publisher(Clock, "/clock", qos.OUTPUT)
        self.now = float(round(time.time()))

    def tick(self, followers: Iterable[float]) -> None:
        """Move on, unless one of these newest stamps of the nodes lags."""
        if self.now - min(followers) < _LONGEST_LEAD:
            self.now += TICK
        self.publisher.publish(Clock(clock=Time(nanoseconds=round(self.now * 1e9)).to_msg()))
