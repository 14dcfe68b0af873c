"""A node that records topics into a bag, for where `ros2 bag record` is not installed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from proving_ground.bags.writer import BagWriter
from proving_ground.errors import InputError

_SEARCH_PERIOD = 0.1  # s between looks for the topics that have no publisher yet
_DEPTH = 500  # ten seconds of commands, against a slow disk


class RecorderNode(ConfiguredNode):
    """Subscribes to each topic once it has a publisher, with that publisher's type and QoS."""

    def __init__(self, bag: Path, topics: Sequence[str]) -> None:
        super().__init__("recorder")
        self._awaited = {self.resolve_topic_name(topic) for topic in topics}
        try:
            self._writer = BagWriter(bag)
        except InputError as error:
            raise ParameterError(str(error)) from error
        self.every(_SEARCH_PERIOD, self._search)
        print(f"Recording to {bag}", flush=True)

    def on_stop(self) -> None:
        """Complete the bag."""
        self._writer.close()
        if self._awaited:
            self.get_logger().warning(f"nothing published {', '.join(sorted(self._awaited))}")

    def _search(self) -> None:
        if not self.get_clock().now().nanoseconds:
            return  # until /clock begins, or the bag would start in 1970
        for topic in sorted(self._awaited):
            if publishers := self.get_publishers_info_by_topic(topic):
                self._awaited.remove(topic)
                try:
                    self._subscribe(topic, publishers)
                except (ImportError, AttributeError, InputError) as error:
                    self.get_logger().error(f"{topic} is not recorded: {error}")

    def _subscribe(self, topic: str, publishers: list[Any]) -> None:
        type_name = publishers[0].topic_type
        message_class = resolve_name(type_name.replace("/", "."))
        offers = [publisher.qos_profile for publisher in publishers]
        reliable = all(offer.reliability == ReliabilityPolicy.RELIABLE for offer in offers)
        latched = all(offer.durability == DurabilityPolicy.TRANSIENT_LOCAL for offer in offers)
        self._writer.add_topic(topic, type_name, latched=latched, best_effort=not reliable)
        profile = QoSProfile(
            depth=_DEPTH,
            reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
        )
        record = partial(self._record, topic, type_name)
        self.create_subscription(message_class, topic, record, profile, raw=True)

    def _record(self, topic: str, type_name: str, data: bytes) -> None:
        self._writer.write_serialized(topic, type_name, self.get_clock().now().nanoseconds, data)
