"""Each kit under `ros2 launch`: the demo's jam, overrides, and each process killed."""

import contextlib
import os
import re
import signal
import time
from pathlib import Path

import pytest
from kit_models import KITS, write_maps
from kit_vehicle import KitVehicle
from lsf_ldws.msg import LsfStatus

from proving_ground.live.drive import JAM
from proving_ground.simulation.driver import DriverScript, press
from proving_ground.simulation.traffic import Actor
from proving_ground.simulation.world import Scenario
from support import DATA
from support.processes import has_ended, lsf_ldws

pytestmark = [pytest.mark.ros, pytest.mark.upstream("ros2launch")]


def behind(speeds, gap, *events):
    return Scenario(
        duration=60.0,
        speed=speeds[0][1],
        actors=[Actor(gap=gap, speed=speeds)],
        driver=DriverScript(events=events),
        warm_up=2.0,
    )


# A scenario, and when the situation has come about.
SITUATIONS = {
    "following": (behind([(0, 4), (1, 4), (6, 9)], 10.0), lambda now: now.demand > 0.3),
    "braking": (behind([(0, 6), (1, 6), (4, 0)], 12.0), lambda now: now.demand < -1.0),
    "holding": (behind([(0, 0)], 3.0), lambda now: now.demand < -1.9),
}


@pytest.fixture(
    params=[
        pytest.param("dataspeed", marks=pytest.mark.upstream("ds_dbw_msgs")),
        pytest.param("pacmod", marks=pytest.mark.upstream("pacmod3_msgs")),
    ]
)
def kit(request):
    return request.param


@pytest.fixture
def launched(kit, start, tmp_path, monkeypatch):
    """`launched(scenario, **arguments)` gives the vehicle, about to begin, and the launch."""
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
    measured = {name: DATA / "pedal_maps" / f"{name}.csv" for name in ("accel_map", "brake_map")}
    maps = measured if measured["accel_map"].exists() else write_maps(tmp_path)

    def begin(scenario, **more):
        arguments = {"bridge": kit, "actuator": kit, "actuate": "true", "ldws": "false"}
        arguments["use_sim_time"] = "true"
        words = [f"{name}:={value}" for name, value in {**arguments, **maps, **more}.items()]
        launch = start("ros2", "launch", "lsf_ldws", "vehicle.launch.py", *words, cwd=tmp_path)
        car = stack.enter_context(KitVehicle(KITS[kit], **maps))
        car.begin(
            scenario,
            lambda: (
                "actuator_standby: state" in car.diagnostics
                and ("record" not in more or car.node.count_subscribers("ground_truth/objects"))
            ),
        )
        return car, launch

    with contextlib.ExitStack() as stack:
        yield begin


def reach(launched, situation):
    scenario, has_come = SITUATIONS[situation]
    car, launch = launched(scenario)
    car.run_until(lambda: car.kit.enabled and has_come(car.history[-1]), situation, 15.0)
    car.run(0.3)
    return car, launch


def pid(launch, node):
    return int(re.search(rf"\[{node}-\d+\]: process started with pid \[(\d+)", launch.output)[1])


def kill(launch, node):
    os.kill(pid(launch, node), signal.SIGKILL)


def test_the_demos_jam_passes_evaluate(launched, start, tmp_path):
    shortest = (press("gap_shorter", -0.8), press("gap_shorter", -0.4))
    car, launch = launched(
        behind(JAM.speeds, JAM.start_gap, *shortest), record="true", record_folder="bag"
    )
    car.run(3.0)
    samples = car.run(JAM.duration - 1.0)
    assert all(sample.enabled for sample in samples) and car.speed > 3.0
    assert sum(sample.speed == 0 for sample in samples) > 100
    car.operate(0.1, cancel=True)
    car.run_until(lambda: not car.kit.enabled, "the kit's release")
    car.paced_by = ()
    launch.signal_group()
    car.run_until(lambda: not launch.running, "the end")
    evaluate = start(*lsf_ldws("evaluate", "bag"), cwd=tmp_path)
    assert evaluate.wait() == 0


