"""The reference vehicle as a ROS node, which also supplies the nodes' time."""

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
from proving_ground.live.paced_clock import TICK, PacedClock
from proving_ground.live.sensors import Sensors
from proving_ground.simulation.leader_file import read_leader

_FUNCTIONS = 2  # LSF and LDWS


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
        self._clock_source = PacedClock(self)
        self._connected = self._over = False
        self._command: float | None = None
        self._state = State.OFF
        self._warned_side = ""
        self._stamps: dict[str, float] = {}  # the newest of each function
        self.create_subscription(LongitudinalCommand, "lsf/command", self._on_command, qos.INPUT)
        self.create_subscription(LsfStatus, "lsf/status", self._on_status, qos.INPUT)
        self.create_subscription(LaneDepartureWarning, "ldws/warning", self._on_warning, qos.INPUT)
        self.every(TICK, self._tick)

    def _on_command(self, message: LongitudinalCommand) -> None:
        self._command = message.acceleration if message.active else None
        self._stamps["lsf"] = seconds(message.header.stamp)

    def _on_status(self, message: LsfStatus) -> None:
        self._state = State(message.state)

    def _on_warning(self, message: LaneDepartureWarning) -> None:
        self._warned_side = "left" if message.left else "right" if message.right else ""
        self._stamps["ldws"] = seconds(message.header.stamp)

    def _tick(self) -> None:
        self._connected = self._connected or self._is_connected()
        if not self._connected:
            return
        self._clock_source.tick(self._stamps.values())
        now, world = self._clock_source.now, self._drive.world
        if not self._sensors.epoch and self._may_start():
            self._sensors.epoch = now - world.time
            print(HEADING, flush=True)
        if self._sensors.epoch and self._sensors.epoch + world.time < now + TICK / 2:
            self._step()

    def _is_connected(self) -> bool:
        """Both functions are heard, and they and any recorder listen to the clock."""
        listeners = _FUNCTIONS + self.config(SimulatorConfig).recorded
        heard = len(self._stamps) == _FUNCTIONS
        return heard and self._clock_source.publisher.get_subscription_count() >= listeners

    def _may_start(self) -> bool:
        recorded = self.config(SimulatorConfig).recorded
        return all(self._stamps.values()) and all(
            publisher.get_subscription_count()
            for topic, publisher in self._sensors.publishers.items()
            if recorded or not topic.startswith("ground_truth/")
        )

    def _step(self) -> None:
        drive, state = self._drive, self._state
        readings, frames = drive.sense(engaged=state.engaged, holding=state is State.HOLD)
        self._sensors.publish_readings(drive, readings, frames)
        self._sensors.publish_truth(drive)
        if line := self._commentary.line(state, self._command, self._warned_side):
            print(line, flush=True)
        drive.advance(self._command)
        if drive.world.time > drive.duration and not self._over:
            self._over = True
            self.get_logger().info(DRIVE_OVER)
            # Otherwise the recording would end with the faults that silent sensors cause.
            if not self.config(SimulatorConfig).recorded:
                self.finish()
