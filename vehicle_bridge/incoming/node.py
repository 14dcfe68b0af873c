"""The ROS node that turns other stacks' topics into ours."""

from __future__ import annotations

import importlib.util
import time
import traceback
from functools import partial
from typing import Any

from lsf_ldws import msg
from nav_msgs.msg import Odometry

from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Finding
from vehicle_bridge.definitions import can_read_raw, message_class
from vehicle_bridge.incoming.bridge import Bridge, Outputs
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.health import SourceHealth
from vehicle_bridge.incoming.installed import installed_classes
from vehicle_bridge.incoming.lanelets.reader import configured_map
from vehicle_bridge.incoming.plain import Converted, Refused
from vehicle_bridge.incoming.radar_publisher import RadarPublisher
from vehicle_bridge.incoming.registry import (
    KINDS_BY_NAME,
    MOVING_TRANSFORMS,
    Role,
    Source,
    configured_sources,
)

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

TICK_PERIOD = 0.025  # s
DIAGNOSTICS_PERIOD = 1.0  # s
DISCOVERY_PERIOD = 0.2  # s
TRACEBACK_PERIOD = 5.0  # s
MESSAGES = {
    "odometry": Odometry,
    "pedals": msg.PedalState,
    "switches": msg.SwitchState,
    "vehicle": msg.VehicleState,
    "lanes": msg.LaneMarkings,
}
OWN_ODOMETRY = Source("odometry", KINDS_BY_NAME["odometry"])
NO_BRAKE_PEDAL = "no source for the driver's brake pedal, so LSF will refuse to engage"


