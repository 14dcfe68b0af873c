"""Publish a node's findings on /diagnostics, and log each one that changes."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from lsf_ldws_common.ros import qos

OK: bytes = DiagnosticStatus.OK
WARN: bytes = DiagnosticStatus.WARN
ERROR: bytes = DiagnosticStatus.ERROR
_DISCOVERY_TIME = 3.0  # s after the start in which a missing input is no news for the log


@dataclass(frozen=True)
class Finding:
    """One row of /diagnostics."""

    subject: str
    level: bytes = OK
    message: str = "ok"
    values: Mapping[str, object] = field(default_factory=dict)


class Diagnostics:
    """Rows are named "NODE: SUBJECT", with the node's full name as their hardware id."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self._levels: dict[str, bytes] = {}
        self._log_from = time.monotonic() + _DISCOVERY_TIME
        self.publisher = node.create_publisher(DiagnosticArray, "/diagnostics", qos.OUTPUT)

    def publish(self, findings: Iterable[Finding]) -> None:
        """Send one array with these rows."""
        node_name = self._node.get_fully_qualified_name()
        array = DiagnosticArray()
        array.header.stamp = self._node.get_clock().now().to_msg()
        for finding in findings:
            self._log_change(finding)
            values = [KeyValue(key=key, value=str(value)) for key, value in finding.values.items()]
            array.status.append(
                DiagnosticStatus(
                    level=finding.level,
                    name=f"{node_name.lstrip('/')}: {finding.subject}",
                    message=finding.message,
                    hardware_id=node_name,
                    values=values,
                )
            )
        self.publisher.publish(array)

    def sole_publisher(self, publisher: Any) -> Finding:
        """An error if anyone else also publishes on this publisher's topic."""
        topic = publisher.topic_name
        values = {"topic": topic}
        if self._node.count_publishers(topic) <= 1:
            return Finding("publishers", values=values)
        names = [info.node_name for info in self._node.get_publishers_info_by_topic(topic)]
        message = f"{len(names)} publishers on {topic}: {', '.join(sorted(names))}"
        return Finding("publishers", ERROR, message, values)

    def _log_change(self, finding: Finding) -> None:
        if time.monotonic() < self._log_from:
            return
        before = self._levels.get(finding.subject, OK)
        self._levels[finding.subject] = finding.level
        if finding.level == ERROR and before != ERROR:
            self._node.get_logger().warning(finding.message)
        elif finding.level != ERROR and before == ERROR:
            self._node.get_logger().info(f"{finding.subject}: recovered")
