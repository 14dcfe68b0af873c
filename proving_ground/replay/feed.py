"""Turn the records of the chosen topics into our messages, with the bridge that runs live."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from lsf_ldws_common.odometry_bytes import read_odometry
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.errors import InputError
from proving_ground.replay.selection import OWN_TYPES, Input
from proving_ground.replay.transforms import moving_topics, recorded_frames
from vehicle_bridge.definitions import RAW_TYPE_HASHES
from vehicle_bridge.incoming.bridge import Bridge, Outputs
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.lanelets.reader import configured_map
from vehicle_bridge.incoming.plain import Converted
from vehicle_bridge.incoming.registry import (
    KINDS_BY_NAME,
    MOVING_TRANSFORMS,
    Source,
    object_topics,
)


class Feed:
    """Object lists come out as objects, objects_2 and so on; the rest under its purpose."""

    def __init__(
        self,
        bag: Bag,
        inputs: Sequence[Input],
        config: BridgeConfig,
        more: Iterable[Source] = (),
        with_map: bool = False,
    ) -> None:
        """`more` are sources of the bridge that are not in the bag; so is the map, `with_map`."""
        config = config if with_map else replace(config, lanelet_map="")
        self.topics = {each.topic for each in inputs}
        moving = [
            Source(topic, MOVING_TRANSFORMS) for topic in extra_transforms(bag, inputs, with_map)
        ]
        self.topics.update(source.topic for source in moving)
        frames = recorded_frames(bag, config, config)
        sources = [*bridge_sources(inputs), *moving, *more]
        self.bridge = Bridge(config, sources, frames, lane_map=configured_map(config))
        self.bag = bag
        self._direct = direct_topics(inputs)
        self._bridged = {source.topic for source in self.bridge.sources}
        readers = {topic: self._raw_reader(topic) for topic in self.topics if config.raw_decoding}
        self._raw = {topic: read for topic, read in readers.items() if read}

    def convert(self, record: Record) -> Outputs:
        """What one record becomes."""
        topic = record.topic
        message: Any = self._raw[topic](record.data) if topic in self._raw else None
        if message is None and (message := self.bag.decode(record)) is None:
            return []
        if topic not in self._bridged:
            return [Converted(self._direct[topic], message)]
        try:
            return self.bridge.convert(topic, message, record.time / NANOSECONDS)
        except AttributeError as error:
            raise InputError(
                f"{topic} was recorded with a version of {self.bag.topics[topic].type} "
                f"that has no field {error.name}"
            ) from error

    def _raw_reader(self, topic: str) -> Callable[[bytes], Any] | None:
        """What stands in for decoding a message whole, where its layout is known."""
        name = self.bag.topics[topic].type
        if name == OWN_TYPES["odometry"]:
            return read_odometry
        known = RAW_TYPE_HASHES.get(name)
        # The bridge takes these as they are.
        return bytes if known and known == self.bag.types.store.hash_rihs01(name) else None


def bridge_sources(inputs: Iterable[Input]) -> list[Source]:
    """The foreign topics, in the bridge's own order, and the odometry that objects may need."""
    sources = dict.fromkeys(
        Source(each.topic, each.kind or KINDS_BY_NAME["odometry"])
        for each in inputs
        if each.kind or each.purpose == "odometry"
    )
    return sorted(sources, key=lambda source: list(KINDS_BY_NAME).index(source.kind.name))


def extra_transforms(bag: Bag, inputs: Sequence[Input], with_map: bool) -> list[str]:
    """The /tf topics that the bridge needs beside these inputs; none if it converts nothing."""
    chosen, converts = (
        {each.topic for each in inputs},
        with_map or any(each.kind for each in inputs),
    )
    return [topic for topic in moving_topics(bag) if converts and topic not in chosen]


def direct_topics(inputs: Sequence[Input]) -> dict[str, str]:
    """Our name for each recorded topic that needs no converter."""
    names = iter(object_names(inputs)[len(object_topics(bridge_sources(inputs))) :])
    return {
        each.topic: next(names) if each.purpose == "objects" else each.purpose
        for each in inputs
        if each.kind is None
    }


def object_names(inputs: Iterable[Input]) -> tuple[str, ...]:
    """Our topic for each ranging sensor, the bridged ones first."""
    count = sum(each.purpose == "objects" for each in inputs)
    return ("objects", *(f"objects_{number}" for number in range(2, count + 1)))[:count]
