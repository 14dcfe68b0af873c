"""Hears what a live replay puts out, and compares it with the offline replay."""

import rclpy
from lsf_ldws.msg import LaneDepartureWarning, LongitudinalCommand, LsfStatus
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from std_srvs.srv import Trigger

from lsf_ldws_common.messages import seconds
from support.processes import DEADLINE, wait_until

TOPICS = {
    "lsf/command": LongitudinalCommand,
    "lsf/status": LsfStatus,
    "ldws/warning": LaneDepartureWarning,
}


class Listener:
    def __init__(self):
        self._context = rclpy.Context()
        self._context.init()
        self.node = rclpy.create_node("listener", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.heard = {topic: [] for topic in TOPICS}
        for topic, kind in TOPICS.items():
            self.node.create_subscription(
                kind, topic, self.heard[topic].append, QoSProfile(depth=5000)
            )

    def close(self):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    @property
    def status(self):
        return (self.heard["lsf/status"] or [LsfStatus()])[-1]

    def until(self, condition, what, timeout=DEADLINE):
        def holds():
            for _ in range(30):
                self._executor.spin_once(timeout_sec=0.0)
            return condition()

        wait_until(holds, lambda: f"{what}; the last status is {self.status}", timeout)

    def trigger(self, service):
        client = self.node.create_client(Trigger, service)
        self.until(client.service_is_ready, service)
        reply = client.call_async(Trigger.Request())
        self.until(reply.done, f"the reply of {service}")

    def laps(self, topic):
        """For each lap, the first message of each stamp."""
        laps, last = [], float("inf")
        for message in self.heard[topic]:
            if stamp := seconds(message.header.stamp):
                if stamp < last:
                    laps.append({})
                laps[-1].setdefault(stamp, message)
                last = stamp
        return laps
