"""What the actuator needs of a kit, and how one is chosen."""

from __future__ import annotations

from abc import ABC, abstractmethod
from pkgutil import resolve_name
from typing import Any

from vehicle_bridge.outgoing.actuator import Order
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.engagement import KitReport

_CLASSES = {"generic": "Generic", "dataspeed": "Dataspeed", "pacmod": "Pacmod"}


class Kit(ABC):
    """Making one checks its packages and files, and raises `ParameterError`. It needs no node."""

    def __init__(self) -> None:
        self.commands: list[Any] = []  # the publishers on which nobody else may command
        self.reports: list[Any] = []  # the subscriptions that `report` rests on

    @abstractmethod
    def connect(self, node: Any) -> None:
        """Make the publishers and subscriptions."""

    @abstractmethod
    def send(self, order: Order, stamp: Any) -> None:
        """Publish one cycle's order."""

    def report(self) -> KitReport | None:
        """What the kit last said; None if nothing yet."""
        return None


def make_kit(config: ActuatorConfig) -> Kit:
    """The kit that `actuator` names."""
    kind = resolve_name(f"{__package__}.{config.actuator}:{_CLASSES[config.actuator]}")
    kit: Kit = kind(config)
    return kit
