"""The ROS node of lane departure warning."""

from __future__ import annotations

from lsf_ldws.msg import LaneDepartureWarning, LaneMarkings, LdwsStatus, PedalState, SwitchState

from ldws_monitor import LaneDepartureMonitor, LdwsConfig, LdwsOutput, Reason, State
from ldws_monitor.markers import lane_shapes
from ldws_monitor.messages import LdwsInputs, status_fields, warning_fields
from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN
from lsf_ldws_common.ros.function_node import SHUT_DOWN, FunctionNode, Outlet
from lsf_ldws_common.ros.marker_publisher import MarkerPublisher

_LEVELS = {State.INCAPABLE: WARN, State.FAILED: ERROR}


class LdwsNode(FunctionNode):
    """Connects a `LaneDepartureMonitor` to its topics."""

    def __init__(self) -> None:
        super().__init__("ldws_node", LdwsConfig)
        self._inputs = LdwsInputs(LaneDepartureMonitor(self.config(LdwsConfig)), self.frames)
        self._mounts = self.config(MountConfig)
        self._output = LdwsOutput()
        self._warning = Outlet(self, LaneDepartureWarning, "ldws/warning")
        self._status = Outlet(self, LdwsStatus, "ldws/status")
        self._markers = MarkerPublisher(self, "ldws/markers")
        self.listen(LaneMarkings, "lanes", self._inputs.lanes)
        self.listen_to_odometry(self._inputs.odometry)
        self.listen(PedalState, "pedals", self._inputs.pedals)
        self.listen(SwitchState, "switches", self._inputs.switches)

    def restart(self) -> None:
        """Start as after power-on."""
        self._inputs.monitor = LaneDepartureMonitor(self.config(LdwsConfig))

    def step(self, now: float) -> tuple[bytes, str]:
        """Publish this cycle's warning and status."""
        if stopped := self.clock_watch.stopped:
            output = LdwsOutput(state=State.INCAPABLE, reason=Reason.TIMING, detail=stopped)
        else:
            output = self._inputs.monitor.step(now)
        self._publish(output)
        self._markers.offer(self.header, lambda: lane_shapes(output, self.config(LdwsConfig)))
        if level := _LEVELS.get(output.state):
            return level, f"{output.state.name.lower()}: {output.detail}"
        return OK, output.state.name.lower()

    def fail(self, detail: str) -> None:
        """Show the failure until the driver switches off (PNST 386-2019 3.3.3)."""
        self._inputs.monitor.fail(detail)
        self._publish(LdwsOutput(state=State.FAILED, reason=Reason.INTERNAL, detail=detail))

    def health(self, now: float) -> list[InputHealth]:
        """The state of each input."""
        return self._inputs.monitor.health(now)

    def on_reconfigure(self) -> None:
        """Take new parameters. While it watches the lane, the monitor takes only a threshold."""
        config, mounts = self.config(LdwsConfig), self.config(MountConfig)
        if mounts != self._mounts and self._output.state in (State.ACTIVE, State.SUPPRESSED):
            raise ParameterError("LDWS is active")
        self._inputs.monitor.reconfigure(config)
        self.frames.reconfigure(config, mounts)
        self._mounts = mounts

    def on_stop(self) -> None:
        """End any warning, and tell the driver that no more will come."""
        self.tick()
        self._publish(LdwsOutput(state=State.OFF, reason=Reason.SWITCHED_OFF, detail=SHUT_DOWN))
        self.await_delivery(self._warning.publisher, self._status.publisher)

    def _publish(self, output: LdwsOutput) -> None:
        self._warning.send(warning_fields(output))
        self._status.send(status_fields(output))
        self._output = output
