"""Both functions beside a running Autoware. Nothing reaches its gate until actuate:=true."""

from typing import Any

from launch.actions import LogInfo

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.definitions import message_class
from vehicle_bridge.launching.actions import describe, node, stack_actions
from vehicle_bridge.launching.stack import ARGUMENTS, Stack, is_true

SHADOW_TOPIC = "lsf/shadow/control_cmd"
AUTOWARE_ARGUMENTS = {
    **ARGUMENTS,
    "bridge": ("", "Profiles on top of Autoware's, for the pedals and buttons that it lacks."),
    "actuator": ("", "Refused here: Autoware's own vehicle interface commands the kit."),
    "command_topic": ("/control/trajectory_follower/control_cmd", "What the gate reads."),
    "controller_topic": (
        "/control/trajectory_follower/control_cmd_raw",
        "Where Autoware's controller has been remapped to, for actuate:=true.",
    ),
}


def _actions(settings: dict[str, str]) -> list[Any]:
    if settings["actuator"]:
        raise ParameterError(
            "actuator is for vehicle.launch.py; here Autoware's vehicle interface commands the kit"
        )
    message_class("autoware_control_msgs/msg/Control", "the relay")
    if is_true(settings, "actuate"):
        profiles = "autoware,autoware_control_mode"
        source, target = settings["controller_topic"], settings["command_topic"]
        notice = f"ACTUATING: the relay reads {source} and commands the gate on {target}"
    else:
        profiles = "autoware"
        source, target = settings["command_topic"], SHADOW_TOPIC
        notice = f"Shadow mode: the relay reads {source} and writes only {target}"
    stack = Stack({**settings, "bridge": f"{profiles},{settings['bridge']}"}, {})
    stack.add_watchdog("relay_node")
    remaps = ["-r", f"relay/input:={source}", "-r", f"relay/output:={target}"]
    return [*stack_actions(stack), node(stack, "relay_node", remaps), LogInfo(msg=notice)]


def generate_launch_description() -> Any:
    """What `ros2 launch` calls."""
    return describe(AUTOWARE_ARGUMENTS, _actions)
