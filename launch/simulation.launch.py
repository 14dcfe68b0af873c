"""The demo's drive. It stays on localhost, by default in a DDS domain that nothing else uses."""

import atexit
import contextlib
import json
from pathlib import Path
from typing import Any

from launch.actions import LogInfo, Shutdown
from launch_ros.actions import Node

from lsf_ldws_common.parameters import Declaration
from lsf_ldws_setup.domain import confined_variables, private_domain
from proving_ground.simulation.leader_file import read_leader
from vehicle_bridge.launching.actions import PACKAGE, describe
from vehicle_bridge.launching.stack import ARGUMENTS, is_true

SIMULATION_ARGUMENTS = {
    "leader": ("", "CSV file of a recorded leader; by default a built-in jam."),
    "domain": ("", "ROS_DOMAIN_ID to run in, never a vehicle's; by default an unused one."),
    **{name: ARGUMENTS[name] for name in ("display", "display_host", "display_port")},
}
_ON_CLOCK = "use_sim_time:=true"
_DOMAIN = Declaration(0, "", minimum=0, maximum=232)


def _actions(settings: dict[str, str]) -> list[Any]:
    rules = {"simulator": [], "lsf_node": [_ON_CLOCK], "ldws_node": [_ON_CLOCK]}
    if settings["leader"]:
        path = Path(settings["leader"]).expanduser()
        read_leader(path)
        rules["simulator"].append(f"leader:={json.dumps(str(path), ensure_ascii=False)}")
    if is_true(settings, "display"):
        given = {name: settings[f"display_{name}"] for name in ("host", "port")}
        rules["display_node"] = [f"{name}:={value}" for name, value in given.items() if value]
    domain = _domain(settings["domain"])
    nodes = [
        Node(
            package=PACKAGE,
            executable=executable,
            ros_arguments=[word for rule in rules[executable] for word in ("-p", rule)],
            env=confined_variables(domain),
            output="screen",
            on_exit=Shutdown(),
        )
        for executable in rules
    ]
    return [LogInfo(msg=f"Simulating on localhost; to listen, set ROS_DOMAIN_ID={domain}"), *nodes]


def _domain(chosen: str) -> int:
    if chosen:
        return int(_DOMAIN.checked("domain", int(chosen) if chosen.isdecimal() else chosen))
    reservation = contextlib.ExitStack()
    atexit.register(reservation.close)
    return reservation.enter_context(private_domain())


def generate_launch_description() -> Any:
    """What `ros2 launch` calls."""
    return describe(SIMULATION_ARGUMENTS, _actions)
