"""The nodes with parts of ROS that the wheels lack."""

import subprocess

import pytest
from rclpy.qos import DurabilityPolicy, QoSProfile

from support.processes import DEADLINE
from support.vehicle_client import VehicleClient, node_command

pytestmark = pytest.mark.ros


@pytest.mark.upstream("tf2_msgs")
@pytest.mark.parametrize("durability", ["TRANSIENT_LOCAL", "VOLATILE"])
def test_a_sensor_frame_comes_from_tf_static_whether_latched_or_not(start, durability):
    from geometry_msgs.msg import TransformStamped
    from tf2_msgs.msg import TFMessage

    link = TransformStamped(child_frame_id="radar")
    link.header.frame_id, link.transform.translation.x = "base_link", 2.0
    with VehicleClient(step=0.05) as car:
        profile = QoSProfile(depth=1, durability=DurabilityPolicy[durability])
        publisher = car.node.create_publisher(TFMessage, "/tf_static", profile)
        publisher.publish(TFMessage(transforms=[link]))
        start(*node_command("lsf_control", use_sim_time=True))
        car.inputs["objects"].header.frame_id = "radar"

        def placed():
            if durability == "VOLATILE":
                publisher.publish(TFMessage(transforms=[link]))
            return car.status.target_detected

        car.run_until(placed, "the target")
        assert car.status.clearance == pytest.approx(17.0, abs=0.1)


@pytest.mark.upstream("ros2param")
def test_what_ros2_param_dump_writes_starts_the_node_again(start, tmp_path):
    first = start(*node_command("lsf_control", time_gap=2, use_sim_time=True))
    with VehicleClient(step=0.05) as car:
        car.tick()
        # Only its standard output: Cyclone DDS prints notices on the other stream.
        command = ["ros2", "param", "dump", "--no-daemon", "--spin-time", "5", "/lsf_node"]
        with (tmp_path / "dump.yaml").open("w") as dump:
            subprocess.run(command, stdout=dump, check=True, timeout=DEADLINE)
        first.stop()
        car.listen_until(lambda: "shut down" in car.status.blocked_by, "the first node's end")
        start(*node_command("lsf_control", "--params-file", tmp_path / "dump.yaml"))
        car.run_until(lambda: car.status.ready, "the second node")
        assert car.status.time_gap == 2.0
