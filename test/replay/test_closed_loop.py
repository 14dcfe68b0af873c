"""`replay --closed-loop`: a simulated vehicle among traffic that stays where it was recorded."""

import math

import numpy as np
import pytest
from scripted_bags import (
    START,
    column,
    drift_left,
    leader,
    odometry,
    own,
    parameter_file,
    replay,
    rows,
    write_drive,
)

from lsf_control.inputs import Gear


def closed_loop(tmp_path, streams, seconds, code=0, **parameters):
    bag = write_drive(tmp_path / "drive", streams, seconds)
    params = parameter_file(tmp_path, time_gap=1.5, **parameters)
    assert replay(tmp_path / "out", bag, "--closed-loop", "--params", params) == code
    return lambda name: column(tmp_path / "out/lsf.csv", name)


def travelled(speed):
    return np.concatenate(([0], np.cumsum(speed[1:] + speed[:-1]) * 0.01))


def test_we_drop_back_from_a_tailgating_driver_and_the_leader_stays_put(tmp_path):
    # The recorded brake pedal and ACC answered another situation, and must not stop LSF.
    streams = {
        "/radar": leader(9.0),
        "/odom": odometry(10.0),
        "/pedals": own("pedals", lambda _: {"brake": 0.3}),
        "/vehicle": own("vehicle", lambda _: {"acc_active": True}),
    }
    get = closed_loop(tmp_path, streams, 25.0)
    assert get("clearance")[-1] == pytest.approx(get("set_clearance")[-1], abs=1.0)
    true = 9.0 + 10.0 * (get("t") - START) - travelled(get("speed"))
    assert np.nanmax(abs(get("clearance") - true)) < 0.1
    assert np.nanmax(abs(get("recorded_clearance") - 9.0)) < 0.1
    page = (tmp_path / "out/report.html").read_text()
    assert all(words in page for words in ("do not react", "sensors saw from", "RMS jerk"))
    assert "open loop" not in page
    # The recorded driver's 0.9 s breaks the rule that we keep.
    assert page.count('badge failed"') == 1


def test_on_a_bend_the_leader_stays_on_the_path_as_we_close_up(tmp_path):
    radius, arc, speed = 60.0, 33.8, 8.0
    angle = arc / radius
    car = {"id": 1, "x": radius * math.sin(angle), "y": radius * (1 - math.cos(angle))}
    car |= {"vx": speed * (math.cos(angle) - 1), "vy": speed * math.sin(angle), "width": 1.8}
    twist = {"linear": {"x": speed}, "angular": {"z": speed / radius}}
    streams = {
        "/radar": own("objects", lambda _: {"frame": "base_link", "objects": [car]}),
        "/odom": own("odometry", lambda _: {"twist": {"twist": twist}}),
    }
    get = closed_loop(tmp_path, streams, 20.0)
    lead = get("lead")[-1]
    assert lead > 10
    assert get("target_y")[-1] == pytest.approx(
        radius * (1 - math.cos((arc - lead) / radius)), abs=0.1
    )
    assert get("leader_speed")[-1] == pytest.approx(speed, abs=0.4)


@pytest.mark.parametrize("delay", [0.2, 0.8])
def test_the_vehicle_has_the_users_lag(tmp_path, delay):
    streams = {"/radar": leader(24.0), "/odom": odometry(6.0)}
    get = closed_loop(tmp_path, streams, 12.0, actuator_delay=delay)
    gained, asked = get("speed") - 6.0, np.cumsum(get("acceleration")) * 0.02
    # The area between a signal and its delayed copy, over its height, is the mean delay.
    peak = np.argmax(gained)
    assert (asked - gained)[:peak].sum() * 0.02 / gained[peak] == pytest.approx(delay, abs=0.08)


def test_we_stop_for_a_car_that_the_recorded_driver_ran_up_to(tmp_path):
    def speed(t):
        return max(0.0, min(8.0, 8.0 - 4.0 * (t - 3.8)))

    def scan(t):
        braked = min(max(t - 3.8, 0.0), 2.0)
        gap = 39.0 - 8.0 * min(t, 3.8) - 8.0 * braked + 2.0 * braked**2
        car = {"id": 1, "x": gap, "vx": -speed(t), "width": 1.8, "classification": 1}
        return {"frame": "front_bumper", "objects": [car]}

    get = closed_loop(tmp_path, {"/radar": own("objects", scan), "/odom": odometry(speed)}, 16.0)
    assert get("recorded_clearance")[-1] == pytest.approx(0.6, abs=0.1)
    assert np.nanmin(get("clearance")) >= 2.0
    assert rows(tmp_path / "out/lsf.csv")[-1]["state"] == "HOLD"


def test_a_car_that_merges_into_our_new_place_is_a_contact_and_ends_the_validity(tmp_path, capsys):
    def scan(t):
        cars = [{"id": 1, "x": 35.0, "width": 1.8}]
        side = {"id": 2, "x": 4.0, "y": min(max(3.5 - (t - 12.0) * 2, 0.0), 3.5), "length": 12.0}
        return {"frame": "front_bumper", "objects": [*cars, {**side, "classification": 3}]}

    bag = write_drive(
        tmp_path / "drive", {"/radar": own("objects", scan), "/odom": odometry(8.0)}, 16
    )
    replay(tmp_path / "out", bag, "--closed-loop")
    assert "contacts 1" in capsys.readouterr().out
    assert "not valid from there" in (tmp_path / "out/report.html").read_text()


