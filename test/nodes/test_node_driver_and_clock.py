"""Stuck buttons, simulated time, parameter changes and a second commander, on the running nodes."""

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from lsf_ldws.msg import LdwsStatus, LongitudinalCommand, LsfStatus, VehicleState

from support.vehicle_client import START

pytestmark = pytest.mark.ros

ERROR, WARN = DiagnosticStatus.ERROR, DiagnosticStatus.WARN


def rewind(car):
    car.tick()
    car.now = START
    car.tick()


def test_engage_held_from_the_start_never_engages(car):
    car.switches.engage = True
    rewind(car)
    car.run_until(
        lambda: car.status.state == LsfStatus.STANDBY and car.status.target_detected, "standby"
    )
    assert not any(command.active for command in car.run(1.0))


def hold_while_the_leader_drives_off(car):
    car.drive(speed=0.0, clearance=4.0)
    rewind(car)
    car.engage()
    leader = car.inputs["objects"].objects[0]
    while leader.vx < 3.0:
        leader.vx += 2.0 * car.step
        leader.x += leader.vx * car.step
        car.tick()
        assert car.command.hold
        assert car.command.acceleration < 0


def test_go_stuck_down_never_starts_the_car(car):
    car.switches.go = True
    hold_while_the_leader_drives_off(car)
    car.switches.go = False
    car.run(0.1)
    car.press("go")
    assert car.status.state == LsfStatus.FOLLOWING


def test_while_the_clock_stands_still_go_is_ignored_but_cancel_is_not(car):
    hold_while_the_leader_drives_off(car)
    car.listen_until(lambda: car.status.fault == LsfStatus.FAULT_TIMING, "the pause")
    car.switches.go = True
    car.send_inputs()
    car.received.clear()
    car.listen_until(lambda: len(car.received["lsf/command"]) >= 10, "a few cycles")
    assert all(command.hold for command in car.received["lsf/command"])
    car.switches.cancel = True
    car.send_inputs()
    car.listen_until(lambda: car.status.state == LsfStatus.STANDBY, "the cancel")


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        (VehicleState(gear=VehicleState.GEAR_REVERSE), "not_in_drive"),
        (VehicleState(parking_brake=True), "parking_brake"),
    ],
    ids=["reverse", "parking brake"],
)
def test_engaging_is_refused_with_the_reason(car, state, reason):
    car.run_until(lambda: car.status.ready, "ready")
    car.inputs["vehicle"] = state
    car.run_until(lambda: not car.status.ready, "not ready")
    car.press("engage")
    assert car.status.reason == reason
    assert not any(command.active for command in car.received["lsf/command"])


@pytest.mark.parametrize(("clearance", "sign"), [(25.0, 1), (6.0, -1)], ids=["drive", "brake"])
def test_a_stopped_clock_ends_drive_keeps_the_brake_and_a_paused_bag_carries_on(
    car, clearance, sign
):
    car.drive(speed=9.0, clearance=clearance)
    car.engage()
    car.run_until(lambda: sign * car.command.acceleration > 0.3, "a clear demand")
    before = car.command.acceleration
    car.listen_until(lambda: car.diagnosed("lsf_node: clock", ERROR, "/clock"), "the diagnostic")
    car.listen_until(lambda: car.lane_status.reason == "timing", "LDWS to say so")
    car.received.clear()
    car.listen_until(lambda: len(car.received["lsf/command"]) >= 10, "commands to keep coming")
    assert car.command.active
    assert car.command.acceleration == pytest.approx(min(before, 0.0), abs=0.05)
    assert car.command.throttle == 0
    assert (car.status.fault, car.status.take_over_request) == (LsfStatus.FAULT_TIMING, True)
    car.run_until(lambda: car.status.fault == LsfStatus.FAULT_NONE, "the pause to end")
    assert car.status.state == LsfStatus.FOLLOWING
    assert sign * car.command.acceleration > 0.3


def test_a_looping_bag_starts_each_lap_afresh_and_the_laps_match(car):
    def lap():
        rewind(car)
        car.run(1.0)
        assert car.status.state == LsfStatus.STANDBY
        car.press("engage")
        car.run(1.0)
        return car.command.acceleration

    car.drive(speed=9.0, clearance=11.0)
    first = lap()
    assert first < 0
    assert lap() == pytest.approx(first, abs=0.05)
    car.run_until(lambda: car.diagnosed("lsf_node: clock", WARN, "went back"), "the diagnostic")


def test_a_jump_forward_is_a_fault_that_keeps_the_brake(car):
    car.drive(speed=9.0, clearance=6.0)
    car.engage()
    car.run_until(lambda: car.command.acceleration < -0.3, "braking")
    car.now += 30.0
    car.run_until(lambda: car.status.state == LsfStatus.FAULT, "the fault")
    assert car.status.fault == LsfStatus.FAULT_TIMING
    assert car.command.acceleration < 0


def test_a_second_publisher_of_commands_is_reported(car):
    rival = car.node.create_publisher(LongitudinalCommand, "lsf/command", 10)
    both = "2 publishers on /lsf/command: lsf_node, vehicle"
    car.run_until(lambda: car.diagnosed("lsf_node: publishers", ERROR, both), "the report")
    car.node.destroy_publisher(rival)
    car.run_until(lambda: car.diagnosed("lsf_node: publishers", DiagnosticStatus.OK), "all clear")


def test_parameters_change_in_standby_but_not_while_active(car):
    car.engage()
    refusal = car.set_parameter("lsf_node", "standstill_clearance", 6.0)
    assert (refusal.successful, "active" in refusal.reason) == (False, True)
    car.press("cancel")
    car.drive(speed=0.0, clearance=5.0)
    car.run_until(lambda: not car.command.active, "the release")
    assert car.set_parameter("lsf_node", "standstill_clearance", 6).successful
    car.run_until(lambda: car.status.set_clearance == pytest.approx(6.0), "the new clearance")
    assert car.set_parameter("lsf_node", "standstill_clearance", 3.0).successful


def test_a_mount_set_at_run_time_takes_effect(car):
    car.inputs["objects"].header.frame_id = "radar"
    car.run_until(lambda: "'radar'" in car.status.blocked_by, "the frame to be named")
    assert car.set_parameter("lsf_node", "sensor_mounts", ["radar 2 0 0.5 0 0 0"]).successful
    car.run_until(lambda: car.status.clearance == pytest.approx(17.0, abs=0.1), "the target")


@pytest.mark.parametrize(
    ("node", "name", "value", "reason"),
    [
        ("lsf_node", "time_gap", 0.8, "time_gap"),
        ("lsf_node", "time_gap", "long", "finite number"),
        ("lsf_node", "vmin", 1.0, "6.3.4"),
        ("lsf_node", "time_gpa", 1.2, "declared"),
        ("lsf_node", "object_topics", ["radar"], "restart"),
        ("lsf_node", "use_sim_time", False, "at start"),
        ("ldws_node", "min_speed", 10.0, "active"),
        ("ldws_node", "sensor_mounts", ["camera 2 0 1 0 0 0"], "active"),
    ],
)
def test_a_change_that_cannot_take_effect_is_refused(car, node, name, value, reason):
    car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
    answer = car.set_parameter(node, name, value)
    assert not answer.successful
    assert reason in answer.reason


def test_the_lane_threshold_may_change_while_driving(car):
    car.run_until(lambda: car.lane_status.state == LdwsStatus.ACTIVE, "LDWS")
    before = car.warning.left_threshold
    assert car.set_parameter("ldws_node", "warning_threshold", 0.3).successful
    car.run_until(lambda: car.warning.left_threshold > before + 0.1, "an earlier threshold")
