"""The reference vehicle as a ROS node, driving in real time."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from lsf_ldws.msg import LaneDepartureWarning, LongitudinalCommand, LsfStatus

from lsf_control.outputs import State
from lsf_ldws_common.messages import seconds
from lsf_ldws_common.parameters import Config, ParameterError, parameter
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from proving_ground.errors import InputError
from proving_ground.live.commentary import DRIVE_OVER, HEADING, Commentary
from proving_ground.live.drive import JAM, Drive
from proving_ground.live.sensors import Sensors
from proving_ground.simulation.leader_file import read_leader
from proving_ground.simulation.world import PERIOD


@dataclass(frozen=True, kw_only=True)
class SimulatorConfig(Config):
    """The simulator's parameters."""

    leader: str = parameter("", "CSV file of a recorded leader; empty for the built-in jam.")
    recorded: bool = parameter(
        False, "Wait for a subscriber to the ground truth, and drive on until stopped."
    )


class SimulatorNode(ConfiguredNode):
    """Waits for both functions, drives once, and ends."""

    def __init__(self) -> None:
        super().__init__("simulator", SimulatorConfig)
        path = self.config(SimulatorConfig).leader
        try:
            self._drive = Drive(read_leader(Path(path)) if path else JAM)
        except InputError as error:
            raise ParameterError(str(error)) from error
        self._sensors = Sensors(self)
        self._commentary = Commentary(self._drive)
        self._over = False
        self._command: float | None = None
        self._state: State | None = None
        self._warned_side: str | None = None
        self.create_subscription(LongitudinalCommand, "lsf/command", self._on_command, qos.INPUT)
        self.create_subscription(LsfStatus, "lsf/status", self._on_status, qos.INPUT)
        self.create_subscription(LaneDepartureWarning, "ldws/warning", self._on_warning, qos.INPUT)
        self.every(PERIOD, self._tick)

    def _on_command(self, message: LongitudinalCommand) -> None:
        self._command = message.acceleration if message.active else None

    def _on_status(self, message: LsfStatus) -> None:
        self._state = State(message.state)

    def _on_warning(self, message: LaneDepartureWarning) -> None:
        self._warned_side = "left" if message.left else "right" if message.right else ""

    def _tick(self) -> None:
        if self._state is None or self._warned_side is None:
            return
        now, world = seconds(self.get_clock().now().to_msg()), self._drive.world
        if not self._sensors.epoch:
            if not self._has_listeners():
                return
            # Half a period early, so that the timer's jitter never moves a step to the next tick.
            self._sensors.epoch = now - world.time - PERIOD / 2
            print(HEADING, flush=True)
        # A late timer is made up for, so that the world keeps to the nodes' clock.
        while self._sensors.epoch + world.time <= now and self.exit_code is None:
            self._step(self._state, self._warned_side)

    def _has_listeners(self) -> bool:
        recorded = self.config(SimulatorConfig).recorded
        return all(
            publisher.get_subscription_count()
            for topic, publisher in self._sensors.publishers.items()
            if recorded or not topic.startswith("ground_truth/")
        )

    def _step(self, state: State, warned_side: str) -> None:
        drive = self._drive
        readings, frames = drive.sense(engaged=state.engaged, holding=state is State.HOLD)
        self._sensors.publish_readings(drive, readings, frames)
        self._sensors.publish_truth(drive)
        if line := self._commentary.line(state, self._command, warned_side):
            print(line, flush=True)
        drive.advance(self._command)
        if drive.world.time > drive.duration and not self._over:
            self._over = True
            self.get_logger().info(DRIVE_OVER)
            # Otherwise the recording would end with the faults that silent sensors cause.
            if not self.config(SimulatorConfig).recorded:
                self.finish()
