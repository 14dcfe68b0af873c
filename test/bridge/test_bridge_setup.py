"""Choosing converters: by type, by parameter, by profile and by launch argument."""

import dataclasses

import pytest
from bridge_messages import Bench, header, plain_message

from lsf_control import LsfConfig
from lsf_ldws_common.parameters import ParameterError
from support import ROOT
from vehicle_bridge.definitions import message_class
from vehicle_bridge.incoming.bridge import Bridge
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.health import SourceHealth
from vehicle_bridge.incoming.installed import installed_classes
from vehicle_bridge.incoming.plain import Refused
from vehicle_bridge.incoming.registry import KINDS, kinds_of
from vehicle_bridge.launching.stack import ARGUMENTS, Stack, vehicle_outputs

PROFILES = sorted(path.stem for path in (ROOT / "config" / "profiles").glob("*.yaml"))


def stack(**given):
    settings = {name: default for name, (default, _) in ARGUMENTS.items()}
    settings |= {"command_topic": "/dbw/command", "brake_light_topic": "/dbw/light", **given}
    return Stack(settings, vehicle_outputs(settings))


def test_converters_and_topic_parameters_match_one_to_one():
    declared = {name for name in BridgeConfig.declarations() if name.endswith("_topic")}
    assert sorted(kind.parameter for kind in KINDS) == sorted(declared)


@pytest.mark.parametrize(
    ("type_name", "topic", "found"),
    [
        ("pacmod3_msgs/msg/SystemRptFloat", "/pacmod/brake_rpt", ["pacmod_brake"]),
        ("pacmod3_msgs/msg/SystemRptFloat", "/pacmod/steering_rpt", ["pacmod_steering"]),
        ("pacmod_msgs/msg/SystemRptFloat", "/pacmod/parsed_tx/brake_rpt", ["pacmod_brake"]),
        ("autoware_auto_perception_msgs/msg/TrackedObjects", "/objects", ["tracked_objects"]),
        ("autoware_auto_vehicle_msgs/msg/VelocityReport", "/velocity", ["velocity_report"]),
        ("sensor_msgs/msg/Imu", "/lidar/imu", []),
        ("nav_msgs/msg/Path", "/lane_detector/left", ["left_line"]),
        ("nav_msgs/msg/Path", "/planning/left_lane_path", []),
        ("visualization_msgs/msg/MarkerArray", "/camera/lane_markers", ["line_markers"]),
        ("visualization_msgs/msg/MarkerArray", "/map/lanelet_markers", []),
        ("visualization_msgs/msg/MarkerArray", "/ldws/markers", []),
        ("pacmod3_msgs/msg/SystemRptInt", "/pacmod/engine_brake_rpt", []),
        ("mobileye_560_660_msgs/msg/LkaLane", "/parsed_tx/right_lka_lane", ["mobileye_right"]),
        ("mobileye_560_660_msgs/msg/LkaLane", "/parsed_tx/next_lka_lanes", []),
        ("geometry_msgs/msg/TwistStamped", "/vehicle/twist", ["twist"]),
        ("geometry_msgs/msg/TwistStamped", "/cmd_vel", []),
        ("sensor_msgs/msg/Joy", "/joy", []),
        ("tf2_msgs/msg/TFMessage", "/tf_static", ["transforms"]),
        ("tf2_msgs/msg/TFMessage", "/tf", []),
    ],
)
def test_a_topic_is_recognised_only_where_its_meaning_is_clear(type_name, topic, found):
    assert [kind.name for kind in kinds_of(type_name, topic)] == found


@pytest.mark.parametrize(
    ("topics", "named"),
    [
        ({"odometry_topic": "/a", "twist_topic": "/b"}, "odometry_topic and twist_topic"),
        ({"mobileye_left_topic": "/a"}, "mobileye_right_topic"),
        ({"lane_models_topic": "/a, /b"}, "one lane_models_topic"),
        ({"left_line_topic": "/a"}, "one right_line_topic"),
        ({"pacmod_speed_topic": "/a", "dataspeed_velocity_topic": "/b"}, "each give our own"),
    ],
)
def test_two_streams_or_half_of_one_are_refused(topics, named):
    with pytest.raises(ParameterError, match=named):
        Bridge(BridgeConfig(**topics))


def test_a_missing_package_is_named():
    with pytest.raises(ParameterError, match=r"some_topic needs Tracks of .* absent_msgs"):
        message_class("absent_msgs/msg/Tracks", "some_topic")


