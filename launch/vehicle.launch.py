"""Both functions on a vehicle. Nothing reaches its command topic until actuate:=true."""

from typing import Any

from launch.actions import LogInfo

from vehicle_bridge.launching.actions import describe, node, stack_actions
from vehicle_bridge.launching.actuation import ACTUATOR, ACTUATOR_ARGUMENTS, STANDBY, add_actuator
from vehicle_bridge.launching.stack import ARGUMENTS, Stack, vehicle_outputs

VEHICLE_ARGUMENTS = {
    **ARGUMENTS,
    **ACTUATOR_ARGUMENTS,
    "command_topic": ("vehicle/command", "The topic that the vehicle obeys."),
    "brake_light_topic": ("vehicle/brake_light", "The topic that lights its brake lights."),
}
# After Ctrl-C the standby brakes until the driver takes over, which launch must not cut short.
_PATIENCE = "86400"  # s


def _with_actuator(settings: dict[str, str]) -> list[Any]:
    stack = Stack(settings, {})
    add_actuator(stack)
    kit = settings["actuator"]
    if not stack.is_on("actuate"):
        return [*stack_actions(stack), LogInfo(msg=f"Shadow mode: actuator {kit} is not started")]
    standby = node(stack, STANDBY, sigterm_timeout=_PATIENCE)
    notice = LogInfo(msg=f"ACTUATING: commands go to the vehicle through actuator {kit}")
    return [*stack_actions(stack), node(stack, ACTUATOR), standby, notice]


def _actions(settings: dict[str, str]) -> list[Any]:
    if settings["actuator"]:
        return _with_actuator(settings)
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
