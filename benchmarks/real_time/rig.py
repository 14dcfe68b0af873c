"""Runs nodes as processes, feeds them the street at real rates, and notes what they send."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor

from benchmarks.real_time.empty_node import INPUTS, OUTPUTS
from benchmarks.real_time.street import Street
from lsf_ldws_common.ros import qos

# The lower speed lets both functions work at once.
_OURS = {"lsf": ["lsf_control"], "ldws": ["ldws_monitor", "--ros-args", "-p", "min_speed:=5"]}
_DEADLINE = 60.0  # s


class Rig(contextlib.ExitStack):
    """Nodes are named "lsf" and "ldws", and their empty twins "lsf_events", "ldws_default"..."""

    def __init__(self, *names: str, objects: int = 64) -> None:
        super().__init__()
        self.street = Street(objects)
        self.street.switches.lsf_on = False  # starting so many processes can stall the inputs
        self.latest: dict[str, Any] = {}
        self.delivered: dict[str, float] = {}  # when DDS handed us the latest, by topic
        self.sent: dict[str, list[float]] = defaultdict(list)  # when the node published, by topic
        self._logs = Path(self.enter_context(tempfile.TemporaryDirectory()))
        rclpy.init(args=[])
        self.callback(rclpy.try_shutdown)
        self._node = rclpy.create_node("street")
        self.callback(self._node.destroy_node)
        self._processes = {name: self._start(name) for name in names}
        self._publishers = {
            topic: self._node.create_publisher(kind, topic, qos.OUTPUT)
            for topic, kind in (INPUTS["lsf"] | INPUTS["ldws"]).items()
        }
        self._node.create_timer(1 / 50, self.send_controls)
        self._node.create_timer(1 / 20, lambda: self._send("objects", self.street.objects))
        self._node.create_timer(1 / 30, lambda: self._send("lanes", self.street.lanes))
        # The events executor of the Jazzy wheel cannot hand a callback a message's times.
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self.callback(self._executor.shutdown)

    def run(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        """Keep the inputs coming for that long."""
        end = time.monotonic() + seconds
        while not until() and (left := end - time.monotonic()) > 0:
            self._executor.spin_once(timeout_sec=left)

    def run_until(self, condition: Callable[[], bool]) -> None:
        """Keep the inputs coming until the condition holds."""
        self.run(_DEADLINE, condition)
        if not condition():
            raise RuntimeError(f"the nodes do not answer as they should: {self.latest}")

    def engage(self) -> None:
        """Wait for every node, then have LSF follow."""
        self.run_until(lambda: all(f"{name}/status" in self.latest for name in self._processes))
        self.street.switches.lsf_on = True
        self.run_until(lambda: self.latest["lsf/status"].ready)
        self.street.switches.engage = True
        self.run_until(lambda: self.following)
        self.street.switches.engage = False

    def follow(self, seconds: float) -> None:
        """Run engaged, with `sent` holding only this stretch."""
        self.sent.clear()
        self.run(seconds)
        if not self.following:
            raise RuntimeError(f"LSF dropped out, so the figure is void: {self.latest}")

    @property
    def following(self) -> bool:
        """LSF controls the drive."""
        return "lsf/command" in self.latest and bool(self.latest["lsf/command"].controls_drive)

    def send_controls(self) -> None:
        """Publish odometry, pedals, switches and vehicle state now."""
        for topic, message in self.street.controls(time.time()).items():
            self._publishers[topic].publish(message)

    def send_pedals(self) -> float:
        """Publish the pedals now, and return the time at which they left."""
        message = self.street.controls(time.time())["pedals"]
        left = time.time()
        self._publishers["pedals"].publish(message)
        return left

    def cpu_seconds(self, name: str) -> float:
        """CPU time of all of a node's threads, those of DDS included."""
        tasks = Path(f"/proc/{self._processes[name].pid}/task").glob("*/schedstat")
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9

    def pid(self, name: str) -> int:
        """A node's process id."""
        return self._processes[name].pid

    def collections(self, name: str, since: float) -> list[float]:
        """CPU seconds of each garbage collection in one of our nodes since that time."""
        rows = [line.split() for line in (self._logs / name).read_text().splitlines()]
        rows = [row for row in rows if row[:1] == ["gc"]]
        return [
            float(stop[3]) - float(start[3])
            for start, stop in zip(rows[::2], rows[1::2], strict=False)
            if float(start[2]) > since
        ]

    def _start(self, name: str) -> subprocess.Popen[bytes]:
        function, *executor = name.split("_")
        for topic, kind in OUTPUTS[function].items():
            self._listen(kind, f"{name}/{topic}")
        words = ["empty_node", function, *executor] if executor else ["watched_node", *_OURS[name]]
        command = [sys.executable, "-m", f"{__package__}.{words[0]}", *words[1:]]
        with (self._logs / name).open("w") as log:
            process = self.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
        self.callback(_end, process)
        return process

    def _listen(self, kind: Any, topic: str) -> None:
        def keep(message: Any, details: Any) -> None:
            self.latest[topic] = message
            self.delivered[topic] = details["received_timestamp"] / 1e9
            self.sent[topic].append(details["source_timestamp"] / 1e9)

        self._node.create_subscription(kind, topic, keep, 100)

    def _send(self, topic: str, make: Callable[[float], Any]) -> None:
        self._publishers[topic].publish(make(time.time()))


def _end(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(5.0)
    process.kill()
