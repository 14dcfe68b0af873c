"""PACMod3, by pedal positions."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

from lsf_ldws_common.ros import qos
from vehicle_bridge.definitions import message_class
from vehicle_bridge.outgoing.actuator import Order
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.engagement import KitReport
from vehicle_bridge.outgoing.kits.kit import Kit
from vehicle_bridge.outgoing.pedal_maps import PedalMaps

SYSTEMS = ("accel", "brake")
_FAULTS = (
    "command_output_fault",
    "input_output_fault",
    "output_reported_fault",
    "pacmod_fault",
    "vehicle_fault",
    "command_timeout",
)


class Pacmod(Kit):
    """Its driver keeps our newest command, and puts that on the CAN bus every 33 ms."""

    def __init__(self, config: ActuatorConfig) -> None:
        super().__init__()
        self._maps = PedalMaps(config.accel_map, config.brake_map)
        self._namespace = config.kit_namespace.rstrip("/") if config.kit_namespace else "/pacmod"
        self._command = message_class("pacmod3_msgs/msg/SystemCmdFloat", "actuator pacmod")
        self._report_type = message_class("pacmod3_msgs/msg/SystemRptFloat", "actuator pacmod")
        self._newest: dict[str, KitReport] = {}

    def connect(self, node: Any) -> None:
        """Make the publishers and subscriptions."""
        for system in SYSTEMS:
            topic, take = f"{self._namespace}/{system}", partial(self._take, system)
            self.commands.append(node.create_publisher(self._command, f"{topic}_cmd", qos.OUTPUT))
            self.reports.append(
                node.create_subscription(self._report_type, f"{topic}_rpt", take, qos.INPUT)
            )

    def report(self) -> KitReport | None:
        """The worse of `accel_rpt` and `brake_rpt`."""
        if len(self._newest) < len(SYSTEMS):
            return None
        times, refusals, overrides = zip(*self._newest.values(), strict=True)
        return KitReport(min(times), ", ".join(filter(None, refusals)), any(overrides))

    def send(self, order: Order, stamp: Any) -> None:
        """Publish `accel_cmd` and `brake_cmd`."""
        if order.idle:
            return
        pedals = self._maps.pedals(order.demand, order.speed) if order.demand else (0.0, 0.0)
        enable = order.demand is not None
        for publisher, pedal in zip(self.commands, pedals, strict=True):
            command = self._command(enable=enable, clear_override=order.clear, command=pedal)
            command.header.stamp = stamp
            publisher.publish(command)

    def _take(self, system: str, report: Any) -> None:
        refusal = next((f"{system} has {flag}" for flag in _FAULTS if getattr(report, flag)), "")
        if not (refusal or report.enabled):
            refusal = f"{system} is not enabled"
        self._newest[system] = KitReport(time.monotonic(), refusal, report.override_active)
