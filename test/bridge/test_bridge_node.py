"""The bridge as a process, over DDS."""

import signal

import pytest
from bridge_messages import autoware_object, joy, objects, odometry, pose, real_message, twist
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws import msg
from pytest import approx
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data

from lsf_ldws_common.ros import qos
from support.vehicle_client import INPUTS, VehicleClient, node_command
from vehicle_bridge.incoming.registry import KINDS_BY_NAME

pytestmark = pytest.mark.ros


class Foreign:
    """Publishes another stack's topics, best effort at 20 Hz, and keeps what the bridge makes."""

    def __init__(self, client):
        self.client, self.messages, self.bridged = client, {}, {}
        client.node.create_timer(0.05, self._send)
        for topic, kind in INPUTS.items():
            client.node.create_subscription(kind, f"/car/{topic}", self._keeper(topic), 10)

    def publish(self, name, fields):
        message = real_message(KINDS_BY_NAME[name].type_name, fields)
        publisher = self.messages.get(name, [None])[0] or self.client.node.create_publisher(
            type(message), f"/{name}", qos_profile_sensor_data
        )
        self.messages[name] = (publisher, message)

    def wait_for(self, topic, condition=bool):
        self.client.listen_until(
            lambda: topic in self.bridged and condition(self.bridged[topic]), topic
        )
        return self.bridged[topic]

    def wait_for_error(self, subject, text):
        name = f"car/bridge_node: {subject}"
        self.client.listen_until(
            lambda: self.client.diagnosed(name, DiagnosticStatus.ERROR, text), text
        )

    def _keeper(self, topic):
        return lambda message: self.bridged.update({topic: message})

    def _send(self):
        now = self.client.node.get_clock().now().to_msg()
        for publisher, message in self.messages.values():
            message.header.stamp = now
            publisher.publish(message)


@pytest.fixture
def foreign():
    with VehicleClient() as client:
        yield Foreign(client)


def bridge(*names, **parameters):
    topics = {f"{name}_topic": f"/{name}" for name in names}
    return node_command("vehicle_bridge", "-r", "__ns:=/car", **topics, **parameters)


def test_a_joystick_and_a_twist_become_our_inputs_and_their_silence_is_reported(start, foreign):
    node = start(*bridge("twist", "joy_pedals", joy_buttons_topic="/joy_pedals"))
    foreign.publish("twist", {"twist": twist(9.0, yaw_rate=0.1)})
    foreign.publish("joy_pedals", joy(pressed=[3], brake_axis=0.5))
    assert foreign.wait_for("odometry").twist.twist.linear.x == 9.0
    assert foreign.wait_for("pedals").brake == 0.25
    assert foreign.wait_for("switches").go
    assert foreign.wait_for("vehicle").gear == msg.VehicleState.GEAR_DRIVE
    del foreign.messages["joy_pedals"]
    foreign.wait_for_error("/joy_pedals", "silent")
    foreign.bridged.clear()
    foreign.client.listen(0.3)
    assert set(foreign.bridged) <= {"odometry"}
    assert node.stop(signal.SIGINT) == 0


def test_without_a_brake_pedal_source_the_diagnostics_say_so(start, foreign):
    start(*bridge("twist"))
    foreign.wait_for_error("pedals out", "brake pedal")


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, "no topic to bridge"),
        ({"twist_topic": "odometry"}, "where the bridge itself publishes"),
    ],
)
def test_a_useless_set_up_ends_with_one_sentence(start, parameters, cause):
    node = start(*bridge(**parameters))
    assert node.wait() == 2
    assert cause in node.output and "Traceback" not in node.output


@pytest.mark.upstream("autoware_perception_msgs")
@pytest.mark.parametrize(
    ("kind", "raw"),
    [("tracked_objects", True), ("predicted_objects", True), ("predicted_objects", False)],
)
def test_autowares_objects_cross_the_bridge_raw_or_decoded(start, foreign, kind, raw):
    node = start(*bridge(kind, "odometry", raw_decoding=raw))
    foreign.publish("odometry", odometry(speed=0.0, where=pose(1000)))
    foreign.publish(kind, objects([autoware_object(kind, pose(1030, 1), twist(4.0))], frame="map"))
    [found] = foreign.wait_for("objects").objects
    assert (found.x, found.y, found.vx, found.classification) == approx((28, 1, 4, found.CAR))
    assert (", raw" in node.output) == raw


@pytest.mark.upstream("autoware_vehicle_msgs")
def test_reports_sent_once_arrive_whether_latched_or_not(start, foreign):
    gear = real_message("autoware_vehicle_msgs/msg/GearReport", {"report": 22})
    turn = real_message("autoware_vehicle_msgs/msg/TurnIndicatorsReport", {"report": 2})
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    foreign.client.node.create_publisher(type(gear), "/gear_report", latched).publish(gear)
    volatile = foreign.client.node.create_publisher(type(turn), "/turn_indicators", qos.OUTPUT)
    node = start(*bridge("gear_report", "turn_indicators"))
    foreign.wait_for("vehicle", lambda vehicle: vehicle.gear == vehicle.GEAR_PARK)
    foreign.client.listen_until(lambda: volatile.get_subscription_count() == 2, "discovery")
    volatile.publish(turn)
    foreign.wait_for("switches", lambda switches: switches.turn_left)
    assert "incompatible" not in node.output
