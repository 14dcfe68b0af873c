"""Both launch files through `ros2 launch`."""

import pytest
from bridge_messages import real_message
from lsf_ldws.msg import LongitudinalCommand, LsfStatus
from rosbags.highlevel import AnyReader

from support import ROOT
from support.processes import lsf_ldws
from support.vehicle_client import VehicleClient

pytestmark = [pytest.mark.ros, pytest.mark.upstream("launch_ros", "ros2launch")]

GATE = "/control/trajectory_follower/control_cmd"
DRIVER = """<launch>
  <arg name="namespace" default="its_own"/><arg name="model"/>
  <executable cmd="echo driver $(var model) in $(var namespace)" output="screen"/>
</launch>"""


@pytest.fixture
def launch(start, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))

    def run(file, **arguments):
        words = [f"{name}:={value}" for name, value in arguments.items()]
        return start("ros2", "launch", "lsf_ldws", file, *words, cwd=tmp_path)

    return run


@pytest.fixture
def car():
    with VehicleClient(step=0.04, namespace="car") as client:
        yield client


def test_shadow_mode_runs_and_records_everything_but_commands_nothing(launch, car, tmp_path):
    (tmp_path / "driver.launch.xml").write_text(DRIVER)
    process = launch(
        "vehicle.launch.py",
        namespace="car",
        use_sim_time="true",
        params=ROOT / "config" / "car.yaml",
        driver="driver.launch.xml",
        driver_arguments="model:=X1",
        display="true",
        display_port=0,
        record="true",
    )
    for text in ("driver X1 in its_own", "Driver display: http://127.0.0.1", "Recording to"):
        process.wait_for_output(text)
    topics = (
        "/car/objects",
        "/car/odometry",
        "/car/lanes",
        "/car/lsf/command",
        "/car/ldws/warning",
    )

    def recorded(topic):
        return any("recorder" in each.node_name for each in listeners(topic))

    listeners = car.node.get_subscriptions_info_by_topic
    car.run_until(lambda: all(map(recorded, topics)), "the recorder")
    car.engage()
    car.run(1.0)
    assert car.node.count_publishers("/car/vehicle/command") == 0
    process.signal_group()
    assert process.wait() == 0
    assert "has died" not in process.output
    with AnyReader(list((tmp_path / "out").iterdir())) as bag:
        assert {name for name, topic in bag.topics.items() if topic.msgcount} >= set(topics)


def test_actuating_moves_the_commands_to_the_vehicles_topic(launch, car):
    commands, car.paced_by = [], ("lsf/status",)
    car.node.create_subscription(LongitudinalCommand, "/dbw/command", commands.append, 10)
    launch(
        "vehicle.launch.py",
        namespace="car",
        use_sim_time="true",
        ldws="false",
        actuate="true",
        command_topic="/dbw/command",
    )
    car.run_until(lambda: car.status.ready, "ready")
    car.press("engage")
    car.run_until(lambda: commands and commands[-1].active, "an active command")


def test_with_an_actuator_the_vehicles_topic_gets_its_commands_and_doctor_agrees(
    launch, car, start
):
    commands = car.received["vehicle/command"]
    car.node.create_subscription(LongitudinalCommand, "/car/vehicle/command", commands.append, 10)
    arguments = {"namespace": "car", "use_sim_time": "true", "ldws": "false"}
    launch("vehicle.launch.py", actuate="true", actuator="generic", **arguments)
    car.run_until(lambda: commands, "the actuator")
    car.paced_by += ("vehicle/command",)
    car.engage()
    car.run_until(lambda: commands and commands[-1].active, "an active command")
    car.press("cancel")
    doctor = start(*lsf_ldws("doctor", "--only", "lsf", "--duration", "2"))
    car.run_until(lambda: not doctor.running, "doctor")
    assert doctor.wait() == 0 and "/car/actuator/vehicle" in doctor.output


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"actuator": "pacmod", "actuate": "true"}, "needs both accel_map and brake_map"),
        ({"record": "true", "record_folder": "."}, "exists already"),
        ({"driver": "absent_driver/radar.launch.py"}, "package absent_driver is not installed"),
    ],
)
def test_a_bad_argument_starts_nothing(launch, arguments, cause):
    process = launch("vehicle.launch.py", **arguments)
    assert process.wait() != 0
    assert cause in process.output and "process started" not in process.output


@pytest.mark.upstream("autoware_control_msgs", "autoware_perception_msgs", "autoware_vehicle_msgs")
@pytest.mark.parametrize(
    ("actuate", "source", "target"),
    [("false", GATE, "/car/lsf/shadow/control_cmd"), ("true", f"{GATE}_raw", GATE)],
)
def test_the_relay_reaches_autowares_gate_only_when_actuating(launch, car, actuate, source, target):
    control = real_message("autoware_control_msgs/msg/Control", {"longitudinal": {"velocity": 3}})
    controller, relayed = car.node.create_publisher(type(control), source, 1), []
    car.node.create_timer(0.03, lambda: controller.publish(control))
    car.node.create_subscription(type(control), target, relayed.append, 10)
    launch("autoware.launch.py", namespace="car", actuate=actuate, ldws="false")
    car.listen_until(lambda: relayed and "brake pedal" in car.status.blocked_by, "relay and LSF")
    assert relayed[-1] == control
    assert car.node.count_publishers(GATE) == 1
    assert car.status.state == LsfStatus.OFF


@pytest.mark.upstream("lanelet2")
def test_a_map_alone_starts_the_bridge(launch, car, data):
    path = data / "maps" / "highway.osm"
    launch("vehicle.launch.py", namespace="car", use_sim_time="true", lanelet_map=path)
    car.spoil["lanes"] = lambda _: []
    odometry = car.inputs["odometry"]
    odometry.header.frame_id, odometry.child_frame_id = "map", "base_link"
    car.drive(speed=20.0)
    car.run_until(lambda: car.lane_status.reason == "off_map", "the bridge's lanes")
