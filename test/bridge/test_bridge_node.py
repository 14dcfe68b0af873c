"""The bridge as a process, over DDS."""

import signal

import pytest
from bridge_messages import (
    autoware_object,
    header,
    joy,
    objects,
    odometry,
    pose,
    radar_track,
    radar_tracks,
    real_message,
    transforms,
    twist,
)
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import AccelWithCovarianceStamped, TwistWithCovarianceStamped
from lsf_ldws import msg
from pytest import approx
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from std_msgs.msg import Float32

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
            self.keep(kind, f"/car/{topic}", topic)

    def keep(self, kind, topic, name):
        self.client.node.create_subscription(kind, topic, self._keeper(name), 10)

    def publish(self, name, fields, topic="", type_name=""):
        message = real_message(type_name or KINDS_BY_NAME[name].type_name, fields)
        publisher = self.messages.get(name, [None])[0] or self.client.node.create_publisher(
            type(message), topic or f"/{name}", qos_profile_sensor_data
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
            for part in getattr(message, "transforms", [message]):
                part.header.stamp = now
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


def test_two_paths_become_lanes(start, foreign):
    start(*bridge("left_line", "right_line"))
    for side, y in (("left_line", 1.5), ("right_line", -2.0)):
        points = [{"pose": pose(x, y)} for x in (5, 15, 25)]
        foreign.publish(side, {"header": header(), "poses": points})
    lane = foreign.wait_for("lanes", lambda lane: lane.left.confidence and lane.right.confidence)
    assert (lane.left.offset, lane.right.offset) == approx((1.5, -2.0))


def test_a_radars_driver_is_told_our_motion(start, foreign):
    outputs = {
        "twist": TwistWithCovarianceStamped,
        "acceleration": AccelWithCovarianceStamped,
        "steering": Float32,
    }
    start(*bridge("twist", **{f"radar_{name}_output": f"/to_{name}" for name in outputs}))
    for name, kind in outputs.items():
        foreign.keep(kind, f"/to_{name}", name)
    foreign.publish("twist", {"twist": twist(10.0, yaw_rate=0.1)})
    assert foreign.wait_for("twist").twist.twist.linear.x == 10.0
    assert foreign.wait_for("acceleration").accel.accel.linear.y == approx(1.0)
    assert foreign.wait_for("steering").data == approx(0.028, abs=1e-4)


@pytest.mark.upstream("tf2_msgs", "radar_msgs")
@pytest.mark.parametrize("motion", ["twist", "tf_motion"])
def test_tf_places_a_map_frame_and_can_give_our_motion(start, foreign, motion):
    start(*bridge("radar_tracks", **{f"{motion}_topic": "/tf" if motion != "twist" else "/twist"}))
    foreign.publish("tf_motion", transforms(("map", "base_link", pose(1000))), "/tf")
    foreign.publish("twist", {"twist": twist()})
    foreign.publish("radar_tracks", radar_tracks([radar_track(1030.0)], frame="map"))
    assert foreign.wait_for("objects").objects[0].x == approx(30.0)
    assert foreign.wait_for("odometry").twist.twist.linear.x == 0.0


@pytest.mark.upstream("pacmod3_msgs")
def test_a_kits_motion_stops_once_somebody_else_publishes_odometry(start, foreign):
    start(*bridge("pacmod_speed", "pacmod_yaw_rate"))
    foreign.publish("pacmod_yaw_rate", {"yaw_rate": 0.1})
    foreign.publish("pacmod_speed", {"vehicle_speed": 7.0, "vehicle_speed_valid": True})
    assert foreign.wait_for("odometry").twist.twist.linear.x == 7.0
    foreign.publish("odometry", odometry(speed=9.0), "/car/odometry")
    count = foreign.client.node.count_publishers
    foreign.client.listen_until(lambda: count("/car/odometry") == 1, "giving way")


@pytest.mark.upstream("autoware_auto_vehicle_msgs")
def test_an_older_autowares_type_is_read_under_the_same_parameter(start, foreign):
    start(*bridge("velocity_report"))
    older = "autoware_auto_vehicle_msgs/msg/VelocityReport"
    foreign.publish("velocity_report", {"longitudinal_velocity": 4.0}, type_name=older)
    assert foreign.wait_for("odometry").twist.twist.linear.x == 4.0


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
