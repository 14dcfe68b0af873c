"""The relay between real Autoware Control messages and the real LSF node."""

import signal
import sys

import pytest
from bridge_messages import real_message
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws.msg import LsfStatus

from support import ROOT
from support.vehicle_client import VehicleClient, node_command

pytestmark = [pytest.mark.ros, pytest.mark.upstream("autoware_control_msgs")]

EAGER = {
    "stamp": {"sec": 5},
    "lateral": {"steering_tire_angle": 0.125},
    "longitudinal": {"velocity": 12.0, "acceleration": 1.0, "jerk": 0.5, "is_defined_jerk": True},
}


class Autoware:
    """A controller that always wants to speed up, and a gate that keeps what it gets."""

    def __init__(self, car):
        self.command, self.gate = real_message("autoware_control_msgs/msg/Control", EAGER), []
        publisher = car.node.create_publisher(type(self.command), "relay/input", 1)
        self.timer = car.node.create_timer(0.03, lambda: publisher.publish(self.command))
        car.node.create_subscription(type(self.command), "relay/output", self.gate.append, 1000)

    def passed_through(self):
        return self.gate[-3:] == [self.command] * 3

    def accelerations(self, since=0):
        return [control.longitudinal.acceleration for control in self.gate[since:]]


@pytest.fixture
def car():
    with VehicleClient(step=0.04) as client:
        yield client


@pytest.fixture
def relay(start):
    return start(sys.executable, ROOT / "scripts" / "relay_node")


def start_lsf(start):
    return start(*node_command("lsf_control", use_sim_time=True))


def relay_reports(car, text):
    return car.diagnosed("relay_node: state", DiagnosticStatus.ERROR, text)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_hold_outlasts_the_lsf_node_and_its_restart_until_the_driver_cancels(
    start, car, relay, ending
):
    autoware, lsf = Autoware(car), start_lsf(start)
    car.drive(speed=0.0, clearance=3.0)
    car.run_until(autoware.passed_through, "Autoware's command, unchanged")
    car.engage()
    car.run_until(lambda: car.command.hold and autoware.accelerations(-1) <= [-1.9], "the hold")
    held_from = len(autoware.gate)
    lsf.stop(ending)
    car.listen_until(lambda: relay_reports(car, "LSF stopped"), "the fault")
    start_lsf(start)
    car.run_until(lambda: car.status.state == LsfStatus.STANDBY, "a disengaged LSF")
    car.run(0.5)
    assert max(autoware.accelerations(held_from)) <= -1.9
    assert {control.lateral.steering_tire_angle for control in autoware.gate} == {0.125}
    assert autoware.gate[-1].longitudinal.velocity == 0.0
    car.press("cancel")
    car.run_until(autoware.passed_through, "the hand-back")


def test_a_fault_that_ends_the_hold_does_not_let_autoware_drive_off(start, car, relay):
    autoware = Autoware(car)
    start_lsf(start)
    car.drive(speed=0.0, clearance=3.0)
    car.run_until(autoware.passed_through, "Autoware's command, unchanged")
    car.engage()
    car.run_until(lambda: car.command.hold and autoware.accelerations(-1) <= [-1.9], "the hold")
    held_from = len(autoware.gate)
    car.inputs["vehicle"].controller_fault = True
    car.run_until(lambda: relay_reports(car, "until the driver takes over"), "the fault")
    car.run(1.0)
    assert not car.command.active and max(autoware.accelerations(held_from)) <= -1.9
    car.inputs["pedals"].accelerator = 0.2
    car.run_until(autoware.passed_through, "the hand-back")


def test_a_killed_lsf_node_leaves_no_acceleration_behind(start, car, relay):
    autoware, lsf = Autoware(car), start_lsf(start)
    car.drive(speed=6.0, clearance=25.0)
    car.engage()
    car.run_until(lambda: car.command.acceleration > 0.2 and autoware.gate, "acceleration")
    car.run_until(lambda: not autoware.gate[-1].longitudinal.is_defined_jerk, "LSF's command")
    lsf.stop(signal.SIGKILL)
    car.listen_until(lambda: autoware.accelerations(-1) == [-1.5], "the stop")
    stopping_from = len(autoware.gate)
    car.listen_until(lambda: len(autoware.gate) > stopping_from + 20, "more commands")
    assert set(autoware.accelerations(stopping_from)) == {-1.5}
    assert relay_reports(car, "LSF stopped")


def test_when_autoware_stops_the_relay_brakes_and_keeps_the_last_steering(start, car, relay):
    autoware = Autoware(car)
    start_lsf(start)
    car.run_until(autoware.passed_through, "Autoware's command")
    car.engage()
    autoware.timer.cancel()
    car.run_until(lambda: autoware.accelerations(-1) == [-1.5], "the stop")
    car.run_until(lambda: relay_reports(car, "from Autoware"), "the fault")
    assert autoware.gate[-1].lateral == autoware.command.lateral


def test_the_relays_own_end_leaves_no_acceleration_in_the_gate(car, relay):
    autoware = Autoware(car)
    car.listen_until(autoware.passed_through, "Autoware's command")
    relay.popen.send_signal(signal.SIGINT)
    car.listen_until(lambda: autoware.accelerations(-1) == [0.0], "the last command")
    assert relay.wait() == 0
