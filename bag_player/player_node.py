"""The node that plays a bag's inputs and /clock, where `ros2 bag play` cannot."""

from __future__ import annotations

import math
import time
from functools import partial
from pathlib import Path
from typing import Any

from lsf_ldws import msg
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger

from bag_player.config import PlayerConfig
from bag_player.playback import LATCHED_DEPTH, LONGEST_LEAD, BridgeBacklog, Lap
from bag_player.routing import played_type
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.configured_node import ConfiguredNode
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.timeline import stamp_in
from vehicle_bridge.definitions import message_class

PERIOD = 0.01  # s
# Of the bag's time in one tick. A player that was held up resumes, rather than leap ahead.
LONGEST_STEP = 0.04  # s
PATIENCE = 3.0  # s of waiting before it says for what

_PACERS = {
    "lsf/status": msg.LsfStatus,
    "ldws/status": msg.LdwsStatus,
    "pedals": msg.PedalState,
    "switches": msg.SwitchState,
    "vehicle": msg.VehicleState,
}


class PlayerNode(ConfiguredNode):
    """Plays no faster than the nodes, and ends with the bag. Serves `~/pause` and `~/resume`."""

    def __init__(self) -> None:
        super().__init__("bag_player", PlayerConfig)
        self._options = self.config(PlayerConfig)
        self._bag = Bag(Path(self._options.bag))
        self._outlets = {topic: self._outlet(topic) for topic in self._options.topics}
        self._clock_outlet = self.create_publisher(Clock, "/clock", qos.OUTPUT)
        self._lap = self._new_lap()
        self._unheard = list(self._outlets.values())
        self._paused = False
        self._begins_at = math.inf
        self._ticked_at = time.monotonic()
        self._complain_at = self._ticked_at + PATIENCE
        self._stamps = dict.fromkeys(self._options.paced_by, 0)
        for topic in self._stamps:
            callback = partial(self._note_stamp, topic)
            self.create_subscription(_PACERS[topic], topic, callback, qos.INPUT, raw=True)
        self._backlog = BridgeBacklog()
        if self._options.bridged_scans:
            self.create_subscription(
                msg.ObjectList, "objects", self._on_objects, qos.INPUT, raw=True
            )
        self.create_service(Trigger, "~/pause", lambda _, reply: self._pause(True, reply))
        self.create_service(Trigger, "~/resume", lambda _, reply: self._pause(False, reply))
        self.every(PERIOD / max(self._options.rate / 2, 1.0), self._tick)

    def on_stop(self) -> None:
        """Tell of any damage that was met, and remove what was decompressed."""
        for warning in self._bag.warnings:
            self.get_logger().warning(warning)
        self._bag.close()

    def _outlet(self, name: str) -> Any:
        topic = self._bag.topics[name]
        profile = QoSProfile(depth=LATCHED_DEPTH)
        if name in self._options.latched:
            profile.durability = DurabilityPolicy.TRANSIENT_LOCAL
        elif topic.best_effort:
            profile.reliability = ReliabilityPolicy.BEST_EFFORT
        return self.create_publisher(
            message_class(played_type(self._bag, name), name), name, profile
        )

    def _new_lap(self) -> Lap:
        options = self._options
        lap = Lap(
            self._bag,
            options.topics,
            latched=options.latched,
            clock_topic=options.clock_topic,
            offset=round(options.start_offset * NANOSECONDS),
        )
        if lap.over:
            raise ParameterError(f"start_offset is {options.start_offset:g} s, past the last input")
        return lap

    def _pause(self, paused: bool, reply: Any) -> Any:
        self._paused, reply.success = paused, True
        return reply

    def _note_stamp(self, topic: str, data: bytes) -> None:
        self._stamps[topic] = stamp_in(data)

    def _on_objects(self, data: bytes) -> None:
        self._backlog.answered(stamp_in(data))

    def _may_advance(self, now: float) -> bool:
        """Wait for a node that is starting, or short of processor time, rather than fault it."""
        self._unheard = [each for each in self._unheard if not each.get_subscription_count()]
        awaited = [f"a subscriber to {each.topic_name}" for each in self._unheard]
        awaited += [
            f"the sender of {topic}"
            for topic, stamp in self._stamps.items()
            if not 0 <= self._lap.time - stamp <= LONGEST_LEAD
        ]
        if not awaited:
            self._begins_at = min(self._begins_at, now + self._options.delay)
            self._complain_at = now + PATIENCE
        elif now >= self._complain_at:
            self._complain_at = now + PATIENCE
            self.get_logger().warning(f"waiting for {', '.join(awaited)}")
        behind = self._backlog.holds_back(self._lap.time, now)
        return now >= self._begins_at and not (awaited or behind or self._paused)

    def _tick(self) -> None:
        if self.exit_code is not None:
            return
        now = time.monotonic()
        step = min((now - self._ticked_at) * self._options.rate, LONGEST_STEP)
        self._ticked_at = now
        records = self._lap.advance(round(step * NANOSECONDS)) if self._may_advance(now) else []
        # The clock goes first, so that no message seems to come from the future.
        self._clock_outlet.publish(Clock(clock=Time(nanoseconds=self._lap.time).to_msg()))
        for record in records:
            self._outlets[record.topic].publish(record.data)
            if record.topic == self._options.bridged_scans:
                self._backlog.played(stamp_in(record.data), self._lap.time)
        if self._lap.over and self._options.loop:
            self._lap, self._backlog = self._new_lap(), BridgeBacklog()
        elif self._lap.over:
            self.finish()
