"""The reference vehicle with a radar and otherwise only a kit's own messages."""

import dataclasses
import math
import time
from collections import namedtuple

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from lsf_ldws.msg import LongitudinalCommand, LsfStatus, ObjectList, TrackedObject
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock

from proving_ground.simulation.radar import true_detections
from proving_ground.simulation.world import PERIOD, World
from support.processes import DEADLINE
from support.vehicle_client import ENGAGED, SPIN, START, as_seconds, as_stamp

LONGEST_LEAD = 0.05  # s
Sample = namedtuple("Sample", "time speed demand enabled driving")


class KitVehicle:
    """The driver goes by `lsf/status`, as by the display. `controls` overrides the script.

    Its /clock never runs faster than real time, and waits for the topics in `paced_by`.
    """

    def __init__(self, kit_class, **maps):
        self._context = rclpy.Context()
        self._context.init([])
        self.node = rclpy.create_node("kit_vehicle", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.kit = kit_class(self.node, **maps)
        self.status, self.diagnostics, self.controls, self.history = LsfStatus(), {}, {}, []
        self._publishers = {
            topic: self.node.create_publisher(Odometry if "odo" in topic else ObjectList, topic, 10)
            for topic in ("objects", "ground_truth/objects", "ground_truth/odometry")
        }
        self._clock = self.node.create_publisher(Clock, "/clock", 10)
        self.now, self._stepped_at = START, 0.0
        self._stamps = {"lsf/status": math.inf, "actuator/command": math.inf}
        self.paced_by = list(self._stamps)
        self.node.create_subscription(LongitudinalCommand, "actuator/command", self._on_command, 1)
        self.node.create_subscription(LsfStatus, "lsf/status", self._on_status, 1)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_rows, 20)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()

    speed = property(lambda self: self.world.vehicle.speed)

    def begin(self, scenario, connected=lambda: True):
        """Drive steadily until LSF is ready, and then start the scenario."""
        self._restart(dataclasses.replace(scenario, warm_up=2 * DEADLINE))
        self.run(0.1)
        deadline = time.monotonic() + DEADLINE
        while not (self.status.ready and connected()):
            assert time.monotonic() < deadline, f"LSF does not get ready; {self}"
            # Processes that start together on a busy computer starve each other into a fault.
            self.controls = {"lsf_on": self.status.state != LsfStatus.FAULT}
            self.run(0.2)
        self.controls = {}
        self._restart(scenario)

    def run(self, duration):
        """Drive on, and return the samples."""
        end = self.world.time + duration
        return self.run_until(lambda: self.world.time >= end, "time", duration + DEADLINE)

    def run_until(self, condition, what, timeout=DEADLINE):
        first, deadline = len(self.history), time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain for {what}; {self}"
            left = self._stepped_at + PERIOD - time.monotonic()
            lagging = any(self.now - self._stamps[topic] > LONGEST_LEAD for topic in self.paced_by)
            self._executor.spin_once(timeout_sec=SPIN)
            if left <= SPIN / 2 and not lagging:
                self._stepped_at = time.monotonic()
                self._step()
        return self.history[first:]

    def operate(self, duration, **controls):
        """Hold these controls down for a while."""
        self.controls = controls
        samples = self.run(duration)
        self.controls = {}
        return samples

    def __str__(self):
        return f"{self.status}\n{self.history[-1]}\n{self.diagnostics}"

    def _restart(self, scenario):
        self.world, self.history = World(scenario), []
        self._epoch = self.now + PERIOD - self.world.time

    def _step(self):
        world, state = self.world, self.status.state
        readings = world.sense(engaged=state in ENGAGED, holding=state == LsfStatus.HOLD)
        self.now = self._epoch + world.time
        controls, stamp = readings.controls, as_stamp(self.now)
        self._clock.publish(Clock(clock=stamp))
        for name, value in self.controls.items():
            (controls.pedals if name in controls.pedals else controls.switches)[name] = value
        for scan in readings.scans:
            self._send_objects("objects", scan.detections, as_stamp(self._epoch + scan.time))
        truth = true_detections(world.vehicle, world.traffic)
        self._send_objects("ground_truth/objects", truth, stamp)
        odometry = Odometry()
        odometry.header.stamp, odometry.twist.twist.linear.x = stamp, float(self.speed)
        self._publishers["ground_truth/odometry"].publish(odometry)
        demand = self.kit.step(stamp, controls, self.speed, *readings.odometry[:2])
        self.history.append(
            Sample(world.time, self.speed, demand, self.kit.enabled, self.kit.driving)
        )
        # Until the kit first takes over, the driver keeps the speed.
        taken_over = self.kit.enabled or any(sample.enabled for sample in self.history)
        world.advance(demand if taken_over else None)

    def _send_objects(self, topic, detections, stamp):
        message = ObjectList(objects=[TrackedObject(**dataclasses.asdict(d)) for d in detections])
        message.header.stamp, message.header.frame_id = stamp, "front_bumper"
        self._publishers[topic].publish(message)

    def _on_status(self, status):
        self.status, self._stamps["lsf/status"] = (
            status,
            as_seconds(status.header.stamp) or math.inf,
        )

    def _on_command(self, command):
        self._stamps["actuator/command"] = as_seconds(command.header.stamp)

    def _on_rows(self, array):
        self.diagnostics.update({row.name: row.message for row in array.status})
