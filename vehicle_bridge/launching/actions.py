"""The launch actions that vehicle.launch.py and autoware.launch.py share."""

from __future__ import annotations

import importlib.util
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_share_path
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
)
from launch.launch_description_sources import AnyLaunchDescriptionSource
from launch_ros.actions import Node

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.incoming.installed import installed_classes
from vehicle_bridge.launching.stack import Stack

PACKAGE = "lsf_ldws"


def describe(
    arguments: Mapping[str, tuple[str, str]], make: Callable[[dict[str, str]], list[Any]]
) -> Any:
    """A launch description that declares the arguments and gives their values to `make`."""

    def start(context: Any) -> list[Any]:
        return make({name: context.launch_configurations[name] for name in arguments})

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def stack_actions(stack: Stack) -> list[Any]:
    """Our nodes, the recorder and the driver. One that ends leaves the others running."""
    for source in stack.bridge.sources:
        installed_classes(source.kind)
    actions = [node(stack, name) for name in stack.nodes]
    if stack.is_on("record"):
        actions += _recording(stack)
    if stack.settings["driver"]:
        # First, so that nothing has started if its file turns out to be faulty.
        actions.insert(0, _driver(stack.settings["driver"], stack.settings["driver_arguments"]))
    return actions


def node(stack: Stack, executable: str, more: Sequence[str] = (), **options: str) -> Any:
    """One of our nodes, with `more` ROS arguments and the `options` of launch."""
    return Node(
        package=PACKAGE,
        executable=executable,
        namespace=stack.namespace or None,
        ros_arguments=[*stack.ros_arguments(executable), *more],
        output="screen",
        **options,
    )


def _recording(stack: Stack) -> list[Any]:
    folder, topics = stack.record_folder(), stack.recorded_topics
    simulated = stack.is_on("use_sim_time")
    if importlib.util.find_spec("ros2bag") is None:
        return [
            Node(
                package=PACKAGE,
                executable="recorder",
                arguments=["--out", str(folder), *topics],
                ros_arguments=["-p", f"use_sim_time:={str(simulated).lower()}"],
                output="screen",
            )
        ]
    # The ways to list topics differ between distributions; --regex does not.
    pattern = f"^({'|'.join(map(re.escape, topics))})$"
    command = ["ros2", "bag", "record", "--output", str(folder), "--regex", pattern]
    command += ["--use-sim-time"] if simulated else []
    return [LogInfo(msg=f"Recording to {folder}"), ExecuteProcess(cmd=command, output="screen")]


def _driver(name: str, arguments: str) -> Any:
    pairs = [word.partition(":=") for word in shlex.split(arguments)]
    if not all(key and separator for key, separator, _ in pairs):
        raise ParameterError(f"driver_arguments is {arguments!r}, but must be 'NAME:=VALUE ...'")
    include = IncludeLaunchDescription(
        AnyLaunchDescriptionSource(str(_launch_file(name))),
        launch_arguments=[(key, value) for key, _, value in pairs],
    )
    # Drivers have arguments named like ours, such as namespace, and must keep their own defaults.
    return GroupAction([include], scoped=True, forwarding=False)


def _launch_file(name: str) -> Path:
    if (path := Path(name).expanduser()).is_file():
        return path.resolve()
    package, _, file = name.partition("/")
    try:
        found = sorted(get_package_share_path(package).rglob(file)) if package and file else []
    except (PackageNotFoundError, ValueError):
        raise ParameterError(
            f"driver {name} is no file, and the ROS package {package} is not installed or sourced"
        ) from None
    if not found:
        raise ParameterError(f"driver {name} is neither a file nor a PACKAGE/FILE that exists")
    return Path(found[0])
