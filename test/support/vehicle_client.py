"""A stand-in vehicle for the real nodes: it publishes every input and keeps every output."""

import copy
import sys
import time
from collections import defaultdict
from functools import partial

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from lsf_ldws import msg
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from support.processes import DEADLINE

PERIOD = 0.02
# Given another timeout, rclpy starts over at its first subscription, and starves the last.
SPIN = 0.004
START = 1000.0  # s of simulated time
INPUTS = {
    "objects": msg.ObjectList,
    "odometry": Odometry,
    "pedals": msg.PedalState,
    "switches": msg.SwitchState,
    "vehicle": msg.VehicleState,
    "lanes": msg.LaneMarkings,
}
OUTPUTS = {
    "lsf/command": msg.LongitudinalCommand,
    "lsf/brake_light": Bool,
    "lsf/status": msg.LsfStatus,
    "ldws/warning": msg.LaneDepartureWarning,
    "ldws/status": msg.LdwsStatus,
}
LSF = ("lsf/command", "lsf/status")
LDWS = ("ldws/warning", "ldws/status")
ENGAGED = (msg.LsfStatus.FOLLOWING, msg.LsfStatus.RETARGETING, msg.LsfStatus.HOLD)
BUMPER = 3.8  # m ahead of base_link, on the default car
HALF_LANE = 1.75


def node_command(package, *rules, **parameters):
    """The command that starts a node, with further ROS arguments and parameters."""
    settings = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
    return [sys.executable, "-m", package, "--ros-args", *map(str, rules), *settings]


