"""What the following and the lane warning node have in common: one guarded cycle at 50 Hz."""

from __future__ import annotations

import time
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message
from std_msgs.msg import Header

from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.clock_watch import ClockWatch
from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.frames import BASE_LINK, Frames, MountConfig
from lsf_ldws_common.messages import seconds
from lsf_ldws_common.odometry_bytes import read_odometry
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from lsf_ldws_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Finding

PERIOD = 0.02  # s
DIAGNOSTICS_PERIOD = 1.0  # s; a change of state is reported at once
SHUT_DOWN = "the node has shut down"
_TRACEBACK_PERIOD = 5.0  # s
_NANOSECONDS = 1_000_000_000


class Outlet:
    """A publisher with one message that it refills, since making one costs more than sending it."""

    def __init__(self, node: FunctionNode, kind: Any, topic: str) -> None:
        self.publisher = node.create_publisher(kind, topic, qos.OUTPUT)
        self._message = kind()
        if hasattr(self._message, "header"):
            self._message.header = node.header

    def send(self, fields: Mapping[str, Any]) -> None:
        """Publish these fields, stamped with the cycle's time."""
        for name, value in fields.items():
            setattr(self._message, name, value)
        self.publisher.publish(self._message)


class FunctionNode(ConfiguredNode, ABC):
    """Runs the cycle, watches the clock and reports. A subclass connects its logic to topics."""

    def __init__(self, name: str, kind: type[VehicleDimensions]) -> None:
        super().__init__(name, kind, MountConfig)
        self.frames = Frames(self.config(kind), self.config(MountConfig))
        self.follow_static_frames(self.frames)
        self.header = Header(frame_id=BASE_LINK)
        self.clock_watch = ClockWatch(simulated=self.simulated_time)
        self.diagnostics = Diagnostics(self)
        self._topics: dict[str, str] = {}
        self._dropped: dict[str, int] = {}
        self._summary: tuple[bytes, str] = (OK, "")
        self._reported_at = time.monotonic()
        self.every(PERIOD, self.cycle)

    @abstractmethod
    def restart(self) -> None:
        """Replace the logic with a fresh one."""

    @abstractmethod
    def step(self, now: float) -> tuple[bytes, str]:
        """Step the logic and publish. Returns a diagnostic level, and the state in words."""

    @abstractmethod
    def fail(self, detail: str) -> None:
        """Latch a failure of the logic itself, and publish it."""

    @abstractmethod
    def health(self, now: float) -> list[InputHealth]:
        """The state of each input."""

    def findings(self) -> list[Finding]:
        """Further rows for /diagnostics."""
        return []

    def listen(
        self, kind: Any, topic: str, callback: Callable[[Any], None], *, raw: bool = False
    ) -> None:
        """Subscribe to an input, which the logic knows by the same name."""

        # An exception that reached the events executor would leave queued messages a turn behind.
        def guarded(message: Any) -> None:
            try:
                callback(message)
            except Exception as error:
                self.on_exception(error)

        subscription = self.create_subscription(kind, topic, guarded, qos.INPUT, raw=raw)
        self._topics[topic] = subscription.topic_name

    def listen_to_odometry(self, callback: Callable[[Any], None]) -> None:
        """Subscribe to `odometry`, decoding only what the logic uses."""

        def decoded(data: bytes) -> None:
            callback(read_odometry(data) or deserialize_message(data, Odometry))

        self.listen(Odometry, "odometry", decoded, raw=True)

    def tick(self) -> float:
        """Stamp what is published from here on with the present time, and return that."""
        stamp = self.header.stamp
        stamp.sec, stamp.nanosec = divmod(self.get_clock().now().nanoseconds, _NANOSECONDS)
        return seconds(stamp)

    def on_exception(self, error: Exception) -> None:
        """The logic's state can no longer be trusted: go on with a fresh one, failed."""
        trace = "".join(traceback.format_exception(error))
        self.get_logger().error(trace, throttle_duration_sec=_TRACEBACK_PERIOD)
        detail = f"exception in the node: {error!r}"
        now = self.tick()
        self.restart()
        self.fail(detail)
        self._report(now, (ERROR, detail))

    def cycle(self) -> None:
        """Step, publish and report."""
        now = self.tick()
        self.clock_watch.observe(now, time.monotonic())
        if self.clock_watch.rewound:
            self.restart()
        try:
            summary = self.step(now)
        except Exception as error:
            self.on_exception(error)
        else:
            self._report(now, summary)

    def _report(self, now: float, summary: tuple[bytes, str]) -> None:
        due = time.monotonic() - self._reported_at >= DIAGNOSTICS_PERIOD
        if not due and summary == self._summary:
            return
        self._summary, self._reported_at = summary, time.monotonic()
        inputs = [self._input_finding(health) for health in self.health(now)]
        self.diagnostics.publish(
            [Finding("state", *summary), self._clock_finding(), *inputs, *self.findings()]
        )

    def _clock_finding(self) -> Finding:
        if self.clock_watch.stopped:
            return Finding("clock", ERROR, self.clock_watch.stopped)
        if event := self.clock_watch.recent_event:
            return Finding("clock", WARN, event)
        return Finding("clock")

    def _input_finding(self, health: InputHealth) -> Finding:
        name = health.name
        values = {
            "topic": self._topics.get(name, name),
            "age": f"{health.age:.3f}",
            "dropped": health.dropped,
            "last_drop": health.last_drop,
        }
        newly_dropped = health.dropped > self._dropped.get(name, 0)
        self._dropped[name] = health.dropped
        if health.problem:
            return Finding(name, ERROR, health.problem, values)
        if newly_dropped:
            return Finding(name, WARN, f"{name}: dropped a sample: {health.last_drop}", values)
        return Finding(name, values=values)
