"""The nodes as a user starts and stops them, and as the operating system disturbs them."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws.msg import LdwsStatus, LsfStatus

from support.vehicle_client import LDWS, LSF, VehicleClient, node_command

pytestmark = pytest.mark.ros

ERROR, WARN = DiagnosticStatus.ERROR, DiagnosticStatus.WARN

# Starts a node whose logic raises for as long as a file exists.
SABOTEUR = """
import os, pkgutil, runpy, sys
package, name, trigger = sys.argv.pop(1), sys.argv.pop(1), sys.argv.pop(1)
logic = pkgutil.resolve_name(f"{package}:{name}")
for method in ("step", "update_ego"):
    def broken(*arguments, sound=getattr(logic, method), method=method, **keywords):
        return 1 / 0 if os.path.exists(f"{trigger}/{method}") else sound(*arguments, **keywords)
    setattr(logic, method, broken)
runpy.run_module(package, run_name="__main__")
"""


def brake(car):
    """In real time a stall of the machine is a fault, which `engage` clears."""
    car.drive(speed=9.0, clearance=6.0)
    car.run_until(lambda: car.engage() or car.command.acceleration < -0.5, "braking")


def test_a_client_engages_sees_braking_is_warned_on_each_side_and_ends_both_with_ctrl_c(start):
    nodes = [start(sys.executable, "-m", package) for package in ("lsf_control", "ldws_monitor")]
    with VehicleClient(reliable=False) as car:
        brake(car)
        car.run_until(lambda: car.latest("lsf/brake_light").data, "the brake light")
        assert car.command.brake > 0
        assert car.status.clearance == pytest.approx(6.0, abs=0.1)
        car.inputs["pedals"].brake = 0.5
        car.run_until(lambda: not car.command.active, "the release")
        car.inputs["pedals"].brake = 0.0
        car.drive(speed=20.0)
        car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
        for lateral_speed, sides in ((0.7, (True, False)), (-0.7, (False, True))):
            car.lateral_speed = lateral_speed
            car.run_until(lambda: not (car.warning.left or car.warning.right), "silence")
            car.run_until(lambda: car.warning.left or car.warning.right, "a warning")
            assert (car.warning.left, car.warning.right) == sides
        assert [node.stop(signal.SIGINT) for node in nodes] == [0, 0]
        car.listen_until(lambda: "shut down" in car.lane_status.detail, "the last status")
        car.listen_until(lambda: not car.warning.right, "the warning to end")
    assert not any("Traceback" in node.output for node in nodes)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_braking_sends_a_last_inactive_command_and_a_status(start, ending):
    node = start(*node_command("lsf_control", use_sim_time=True))
    with VehicleClient(step=0.05) as car:
        brake(car)
        assert node.stop(ending) == 0
        car.listen_until(lambda: "shut down" in car.status.blocked_by, "the last status")
        car.listen_until(lambda: not car.command.active, "the last command")
        assert car.command.acceleration == car.command.brake == 0
        assert (car.status.state, car.status.take_over_request) == (LsfStatus.OFF, True)


def test_a_node_restarted_after_sigkill_waits_for_the_clock_and_comes_up_disengaged(start):
    command = node_command("lsf_control", use_sim_time=True)
    node = start(*command)
    with VehicleClient(step=0.05) as car:
        brake(car)
        node.stop(signal.SIGKILL)
        car.switches.engage = True
        start(*command)
        car.listen_until(lambda: "/clock: nothing" in car.status.blocked_by, "the new node")
        car.listen_until(lambda: not car.command.active, "its commands")
        commands = car.run_until(lambda: car.status.target_detected, "the target") + car.run(1.0)
        assert not any(command.active for command in commands)
        assert car.status.state == LsfStatus.STANDBY


def test_an_exception_is_a_latched_fault_and_not_a_dead_node(start, tmp_path):
    saboteur, options = (sys.executable, "-c", SABOTEUR), ("--ros-args", "-p", "use_sim_time:=true")
    start(*saboteur, "lsf_control", "LowSpeedFollower", tmp_path, *options)
    start(*saboteur, "ldws_monitor", "LaneDepartureMonitor", tmp_path, *options)
    with VehicleClient(step=0.05, paced_by=LSF + LDWS) as car:
        for method in ("step", "update_ego"):
            brake(car)
            (tmp_path / method).touch()
            car.run_until(lambda: car.diagnosed("lsf_node: state", ERROR, "ZeroDivision"), "LSF")
            car.run_until(lambda: car.diagnosed("ldws_node: state", ERROR, "ZeroDivision"), "LDWS")
            # Neither a missing switch sample nor the next good one may clear the fault.
            car.spoil["switches"] = lambda _: []
            car.run(0.2)
            (tmp_path / method).unlink()
            car.run(0.2)
            car.spoil.clear()
            assert not any(command.active for command in car.run(0.5))
            assert (car.status.state, car.status.take_over_request) == (LsfStatus.FAULT, True)
            assert car.status.fault == LsfStatus.FAULT_CONTROLLER
            assert car.lane_status.state == LdwsStatus.FAILED
            car.switches.ldws_on = False
            car.switch_off_and_on()
            car.switches.ldws_on = True
            car.run_until(lambda: car.lane_status.reason == "low_speed", "LDWS to work again")


def test_a_stalled_loop_is_a_fault_that_keeps_the_brake(start):
    node = start(*node_command("lsf_control"))
    with VehicleClient() as car:
        brake(car)
        os.kill(node.pid, signal.SIGSTOP)
        car.run(1.0)
        os.kill(node.pid, signal.SIGCONT)
        car.run_until(lambda: car.status.state == LsfStatus.FAULT, "the fault")
        assert car.status.fault == LsfStatus.FAULT_TIMING
        assert car.command.acceleration < 0
        car.run_until(lambda: car.diagnosed("lsf_node: clock", WARN, "stalled"), "the diagnostic")


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler to step a node's clock")
def test_commands_keep_coming_and_the_brake_stays_when_the_system_clock_steps(start, tmp_path):
    library, ahead = tmp_path / "stepped_clock.so", tmp_path / "ahead"
    source = Path(__file__).with_name("stepped_clock.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    ahead.touch()
    stepped = {"LD_PRELOAD": str(library), "CLOCK_AHEAD_FILE": str(ahead)}
    start(*node_command("lsf_control"), env=os.environ | stepped)
    with VehicleClient() as car:
        car.clock_offset = 3600
        for step, offset, way in ((ahead.unlink, 0, "back"), (ahead.touch, 3600, "forward")):
            brake(car)
            step()
            # With no inputs, nothing but the node's own timer can wake it.
            car.listen_until(lambda way=way: car.diagnosed("lsf_node: clock", WARN, way), way)
            car.received.clear()
            car.listen_until(lambda: len(car.received["lsf/status"]) > 25, "more cycles")
            assert (car.status.state, car.status.fault) == (LsfStatus.FAULT, LsfStatus.FAULT_TIMING)
            assert car.command.acceleration < 0
            car.clock_offset = offset


def test_a_file_from_windows_a_namespace_and_two_sensors_reach_the_running_node(start, tmp_path):
    path = tmp_path / "car.yaml"
    text = "lsf_node:\n  ros__parameters:\n    time_gap: 2\n    use_sim_time: true\n"
    path.write_text(text + "    object_topics: [objects, lidar]\n", "utf-16", newline="\r\n")
    start(*node_command("lsf_control", "-r", "__ns:=/car", "--params-file", path))
    with VehicleClient(step=0.05, namespace="car") as car:
        car.run_until(lambda: "lidar" in car.status.blocked_by, "the second sensor to be missed")
        assert car.status.time_gap == 2.0
        car.run_until(lambda: car.diagnosed("car/lsf_node: lidar", ERROR), "the diagnostic")
        assert car.diagnostics["car/lsf_node: lidar"].values[0].value == "/car/lidar"


@pytest.mark.parametrize(
    ("package", "arguments", "words"),
    [
        ("lsf_control", ["-p", "time_gap:=0.8"], ["time_gap", "ISO 22178 6.3.2.1"]),
        ("lsf_control", ["-p", "vmax:=20"], ["vmax", "ISO 22178 6.5"]),
        ("lsf_control", ["-p", "object_topics:=[my radar]"], ["my radar"]),
        ("lsf_control", ["--", "--params-file", "car.yaml"], ["unexpected argument"]),
        ("ldws_monitor", ["-p", "min_sped:=9"], ["did you mean min_speed?"]),
        ("ldws_monitor", ["--params-file", "absent.yaml"], ["absent.yaml"]),
    ],
)
def test_a_bad_value_stops_the_start_with_one_message(start, package, arguments, words):
    node = start(*node_command(package, *arguments))
    assert node.wait() == 2
    assert all(word in node.output for word in words)
    assert node.output.count("error: ") == 1
    assert "Traceback" not in node.output
