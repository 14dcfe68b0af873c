"""The ROS nodes that command the vehicle: the actuator, and a standby for its death."""

from __future__ import annotations

import dataclasses
import signal
import time
from collections.abc import Callable
from typing import Any

from lsf_ldws.msg import LongitudinalCommand, SwitchState, VehicleState

from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.diagnostics import ERROR, WARN, Finding
from vehicle_bridge.outgoing.actuator import Actuator
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.demand import read_command
from vehicle_bridge.outgoing.kits.generic import as_command
from vehicle_bridge.outgoing.kits.kit import make_kit
from vehicle_bridge.outgoing.watchdog import Phase
from vehicle_bridge.outgoing.watchdog_node import PERIOD, WatchdogNode
from vehicle_bridge.outgoing.wording import ACTUATOR_LOST

HEARTBEAT, STANDBY_HEARTBEAT = "actuator/command", "actuator/standby_command"
# With one period to notice, that leaves 20 ms of the 100 ms after which Dataspeed lets go.
STANDBY_TIMEOUT = 0.06  # s
HANDOVER_CYCLES = 15  # in which an ending actuator still brakes, while the standby takes over
LONG_STALL = 0.3  # s; after one, the actuator listens as long for what the standby is doing
# An ending standby waits so long for the actuator to end too, and for a kit that has gone quiet.
# It is generous, since a launch that shuts down is a busy computer.
ENDING_TIME = 5.0  # s


class _KitNode(WatchdogNode):
    """Connects an `Actuator` to its kit and its inputs."""

    def __init__(self, name: str, command_topic: str, heartbeat: str, **fixed: Any) -> None:
        super().__init__(name, ActuatorConfig)
        self.settings = dataclasses.replace(self.config(ActuatorConfig), **fixed)
        self.actuator = Actuator(self.settings)
        self.last_command = LongitudinalCommand()  # the newest usable active one
        self.kit = make_kit(self.settings)
        self.kit.connect(self)
        self.heartbeat = self.create_publisher(LongitudinalCommand, heartbeat, qos.OUTPUT)
        self.feed(self.actuator.watchdog, command_topic)

    def on_command(self, command: Any) -> None:
        """Take a `LongitudinalCommand`."""
        demand = read_command(command)
        if demand and demand.is_plausible:
            self.last_command = command
        self.actuator.update_lsf(time.monotonic(), demand)

    def on_pedals(self, pedals: Any) -> None:
        """Take a `PedalState`."""
        self.actuator.update_pedals(time.monotonic(), pedals.accelerator, pedals.brake)

    def on_stop(self) -> None:
        """PACMod's driver will repeat our last command, so that must be a safe one."""
        order = self.actuator.parting_order(time.monotonic())
        for _ in range(HANDOVER_CYCLES if order.demand else 1):
            self.kit.send(order, self.stamp())
            time.sleep(PERIOD)
        self.await_delivery(*self.kit.commands)

    def stamp(self) -> Any:
        """The present time, for a header."""
        return self.get_clock().now().to_msg()

    def beat(self, stamp: Any) -> None:
        """Tell the other process what we are carrying out."""
        full_brake = self.settings.full_brake_deceleration
        self.heartbeat.publish(
            as_command(self.actuator.demand, self.last_command, full_brake, stamp)
        )


