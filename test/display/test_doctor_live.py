"""`doctor` as a process, beside the real nodes and a stand-in vehicle."""

import re

import pytest
import rclpy
from geometry_msgs.msg import TwistStamped
from lsf_ldws import msg
from rclpy.qos import qos_profile_sensor_data

from support.processes import lsf_ldws
from support.vehicle_client import VehicleClient, as_stamp, node_command

pytestmark = pytest.mark.ros

ATTEMPTS = 4


@pytest.fixture
def doctor(start):
    """Runs it while the car drives. A stall of a loaded machine is a true finding, so try again."""

    def run(car, *options, until, meanwhile=lambda: None, env=None):
        for _ in range(ATTEMPTS):
            process = start(*lsf_ldws("doctor", "--duration", 2, *options), env=env)
            car.run_until(lambda done=process: meanwhile() or not done.running, "the doctor")
            if all(re.search(pattern, process.output, re.MULTILINE) for pattern in until):
                return process.wait()
        missed = [pattern for pattern in until if not re.search(pattern, process.output, re.M)]
        raise AssertionError(f"{missed} not in\n{process.output}")

    return run


def late(seconds, car):
    def spoil(message):
        message.header.stamp = as_stamp(car.now - seconds)
        return [message]

    return spoil


def test_a_sound_vehicle_passes_and_the_doctor_only_listens(doctor, car, live):
    published = set()

    def note_publishers():
        for topic, _ in car.node.get_topic_names_and_types():
            senders = car.node.get_publishers_info_by_topic(topic)
            published.update(topic for sender in senders if "doctor" in sender.node_name)

    car.drive(speed=9.0)
    car.spoil["objects"] = late(0.2, car)
    car.switches.turn_left = True
    expected = [
        "simulated time from /clock",
        r"^objects +/objects +[\d.]+ Hz +(150|200) ms +base_link +matches \(reliable\) +ok",
        "^LSF: STANDBY, cannot engage: no target",
        "^LDWS: SUPPRESSED, cannot warn on the left: a lane change is signalled",
        "Nothing needs repair",
    ]
    assert doctor(car, until=expected, meanwhile=note_publishers, env=live.environment) == 0
    assert published == {"/parameter_events"}


def test_each_bad_input_is_named_with_its_cause(doctor, car, live):
    car.engage()
    car.inputs["objects"].header.frame_id = "radar\x1b[2J"
    car.spoil = {"pedals": lambda _: [], "lanes": late(500, car)}
    car.run(4.0)
    expected = [
        r"^objects .* radar\?\[2J .* PROBLEM",
        "^problem: /objects: .*frame.*radar",
        "^problem: /pedals: silent",
        "^problem: /lanes: stamped by another clock",
        "^odometry .* ok$",
        "^LSF: FAULT: .* switch LSF off and on",
        "^LDWS: FAILED, cannot warn: lanes: stamped by another clock",
    ]
    assert doctor(car, until=expected, env=live.environment) == 1


def test_it_follows_namespace_remapping_and_extra_sensors_and_finds_wrong_types(doctor, start):
    rules = ["-r", "__ns:=/car", "-r", "__node:=renamed", "-r", "odometry:=/speed"]
    start(*node_command("lsf_control", *rules, object_topics="[objects,lidar]"))
    with VehicleClient(namespace="/car", reliable=False) as car:
        car.node.create_publisher(TwistStamped, "/speed", 1)
        car.run_until(lambda: car.received["lsf/status"], "the node")
        expected = [
            "namespace /car, system time",
            r"^objects +/car/objects +[1-5]?\d\.\d Hz .* matches \(best effort\)",
            "^objects +/car/lidar .* MISSING",
            "^problem: /car/lidar: no publisher$",
            "^problem: /speed: published as geometry_msgs/msg/TwistStamped, but must be "
            "nav_msgs/msg/Odometry; /car/odometry has this type; bridge_node can convert /speed",
            "^LSF: OFF, cannot engage: lidar: nothing received",
            "^LDWS: ldws_node is not running in /car",
            "--only lsf$",
        ]
        assert doctor(car, until=expected) == 1


def test_without_nodes_it_judges_the_stamps_itself_and_checks_the_bridges_qos(doctor):
    with VehicleClient(namespace="/car") as car:
        car.spoil["odometry"] = late(0.8, car)
        # Ours accept any publisher, so it takes another subscriber to make a mismatch.
        strict = rclpy.create_node("bridge_node", namespace="/car", context=car.node.context)
        strict.create_subscription(TwistStamped, "twist", print, 1)
        car.node.create_publisher(TwistStamped, "twist", qos_profile_sensor_data)
        car.node.create_publisher(msg.LdwsStatus, "ldws/status", 1)  # as a played bag does
        expected = [
            r"^problem: /car/odometry: (0\.[89]|1\.\d) s late",
            r"^bridged +/car/twist .* MISMATCH \(best effort\)",
            "^problem: /car/twist: QoS does not match: Best effort publisher",
            "^LDWS: ldws_node is not running in /car$",
            r"\A(?![\s\S]*(LSF|objects))",
        ]
        assert doctor(car, "--namespace", "car/", "--only", "ldws", until=expected) == 1


@pytest.mark.parametrize(
    ("options", "cause"), [(["--namespace", "my car"], "/my car"), (["--duration", "nan"], "nan")]
)
def test_a_bad_option_is_refused_with_its_name(start, options, cause):
    process = start(*lsf_ldws("doctor", *options))
    assert process.wait() == 2
    assert re.search(f"lsf-ldws: {options[0]}.*{cause}", process.output)
