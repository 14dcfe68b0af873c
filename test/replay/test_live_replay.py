"""Recordings through the real nodes: by `ros2 launch` where it is installed, and also without."""

import signal
import sys
from functools import partial

import numpy as np
import pytest
from scripted_bags import (
    FOLLOWING,
    START,
    cycles_of,
    drift_left,
    leader,
    mount,
    odometry,
    own,
    write_drive,
)

from bag_player.live_replay import ARGUMENTS, LiveReplay
from lsf_control import Fault, State
from lsf_ldws_common.messages import seconds
from lsf_ldws_common.package_data import data_path
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.writer import BagWriter
from support import ROOT

pytestmark = pytest.mark.ros

SETTLED = 1.5  # s into a lap, by which a late start has engaged and its filters have caught up
PAUSED_CYCLES = 20
RECORDED_COMMAND = 77.0
PUBLIC_BAGS = [
    pytest.param("autoware_jam", marks=pytest.mark.upstream("autoware_perception_msgs")),
    pytest.param("comma2k19_radar", marks=pytest.mark.upstream("radar_msgs")),
]


@pytest.fixture
def listener():
    from live_listener import Listener

    listener = Listener()
    yield listener
    listener.close()


@pytest.fixture
def launch(start):
    def launch(**arguments):
        words = [f"{name}:={value}" for name, value in arguments.items()]
        return start("ros2", "launch", "lsf_ldws", "replay.launch.py", *words)

    return launch


@pytest.fixture
def without_launch(start):
    """Starts the processes that the launch file would, and returns them by name."""

    def processes(**arguments):
        given = {
            name: str(arguments.get(name, default)) for name, (default, _) in ARGUMENTS.items()
        }
        return {
            name: start(sys.executable, ROOT / "scripts" / name, "--ros-args", *ros_arguments)
            for name, ros_arguments in LiveReplay({**given, "own_player": "true"}).nodes.items()
        }

    return processes


@pytest.fixture
def approach(tmp_path):
    """Best effort, with a radar that only /tf_static places, and a command of its own."""
    streams = {
        "/radar": leader(25.0, closing=2.0, frame="radar"),
        "/odom": odometry(9.0),
        "/lsf/command": own("LongitudinalCommand", lambda _: {"acceleration": RECORDED_COMMAND}),
    }
    return write_drive(
        tmp_path / "bag", streams, 5.0, mounts=[mount("radar", 2.8)], best_effort=True
    )


def from_offset(source, offset, target):
    """The recording from that second on, with its static transforms."""
    with Bag(source) as bag, BagWriter(target, types=bag.types) as writer:
        records = list(bag.records(bag.topics))
        start = records[0].time + offset * NANOSECONDS
        for time, topic, data in records:
            if time >= start or topic == "/tf_static":
                writer.write_serialized(topic, bag.topics[topic].type, max(time, start), data)
    return target


def disagreement(listener, lap, cycles):
    """Share of states that differ; 95th percentile of the difference in clearance and command."""
    statuses, commands = (listener.laps(topic)[lap] for topic in ("lsf/status", "lsf/command"))
    times = np.array([cycle.time / NANOSECONDS for cycle in cycles])
    rows = []
    for stamp in statuses.keys() & commands.keys():
        if min(statuses) + SETTLED < stamp < times[-1]:
            offline, status = cycles[np.argmin(abs(times - stamp))].lsf, statuses[stamp]
            clearance = np.nan_to_num(status.clearance) - (offline.clearance or 0.0)
            command = commands[stamp].acceleration - offline.acceleration
            rows.append((status.state != offline.state.value, abs(clearance), abs(command)))
    states, *differences = np.array(rows).T
    figures = (states.mean(), *np.percentile(differences, 95, axis=1))
    print(f"lap {lap}: state, clearance and command differ by {np.round(figures, 3)}")
    return figures


def assert_agrees(listener, lap, cycles):
    last = max(listener.laps("lsf/status")[lap])
    assert last == pytest.approx(cycles[-1].time / NANOSECONDS, abs=0.5, rel=0)
    states, clearance, command = disagreement(listener, lap, cycles)
    assert states <= 0.05
    assert clearance <= 0.2
    assert command <= 0.3