class ActuatorNode(_KitNode):
    """LSF reads `switches` and `vehicle` through it, and so hears of the kit and of its death."""

    def __init__(self) -> None:
        super().__init__("actuator_node", "lsf/command", HEARTBEAT)
        self._commanded = False
        self._cycled_at = self._listens_until = time.monotonic()
        for name in ("switches", "vehicle"):
            self.check_apart(name, f"actuator/{name}")
        self._switches = self.create_publisher(SwitchState, "actuator/switches", qos.OUTPUT)
        self._vehicle = self.create_publisher(VehicleState, "actuator/vehicle", qos.OUTPUT)
        self.create_subscription(LongitudinalCommand, STANDBY_HEARTBEAT, self._adopt, qos.INPUT)
        self.every(PERIOD, self._cycle)

    def on_switches(self, switches: Any) -> None:
        """Take a `SwitchState`, and pass it on."""
        now = time.monotonic()
        self.actuator.update_switches(now, switches.lsf_on, switches.engage, switches.cancel)
        switches.cancel = switches.cancel or self.actuator.cancels
        self._switches.publish(switches)

    def findings(self) -> list[Finding]:
        """Whether the standby runs, and whether anyone else commands the kit."""
        standbys = self.count_publishers(STANDBY_HEARTBEAT)
        missing = Finding("standby", WARN, "not running: nothing brakes if actuator_node dies")
        rows = [Finding("standby") if standbys else missing]
        if self.kit.reports and not self.kit.report():
            topics = " and ".join(subscription.topic_name for subscription in self.kit.reports)
            rows.append(Finding("kit", WARN, f"waiting for {topics} (see kit_namespace)"))
        for topic in (publisher.topic_name for publisher in self.kit.commands):
            if self.count_publishers(topic) > 1 + min(standbys, 1):
                names = sorted(info.node_name for info in self.get_publishers_info_by_topic(topic))
                message = f"{len(names)} publishers on {topic}: {', '.join(names)}"
                return [*rows, Finding("publishers", ERROR, message, {"topic": topic})]
        return [*rows, Finding("publishers")]

    def on_vehicle(self, vehicle: Any) -> None:
        """Take a `VehicleState`, and pass it on."""
        super().on_vehicle(vehicle)
        # Until the kit is heard, LSF lacks this input, and so cannot be engaged.
        if self.kit.report() or not self.kit.reports:
            failed = bool(self.actuator.engagement.failure)
            vehicle.controller_fault = vehicle.controller_fault or failed
            self._vehicle.publish(vehicle)

    def _adopt(self, command: Any) -> None:
        """Started anew or woken from a stall while the standby brakes, we carry that on."""
        demand = read_command(command)
        if demand and not self._commanded:
            self.on_command(command)
            self.actuator.update_lsf(time.monotonic(), None)
        elif demand:
            self.watchdog.carry_on(demand)

    def _cycle(self) -> None:
        now, stamp, actuator = time.monotonic(), self.stamp(), self.actuator
        stalled, self._cycled_at = now - self._cycled_at > LONG_STALL, now
        if stalled and actuator.demand and self.count_publishers(STANDBY_HEARTBEAT):
            self._listens_until = now + LONG_STALL  # our next heartbeat ends its braking
        if now < self._listens_until:
            return
        self.kit.send(actuator.step(now, self.kit.report()), stamp)
        self._commanded = self._commanded or actuator.demand is not None
        if self._commanded:  # started anew, we must not tell the standby that all is well
            self.beat(stamp)
        self.report(now, actuator.fault, actuator.note)


class StandbyNode(_KitNode):
    """To it the actuator is what LSF is to the actuator. It never enables a kit."""

    def __init__(self) -> None:
        super().__init__(
            "actuator_standby", HEARTBEAT, STANDBY_HEARTBEAT, lsf_timeout=STANDBY_TIMEOUT
        )
        self._in_charge = False
        signal.signal(signal.SIGTSTP, signal.SIG_IGN)  # Ctrl-Z suspends all the others
        self.every(PERIOD, self._cycle)

    def on_command(self, command: Any) -> None:
        """A living actuator knows best."""
        self.watchdog.stand_down()
        self._in_charge = False
        super().on_command(command)

    def on_stop(self) -> None:
        """Ctrl-C ends the whole launch. Stay for as long as the kit brakes on our word alone."""
        until = time.monotonic() + ENDING_TIME
        self._spin_while(lambda now: self._has_kit(now) and now < until and not self._in_charge)
        if self._in_charge and self._has_kit(time.monotonic()):
            self.get_logger().warning("braking until the driver presses a pedal, then ending")
            self._spin_while(lambda now: self._has_kit(now) and self._in_charge)
        if self._in_charge:
            super().on_stop()

    def _has_kit(self, now: float) -> bool:
        return self.actuator.engagement.has_obeyed(since=now - ENDING_TIME)

    def _spin_while(self, condition: Callable[[float], bool]) -> None:
        while condition(time.monotonic()):
            self.executor.spin_once(timeout_sec=PERIOD)

    def _cycle(self) -> None:
        now, actuator = time.monotonic(), self.actuator
        wanted = actuator.demand is not None
        order = actuator.step(now, self.kit.report())
        self._in_charge = self._in_charge or (wanted and self.watchdog.is_silent)
        if self._in_charge:
            stamp = self.stamp()
            self.kit.send(order, stamp)
            self.beat(stamp)
        self.report(now, ACTUATOR_LOST if self.watchdog.phase is Phase.LOST else "", "")
