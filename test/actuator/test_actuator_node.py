"""The generic actuator and its standby, as real processes."""

import signal
import sys

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws.msg import LongitudinalCommand, LsfStatus

from support import ROOT
from support.vehicle_client import VehicleClient, node_command

pytestmark = pytest.mark.ros

THROUGH_THE_ACTUATOR = ("-r", "switches:=actuator/switches", "-r", "vehicle:=actuator/vehicle")


@pytest.fixture
def car():
    with VehicleClient(step=0.02) as client:
        client.sent = client.received["vehicle/command"]
        client.node.create_subscription(
            LongitudinalCommand, "vehicle/command", client.sent.append, 5
        )
        yield client


def script(start, name, *words):
    return start(
        sys.executable, ROOT / "scripts" / name, "--ros-args", "-p", "use_sim_time:=true", *words
    )


def held(commands):
    return all(c.active and c.hold and c.acceleration <= -1.9 and c.brake > 0.2 for c in commands)


def engage_at_rest(car):
    car.drive(speed=0.0, clearance=3.0)
    car.run_until(lambda: car.sent, "the actuator")
    car.paced_by += ("vehicle/command",)
    car.engage()
    car.run_until(lambda: held(car.sent[-1:]), "the hold")
    return len(car.sent)


def test_a_hold_outlasts_a_fault_of_lsf_and_its_death_until_the_driver_accelerates(start, car):
    script(start, "actuator_node")
    lsf = start(*node_command("lsf_control", *THROUGH_THE_ACTUATOR, use_sim_time=True))
    since = engage_at_rest(car)
    car.inputs["vehicle"].controller_fault = True
    car.run_until(lambda: car.diagnosed("actuator_node: state", DiagnosticStatus.ERROR), "a fault")
    car.run_until(lambda: not car.command.active, "LSF to give up")
    lsf.stop(signal.SIGKILL)
    car.paced_by = ()
    car.listen_until(
        lambda: car.diagnosed("actuator_node: state", DiagnosticStatus.ERROR, "LSF stopped"), "it"
    )
    assert held(car.sent[since:])
    car.inputs["pedals"].accelerator = 0.2
    car.step = None
    car.run_until(lambda: not car.sent[-1].active, "the release")


def test_the_standby_holds_for_a_killed_actuator_and_lsf_shows_the_fault(start, car):
    actuator = script(start, "actuator_node")
    script(start, "actuator_standby")
    start(*node_command("lsf_control", *THROUGH_THE_ACTUATOR, use_sim_time=True))
    car.run_until(lambda: car.diagnosed("actuator_node: standby", DiagnosticStatus.OK), "standby")
    car.run_until(lambda: car.node.count_publishers("vehicle/command") == 2, "both")
    since = engage_at_rest(car)
    car.run(0.5)
    actuator.stop(signal.SIGKILL)
    killed = len(car.sent)
    car.run_until(lambda: len(car.sent) > killed + 25, "the standby's commands")
    car.run_until(lambda: car.status.state == LsfStatus.FAULT, "LSF's fault")
    assert held(car.sent[since:]) and car.status.take_over_request
    assert car.diagnosed("actuator_standby: state", DiagnosticStatus.ERROR, "actuator_node stopped")
    car.press("cancel")
    car.switches.lsf_on = False
    car.run(1.5)
    assert held(car.sent[since:])
    car.inputs["pedals"].brake = 0.3
    car.run_until(lambda: not car.sent[-1].active, "the release")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("-p", "actuator:=pacmod"), "needs both accel_map and brake_map"),
        (("-r", "vehicle/command:=lsf/command"), "would read its own output"),
    ],
)
def test_a_bad_setting_is_named(start, words, cause):
    node = script(start, "actuator_node", *words)
    assert node.wait() == 2 and cause in node.output
