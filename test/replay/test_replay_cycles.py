"""What the functions do over a recording: the stand-in driver, and the bag's clock."""

from itertools import groupby, pairwise

import numpy as np
import pytest
from scripted_bags import (
    DRIFTING,
    FOLLOWING,
    START,
    altered_copy,
    cycles_of,
    leader,
    mount,
    odometry,
    own,
    plan_of,
    write_drive,
)

from lsf_control import LowSpeedFollower
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.writer import BagWriter
from proving_ground.replay.overview import MOST_ROWS, Overview
from proving_ground.replay.settings import Settings

ENGAGING = ["OFF", "STANDBY", "FOLLOWING"]


def states(cycles):
    return [name for name, _ in groupby(cycle.lsf.state.name for cycle in cycles)]


def seconds(cycle):
    return cycle.time / NANOSECONDS - START


def test_the_stand_in_engages_and_says_so(tmp_path):
    bag = write_drive(tmp_path / "drive", FOLLOWING)
    cycles = cycles_of(bag)
    assert states(cycles) == ENGAGING
    assert {later.time - earlier.time for earlier, later in pairwise(cycles)} == {20_000_000}
    assert cycles[-1].lsf.clearance == pytest.approx(15.0, abs=0.01)
    assert any("stand-in for the driver" in note for note in plan_of(bag).notes)


def test_the_stand_in_presses_go_when_the_leader_moves_off(tmp_path):
    def car(t):
        moving = max(t - 2.0, 0.0)
        ahead = {"id": 1, "x": 3.0 + moving**2 / 2, "vx": moving, "width": 1.8}
        return {"frame": "front_bumper", "objects": [ahead]}

    streams = {"/radar": own("objects", car), "/odom": odometry(0.0)}
    cycles = cycles_of(write_drive(tmp_path / "drive", streams))
    assert states(cycles)[-2:] == ["HOLD", "FOLLOWING"]
    assert 2.4 < max(seconds(cycle) for cycle in cycles if cycle.lsf.hold) < 3.8


@pytest.mark.parametrize(("back_at", "after"), [(3.0, ENGAGING), (99.0, [])])
def test_the_stand_in_clears_a_fault_only_once_the_sensor_is_back(tmp_path, back_at, after):
    streams = {**FOLLOWING, "/radar": leader(silent=lambda t: 1.0 < t < back_at)}
    shown = states(cycles_of(write_drive(tmp_path / "drive", streams, 6.0)))
    assert shown[shown.index("FAULT") + 1 :] == after


def test_a_recorded_driver_is_obeyed_unless_the_stand_in_is_asked_for(tmp_path):
    driver = {
        "/switches": own("switches", lambda t: {"lsf_on": True, "engage": 1.0 < t < 1.2}),
        "/pedals": own("pedals", lambda t: {"brake": 0.3 * (2.0 < t < 2.5)}),
    }
    bag = write_drive(tmp_path / "drive", {**FOLLOWING, **driver})
    cycles = cycles_of(bag)
    assert plan_of(bag).stood_in == ("vehicle",)
    assert states(cycles) == [*ENGAGING, "STANDBY"]
    assert cycles[-1].lsf.clearance == pytest.approx(15.0, abs=0.01)
    assert states(cycles_of(bag, Settings(stand_in=True))) == ENGAGING


@pytest.mark.upstream("autoware_vehicle_msgs")
@pytest.mark.parametrize(("report", "warned"), [(2, False), (3, True)])
def test_a_recorded_indicator_counts_beside_the_stand_in(tmp_path, report, warned):
    kind = "autoware_vehicle_msgs/msg/TurnIndicatorsReport"
    once = kind, lambda t: None if t else {"report": report}
    bag = write_drive(tmp_path / "drive", {**DRIFTING, "/indicators": once}, 5.0)
    assert plan_of(bag).merges_switches
    assert any(cycle.ldws.warn_left for cycle in cycles_of(bag)) == warned


def test_a_mount_comes_from_tf_static(tmp_path):
    streams = {**FOLLOWING, "/radar": leader(15.0, frame="radar")}
    bag = write_drive(tmp_path / "drive", streams, 1.0, mounts=[mount("radar", 2.8)])
    assert cycles_of(bag)[-1].lsf.clearance == pytest.approx(14.0, abs=0.01)


@pytest.mark.parametrize(
    "recorded",
    [lambda t: t + 86400, lambda t: t - 2, lambda t: 5000 + 2 * t, lambda t: 5000 + t / 3],
    ids=["a day later", "host out of step", "slow simulator", "fast simulator"],
)
def test_time_follows_the_stamps_where_the_recorder_had_another_clock(tmp_path, recorded):
    cycles = cycles_of(write_drive(tmp_path / "drive", FOLLOWING, recorded=recorded))
    assert states(cycles) == ENGAGING
    assert (seconds(cycles[0]), seconds(cycles[-1])) == pytest.approx((0.0, 4.0), abs=0.1)


def test_messages_recorded_before_the_clock_began_cost_no_years_of_cycles(tmp_path):
    drive = write_drive(tmp_path / "drive", FOLLOWING)
    with Bag(drive) as bag, BagWriter(tmp_path / "early") as writer:
        for number, (time, topic, data) in enumerate(bag.records(bag.topics)):
            writer.write_serialized(topic, bag.topics[topic].type, time * (number > 3), data)
    cycles = cycles_of(tmp_path / "early")
    assert len(cycles) < 201
    assert states(cycles) == ENGAGING


def test_a_recording_of_a_looping_replay_starts_afresh_on_each_lap(tmp_path):
    def loop(_, __, message):
        message.header.stamp.sec = START + (message.header.stamp.sec - START) % 2

    drive = write_drive(tmp_path / "drive", FOLLOWING, recorded=lambda t: t + 500)
    assert states(cycles_of(altered_copy(drive, tmp_path / "laps", loop))) == ENGAGING * 2


def test_the_overview_of_a_long_drive_is_small_and_keeps_a_single_spike():
    overview = Overview(("t", "value"))
    for step in range(50_000):
        overview.add((step, -9.0 if step == 12_345 else np.nan if step > 40_000 else 1.0))
    t, value = overview.columns().values()
    assert MOST_ROWS / 4 < len(t) <= MOST_ROWS
    assert (np.diff(t) >= 0).all()
    assert t[np.nanargmin(value)] == pytest.approx(12_345, abs=64)
    assert np.isnan(value[t > 40_100]).all()


def test_lsf_gets_the_lanes_too(tmp_path, monkeypatch):
    def bending(_):
        line = {"confidence": 1.0, "has_heading": True, "curvature": 0.005}
        left, right = ({**line, "offset": offset} for offset in (1.8, -1.8))
        return {"frame": "front_axle", "left": left, "right": right}

    given = []
    monkeypatch.setattr(LowSpeedFollower, "update_lanes", lambda _, __, line: given.append(line))
    cycles_of(write_drive(tmp_path / "drive", {**FOLLOWING, "/camera": own("lanes", bending)}, 0.4))
    assert [line.curvature for line in given] == pytest.approx([0.005] * 10)
