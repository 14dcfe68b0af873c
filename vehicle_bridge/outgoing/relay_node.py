"""The ROS node between Autoware's controller and its gate: a process apart, to outlive LSF."""

from __future__ import annotations

import time
from typing import Any

from lsf_ldws.msg import LongitudinalCommand, PedalState, SwitchState

from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Finding
from vehicle_bridge.definitions import message_class
from vehicle_bridge.outgoing.relay import LSF_SILENT, Demand, Relay
from vehicle_bridge.outgoing.relay_config import RelayConfig

PERIOD = 0.02  # s
# Autoware's controller runs every 30 ms. When it has not, we send by ourselves.
LONGEST_PAUSE = 0.04  # s
DIAGNOSTICS_PERIOD = 1.0  # s; a change of fault is reported at once
INPUT, OUTPUT = "relay/input", "relay/output"


class RelayNode(ConfiguredNode):
    """Connects a `Relay` to its topics. The lateral command is always Autoware's latest."""

    def __init__(self) -> None:
        super().__init__("relay_node", RelayConfig)
        self._control = message_class("autoware_control_msgs/msg/Control", "the relay")
        if (topic := self.resolve_topic_name(INPUT)) == self.resolve_topic_name(OUTPUT):
            raise ParameterError(f"the relay would read its own output on {topic}")
        self._relay = Relay(self.config(RelayConfig))
        self._lateral = self._control().lateral
        self._sent: Demand | None = None
        self._sent_at = self._reported_at = time.monotonic()
        self._reported = ""
        self._diagnostics = Diagnostics(self)
        self._output = self.create_publisher(self._control, OUTPUT, qos.OUTPUT)
        self.create_subscription(self._control, INPUT, self._on_autoware, qos.INPUT)
        self.create_subscription(LongitudinalCommand, "lsf/command", self._on_lsf, qos.INPUT)
        self.create_subscription(PedalState, "pedals", self._on_pedals, qos.INPUT)
        self.create_subscription(SwitchState, "switches", self._on_switches, qos.INPUT)
        self.every(PERIOD, self._watch)

    def on_stop(self) -> None:
        """The gate will repeat our last command, so that must not accelerate."""
        if demand := self._relay.last_words():
            self._send(demand)
            self.await_delivery(self._output)

    def _on_lsf(self, command: Any) -> None:
        demand = Demand(command.target_speed, command.acceleration)
        self._relay.update_lsf(time.monotonic(), command.active, demand)

    def _on_pedals(self, pedals: Any) -> None:
        self._relay.update_pedals(pedals.accelerator, pedals.brake)

    def _on_switches(self, switches: Any) -> None:
        self._relay.update_switches(switches.lsf_on, switches.cancel)

    def _on_autoware(self, control: Any) -> None:
        now = time.monotonic()
        theirs = Demand(control.longitudinal.velocity, control.longitudinal.acceleration)
        self._lateral = control.lateral
        self._relay.update_autoware(now, theirs)
        demand = self._relay.step(now)
        if demand and demand != theirs:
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
        if self._relay.fault != self._reported or now - self._reported_at >= DIAGNOSTICS_PERIOD:
            self._report(now)

    def _send(self, demand: Demand) -> None:
        control = self._control(stamp=self.get_clock().now().to_msg(), lateral=self._lateral)
        control.longitudinal.stamp = control.stamp
        _replace_longitudinal(control, demand)
        self._publish(control, demand)

    def _publish(self, control: Any, demand: Demand | None) -> None:
        self._output.publish(control)
        self._sent, self._sent_at = demand, time.monotonic()

    def _report(self, now: float) -> None:
        fault = self._reported = self._relay.fault
        self._reported_at = now
        level = OK if not fault else WARN if fault == LSF_SILENT else ERROR
        state = Finding("state", level, fault or "ok")
        self._diagnostics.publish([state, self._diagnostics.sole_publisher(self._output)])


def _replace_longitudinal(control: Any, demand: Demand) -> None:
    longitudinal = control.longitudinal
    longitudinal.velocity, longitudinal.acceleration = demand.velocity, demand.acceleration
    longitudinal.is_defined_acceleration = True
    longitudinal.jerk, longitudinal.is_defined_jerk = 0.0, False
