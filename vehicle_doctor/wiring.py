"""Reads from the ROS graph where the nodes run and what they read, so remapping is followed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rclpy.node import NodeNameNonExistentError
from rclpy.qos import QoSCompatibility, qos_check_compatible

from lsf_ldws_common.ros import qos
from vehicle_doctor.survey import BRIDGED, INPUT_TYPES, Function, FunctionNode, Input, Survey

CLOCK_TYPE = "rosgraph_msgs/msg/Clock"
_NOT_INPUTS = (CLOCK_TYPE, "tf2_msgs/msg/TFMessage", "rcl_interfaces/msg/ParameterEvent")
_INPUT_NAMES = {type_name: name for name, type_name in INPUT_TYPES.items()}


def qualified(namespace: str, name: str) -> str:
    """The full name of a node or topic in a namespace."""
    return f"{namespace.rstrip('/')}/{name}"


class Wiring:
    """The graph at one moment, as seen through `node`."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self._types = dict(node.get_topic_names_and_types())

    def survey(self, functions: Sequence[Function], namespace: str | None) -> Survey:
        """The nodes and their inputs. With no namespace given, take the one that they run in."""
        running = {function: self._running(function) for function in functions}
        namespace = namespace or min((n for found in running.values() for n in found), default="/")
        nodes = [found.pop(namespace, FunctionNode(which)) for which, found in running.items()]
        for node in nodes:
            node.elsewhere = sorted(running[node.function])
        bridge = qualified(namespace, "bridge_node")
        inputs = self._inputs(nodes, namespace, bridge)
        for found in inputs:
            self._inspect(found, [bridge, *(node.name for node in nodes)])
        return Survey(namespace, nodes, inputs, self._clock_topic(nodes))

    def published(self) -> dict[str, set[str]]:
        """The types that each topic is published in. A subscriber alone does not count."""
        return {
            topic: {info.topic_type for info in self._node.get_publishers_info_by_topic(topic)}
            for topic in self._types
        }

    def _running(self, function: Function) -> dict[str, FunctionNode]:
        """By namespace. A bag's player publishes the status too, but reads no inputs."""
        found = {}
        for topic in (
            topic for topic, kinds in self._types.items() if function.status_type in kinds
        ):
            for publisher in self._node.get_publishers_info_by_topic(topic):
                name = qualified(publisher.node_namespace, publisher.node_name)
                reads_inputs = any(kind in _INPUT_NAMES for kind in self._reads(name).values())
                if reads_inputs and publisher.topic_type == function.status_type:
                    found[publisher.node_namespace] = FunctionNode(function, name, topic)
        return found

    def _reads(self, node_name: str) -> dict[str, str]:
        """The type of each topic that a node subscribes to; nothing if it is not running."""
        namespace, _, name = node_name.rpartition("/")
        if (name, namespace or "/") not in self._node.get_node_names_and_namespaces():
            return {}
        try:
            topics = self._node.get_subscriber_names_and_types_by_node(name, namespace or "/")
        except NodeNameNonExistentError:  # it has left this very moment
            return {}
        return {topic: kinds[0] for topic, kinds in topics}

    def _inputs(self, nodes: list[FunctionNode], namespace: str, bridge: str) -> list[Input]:
        inputs: dict[str, Input] = {}
        # The running nodes first: where they read an input, a stopped one is taken to do so too.
        for node in sorted(nodes, key=lambda node: not node.name):
            reads = self._reads(node.name)
            for name in node.function.needs + node.function.may_use:
                kind = INPUT_TYPES[name]
                topics = [topic for topic in reads if reads[topic] == kind]
                known = [found.topic for found in inputs.values() if found.name == name]
                for topic in topics or known or [qualified(namespace, name)]:
                    found = inputs.setdefault(topic, Input(name, topic, kind, optional=True))
                    found.optional &= name in node.function.may_use
        ordered = sorted(inputs.values(), key=lambda found: list(INPUT_TYPES).index(found.name))
        return ordered + [
            Input(BRIDGED, topic, kind)
            for topic, kind in self._reads(bridge).items()
            if topic not in inputs and kind not in _NOT_INPUTS
        ]

    def _inspect(self, found: Input, readers: list[str]) -> None:
        requested = [
            info.qos_profile
            for info in self._node.get_subscriptions_info_by_topic(found.topic)
            if qualified(info.node_namespace, info.node_name) in readers
        ] or [qos.INPUT]
        offered = set()
        for publisher in self._node.get_publishers_info_by_topic(found.topic):
            if publisher.topic_type != found.type_name:
                found.wrong_types.append(publisher.topic_type)
                continue
            found.publishers.append(publisher.node_name)
            offered.add(publisher.qos_profile.reliability.name.lower().replace("_", " "))
            # The bridge subscribes to some topics in several ways, of which one has to match.
            checks = [qos_check_compatible(publisher.qos_profile, ours) for ours in requested]
            if all(outcome == QoSCompatibility.ERROR for outcome, _ in checks):
                found.mismatch = checks[0][1].removeprefix("ERROR: ").rstrip("; ")
        found.offered = " and ".join(sorted(offered))

    def _clock_topic(self, nodes: list[FunctionNode]) -> str:
        """A node subscribes to the clock only under `use_sim_time`."""
        if not any(node.name for node in nodes):
            return "/clock" if self._node.count_publishers("/clock") else ""
        reads = [item for node in nodes for item in self._reads(node.name).items()]
        return next((topic for topic, kind in reads if kind == CLOCK_TYPE), "")
