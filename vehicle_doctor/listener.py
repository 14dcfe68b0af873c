"""Listens to the inputs, the status and the diagnostics. It publishes on none of them."""

from __future__ import annotations

import math
import os
import time
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace

from lsf_ldws_common.errors import InputError
from lsf_ldws_common.messages import seconds
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.definitions import message_class
from vehicle_doctor.survey import Function, Input, Remark, Sample, Survey
from vehicle_doctor.wiring import CLOCK_TYPE, Wiring, qualified

SETTLED_AFTER = 1.0  # s in which discovery has found nothing new
LONGEST_DISCOVERY = 6.0  # s
GRAPH_PERIOD = 0.25  # s
# Given another timeout, rclpy starts over at its first subscription, and starves the last.
SPIN_TIMEOUT = 0.02  # s
KEPT_MESSAGES = 2000  # of each topic, the newest
# Best effort, so that listening never holds up a publisher.
_PROFILE = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
_HELPER_NODES = ("bridge_node", "relay_node", "actuator_node", "actuator_standby")


def listen(functions: Sequence[Function], namespace: str | None, duration: float) -> Survey:
    """Wait for discovery to settle, then listen for `duration` seconds."""
    try:
        validate_namespace(namespace or "/")
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    except InvalidNamespaceException:
        raise InputError(f"--namespace {namespace} is no ROS namespace, as /car_1 is") from None
    except RuntimeError as error:
        raise InputError(f"ROS refuses to start: {str(error).partition(', at ')[0]}") from None
    try:
        return _Listener(functions, namespace).run(duration)
    finally:
        rclpy.try_shutdown()


class _Listener:
    def __init__(self, functions: Sequence[Function], namespace: str | None) -> None:
        self._functions, self._namespace = functions, namespace
        self._node = rclpy.create_node(
            f"lsf_ldws_doctor_{os.getpid()}", enable_rosout=False, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self._kinds: dict[str, Any] = {}  # the message class of each subscribed topic
        self._heard: dict[str, deque[tuple[float, float, bytes]]] = defaultdict(
            lambda: deque(maxlen=KEPT_MESSAGES)
        )
        self._rows: dict[tuple[str, str], list[Any]] = defaultdict(list)
        self._simulated_now = math.nan
        self._survey = Wiring(self._node).survey(functions, namespace)
        self._node.create_subscription(DiagnosticArray, "/diagnostics", self._on_rows, _PROFILE)

    def run(self, duration: float) -> Survey:
        self._discover()
        # What went wrong while everything was starting is no longer of interest.
        self._rows.clear()
        self._heard.clear()
        end = time.monotonic() + duration
        while (left := end - time.monotonic()) > 0:
            self._follow_graph()
            self._spin(min(left, GRAPH_PERIOD))
        return self._complete(self._survey)

    def _discover(self) -> None:
        changed = time.monotonic()
        deadline = changed + LONGEST_DISCOVERY
        while time.monotonic() < min(changed + SETTLED_AFTER, deadline):
            before = self._survey
            self._spin(GRAPH_PERIOD)
            self._follow_graph()
            if (self._survey.nodes, self._survey.inputs) != (before.nodes, before.inputs):
                changed = time.monotonic()

    def _spin(self, duration: float) -> None:
        end = time.monotonic() + duration
        while time.monotonic() < end:
            self._executor.spin_once(timeout_sec=SPIN_TIMEOUT)

    def _follow_graph(self) -> None:
        survey = self._survey = Wiring(self._node).survey(self._functions, self._namespace)
        if survey.clock_topic:
            self._subscribe(survey.clock_topic, CLOCK_TYPE, self._on_clock)
        for node in survey.nodes:
            if node.name:
                self._subscribe(node.status_topic, node.function.status_type, self._keep)
        for found in survey.inputs:
            try:
                self._subscribe(found.topic, found.type_name, self._keep)
            except ParameterError as error:
                found.unreadable = str(error)

    def _subscribe(self, topic: str, type_name: str, take: Callable[[str, bytes], None]) -> None:
        if topic not in self._kinds:
            kind = self._kinds[topic] = message_class(type_name, "measuring it")
            # Decoding is left for afterwards, or its time would count as delay.
            self._node.create_subscription(kind, topic, partial(take, topic), _PROFILE, raw=True)

    def _now(self) -> float:
        return self._simulated_now if self._survey.clock_topic else time.time()

    def _keep(self, topic: str, data: bytes) -> None:
        self._heard[topic].append((time.monotonic(), self._now(), data))

    def _on_clock(self, topic: str, data: bytes) -> None:
        self._simulated_now = seconds(deserialize_message(data, self._kinds[topic]).clock)

    def _on_rows(self, array: Any) -> None:
        for row in array.status:
            self._rows[row.hardware_id, row.name].append(row)

    def _complete(self, survey: Survey) -> Survey:
        survey.domain, survey.ended = self._node.context.get_domain_id(), self._now()
        survey.published = Wiring(self._node).published()
        for node in survey.nodes:
            if heard := self._heard[node.status_topic]:
                node.status = deserialize_message(heard[-1][2], self._kinds[node.status_topic])
        for found in survey.inputs:
            self._decode(found)
        ours = {node.name for node in survey.nodes if node.name}
        ours |= {qualified(survey.namespace, name) for name in _HELPER_NODES}
        survey.remarks = [
            _remark(rows) for (sender, _), rows in self._rows.items() if sender in ours
        ]
        return survey

    def _decode(self, found: Input) -> None:
        for heard, now, data in self._heard[found.topic]:
            try:
                message = deserialize_message(data, self._kinds[found.topic])
            except RuntimeError:
                found.unreadable = f"the publisher has another definition of {found.type_name}"
                continue
            header = getattr(message, "header", message)
            stamp = seconds(header.stamp) if hasattr(header, "stamp") else math.nan
            # Of odometry only the twist's frame matters.
            frame = getattr(message, "child_frame_id", getattr(header, "frame_id", ""))
            found.samples.append(Sample(heard, now, stamp, frame))


def _remark(rows: list[Any]) -> Remark:
    """The newest row; of a topic the worst, since an input that comes and goes is a fault too."""
    topic = next((pair.value for pair in rows[-1].values if pair.key == "topic"), "")
    row = max(reversed(rows), key=lambda row: row.level) if topic else rows[-1]
    return Remark(row.name, ord(row.level), row.message, topic)
