"""One scan plus one step, against what rclpy takes to decode that list."""

from __future__ import annotations

import statistics
import time
from collections.abc import Iterator

from lsf_ldws.msg import ObjectList
from rclpy.serialization import deserialize_message, serialize_message

from benchmarks.real_time.figure import Figure
from benchmarks.real_time.street import Street
from lsf_control import LowSpeedFollower
from lsf_control.ros.messages import LsfInputs
from lsf_control.ros.object_list_bytes import read_object_list
from lsf_ldws_common.frames import Frames

SCANS = 400
WARM_UP = 40
SCAN_PERIOD = 0.05  # s


def measure() -> Iterator[Figure]:
    """Ours starts from the same bytes, so it includes reading them."""
    ours, decoding = _median_costs(64)
    yield Figure("64 objects: scan and step / rclpy's decoding", ours, decoding, "µs", 2.0)
    ours_crowded, decoding = _median_costs(640)
    yield Figure("640 objects: scan and step / rclpy's decoding", ours_crowded, decoding, "µs")
    yield Figure("scan and step: 640 objects / 64 objects", ours_crowded, ours, "µs", 10.0)


def _median_costs(objects: int) -> tuple[float, float]:
    street, follower = Street(objects), LowSpeedFollower()
    inputs = LsfInputs(follower, Frames(follower.config))
    ours, decoding = [], []
    for scan in range(SCANS):
        now = 1.0 + scan * SCAN_PERIOD
        street.switches.engage = scan == WARM_UP // 2
        for topic, message in street.controls(now).items():
            getattr(inputs, topic)(message)
        data = serialize_message(street.objects(now))
        start = time.thread_time()
        deserialize_message(data, ObjectList)
        between = time.thread_time()
        inputs.objects(read_object_list(data))
        output = follower.step(now)
        ours.append(time.thread_time() - between)
        decoding.append(between - start)
    if not output.active:
        raise RuntimeError(f"LSF was not following, so the figure is void: {output}")
    return 1e6 * statistics.median(ours[WARM_UP:]), 1e6 * statistics.median(decoding[WARM_UP:])
