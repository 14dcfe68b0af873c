"""How much faster the raw reader is than rclpy on 64 of Autoware's objects, in CPU time.

Needs autoware_perception_msgs:  ./run exec python benchmarks/raw_decoding.py
"""

from __future__ import annotations

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import Pose
from rclpy.serialization import deserialize_message, serialize_message

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.definitions import message_class
from vehicle_bridge.incoming.converters.raw_objects import RAW_READERS
from vehicle_bridge.incoming.registry import KINDS_BY_NAME

OBJECTS, PATHS, POSES = 64, 2, 30
ROUNDS = 31
TARGETS = {"predicted_objects": 20.0, "tracked_objects": 5.0}


def autoware(name: str, **fields: Any) -> Any:
    """One of Autoware's perception messages."""
    return message_class(f"autoware_perception_msgs/msg/{name}", "this benchmark")(**fields)


def object_list(kind: str) -> Any:
    """A list of classed cars, each with its paths if the type has them."""
    family = kind.partition("_")[0].title()
    items = [autoware(f"{family}Object") for _ in range(OBJECTS)]
    for item in items:
        item.classification = [autoware("ObjectClassification", label=1, probability=1.0)]
        if family == "Predicted":
            item.kinematics.predicted_paths = [
                autoware("PredictedPath", path=[Pose()] * POSES)
            ] * PATHS
    return autoware(f"{family}Objects", objects=items)


def cpu_time(work: Callable[[], Any]) -> float:
    """Seconds of CPU that one call takes."""
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> int:
    """Print a row a type; the exit code is 1 if a target is missed."""
    missed = False
    print(f"{'type':<18}{'bytes':>8}{'rclpy ms':>10}{'raw ms':>8}{'ratio':>7}{'target':>8}")
    for kind, target in TARGETS.items():
        message = object_list(kind)
        data = serialize_message(message)
        readers = (
            partial(deserialize_message, data, type(message)),
            partial(RAW_READERS[kind], data),
        )
        # In turns, so that a change of load falls on both.
        rounds = [tuple(map(cpu_time, readers)) for _ in range(ROUNDS)]
        full, raw = (statistics.median(times) for times in zip(*rounds, strict=True))
        name = KINDS_BY_NAME[kind].type_name.rpartition("/")[2]
        times = f"{full * 1e3:>10.2f}{raw * 1e3:>8.2f}"
        print(f"{name:<18}{len(data):>8}{times}{full / raw:>7.0f}{target:>8.0f}")
        missed |= full / raw < target
    return int(missed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ParameterError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
