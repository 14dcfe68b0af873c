"""Drifts on Autoware's two test maps, through the bridge and lane warning as processes."""

import cmath
import math

import pytest
from lanelet_maps import AXLE, WHEEL, distance_inside, drawn_bounds, drift
from lsf_ldws import msg
from nav_msgs.msg import Odometry

from support.vehicle_client import LDWS, VehicleClient, node_command

pytestmark = pytest.mark.ros
pytest.importorskip("lanelet2")

SPEED, RATE = 17.0, 0.6


def place(car, rear, facing, yaw_rate=0.0):
    odometry = car.inputs["odometry"]
    odometry.header.frame_id, odometry.child_frame_id = "map", "base_link"
    pose, half = odometry.pose.pose, cmath.phase(facing) / 2
    pose.position.x, pose.position.y = rear.real, rear.imag
    pose.orientation.z, pose.orientation.w = math.sin(half), math.cos(half)
    odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = SPEED, yaw_rate


def plain_nodes(start, car, path):
    start(*node_command("vehicle_bridge", use_sim_time=True, lanelet_map=path))
    start(*node_command("ldws_monitor", use_sim_time=True))
    car.spoil["lanes"] = lambda message: []


def beside_autoware(start, car, path):
    arguments = (f"lanelet_map:={path}", "use_sim_time:=true", "lsf:=false")
    start("ros2", "launch", "lsf_ldws", "autoware.launch.py", *arguments)
    localiser = car.node.create_publisher(Odometry, "/localization/kinematic_state", 10)
    car.spoil = {topic: lambda message: [] for topic in car.inputs}
    car.spoil["odometry"] = lambda message: localiser.publish(message) or []


@pytest.fixture(autouse=True)
def launch_logs(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))


AUTOWARE = pytest.mark.upstream("launch_ros", "autoware_control_msgs", "autoware_perception_msgs")


@pytest.mark.parametrize("nodes", [plain_nodes, pytest.param(beside_autoware, marks=AUTOWARE)])
@pytest.mark.parametrize(("name", "lanelet_id"), [("highway", 45), ("town", 124)])
def test_a_drift_on_a_real_map_warns_on_its_side_in_time(start, data, name, lanelet_id, nodes):
    path = data / "maps" / f"{name}.osm"
    left, right = drawn_bounds(path, lanelet_id)
    first, last = (left[0] + right[0]) / 2, (left[-1] + right[-1]) / 2
    towards = (last - first) / abs(last - first)
    with VehicleClient(step=0.04, paced_by=LDWS) as car:
        stamps = []
        car.node.create_subscription(
            msg.LaneMarkings, "lanes", lambda lanes: stamps.append(lanes.header.stamp), 10
        )
        nodes(start, car, path)
        for side, bound in ((1, left), (-1, right)):
            place(car, 0j, towards)
            car.run_until(lambda: stamps and car.lane_status.reason == "off_map", "the map's edge")
            assert car.lane_status.state == msg.LdwsStatus.INCAPABLE
            for cycle in range(70):
                rear, facing, yaw_rate = drift(first, towards, SPEED, side * RATE, cycle * car.step)
                place(car, rear, facing, yaw_rate)
                car.tick()
                car.listen_until(lambda: stamps[-1] == car.inputs["odometry"].header.stamp, "lanes")
                if car.warning.left or car.warning.right:
                    break
            distance = distance_inside(
                rear + facing * complex(AXLE, side * WHEEL), bound, facing, side
            )
            print(f"{name}, side {side}: warned at {distance:.2f} m")
            assert (car.warning.left, car.warning.right) == (side > 0, side < 0)
            assert 0.1 < distance < 0.35


def test_the_bridge_ends_with_the_cause_of_a_bad_map(start, tmp_path):
    (path := tmp_path / "empty.osm").write_text("<osm/>")
    bridge = start(*node_command("vehicle_bridge", lanelet_map=path))
    assert bridge.wait() == 2
    assert "no lanelet" in bridge.output and "Traceback" not in bridge.output
