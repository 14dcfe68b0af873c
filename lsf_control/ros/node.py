"""The ROS node of low speed following."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from lsf_ldws.msg import (
    LaneMarkings,
    LongitudinalCommand,
    LsfStatus,
    ObjectList,
    PedalState,
    SwitchState,
    VehicleState,
)
from rclpy.serialization import deserialize_message
from std_msgs.msg import Bool

from lsf_control import LowSpeedFollower
from lsf_control.config import LsfConfig
from lsf_control.outputs import Fault, LsfOutput, State
from lsf_control.ros import fallbacks
from lsf_control.ros.markers import following_shapes
from lsf_control.ros.messages import LsfInputs, command_fields, status_fields
from lsf_control.ros.object_list_bytes import read_object_list
from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN, Finding
from lsf_ldws_common.ros.function_node import SHUT_DOWN, FunctionNode, Outlet
from lsf_ldws_common.ros.marker_publisher import MarkerPublisher


class LsfNode(FunctionNode):
    """Connects a `LowSpeedFollower` to its topics."""

    def __init__(self) -> None:
        super().__init__("lsf_node", LsfConfig)
        config = self.config(LsfConfig)
        self._inputs = LsfInputs(LowSpeedFollower(config), self.frames)
        self._output = LsfOutput()
        self._let_go = False  # an exception ended control, which the fresh logic cannot know
        self._braking = False
        self._switches = SwitchState(engage=True, go=True)  # stuck, until seen otherwise
        self._command = Outlet(self, LongitudinalCommand, "lsf/command")
        self._brake_light = Outlet(self, Bool, "lsf/brake_light")
        self._status = Outlet(self, LsfStatus, "lsf/status")
        self._markers = MarkerPublisher(self, "lsf/markers")
        for topic in config.object_topics:
            self.listen(ObjectList, topic, partial(self._on_objects, topic), raw=True)
        self.listen_to_odometry(self._inputs.odometry)
        self.listen(LaneMarkings, "lanes", self._inputs.lanes)
        self.listen(PedalState, "pedals", self._on_pedals)
        self.listen(SwitchState, "switches", self._on_switches)
        self.listen(VehicleState, "vehicle", self._inputs.vehicle)

    def restart(self) -> None:
        """Start disengaged, as after power-on."""
        self._inputs.follower = LowSpeedFollower(self.config(LsfConfig))

    def step(self, now: float) -> tuple[bytes, str]:
        """Publish this cycle's command and status."""
        output = self._inputs.follower.step(now) if self.clock_watch.begun else LsfOutput()
        self._let_go = self._let_go and output.state is State.FAULT
        if self._let_go:
            output = replace(output, take_over_request=True)
        if self.clock_watch.stopped:
            output = fallbacks.without_time(output, self.clock_watch.stopped)
        self._publish(output)
        self._markers.offer(self.header, lambda: following_shapes(self._inputs.follower, output))
        if output.fault is not Fault.NONE:
            return ERROR, f"{output.fault.name.lower()} fault: {output.fault_detail}"
        if output.take_over_request:
            return WARN, f"{output.state.name.lower()}: take over"
        return OK, output.state.name.lower()

    def fail(self, detail: str) -> None:
        """Latch a controller fault."""
        self._inputs.follower.fail(Fault.CONTROLLER, detail)
        self._publish(fallbacks.after_exception(self._output, detail))
        self._let_go = self._output.take_over_request

    def health(self, now: float) -> list[InputHealth]:
        """The state of each input."""
        return self._inputs.follower.health(now)

    def findings(self) -> list[Finding]:
        """Whether anyone else commands the vehicle."""
        return [self.diagnostics.sole_publisher(self._command.publisher)]

    def on_reconfigure(self) -> None:
        """Take new parameters, but never while commanding the vehicle."""
        config, follower = self.config(LsfConfig), self._inputs.follower
        if self._output.active or self._output.state.engaged:
            raise ParameterError("LSF is active")
        if config.object_topics != follower.config.object_topics:
            raise ParameterError("the topics are subscribed at start: restart the node")
        follower.reconfigure(config)
        self.frames.reconfigure(config, self.config(MountConfig))

    def on_stop(self) -> None:
        """Tell the vehicle and the driver that nothing is commanded any more."""
        self.tick()
        self._publish(fallbacks.signing_off(self._output, SHUT_DOWN))
        outlets = (self._command, self._brake_light, self._status)
        self.await_delivery(*(outlet.publisher for outlet in outlets))

    def _on_objects(self, topic: str, data: bytes) -> None:
        try:
            message = read_object_list(data) or deserialize_message(data, ObjectList)
        except (RuntimeError, ValueError, MemoryError):
            self._inputs.follower.drop_input(topic, "not an ObjectList of this version")
        else:
            self._inputs.objects(message, topic)

    def _on_pedals(self, message: PedalState) -> None:
        self._inputs.pedals(message)
        was_braking = self._braking
        self._braking = message.brake > self._inputs.follower.config.pedal_threshold
        # The driver's brake does not wait for the next period.
        if self._braking and not was_braking and self._output.active:
            self.cycle()

    def _on_switches(self, message: SwitchState) -> None:
        # While time stands still, no press may engage or let go of the hold.
        if self.clock_watch.stopped:
            message.engage, message.go = self._switches.engage, self._switches.go
        self._switches = message
        self._inputs.switches(message)

    def _publish(self, output: LsfOutput) -> None:
        self._command.send(command_fields(output))
        self._brake_light.send({"data": bool(output.brake_light)})
        self._status.send(status_fields(output))
        self._output = output
