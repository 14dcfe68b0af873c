"""Both functions on a vehicle. Nothing reaches its command topic until actuate:=true."""

from typing import Any

from launch.actions import LogInfo

from vehicle_bridge.launching.actions import describe, stack_actions
from vehicle_bridge.launching.stack import ARGUMENTS, Stack, vehicle_outputs

VEHICLE_ARGUMENTS = {
    **ARGUMENTS,
    "command_topic": ("vehicle/command", "The topic that the vehicle obeys."),
    "brake_light_topic": ("vehicle/brake_light", "The topic that lights its brake lights."),
}


def _actions(settings: dict[str, str]) -> list[Any]:
    stack = Stack(settings, vehicle_outputs(settings))
    topic = stack.resolved("lsf/command")
    if stack.is_on("actuate"):
        notice = f"ACTUATING: commands go to the vehicle on {topic}"
    else:
        notice = f"Shadow mode: commands go only to {topic}, which the vehicle must not obey"
    return [*stack_actions(stack), LogInfo(msg=notice)]


def generate_launch_description() -> Any:
    """What `ros2 launch` calls."""
    return describe(VEHICLE_ARGUMENTS, _actions)
