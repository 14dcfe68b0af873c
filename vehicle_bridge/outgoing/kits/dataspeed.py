"""Dataspeed, through its Universal Lat/Lon Controller (ULC), which follows an acceleration."""

from __future__ import annotations

import math
import time
from typing import Any

from std_msgs.msg import Empty

from lsf_ldws_common.ros import qos
from vehicle_bridge.definitions import message_class
from vehicle_bridge.outgoing.actuator import Order
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.engagement import KitReport
from vehicle_bridge.outgoing.kits.kit import Kit

# With the brakes forbidden, more deceleration than drag gives is a closed throttle.
COASTING = -1.5  # m/s²
_REFUSALS = {
    "timeout": "our commands time out",
    "preempted": "other brake or throttle commands preempt ours",
    "bad_crc": "our commands arrive damaged",
}


class Dataspeed(Kit):
    """`ds_dbw_msgs` 2.1 to 2.3. The ULC is never allowed to shift."""

    def __init__(self, config: ActuatorConfig) -> None:
        super().__init__()
        self._namespace = config.kit_namespace.rstrip("/") if config.kit_namespace else "/vehicle"
        self._command = message_class("ds_dbw_msgs/msg/UlcCmd", "actuator dataspeed")
        self._report_type = message_class("ds_dbw_msgs/msg/UlcReport", "actuator dataspeed")
        self._report: KitReport | None = None
        self._clearing = self._enabled = False

    def connect(self, node: Any) -> None:
        """Make the publishers and the subscription."""
        prefix = self._namespace
        self.commands = [node.create_publisher(self._command, f"{prefix}/ulc/cmd", qos.OUTPUT)]
        self._enable = node.create_publisher(Empty, f"{prefix}/enable", qos.OUTPUT)
        self._disable = node.create_publisher(Empty, f"{prefix}/disable", qos.OUTPUT)
        topic = f"{prefix}/ulc/report"
        self.reports = [node.create_subscription(self._report_type, topic, self._take, qos.INPUT)]

    def report(self) -> KitReport | None:
        """From `ulc/report`."""
        return self._report

    def send(self, order: Order, stamp: Any) -> None:
        """Publish `ulc/cmd`, and `enable` or `disable` on a change."""
        demand = order.demand
        if order.clear and not self._clearing:
            self._enable.publish(Empty())
        # Left enabled, the driver would go on clearing overrides by itself.
        if self._enabled and demand is None:
            self._disable.publish(Empty())
        self._clearing, self._enabled = order.clear, demand is not None
        if order.idle:
            return
        # LSF limits the jerk; the kit's own limits would only delay the brake.
        command = self._command(limit_jerk_throttle=math.inf, limit_jerk_brake=math.inf)
        command.header.stamp = stamp
        if demand:
            command.cmd_type, command.enable, command.clear = command.CMD_ACCEL, True, order.clear
            command.coast_decel = not (demand.drive or demand.brakes)
            command.cmd = COASTING if command.coast_decel else demand.acceleration
        self.commands[0].publish(command)

    def _take(self, report: Any) -> None:
        refusal = next((words for flag, words in _REFUSALS.items() if getattr(report, flag)), "")
        if not (refusal or report.enabled):
            refusal = "it is not enabled" if report.ready else "it is not ready"
        overridden = report.override_active or report.override_latched
        self._report = KitReport(time.monotonic(), refusal, overridden)