def as_stamp(seconds):
    sec, nanosec = divmod(round(seconds * 1e9), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def as_seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


class VehicleClient:
    """Open loop: `inputs` holds one message a topic, which a test edits and each tick sends.

    With `step` it publishes /clock too, and moves it on only when the topics in `paced_by` have
    answered, so that no load on the machine can make an input late. Otherwise it keeps real time.
    """

    def __init__(self, *, step=None, paced_by=LSF, namespace="", reliable=True):
        self.step, self.paced_by = step, paced_by
        self.reset()
        self._context = rclpy.Context()
        self._context.init([])
        self.node = rclpy.create_node("vehicle", context=self._context, namespace=namespace)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._connect(ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()

    def reset(self):
        """Healthy inputs and nothing received. Simulated time goes back to its start."""
        self.now = START if self.step else time.time()
        self.clock_offset = 0.0  # s by which the nodes' system clock is off
        self.spoil = {}  # by topic: turns a copy of its message into the list that is sent
        self.inputs = {topic: kind() for topic, kind in INPUTS.items()}
        self.switches.lsf_on = self.switches.ldws_on = True
        self.received = defaultdict(list)
        self.diagnostics = {}  # the newest row of each name
        self.drive(speed=9.0, clearance=15.0)

    def latest(self, topic):
        return self.received[topic][-1] if self.received[topic] else OUTPUTS[topic]()

    command = property(lambda self: self.latest("lsf/command"))
    status = property(lambda self: self.latest("lsf/status"))
    warning = property(lambda self: self.latest("ldws/warning"))
    lane_status = property(lambda self: self.latest("ldws/status"))
    switches = property(lambda self: self.inputs["switches"])

    def drive(self, speed, clearance=None):
        """Be in the middle of a straight lane, behind a car of the same speed if any."""
        self.inputs["odometry"].twist.twist.linear.x = float(speed)
        scan, lanes = self.inputs["objects"], self.inputs["lanes"]
        scan.header.frame_id = lanes.header.frame_id = "base_link"
        scan.objects = [] if clearance is None else [msg.TrackedObject(id=7, x=BUMPER + clearance)]
        lanes.left = msg.LaneMarking(offset=HALF_LANE, confidence=1.0)
        lanes.right = msg.LaneMarking(offset=-HALF_LANE, confidence=1.0)
        self.lateral_speed = 0.0  # m/s to the left, across the lane

    def tick(self):
        """Send every input once, and take what comes back in one period."""
        self.now = self.now + self.step if self.step else time.time() + self.clock_offset
        self.send_inputs()
        if not self.step:
            self.listen(PERIOD)
            return
        stamp, deadline = as_stamp(self.now), time.monotonic() + DEADLINE

        def answered():
            return all(self.latest(topic).header.stamp == stamp for topic in self.paced_by)

        while not answered():
            assert time.monotonic() < deadline, f"no answer on {self.paced_by}"
            self._clock.publish(Clock(clock=stamp))
            self.listen(2 * PERIOD, until=answered)

    def listen(self, duration, until=lambda: False):
        """Only receive, for that many seconds of real time at most."""
        end = time.monotonic() + duration
        while not until() and time.monotonic() < end:
            self._executor.spin_once(timeout_sec=SPIN)

    def listen_until(self, condition, what):
        self.listen(DEADLINE, until=condition)
        assert condition(), f"waited in vain for {what}; {self}"

    def run(self, duration):
        """Tick for that many seconds, and return the commands that came meanwhile."""
        first, end = len(self.received["lsf/command"]), self.now + duration
        while self.now < end:
            self.tick()
        return self.received["lsf/command"][first:]

    def run_until(self, condition, what, timeout=DEADLINE):
        """Tick until the condition holds, and return the commands that came meanwhile."""
        first, deadline = len(self.received["lsf/command"]), time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain for {what}; {self}"
            self.tick()
        return self.received["lsf/command"][first:]

    def press(self, button):
        setattr(self.switches, button, True)
        self.run(0.06)
        setattr(self.switches, button, False)
        self.run(0.04)

    def switch_off_and_on(self):
        self.switches.lsf_on = False
        self.run_until(
            lambda: self.status.state == msg.LsfStatus.OFF and not self.command.active, "OFF"
        )
        self.switches.lsf_on = True

    def engage(self):
        """Press engage once it is ready, clearing a fault first as a driver would."""
        deadline = time.monotonic() + DEADLINE
        while not (self.status.state in ENGAGED and self.command.active):
            assert time.monotonic() < deadline, f"LSF does not engage; {self}"
            if self.status.state == msg.LsfStatus.FAULT:
                self.switch_off_and_on()
            elif self.status.ready:
                self.press("engage")
            else:
                self.tick()

    def diagnosed(self, name, level, text=""):
        """Whether the newest diagnostic of that name has this level and holds this text."""
        row = self.diagnostics.get(name)
        return row is not None and row.level == level and text in row.message

    def set_parameter(self, node, name, value):
        """Ask a node to change a parameter while ticking on, and return its answer."""
        service = self.node.create_client(SetParameters, f"{node}/set_parameters")
        self.run_until(service.service_is_ready, "the parameter service")
        parameter = Parameter(name, value=value).to_parameter_msg()
        future = service.call_async(SetParameters.Request(parameters=[parameter]))
        self.run_until(future.done, "the answer")
        return future.result().results[0]

    def __str__(self):
        rows = {name: row.message for name, row in self.diagnostics.items()}
        return f"{self.status}\n{self.command}\n{self.lane_status}\n{rows}"

    def _connect(self, reliability):
        profile = QoSProfile(depth=10, reliability=reliability)
        self._publishers = {
            topic: self.node.create_publisher(kind, topic, profile)
            for topic, kind in INPUTS.items()
        }
        if self.step:
            self._clock = self.node.create_publisher(Clock, "/clock", 10)
        for topic, kind in OUTPUTS.items():
            self.node.create_subscription(kind, topic, partial(self._keep, topic), 100)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._keep_rows, 100)

    def _keep(self, topic, message):
        self.received[topic].append(message)

    def _keep_rows(self, array):
        self.diagnostics.update({row.name: row for row in array.status})

    def send_inputs(self):
        """Send every input once, stamped `now`, and leave the clock where it is."""
        lanes = self.inputs["lanes"]
        for marking in (lanes.left, lanes.right):
            marking.offset -= self.lateral_speed * (self.now - as_seconds(lanes.header.stamp))
        for topic, message in self.inputs.items():
            message.header.stamp = as_stamp(self.now)
            spoil = self.spoil.get(topic)
            for sent in spoil(copy.deepcopy(message)) if spoil else [message]:
                self._publishers[topic].publish(sent)