def check_pause(listener, pause, resume):
    def stands_still():
        # A busy machine also stops the clock, but not for this long.
        latest = listener.heard["lsf/status"][-PAUSED_CYCLES:]
        shown = {(seconds(status.header.stamp), status.fault) for status in latest}
        return shown == {(seconds(listener.status.header.stamp), Fault.TIMING.value)}

    listener.until(lambda: listener.status.state == State.FOLLOWING.value, "following")
    pause()
    listener.until(stands_still, "the stopped clock")
    paused_at = seconds(listener.status.header.stamp)
    resume()
    listener.until(lambda: seconds(listener.status.header.stamp) > paused_at + 1.0, "play")
    assert listener.status.state == State.FOLLOWING.value


def test_laps_from_an_offset_match_the_offline_replay(approach, listener, without_launch):
    without_launch(bag=approach, loop=True, start_offset=1.0, rate=2.0)
    listener.until(lambda: len(listener.laps("lsf/status")) > 3, "three laps", 120)
    cycles = cycles_of(approach)
    for lap in (1, 2):  # the listener may have been discovered late in the first
        statuses = listener.laps("lsf/status")[lap]
        assert min(statuses) == pytest.approx(START + 1.0, abs=0.2, rel=0)
        assert statuses[min(statuses)].state == State.OFF.value
        assert_agrees(listener, lap, cycles)
    assert max(command.acceleration for command in listener.heard["lsf/command"]) < RECORDED_COMMAND


def test_it_carries_on_after_a_pause_or_a_suspended_process(tmp_path, listener, without_launch):
    processes = without_launch(bag=write_drive(tmp_path / "bag", FOLLOWING, 30.0), rate=2.0)
    check_pause(
        listener,
        lambda: listener.trigger("bag_player/pause"),
        lambda: listener.trigger("bag_player/resume"),
    )
    for name in ("bag_player", "stand_in_driver"):
        send = processes[name].signal_group
        check_pause(listener, partial(send, signal.SIGSTOP), partial(send, signal.SIGCONT))
    assert [process.stop() for process in processes.values()] == [0, 0, 0]


def test_the_stand_in_clears_a_fault_live_too(tmp_path, listener, without_launch):
    streams = {**FOLLOWING, "/radar": leader(silent=lambda t: 2.0 < t < 3.0)}
    without_launch(bag=write_drive(tmp_path / "bag", streams, 8.0), rate=2.0, loop=True)
    listener.until(lambda: listener.status.fault == Fault.SENSOR.value, "the radar's fault")
    laps = len(listener.laps("lsf/status"))
    listener.until(lambda: listener.status.state == State.FOLLOWING.value, "following again")
    assert len(listener.laps("lsf/status")) == laps


def test_the_player_says_what_it_waits_for(tmp_path, start):
    bag = write_drive(tmp_path / "bag", FOLLOWING, 1.0)
    options = ["-p", f"bag:={bag}", "-p", "topics:=[/odom]", "-p", "paced_by:=[lsf/status]"]
    player = start(sys.executable, ROOT / "scripts/bag_player", "--ros-args", *options)
    player.wait_for_output("waiting for a subscriber to /odom, the sender of lsf/status")


def test_the_stand_in_refuses_to_drive_on_the_real_clock(start):
    stand_in = start(sys.executable, ROOT / "scripts/stand_in_driver")
    assert stand_in.wait() == 2
    assert "only for replays" in stand_in.output


@pytest.mark.upstream
def test_launch_gives_commands_and_a_warning_but_no_recorded_command(tmp_path, listener, launch):
    streams = {
        "/objects": leader(),
        "/odometry": odometry(lambda t: min(20.0, max(9.0, 9.0 + 5.0 * (t - 3.0)))),
        "/lanes": drift_left(begins=7.0),
        "/lsf/command": own("LongitudinalCommand", lambda _: {"acceleration": RECORDED_COMMAND}),
    }
    process = launch(bag=write_drive(tmp_path / "bag", streams, 10.0), display=True, display_port=0)
    listener.until(lambda: not process.running, "the end of the bag", 200)
    assert process.wait() == 0
    assert "Driver display: http://127.0.0.1" in process.output
    assert "process has died" not in process.output
    assert any(command.active for command in listener.heard["lsf/command"])
    assert max(command.acceleration for command in listener.heard["lsf/command"]) < RECORDED_COMMAND
    sides = {(warning.left, warning.right) for warning in listener.heard["ldws/warning"]}
    assert sides == {(False, False), (True, False)}


