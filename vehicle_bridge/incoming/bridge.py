"""Foreign messages in, ours out: the one object behind both the bridge node and replay."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterable
from typing import Any

from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import BASE_LINK, Frames, UnknownFrameError
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters import motion
from vehicle_bridge.incoming.converters.autoware_vehicle import OBJECTIONS
from vehicle_bridge.incoming.converters.raw_objects import RAW_READERS
from vehicle_bridge.incoming.ego_history import EgoHistory
from vehicle_bridge.incoming.lanelets.lookup import LaneMap
from vehicle_bridge.incoming.lanelets.source import lanes_from_map
from vehicle_bridge.incoming.line_fit import LineFitter
from vehicle_bridge.incoming.locator import Locator
from vehicle_bridge.incoming.merging import MESSAGES, MergedState
from vehicle_bridge.incoming.objects.pipeline import ObjectPipeline
from vehicle_bridge.incoming.plain import ConversionError, Converted, Refused
from vehicle_bridge.incoming.registry import (
    TRANSFORMS,
    Role,
    Source,
    check_sources,
    configured_sources,
    object_topics,
    without_kit_motion,
)
from vehicle_bridge.incoming.tf_motion import TfMotion

CLOCK_STEP = 0.5  # s back; less is jitter in a recording's order

Outputs = list[Converted | Refused]


class Bridge:
    """Converts the messages of its sources, by default those that the parameters name."""

    def __init__(
        self,
        config: BridgeConfig,
        sources: Iterable[Source] | None = None,
        frames: Frames | None = None,
        lane_map: LaneMap | None = None,
    ) -> None:
        """`lane_map` is the map that `lanelet_map` names, which the caller reads."""
        self.config = config
        self._lane_map = lane_map
        self.sources = configured_sources(config) if sources is None else list(sources)
        check_sources(self.sources, has_map=bool(config.lanelet_map))
        self.frames = frames or Frames(config, config)
        self._object_topics = object_topics(self.sources)
        self.object_topics = tuple(self._object_topics.values())
        self.feeds = {topic for source in self.sources for topic in source.kind.feeds}
        self.feeds.update(self.object_topics, ["lanes"] if config.lanelet_map else [])
        self._merged = {
            topic: MergedState(topic, self._sources_of(topic), config.report_timeout)
            for topic in MESSAGES
            if topic in self.feeds
        }
        self._by_topic: dict[str, list[Source]] = {}
        for source in self.sources:
            self._by_topic.setdefault(source.topic, []).append(source)
        self._now = -math.inf
        self._start()

    def convert(self, topic: str, message: Any, received: float) -> Outputs:
        """Convert a message that came on `topic` at the time `received`.

        Where `RAW_READERS` has the source's kind, `message` may be its serialized bytes.
        """
        self._advance(received)
        outputs: Outputs = []
        for source in self._by_topic[topic]:
            try:
                outputs += self._convert(source, message, received)
            except ConversionError as error:
                outputs += [Refused(ours, f"{topic}: {error}") for ours in self.outputs_of(source)]
        return outputs

    def add_transforms(self, message: Any, received: float) -> None:
        """Take a message of /tf that is not among the sources."""
        self._advance(received)
        self.locator.add(message, received)

    def replace_kit_motion(self, source: Source) -> None:
        """Take our own motion from `source` from now on. Its converter must keep no state."""
        self.sources = [*without_kit_motion(self.sources), source]
        self._by_topic[source.topic] = [source]
        self._readers[source] = source.kind.read

    def tick(self, now: float) -> Outputs:
        """Call at 20 Hz or more: repeats what is made of on-change reports alone."""
        self._advance(now)
        return [output for merged in self._merged.values() for output in merged.tick(now)]

    def outputs_of(self, source: Source) -> list[str]:
        """Our topics that a source goes into."""
        if source in self._object_topics:
            return [self._object_topics[source]]
        kind = source.kind
        return [topic for topic in (*kind.feeds, *kind.adds_to) if topic in self.feeds]

    def fields(self, topic: str) -> dict[str, Any]:
        """The fields of `pedals`, `switches` or `vehicle` that reports have given."""
        return self._merged[topic].fields if topic in self._merged else {}

    def notes(self) -> dict[str, str]:
        """What the bridge has assumed or found out, by topic."""
        return {source.topic: one.note for source, one in self._pipelines.items() if one.note}

    def objections(self) -> dict[str, str]:
        """Why a sound topic keeps LSF from engaging, where LSF's own words would mislead."""
        return {
            source.topic: OBJECTIONS[source.kind.name]
            for source in self.sources
            if source.kind.name in OBJECTIONS
            and self._merged["switches"].report_of(source).get("cancel")
        }

    def _start(self) -> None:
        self.history = EgoHistory(self.frames)
        self.locator = Locator(self.frames, self.history, self.config.tf_fixed_frame)
        self._tf_motion = TfMotion(self.locator)
        self._lines = LineFitter(self.locator)
        self._pipelines = {
            source: ObjectPipeline(self.config, self.locator, self.history)
            for source in self._object_topics
        }
        owners: dict[Any, Any] = {}
        self._readers: dict[Source, Callable[[Any], Any]] = {}
        for source in self.sources:
            read, owner = source.kind.read, source.kind.owner
            if owner is not None:
                read = functools.partial(read, owners.setdefault(owner, owner(self.config)))
            self._readers[source] = read

    def _advance(self, now: float) -> None:
        if now < self._now - CLOCK_STEP:
            self._start()
            for merged in self._merged.values():
                merged.restart(now)
        self._now = now

    def _sources_of(self, topic: str) -> list[Source]:
        return [source for source in self.sources if topic in self.outputs_of(source)]

    def _read(self, source: Source, message: Any) -> Any:
        if isinstance(message, bytes):
            return RAW_READERS[source.kind.name](message)
        try:
            return self._readers[source](message)
        except AttributeError as error:
            raise ConversionError(
                f"this version of {source.kind.type_name} has no field {error.name}"
            ) from None

    def _convert(self, source: Source, message: Any, received: float) -> Outputs:
        result = self._read(source, message)
        role = source.kind.role
        if role is Role.OBJECTS:
            return [Converted(self._object_topics[source], self._pipelines[source].convert(result))]
        if role in (Role.MOTION, Role.MOTION_PART):
            if source.kind.name == "tf_motion":
                result = self._tf_motion.update(self.locator.add(result, received), received)
            return [] if result is None else self._odometry(result, received)
        if role is Role.LANES:
            lane = self._lanes(result, received)
            return [] if lane is None else [Converted("lanes", lane)]
        if source.kind is TRANSFORMS:
            self.frames.add_static(result)
        elif role is Role.TRANSFORMS:
            self.locator.add(result, received)
        else:
            return self._merge(source, result, message, received)
        return []

    def _odometry(self, odometry: Any, received: float) -> Outputs:
        # If its frame cannot be placed, the nodes get the sample as it is, and name the frame.
        with contextlib.suppress(UnknownFrameError, ConversionError):
            child = odometry.child_frame_id or BASE_LINK
            if child not in self.frames and not self.locator.is_fixed(child):
                mount = self.locator.locate(child, seconds(odometry.header.stamp))
                odometry = motion.moved(odometry, mount)
            self.history.add(odometry, received)
        outputs: Outputs = [Converted("odometry", odometry)]
        if self._lane_map is not None:
            lanes = lanes_from_map(self._lane_map, odometry, self.locator, self.config)
            outputs.append(Converted("lanes", lanes))
        return outputs

    def _lanes(self, result: Any, received: float) -> Any:
        if isinstance(result, list):
            return self._lines.convert(result, received)
        if result is not None and result.header.frame_id not in self.frames:
            with contextlib.suppress(ConversionError):
                return self._lines.moved(result)
        return result

    def _merge(self, source: Source, result: Any, message: Any, received: float) -> Outputs:
        time = received if source.kind.on_change else seconds(message.header.stamp)
        if time > received + FUTURE_TOLERANCE:
            raise ConversionError(f"stamped {time - received:.1f} s in the future")
        return [
            output
            for merged in self._merged.values()
            if source in merged
            for output in merged.update(source, result, time, received)
        ]
