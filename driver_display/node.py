"""The ROS node of the driver's display."""

from __future__ import annotations

from functools import partial

from lsf_ldws.msg import LaneDepartureWarning, LdwsStatus, LsfStatus
from rclpy.qos import QoSProfile

from driver_display.config import DisplayConfig
from driver_display.dashboard import LDWS_STATUS, LDWS_WARNING, LSF_STATUS, Dashboard
from driver_display.server import DisplayServer
from lsf_ldws_common.ros.configured_node import ConfiguredNode

_TOPICS = {LSF_STATUS: LsfStatus, LDWS_STATUS: LdwsStatus, LDWS_WARNING: LaneDepartureWarning}
# Reliable, and half a second deep: a warning of one cycle outlasts any stall that goes unshown.
_EVERY_MESSAGE = QoSProfile(depth=25)


class DisplayNode(ConfiguredNode):
    """Passes the three status topics to the page's server."""

    def __init__(self) -> None:
        super().__init__("display_node", DisplayConfig)
        dashboard = Dashboard()
        self._server = DisplayServer(self.config(DisplayConfig), dashboard)
        for topic, kind in _TOPICS.items():
            self.create_subscription(kind, topic, partial(dashboard.receive, topic), _EVERY_MESSAGE)
        print(f"Driver display: {self._server.url}", flush=True)

    def on_stop(self) -> None:
        """Free the port."""
        self._server.close()
