"""Imports point one way: tools to nodes to logic. Judges stand apart from what they judge."""

import ast
import re

import pytest

from support import ROOT

MAY_IMPORT = {
    "lsf_ldws_common": set(),
    "lsf_control": {"lsf_ldws_common"},
    "ldws_monitor": {"lsf_ldws_common"},
    "vehicle_bridge": {"lsf_ldws_common", "lsf_control", "ldws_monitor"},
    "driver_display": {"lsf_ldws_common", "lsf_control", "ldws_monitor"},
    "lsf_ldws_setup": {"lsf_ldws_common"},
    "vehicle_doctor": {"lsf_ldws_common", "lsf_control", "ldws_monitor", "vehicle_bridge"},
}
MAY_IMPORT["proving_ground"] = set(MAY_IMPORT)
MAY_IMPORT["bag_player"] = set(MAY_IMPORT)
ROS = re.compile(r"rclpy|lsf_ldws|launch|launch_ros|ament_index_python|\w+_(msgs|interfaces)")
CLOCKS_AND_IO = {"time", "datetime", "os", "sys", "io", "pathlib", "socket", "logging", "random"}
TOOL_LIBRARIES = {"rosbags", "jinja2", "matplotlib", "tqdm"}


def named_in(path):
    """Every name that a file imports, also inside functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): set(
        named_in(path)
    )
    for package in MAY_IMPORT
    for path in (ROOT / package).rglob("*.py")
}


def reached_from(prefix, inside=True):
    """The top-level packages that a module, and those inside it, import by any route."""
    waiting = [m for m in IMPORTS if m == prefix or (inside and m.startswith(f"{prefix}."))]
    assert waiting, f"there is no {prefix}"
    seen = set(waiting)
    while waiting:
        new = IMPORTS.get(waiting.pop(), set()) - seen
        seen |= new
        waiting += new
    return {name.partition(".")[0] for name in seen}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it(package):
    assert reached_from(package) & MAY_IMPORT.keys() <= MAY_IMPORT[package] | {package}


@pytest.mark.parametrize(
    "logic",
    [
        "lsf_control",
        "ldws_monitor",
        "vehicle_bridge.outgoing.relay",
        "vehicle_bridge.outgoing.actuator",
        "vehicle_bridge.incoming.bridge",
    ],
)
def test_logic_has_no_ros_no_clock_and_no_io(logic):
    reached = reached_from(logic, inside=False)
    assert not {name for name in reached if ROS.fullmatch(name) or name in CLOCKS_AND_IO}


@pytest.mark.parametrize("package", sorted(MAY_IMPORT.keys() - {"proving_ground", "bag_player"}))
def test_the_nodes_need_none_of_the_tools_libraries(package):
    assert not reached_from(package) & TOOL_LIBRARIES


def test_judges_import_nothing_from_what_they_judge():
    assert reached_from("proving_ground.judges") & MAY_IMPORT.keys() == {"proving_ground"}


@pytest.mark.parametrize("part", ["procedures", "simulation", "report", "evaluate"])
def test_the_offline_tools_need_no_ros(part):
    assert "rclpy" not in reached_from(f"proving_ground.{part}")
