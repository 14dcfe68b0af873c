"""The ROS node of the driver's display."""

from __future__ import annotations

from functools import partial

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from lsf_ldws.msg import LaneDepartureWarning, LdwsStatus, LsfStatus
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

from driver_display.config import DisplayConfig
from driver_display.dashboard import LDWS_STATUS, LDWS_WARNING, LSF_STATUS, Dashboard
from driver_display.server import DisplayServer
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode

_TOPICS = {LSF_STATUS: LsfStatus, LDWS_STATUS: LdwsStatus, LDWS_WARNING: LaneDepartureWarning}
# Reliable, and half a second deep: a warning of one cycle outlasts any stall that goes unshown.
_EVERY_MESSAGE = QoSProfile(depth=25)
# The nodes between LSF and the vehicle.
_LINKS = ("relay_node", "actuator_node", "actuator_standby")


class DisplayNode(ConfiguredNode):
    """Passes the three status topics, and news of the link to the vehicle, to the page's server."""

    def __init__(self) -> None:
        super().__init__("display_node", DisplayConfig)
        dashboard = self._dashboard = Dashboard()
        self._server = DisplayServer(self.config(DisplayConfig), dashboard)
        for topic, kind in _TOPICS.items():
            self.create_subscription(kind, topic, partial(dashboard.receive, topic), _EVERY_MESSAGE)
        self._fault_rows, self._note_rows = (
            {f"{self.get_namespace()}/{link}: {subject}".lstrip("/") for link in _LINKS}
            for subject in ("state", "in force")
        )
        self.create_subscription(
            DiagnosticArray, "/diagnostics", self._on_diagnostics, qos.INPUT, raw=True
        )
        print(f"Driver display: {self._server.url}", flush=True)

    def on_stop(self) -> None:
        """Free the port."""
        self._server.close()

    def _on_diagnostics(self, data: bytes) -> None:
        # A whole stack reports on this topic, which is too much to decode.
        if not any(name.encode() in data for name in self._fault_rows | self._note_rows):
            return
        for row in deserialize_message(data, DiagnosticArray).status:
            if row.name in self._fault_rows:
                failed = row.level == DiagnosticStatus.ERROR
                self._dashboard.receive_relay_fault(row.message if failed else "", row.name)
            elif row.name in self._note_rows:
                noted = row.level != DiagnosticStatus.OK
                self._dashboard.receive_note(row.message if noted else "", row.name)