@pytest.mark.ros
def test_a_version_that_lacks_a_type_is_not_called_missing_and_may_lack_an_optional_one():
    kind = dataclasses.replace(KINDS[0], type_name="std_msgs/msg/Later")
    with pytest.raises(ParameterError, match="needs Later, which this version of std_msgs lacks"):
        installed_classes(kind)
    assert installed_classes(dataclasses.replace(kind, optional=True)) == {}


@pytest.mark.parametrize("kit", ["pacmod", "dataspeed"])
def test_a_kits_motion_gives_way_to_any_other(kit):
    def motion(planned):
        return [each.kind.name for each in planned.bridge.sources if "odometry" in each.kind.feeds]

    assert motion(stack(bridge=kit))[0].startswith(kit)
    assert motion(stack(bridge=f"autoware,{kit}")) == ["odometry"]
    arguments = stack(bridge=kit, odometry_topic="/ins").ros_arguments("bridge_node")
    assert {"odometry_topic:=odometry", "odometry:=/ins"} < set(arguments)


def test_the_autoware_profile_bears_a_scan_half_a_second_late_and_the_loss_of_the_next():
    assert stack(bridge="autoware").config("lsf_node", LsfConfig).objects_timeout > 0.5 + 2 * 0.1


def test_a_message_of_another_version_is_refused_and_the_field_named():
    refusal = Bench(plain_message, ["radar_tracks"], {}).send("radar_tracks", {"header": header()})
    assert refusal["objects"].endswith("has no field tracks")


def test_one_refusal_is_a_warning_and_lasting_ones_or_silence_a_problem():
    health = SourceHealth("/radar", on_change=False)
    assert health.problem(0.0) == "/radar: nothing received"
    health.note([Refused("pedals", "nothing received on /other")], 0.0)
    assert health.warning(0.0) == ""
    health.note([Refused("objects", "/radar: no frame")], 0.5)
    assert (health.problem(0.6), health.warning(0.6)) == ("", "/radar: no frame")
    assert (health.problem(1.2), health.problem(2.0)) == ("/radar: no frame", "/radar: silent")


@pytest.mark.parametrize("profile", PROFILES)
def test_each_profile_loads_beside_the_vehicle_files(profile):
    assert stack(bridge=profile, params=str(ROOT / "config" / "truck.yaml")).nodes == [
        "bridge_node",
        "lsf_node",
        "ldws_node",
    ]


def test_profiles_add_up_and_lsf_hears_every_sensor(tmp_path):
    (own := tmp_path / "own.yaml").write_text(
        "/**:\n  ros__parameters:\n    object_topics: [camera]\n    radar_tracks_topic: /a, /b\n"
    )
    planned = stack(bridge="ars548, lidar_detector,dataspeed", params=str(own), namespace="car")
    topics = "object_topics:=['objects', 'objects_2', 'objects_3', 'camera']"
    assert topics in planned.ros_arguments("lsf_node")
    assert {"/car/objects_3", "/car/camera", "/car/lsf/command"} < set(planned.recorded_topics)


@pytest.mark.parametrize(
    ("given", "command", "light"),
    [
        ({}, "/lsf/command", "/lsf/brake_light"),
        ({"actuate": "True"}, "/dbw/command", "/dbw/light"),
        ({"command_topic": "lsf/command"}, "/lsf/shadow/command", "/lsf/brake_light"),
        (
            {"command_topic": "/car/lsf/command", "namespace": "/car/"},
            "/car/lsf/shadow/command",
            "/car/lsf/brake_light",
        ),
    ],
)
def test_the_vehicles_topics_are_used_only_when_actuating(given, command, light):
    planned = stack(**given)
    assert (planned.resolved("lsf/command"), planned.resolved("lsf/brake_light")) == (
        command,
        light,
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"actuate": "yes"}, "must be true or false"),
        ({"bridge": "ars584"}, "one of ars408, ars548"),
        ({"params": "absent.yaml"}, "absent.yaml"),
        ({"bridge": "autoware", "odometry_topic": "/odom"}, "comes from the bridge"),
    ],
)
def test_a_bad_argument_stops_the_launch_before_anything_starts(given, cause):
    with pytest.raises(ParameterError, match=cause):
        stack(**given)


def test_a_recording_is_never_made_onto_an_existing_folder(tmp_path):
    with pytest.raises(ParameterError, match="exists already"):
        stack(record_folder=str(tmp_path)).record_folder()