@pytest.mark.upstream
@pytest.mark.parametrize("name", PUBLIC_BAGS)
def test_a_public_bag_agrees_with_its_offline_replay_at_twice_the_speed(
    data, listener, launch, name
):
    process = launch(bag=data / "bags" / name, rate=2, own_player=True)
    listener.until(lambda: not process.running, "the end of the bag", 250)
    assert_agrees(listener, 0, cycles_of(data / "bags" / name))


@pytest.mark.upstream("launch_ros", "radar_msgs")
def test_a_loop_whose_offset_skips_tf_static_gives_like_laps(data, tmp_path, listener, launch):
    bag = data / "bags/comma2k19_radar"
    launch(bag=bag, loop=True, start_offset=52)
    listener.until(lambda: len(listener.laps("lsf/status")) > 2, "two whole laps", 200)
    # The command depends on what LSF has seen, so the offline replay must start there too.
    cycles = cycles_of(from_offset(bag, 52, tmp_path / "lap"))
    for lap in (0, 1):
        assert_agrees(listener, lap, cycles)


@pytest.mark.upstream("launch_ros", "autoware_vehicle_msgs")
def test_a_pause_after_an_offset_that_skips_the_only_gear_report(data, listener, launch):
    launch(bag=data / "bags/autoware_jam", start_offset=10)
    check_pause(
        listener,
        lambda: listener.trigger("bag_player/pause"),
        lambda: listener.trigger("bag_player/resume"),
    )


@pytest.mark.upstream
def test_launch_takes_a_best_effort_recording_and_a_parameter_file(approach, listener, launch):
    file = approach.parent / "gap.yaml"
    file.write_text("lsf_node:\n  ros__parameters:\n    time_gap: 2.0\n")
    launch(bag=approach, loop=True, params=f"{data_path('config', 'car.yaml')},{file}")
    listener.until(lambda: listener.status.state == State.FOLLOWING.value, "following", 120)
    assert listener.status.time_gap == 2.0


UPSTREAM_PLAYER = pytest.mark.upstream("launch_ros", "ros2bag", "tf2_msgs")


@UPSTREAM_PLAYER
def test_ros2_bag_play_loops_without_a_fault_between_laps(tmp_path, listener, launch):
    process = launch(bag=write_drive(tmp_path / "bag", FOLLOWING, 4.0), loop=True)
    listener.until(lambda: len(listener.laps("lsf/status")) > 3, "three laps", 90)
    assert "rosbag2_player" in process.output
    for lap in listener.laps("lsf/status")[1:3]:
        assert max(lap) - min(lap) < 4.3
        assert {State(status.state) for status in lap.values()} >= {State.FOLLOWING}
        assert {Fault(status.fault) for status in lap.values()} == {Fault.NONE}


@UPSTREAM_PLAYER
def test_ros2_bag_play_starts_without_a_fault_and_ends_with_the_bag(tmp_path, listener, launch):
    process = launch(bag=write_drive(tmp_path / "bag", FOLLOWING, 4.0))
    listener.until(lambda: not process.running, "the end of the bag", 90)
    assert "rosbag2_player" in process.output
    (lap,) = listener.laps("lsf/status")
    states = {State(status.state) for status in list(lap.values())[1:-1]}
    assert State.FOLLOWING in states
    assert State.FAULT not in states


@UPSTREAM_PLAYER
def test_our_player_plays_a_bag_whose_metadata_upstream_refuses(tmp_path, listener, launch):
    metadata = write_drive(tmp_path / "bag", FOLLOWING, 3.0) / "metadata.yaml"
    metadata.write_text(metadata.read_text().replace("message_count", "count"))
    process = launch(bag=metadata.parent)
    listener.until(lambda: listener.status.state == State.FOLLOWING.value, "following", 60)
    assert "cannot read the bag's metadata" in process.output


@pytest.mark.upstream("launch_ros", "autoware_perception_msgs", "tf2_msgs")
def test_autowares_own_bag_is_followed_live_from_tf(data, listener, launch):
    bag = data / "bags/autoware_detected_objects"
    process = launch(bag=bag)
    listener.until(lambda: not process.running, "the end of the bag", 90)
    clearance = cycles_of(bag)[-1].lsf.clearance
    engaged = [each for each in listener.heard["lsf/status"] if State(each.state).engaged]
    assert engaged[-1].clearance == pytest.approx(clearance, abs=0.3)
