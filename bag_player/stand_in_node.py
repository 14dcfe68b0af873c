"""The stand-in driver as a node."""

from __future__ import annotations

from diagnostic_msgs.msg import DiagnosticArray
from lsf_ldws.msg import LsfStatus, PedalState, SwitchState, VehicleState
from nav_msgs.msg import Odometry
from std_msgs.msg import Header

from bag_player.config import StandInConfig
from lsf_control import State
from lsf_ldws_common.messages import seconds
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from lsf_ldws_common.ros.diagnostics import ERROR
from proving_ground.replay.stand_in import Sight, StandIn

PERIOD = 0.025  # s
_MESSAGES = {"pedals": PedalState, "switches": SwitchState, "vehicle": VehicleState}


class StandInNode(ConfiguredNode):
    """Connects a `StandIn` to its topics."""

    def __init__(self) -> None:
        super().__init__("stand_in_driver", StandInConfig)
        if not self.simulated_time:
            # On a vehicle it would engage LSF unasked, and hide the real brake pedal.
            raise ParameterError("the stand-in driver is only for replays: it needs use_sim_time")
        self._outlets = {
            topic: self.create_publisher(kind, topic, qos.OUTPUT)
            for topic, kind in _MESSAGES.items()
            if topic in self.config(StandInConfig).supplies
        }
        self._driver, self._sight, self._now = StandIn(), Sight(), 0.0
        self._undiscovered = set(self.config(StandInConfig).waits_for)
        self._lsf_node = f"{self.get_namespace().rstrip('/')}/lsf_node"
        self.create_subscription(LsfStatus, "lsf/status", self._on_status, qos.INPUT)
        self.create_subscription(Odometry, "odometry", self._on_odometry, qos.INPUT)
        self.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, qos.INPUT)
        self.every(PERIOD, self._tick)

    def _on_status(self, status: LsfStatus) -> None:
        state, leader_speed = State(status.state), status.leader_speed
        self._sight = self._sight._replace(
            state=state, ready=status.ready, leader_speed=leader_speed
        )

    def _on_odometry(self, odometry: Odometry) -> None:
        self._sight = self._sight._replace(speed=odometry.twist.twist.linear.x)

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        rows = [row for row in array.status if row.hardware_id == self._lsf_node]
        inputs = [row for row in rows if any(value.key == "age" for value in row.values)]
        if inputs:
            self._sight = self._sight._replace(
                inputs_good=all(row.level != ERROR for row in inputs)
            )

    def _tick(self) -> None:
        # The player waits for our messages, so none of the bag passes before the nodes hear us.
        if self._undiscovered:
            self._undiscovered -= set(self.get_node_names())
            return
        header = Header(stamp=self.get_clock().now().to_msg())
        now = seconds(header.stamp)
        if now < self._now:
            self._driver, self._sight = StandIn(), Sight()
        self._now = now
        for topic, outlet in self._outlets.items():
            fields = self._driver.switches(now, self._sight) if topic == "switches" else {}
            outlet.publish(_MESSAGES[topic](header=header, **fields))