@pytest.mark.parametrize("situation", SITUATIONS)
@pytest.mark.parametrize("node", ["lsf_node", "actuator_node", "bridge_node"])
def test_a_killed_process_leaves_no_drive_and_drops_no_brake(launched, node, situation):
    car, launch = reach(launched, situation)
    before = car.history[-1].demand
    car.paced_by = ["actuator/command" if node == "lsf_node" else "lsf/status"]
    kill(launch, node)
    # LSF notices a dead bridge only when its inputs time out.
    samples = car.run(0.5 if node == "bridge_node" else 0.2)
    coasts = (node, situation) == ("bridge_node", "following")
    later = [] if coasts else car.run_until(lambda: car.speed == 0, "the stop", 15.0)
    later += car.run(1.5)
    assert not any(sample.driving for sample in later)
    assert all(sample.enabled for sample in samples + later)
    if situation != "following":
        assert max(sample.demand for sample in samples + later) < 0.7 * before
    assert coasts or car.speed == 0
    if node != "lsf_node":
        assert car.status.state == LsfStatus.FAULT and car.status.take_over_request
    clears = car.kit.clears
    car.operate(0.3, accelerator=0.2)
    assert not any(sample.enabled for sample in car.run(0.6)) and car.kit.clears == clears


def test_an_override_disengages_lsf_and_only_a_new_engage_clears_it(launched):
    car, _ = reach(launched, "following")
    car.operate(0.3, accelerator=0.3)
    assert not any(sample.enabled for sample in car.run(1.0))
    assert (car.status.state, car.kit.clears) == (LsfStatus.STANDBY, 0)
    car.operate(0.1, engage=True)
    car.run_until(lambda: car.kit.enabled, "the kit", 2.0)
    assert car.kit.clears == 1


def test_an_actuator_started_anew_takes_the_hold_over_from_the_standby(launched, start):
    car, launch = reach(launched, "holding")
    command = Path(f"/proc/{pid(launch, 'actuator_node')}/cmdline").read_text().split("\0")[:-1]
    car.paced_by = ["lsf/status"]
    kill(launch, "actuator_node")
    car.run_until(lambda: car.status.state == LsfStatus.FAULT, "LSF's fault")
    start(*command)
    car.run_until(lambda: car.diagnostics["actuator_standby: state"] == "ok", "the standby's rest")
    kill(launch, "actuator_standby")
    car.paced_by.append("actuator/command")
    car.run(1.0)
    assert all(sample.enabled and sample.demand < -1.9 for sample in car.history[-50:])
    assert not any(sample.speed for sample in car.history)


def test_a_kit_that_stops_obeying_is_a_fault_of_lsf(launched):
    car, _ = reach(launched, "following")
    car.kit.broken = True
    car.run(0.8)
    assert (car.status.fault, car.status.take_over_request) == (LsfStatus.FAULT_CONTROLLER, True)
    assert "the kit does not obey" in car.diagnostics["actuator_node: state"]


def test_ctrl_c_in_hold_ends_the_launch_only_once_the_driver_brakes(launched):
    car, launch = reach(launched, "holding")
    car.paced_by = ()
    launch.signal_group()
    assert all(sample.enabled and sample.speed == 0 for sample in car.run(6.0))
    time.sleep(1.0)  # the kit's reports pause
    assert car.run(1.0)[-1].enabled and launch.running
    car.controls = {"brake": 0.3}
    car.run_until(lambda: not launch.running, "the end")
    assert "has died" not in launch.output


@pytest.mark.parametrize("situation", ["following", "holding"])
@pytest.mark.parametrize("name", ["SIGHUP", "SIGQUIT", "SIGTSTP"])
def test_a_closed_terminal_or_its_other_keys_end_in_a_hold(launched, name, situation):
    car, launch = reach(launched, situation)
    standby, car.paced_by = pid(launch, "actuator_standby"), ()
    launch.signal_group(signal.Signals[name])
    samples = car.run(0.2)
    later = car.run_until(lambda: car.speed == 0, "the stop", 15.0) + car.run(1.5)
    assert not any(sample.driving for sample in later) and car.speed == 0
    assert all(sample.enabled for sample in samples + later)
    if name == "SIGTSTP":
        launch.signal_group(signal.SIGCONT)
        # The bridge's first speeds are stale, and so may choose a lighter pedal for a moment.
        assert all(sample.enabled and sample.demand < -0.3 for sample in car.run(2.0))
        assert car.speed == 0 and car.history[-1].demand < -1.9
    else:
        car.controls = {"brake": 0.3}
        car.run_until(lambda: has_ended(standby), "the standby's end")