class BridgeNode(ConfiguredNode):
    """Connects a `Bridge` to its topics."""

    def __init__(self) -> None:
        super().__init__("bridge_node", BridgeConfig)
        config = self.config(BridgeConfig)
        self._bridge = Bridge(config, _sources(config), lane_map=configured_map(config))
        self.follow_static_frames(self._bridge.frames)
        self._health: dict[str, SourceHealth] = {}
        self._withheld: dict[str, str] = {}
        self._outlets = {
            topic: self.create_publisher(MESSAGES.get(topic, msg.ObjectList), topic, qos.OUTPUT)
            for topic in sorted(self._bridge.feeds)
            if not self._is_read_already(topic)
        }
        self._radar = RadarPublisher(self, config)
        self._unsubscribed: dict[Source, dict[str, Any]] = {}
        for source in self._bridge.sources:
            self._follow(source)
        self._follow_moving_frames()
        self.every(DISCOVERY_PERIOD, self._discover)
        self._diagnostics = Diagnostics(self)
        if any(source.kind.on_change for source in self._bridge.sources):
            self.every(TICK_PERIOD, self._tick)
        self.every(DIAGNOSTICS_PERIOD, self._report)

    def on_exception(self, error: Exception) -> None:
        """That message is lost, which the functions notice; the other topics carry on."""
        trace = "".join(traceback.format_exception(error))
        self.get_logger().error(trace, throttle_duration_sec=TRACEBACK_PERIOD)

    def _is_read_already(self, ours: str) -> bool:
        """Publishing on a topic that we read would loop. Odometry needs no republishing there."""
        for source in self._bridge.sources:
            if self.resolve_topic_name(source.topic) == self.resolve_topic_name(ours):
                if source.kind.name == ours == "odometry":
                    return True
                raise ParameterError(
                    f"{source.kind.parameter} is {source.topic}, where the bridge itself "
                    "publishes; move one of them, for example into a namespace"
                )
        return False

    def _follow(self, source: Source) -> None:
        kind, topic = source.kind, source.topic
        if topic in self._health:
            return
        classes = installed_classes(kind)
        if not classes:
            self.get_logger().warning(f"{topic} is not read: {kind.type_name} is not installed")
            return
        self._health[topic] = SourceHealth(topic, kind.on_change, kind.optional)
        if len(classes) == 1:
            self._subscribe(source, *classes.popitem())
        else:
            self._unsubscribed[source] = classes

    def _follow_moving_frames(self) -> None:
        sources = self._bridge.sources
        is_read = any(self.resolve_topic_name(source.topic) == "/tf" for source in sources)
        has_frames = any(_needs_placing(each) or each.kind.role is Role.MOTION for each in sources)
        if has_frames and not is_read and importlib.util.find_spec("tf2_msgs"):
            kind = message_class(MOVING_TRANSFORMS.type_name, "/tf")
            self.create_subscription(kind, "/tf", self._on_transforms, qos.TRANSFORMS)

    def _discover(self) -> None:
        """Act on what others publish."""
        # A topic has one type, so where an older one is installed too, its publisher decides.
        for source, classes in list(self._unsubscribed.items()):
            publishers = self.get_publishers_info_by_topic(self.resolve_topic_name(source.topic))
            if found := [each.topic_type for each in publishers if each.topic_type in classes]:
                self._subscribe(source, found[0], self._unsubscribed.pop(source)[found[0]])
        kit = [source for source in self._bridge.sources if source.kind.role is Role.MOTION_PART]
        if kit and self.count_publishers(self.resolve_topic_name("odometry")) > 1:
            self._give_way(kit)

    def _give_way(self, kit: list[Source]) -> None:
        """Somebody else publishes our odometry, and two streams would spoil each other."""
        self.get_logger().info("odometry has another publisher, so the kit's motion is not used")
        self.destroy_publisher(self._outlets.pop("odometry"))
        for source in kit:
            self._health.pop(source.topic, None)
        self._bridge.replace_kit_motion(OWN_ODOMETRY)
        self._follow(OWN_ODOMETRY)

    def _subscribe(self, source: Source, type_name: str, message: Any) -> None:
        kind, topic = source.kind, source.topic
        raw = self._bridge.config.raw_decoding and can_read_raw(type_name, message)
        callback = partial(self._on_message, topic)
        quality = qos.TRANSFORMS if type_name in MOVING_TRANSFORMS.type_names else qos.INPUT
        name = self.create_subscription(message, topic, callback, quality, raw=raw).topic_name
        self.get_logger().info(f"reading {type_name} on {name}{', raw' if raw else ''}")
        # A report sent once must not be lost, nor missed if it was latched before we started.
        # Some of these will not match the sender, which is nothing to warn of.
        for profile in (qos.OUTPUT, qos.LATCHED) if kind.on_change else ():
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            self.create_subscription(message, topic, callback, profile, event_callbacks=quiet)

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def _on_message(self, topic: str, message: Any) -> None:
        if topic not in self._health:
            return
        outputs = self._bridge.convert(topic, message, self._now())
        self._publish(outputs)
        self._radar.publish(self._bridge.history.newest)
        self._health[topic].note(outputs, time.monotonic())

    def _on_transforms(self, message: Any) -> None:
        self._bridge.add_transforms(message, self._now())

    def _tick(self) -> None:
        self._publish(self._bridge.tick(self._now()))

    def _publish(self, outputs: Outputs) -> None:
        for output in outputs:
            if isinstance(output, Refused):
                self._withheld[output.topic] = output.cause
            elif outlet := self._outlets.get(output.topic):
                self._withheld.pop(output.topic, None)
                outlet.publish(_real(outlet.msg_type, output))

    def _report(self) -> None:
        now, notes, objections = time.monotonic(), self._bridge.notes(), self._bridge.objections()
        findings = []
        for topic, health in self._health.items():
            problem, warning = health.problem(now), health.warning(now) or objections.get(topic)
            level = ERROR if problem else WARN if warning else OK
            message = problem or warning or notes.get(topic, health.state)
            name = self.resolve_topic_name(topic)
            findings.append(Finding(name, level, message, {"topic": name}))
        for topic in self._outlets:
            cause = self._withheld.get(topic)
            findings.append(Finding(f"{topic} out", WARN if cause else OK, cause or "ok"))
        if not self.count_publishers(self.resolve_topic_name("pedals")):
            findings.append(Finding("pedals out", ERROR, NO_BRAKE_PEDAL))
        self._diagnostics.publish(findings)


def _sources(config: BridgeConfig) -> list[Source]:
    """Those that the parameters name. Sensors may need our motion, so by default read our own."""
    sources = configured_sources(config)
    if not (sources or config.lanelet_map):
        raise ParameterError(
            "no topic to bridge: give a profile, or a parameter such as radar_tracks_topic"
        )
    has_motion = any("odometry" in source.kind.feeds for source in sources)
    if not has_motion and (config.lanelet_map or any(map(_needs_placing, sources))):
        sources.append(OWN_ODOMETRY)
    return sources


def _needs_placing(source: Source) -> bool:
    return source.kind.role in (Role.OBJECTS, Role.LANES)


def _real(kind: Any, output: Converted) -> Any:
    return output.message if isinstance(output.message, kind) else _fill(kind(), output.message)


def _fill(message: Any, plain: Any) -> Any:
    """Copy the fields that a plain object has into a real message, in the types it demands."""
    for name in message.get_fields_and_field_types():
        if (value := getattr(plain, name, None)) is None:
            continue
        default = getattr(message, name)
        if isinstance(default, (int, float, str)):
            setattr(message, name, type(default)(value))
        elif name == "covariance":
            message.covariance = value
        elif name == "objects":
            message.objects = [_fill(msg.TrackedObject(), item) for item in value]
        else:
            _fill(default, value)
    return message
