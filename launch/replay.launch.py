"""A recording through the real nodes, on simulated time. Only its inputs are played."""

from typing import Any

from launch.actions import ExecuteProcess, LogInfo, Shutdown, TimerAction
from launch_ros.actions import Node

from bag_player.live_replay import ARGUMENTS, LiveReplay
from bag_player.rosbag2 import RESUME
from vehicle_bridge.definitions import message_class
from vehicle_bridge.launching.actions import PACKAGE, describe


def _actions(settings: dict[str, str]) -> list[Any]:
    replay = LiveReplay(settings)
    for topic, type_name in replay.types.items():
        message_class(type_name, f"playing {topic}")
    actions = [LogInfo(msg=note) for note in replay.notes]
    actions += [
        Node(
            package=PACKAGE,
            executable=executable,
            namespace=replay.namespace or None,
            ros_arguments=ros_arguments,
            output="screen",
            on_exit=Shutdown(),
        )
        for executable, ros_arguments in replay.nodes.items()
    ]
    if replay.play_command:
        actions.append(ExecuteProcess(cmd=replay.play_command, output="screen", on_exit=Shutdown()))
        resume = ExecuteProcess(cmd=RESUME, output="log")
        actions.append(TimerAction(period=replay.resume_after, actions=[resume]))
    return actions


def generate_launch_description() -> Any:
    """What `ros2 launch` calls."""
    return describe(ARGUMENTS, _actions)
