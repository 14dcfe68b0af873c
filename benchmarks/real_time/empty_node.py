"""The reference: a node with the same subscriptions, timer and publishers, and no work.

python -m benchmarks.real_time.empty_node lsf|ldws events|default [--ros-args ...]
"""

import contextlib
import sys
from typing import Any

import rclpy
from lsf_ldws import msg
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.task import Future
from std_msgs.msg import Bool
from visualization_msgs.msg import MarkerArray

from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.process import make_executor

_BOTH = {
    "odometry": Odometry,
    "pedals": msg.PedalState,
    "switches": msg.SwitchState,
    "lanes": msg.LaneMarkings,
}
INPUTS: dict[str, dict[str, Any]] = {
    "lsf": {"objects": msg.ObjectList, "vehicle": msg.VehicleState, **_BOTH},
    "ldws": _BOTH,
}
OUTPUTS: dict[str, dict[str, Any]] = {
    "lsf": {"command": msg.LongitudinalCommand, "brake_light": Bool, "status": msg.LsfStatus},
    "ldws": {"warning": msg.LaneDepartureWarning, "status": msg.LdwsStatus},
}


def main(function: str, executor_kind: str) -> None:
    """Publish the same empty messages at 50 Hz, under "FUNCTION_EXECUTOR/"."""
    rclpy.init()
    name = f"{function}_{executor_kind}"
    node = rclpy.create_node(name)
    for topic, kind in INPUTS[function].items():
        node.create_subscription(kind, topic, lambda _: None, qos.INPUT)
    outputs = [
        (node.create_publisher(kind, f"{name}/{topic}", qos.OUTPUT), kind())
        for topic, kind in OUTPUTS[function].items()
    ]

    node.create_publisher(MarkerArray, f"{name}/markers", qos.OUTPUT)

    def cycle() -> None:
        for publisher, message in outputs:
            publisher.publish(message)

    node.create_timer(0.02, cycle)
    executor = make_executor() if executor_kind == "events" else SingleThreadedExecutor()
    executor.add_node(node)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        while rclpy.ok():
            # Without a timeout, the events executor of the wheels never sleeps.
            executor.spin_until_future_complete(Future(), timeout_sec=1.0)


if __name__ == "__main__":
    main(*sys.argv[1:3])
