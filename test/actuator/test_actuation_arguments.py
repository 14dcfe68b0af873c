"""What `actuator:=` makes of a launch."""

import pytest

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.launching.actuation import ACTUATOR_ARGUMENTS, add_actuator
from vehicle_bridge.launching.stack import ARGUMENTS, Stack

pytestmark = pytest.mark.ros


def stack(**given):
    settings = {name: default for name, (default, _) in (ARGUMENTS | ACTUATOR_ARGUMENTS).items()}
    settings |= {"command_topic": "/dbw/command", "brake_light_topic": "/dbw/light"}
    made = Stack(settings | {"actuator": "generic"} | given, {})
    add_actuator(made)
    return made


def test_lsf_hears_the_driver_through_the_actuator_only_when_actuating():
    actuating = stack(actuate="true", switches_topic="/buttons")
    assert "switches:=actuator/switches" in actuating.ros_arguments("lsf_node")
    assert "switches:=/buttons" not in actuating.ros_arguments("lsf_node")
    assert "switches:=/buttons" in actuating.ros_arguments("actuator_node")
    assert not any("actuator" in word for word in stack().ros_arguments("lsf_node"))


def test_the_standby_gets_the_actuators_values_and_both_follow_lsfs(tmp_path):
    (tmp_path / "car.yaml").write_text(
        "lsf_node: {ros__parameters: {pedal_threshold: 0.08}}\n"
        "/**/actuator_node: {ros__parameters: {stop_deceleration: 2.5}}"
    )
    words = set(stack(params=str(tmp_path / "car.yaml")).ros_arguments("actuator_standby"))
    assert {"take_over_travel:=0.08", "stop_deceleration:=2.5"} <= words
    assert "vehicle/command:=/dbw/command" in words


@pytest.mark.upstream("ds_dbw_msgs")
def test_dataspeed_gets_no_slope_term():
    assert "slope_compensation:=false" in stack(actuator="dataspeed").ros_arguments("lsf_node")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"actuator": "pacmod3"}, "must be generic or dataspeed or pacmod"),
        ({"actuator": "pacmod"}, "needs both accel_map and brake_map"),
        ({"actuator": "pacmod", "accel_map": __file__, "brake_map": __file__}, "accel_map .*py: "),
        ({"accel_map": "absent.csv"}, "accel_map absent.csv is no file"),
        ({"lanelet_map": "absent.osm"}, "lanelet_map absent.osm is no file"),
        ({"command_topic": "/lsf/command"}, "LSF's own topic"),
    ],
)
def test_a_bad_argument_is_refused_in_shadow_mode_too(given, cause):
    with pytest.raises(ParameterError, match=cause):
        stack(**given)
