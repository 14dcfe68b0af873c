"""A vehicle that takes our own `LongitudinalCommand`, and reports nothing."""

from __future__ import annotations

import math
import time
from typing import Any

from lsf_ldws.msg import LongitudinalCommand
from std_msgs.msg import Bool, Header

from lsf_ldws_common.frames import BASE_LINK
from lsf_ldws_common.ros import qos
from vehicle_bridge.outgoing.actuator import Order
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.kits.kit import Kit

COMMAND, BRAKE_LIGHT = "vehicle/command", "vehicle/brake_light"
LIGHT_AFTERGLOW = 0.5  # s, against flicker


class Generic(Kit):
    """Sends in every cycle, also while inactive, so that silence means our death."""

    def __init__(self, config: ActuatorConfig) -> None:
        super().__init__()
        self._full_brake = config.full_brake_deceleration
        self._braked_at = -math.inf

    def connect(self, node: Any) -> None:
        """Make the publishers."""
        node.check_apart("lsf/command", COMMAND)
        self._node = node
        self.commands = [node.create_publisher(LongitudinalCommand, COMMAND, qos.OUTPUT)]
        self._light = node.create_publisher(Bool, BRAKE_LIGHT, qos.OUTPUT)

    def send(self, order: Order, stamp: Any) -> None:
        """Publish the command and the brake light."""
        demand, source, now = order.demand, self._node.last_command, time.monotonic()
        # With a vehicle that closes its own loop, an acceleration of zero would keep the drive on.
        if demand and self._node.watchdog.is_coasting:
            demand = None
        command = as_command(demand, source, self._full_brake, stamp)
        self.commands[0].publish(command)
        if command.brake > 0:
            self._braked_at = now
        self._light.publish(Bool(data=now - self._braked_at <= LIGHT_AFTERGLOW))


def as_command(demand: Demand | None, source: Any, full_brake: float, stamp: Any) -> Any:
    """The message for a demand. Where that is still `source`'s, so are the pedals."""
    header = Header(stamp=stamp, frame_id=BASE_LINK)
    if demand is None:
        return LongitudinalCommand(header=header)
    as_sent = (demand.acceleration, demand.drive) == (source.acceleration, source.controls_drive)
    brake = source.brake if demand.acceleration <= source.acceleration else 0.0
    if not as_sent:
        brake = max(brake, min(-demand.acceleration / full_brake, 1.0))
    return LongitudinalCommand(
        header=header,
        active=True,
        acceleration=demand.acceleration,
        throttle=source.throttle if as_sent else 0.0,
        brake=brake,
        hold=demand.hold,
        controls_drive=demand.drive,
        controls_brake=source.controls_brake or not as_sent,
        target_speed=demand.velocity,
    )
