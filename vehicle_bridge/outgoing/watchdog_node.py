"""What the relay and the actuator share as ROS nodes: the watchdog's inputs, and reporting."""

from __future__ import annotations

import math
import signal
import time
from typing import Any

from lsf_ldws.msg import LongitudinalCommand, PedalState, SwitchState, VehicleState
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message

from lsf_ldws_common.odometry_bytes import read_odometry
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Finding
from vehicle_bridge.outgoing.config import WatchdogConfig
from vehicle_bridge.outgoing.demand import read_command
from vehicle_bridge.outgoing.watchdog import Watchdog
from vehicle_bridge.outgoing.wording import WARNINGS

PERIOD = 0.02  # s
DIAGNOSTICS_PERIOD = 1.0  # s; a change is reported at once


class WatchdogNode(ConfiguredNode):
    """A process apart from LSF's, so as to outlive it."""

    def __init__(self, name: str, kind: type[WatchdogConfig]) -> None:
        super().__init__(name, kind)
        self.diagnostics = Diagnostics(self)
        self._reported, self._reported_at = ("", ""), time.monotonic()
        # A closed terminal or Ctrl-\ reaches every node, and would leave the last command in force.
        for number in (signal.SIGHUP, signal.SIGQUIT):
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, lambda *_: self.finish())

    def feed(self, watchdog: Watchdog, command_topic: str = "lsf/command") -> None:
        """Subscribe to the watchdog's inputs."""
        self.watchdog = watchdog
        self.create_subscription(LongitudinalCommand, command_topic, self.on_command, qos.INPUT)
        self.create_subscription(Odometry, "odometry", self._on_odometry, qos.INPUT, raw=True)
        self.create_subscription(PedalState, "pedals", self.on_pedals, qos.INPUT)
        self.create_subscription(SwitchState, "switches", self.on_switches, qos.INPUT)
        self.create_subscription(VehicleState, "vehicle", self.on_vehicle, qos.INPUT)

    def check_apart(self, source: str, target: str) -> None:
        """Refuse a remapping that closes a loop."""
        if (topic := self.resolve_topic_name(source)) == self.resolve_topic_name(target):
            raise ParameterError(f"{self.get_name()} would read its own output on {topic}")

    def on_command(self, command: Any) -> None:
        """Take a `LongitudinalCommand`."""
        self.watchdog.update_lsf(time.monotonic(), read_command(command))

    def on_pedals(self, pedals: Any) -> None:
        """Take a `PedalState`."""
        self.watchdog.update_pedals(time.monotonic(), pedals.accelerator, pedals.brake)

    def on_switches(self, switches: Any) -> None:
        """Take a `SwitchState`."""
        self.watchdog.update_switches(time.monotonic(), switches.lsf_on, switches.cancel)

    def on_vehicle(self, vehicle: Any) -> None:
        """Take a `VehicleState`."""
        parked = vehicle.parking_brake or vehicle.gear in (vehicle.GEAR_PARK, vehicle.GEAR_REVERSE)
        self.watchdog.update_parked(time.monotonic(), parked)

    def findings(self) -> list[Finding]:
        """Further rows for /diagnostics."""
        return []

    def report(self, now: float, fault: str, note: str) -> None:
        """Publish the rows that the display and `doctor` read, when they change or are due."""
        if (fault, note) == self._reported and now - self._reported_at < DIAGNOSTICS_PERIOD:
            return
        self._reported, self._reported_at = (fault, note), now
        level = OK if not fault else WARN if fault in WARNINGS else ERROR
        in_force = Finding("in force", WARN if note else OK, note or "ok")
        state = Finding("state", level, fault or "ok")
        self.diagnostics.publish([state, in_force, *self.findings()])

    def _on_odometry(self, data: bytes) -> None:
        linear = (read_odometry(data) or deserialize_message(data, Odometry)).twist.twist.linear
        # The length is the same in any frame, so no mount is needed.
        self.watchdog.update_speed(time.monotonic(), math.hypot(linear.x, linear.y, linear.z))