def test_the_car_that_followed_the_recorded_one_does_not_pass_through_us(tmp_path, capsys):
    cars = [{"id": 1, "x": 6.0}, {"id": 2, "x": -10.0, "length": 4.0, "classification": 1}]
    scans = own("objects", lambda _: {"frame": "front_bumper", "objects": cars})
    get = closed_loop(tmp_path, {"/radar": scans, "/odom": odometry(12.0)}, 25.0)
    assert get("lead")[-1] < -11
    assert "contacts 0" in capsys.readouterr().out
    assert np.nanmax(abs(get("recorded_clearance") - 6.0)) < 0.1


def test_a_failed_check_is_named_and_gives_exit_code_1(tmp_path, capsys):
    def scan(t):
        cars = [{"id": 1, "x": 14.0}, *([{"id": 2, "x": 1.0, "width": 1.8}] if t > 3 else [])]
        return {"frame": "front_bumper", "objects": cars}

    closed_loop(tmp_path, {"/radar": own("objects", scan), "/odom": odometry(8.0)}, 6.0, code=1)
    assert "Failed: 6.3.2.1 Clearance while engaged" in capsys.readouterr().out


def test_without_lsf_we_move_as_recorded_and_the_lane_warning_is_unchanged(tmp_path):
    streams = {"/radar": leader(40.0), "/camera": drift_left(), "/odom": odometry(lambda t: 22 - t)}
    get = closed_loop(tmp_path, streams, 5.0)
    assert np.array_equal(get("speed"), get("recorded_speed"))
    assert not get("lead").any()
    assert replay(tmp_path / "open", tmp_path / "drive") == 0
    assert rows(tmp_path / "open/ldws.csv") == rows(tmp_path / "out/ldws.csv")


def test_a_driver_brings_us_back_to_a_vehicle_that_has_left_us_behind(tmp_path):
    streams = {"/radar": leader(20.0), "/odom": odometry(lambda t: min(10 + 2 * t, 20))}
    get = closed_loop(tmp_path, streams, 60.0)
    assert -70 < get("lead").min() < -10
    assert abs(get("lead")[-1]) < 1
    assert abs(np.diff(get("speed"))).max() / 0.02 < 4


def test_a_bag_without_objects_is_refused(tmp_path, capsys):
    bag = write_drive(tmp_path / "drive", {"/camera": drift_left(), "/odom": odometry(20.0)}, 0.2)
    assert replay(tmp_path / "out", bag, "--closed-loop") == 2
    assert "without --closed-loop" in capsys.readouterr().err


def test_in_the_jam_our_clearance_is_the_true_one(data, tmp_path):
    assert replay(tmp_path, data / "bags/autoware_jam", "--closed-loop") == 0
    t, speed, recorded, clearance = (
        column(tmp_path / "lsf.csv", name) for name in ("t", "speed", "recorded_speed", "clearance")
    )
    truth = np.loadtxt(data / "bags/autoware_jam.truth.csv", delimiter=",", skiprows=1)
    true = np.interp(t, *truth.T) + travelled(recorded - speed)
    assert np.percentile(np.nan_to_num(abs(clearance - true), nan=99), 95) < 0.3
    assert true.min() >= 2.0
    assert abs(speed - recorded).max() > 1.0


def test_on_a_hill_we_hold_the_gap_and_report_the_recorded_grade(tmp_path):
    half_pitch = -math.atan(0.1) / 2
    pose = {"pose": {"orientation": {"y": math.sin(half_pitch), "w": math.cos(half_pitch)}}}
    climbing = own("odometry", lambda _: {"pose": pose, "twist": {"twist": {"linear": {"x": 8.0}}}})
    get = closed_loop(tmp_path, {"/radar": leader(14.0), "/odom": climbing}, 12.0)
    assert get("acceleration")[-1] == pytest.approx(0.98, abs=0.1)
    assert get("speed")[-1] == pytest.approx(8.0, abs=0.4)


def test_in_reverse_we_move_as_recorded(tmp_path):
    gear = own("vehicle", lambda _: {"gear": Gear.REVERSE})
    streams = {"/radar": leader(5.0, -1.0), "/odom": odometry(-1.0), "/vehicle": gear}
    get = closed_loop(tmp_path, streams, 3.0)
    assert set(get("speed")) == {-1.0}


def test_odometry_that_fails_is_a_fault_as_it_would_have_been(tmp_path, capsys):
    kind, steady = odometry(8.0)
    streams = {"/radar": leader(), "/odom": (kind, lambda t: None if 2 < t < 4 else steady(t))}
    closed_loop(tmp_path, streams, 5.0)
    assert "odometry_timeout" in capsys.readouterr().out


def test_odometry_that_is_never_usable_is_an_error(tmp_path, capsys):
    closed_loop(tmp_path, {"/radar": leader(), "/odom": odometry(math.nan)}, 1.0, code=2)
    assert "no sample of odometry" in capsys.readouterr().err


def test_after_a_jump_in_time_we_start_in_the_recorded_place_again(tmp_path):
    def gapped(stream):
        return stream[0], lambda t: None if 5 < t < 70 else stream[1](t)

    streams = {"/radar": gapped(leader(9.0)), "/odom": gapped(odometry(10.0))}
    get = closed_loop(tmp_path, streams, 75.0)
    jump = np.argmax(np.diff(get("t")))
    assert get("lead")[jump] < -1
    assert get("lead")[jump + 1] == 0
    assert get("lead")[-1] == pytest.approx(get("lead")[jump], abs=0.2)
