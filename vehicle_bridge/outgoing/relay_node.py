"""The ROS node between Autoware's controller and its gate."""

from __future__ import annotations

import time
from typing import Any

from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.diagnostics import OK, Finding
from vehicle_bridge.definitions import message_class
from vehicle_bridge.outgoing.config import RelayConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.relay import Relay
from vehicle_bridge.outgoing.watchdog_node import PERIOD, WatchdogNode
from vehicle_bridge.outgoing.wording import LSF_ONLY

# Autoware's controller runs every 30 ms. When it has not, we send by ourselves.
LONGEST_PAUSE = 0.04  # s
INPUT, OUTPUT = "relay/input", "relay/output"


class RelayNode(WatchdogNode):
    """Connects a `Relay` to its topics. The lateral command is always Autoware's latest."""

    def __init__(self) -> None:
        super().__init__("relay_node", RelayConfig)
        self._control = message_class("autoware_control_msgs/msg/Control", "the relay")
        self.check_apart(INPUT, OUTPUT)
        self._relay = Relay(self.config(RelayConfig))
        self._lateral = self._control().lateral
        self._sent: Demand | None = None
        self._sent_at = time.monotonic()
        self._output = self.create_publisher(self._control, OUTPUT, qos.OUTPUT)
        self.create_subscription(self._control, INPUT, self._on_autoware, qos.INPUT)
        self.feed(self._relay.watchdog)
        self.every(PERIOD, self._watch)

    def on_stop(self) -> None:
        """A vehicle interface repeats our last command, so that must not accelerate."""
        if demand := self._relay.last_words():
            self._send(demand)
            self.await_delivery(self._output)

    def findings(self) -> list[Finding]:
        """Whether anyone else commands the gate, and what the mode takes."""
        rows = [self.diagnostics.sole_publisher(self._output)]
        alone = self.config(RelayConfig).relay_mode == "lsf_only"
        return [*rows, Finding("advice", OK, LSF_ONLY)] if alone else rows

    def _on_autoware(self, control: Any) -> None:
        now = time.monotonic()
        theirs = Demand(control.longitudinal.velocity, control.longitudinal.acceleration)
        self._lateral = control.lateral
        self._relay.update_autoware(now, theirs)
        demand = self._relay.step(now)
        if demand and (demand.velocity, demand.acceleration) != (
            theirs.velocity,
            theirs.acceleration,
        ):
            _replace_longitudinal(control, demand)
        self._publish(control, demand)

    def _watch(self) -> None:
        now = time.monotonic()
        demand = self._relay.step(now)
        if demand:
            drive_cut = self._sent and self._sent.acceleration > 0 >= demand.acceleration
            alone = self._relay.autoware_is_silent(now)
            if drive_cut or alone or now - self._sent_at > LONGEST_PAUSE:
                self._send(demand)
        self.report(now, self._relay.fault, self._relay.note)

    def _send(self, demand: Demand) -> None:
        control = self._control(stamp=self.get_clock().now().to_msg(), lateral=self._lateral)
        control.longitudinal.stamp = control.stamp
        _replace_longitudinal(control, demand)
        self._publish(control, demand)

    def _publish(self, control: Any, demand: Demand | None) -> None:
        self._output.publish(control)
        self._sent, self._sent_at = demand, time.monotonic()


def _replace_longitudinal(control: Any, demand: Demand) -> None:
    longitudinal = control.longitudinal
    longitudinal.velocity, longitudinal.acceleration = demand.velocity, demand.acceleration
    longitudinal.is_defined_acceleration = True
    longitudinal.jerk, longitudinal.is_defined_jerk = 0.0, False
