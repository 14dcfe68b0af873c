"""What replay.launch.py would start, and what the player gives when; no ROS needed."""

import importlib.util

import pytest
from scripted_bags import FOLLOWING, START, leader, mount, own, write_drive

from bag_player.live_replay import ARGUMENTS, BRIDGE_DISCOVERY, LiveReplay
from bag_player.playback import BridgeBacklog, Lap
from lsf_ldws_common.parameters import ParameterError
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS

OUTPUTS = {
    "/lsf/command": own("LongitudinalCommand", lambda _: {}),
    "/vehicle/command": own("LongitudinalCommand", lambda _: {}),
    "/lsf/brake_light": ("std_msgs/msg/Bool", lambda _: {}),
}


def live_replay(**arguments):
    return LiveReplay(
        {name: str(arguments.get(name, value)) for name, (value, _) in ARGUMENTS.items()}
    )


@pytest.fixture
def installed(monkeypatch):
    """The set of optional packages that the set-up finds. None of them is run."""
    packages = set()
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name in packages or None)
    return packages


def bag_in(folder, streams=FOLLOWING, **options):
    options = {"storage": "sqlite3", "mounts": [mount("radar", 2.8)], **options}
    return write_drive(folder / "bag", streams, 2.0, **options)


def test_ros2_bag_play_is_told_to_play_the_inputs_only(tmp_path, installed):
    installed.update(("ros2bag", "tf2_msgs"))
    bag = bag_in(tmp_path, {**FOLLOWING, **OUTPUTS})
    replay = live_replay(bag=bag, rate=2, loop=True, namespace="car")
    assert " ".join(replay.play_command) == (
        f"ros2 bag play {bag} --disable-keyboard-controls --clock 100 --start-paused --rate 2.0 "
        "--topics /radar /odom /tf_static --loop --remap /radar:=/car/objects /odom:=/car/odometry"
    )
    assert list(replay.nodes) == ["lsf_node", "stand_in_driver"]
    assert replay.resume_after == 3


@pytest.mark.parametrize(("distribution", "ours"), [("humble", True), ("jazzy", False)])
def test_our_player_takes_over_where_the_metadata_is_too_new(
    tmp_path, installed, monkeypatch, distribution, ours
):
    installed.update(("ros2bag", "tf2_msgs"))
    monkeypatch.setenv("ROS_DISTRO", distribution)
    metadata = bag_in(tmp_path) / "metadata.yaml"
    metadata.write_text(metadata.read_text().replace("version: 8", "version: 9"))
    replay = live_replay(bag=metadata.parent)
    assert ("bag_player" in replay.nodes) is ours
    assert ("cannot read the bag's metadata" in replay.notes[-1]) is ours


@pytest.mark.parametrize(
    ("options", "arguments", "why"),
    [
        ({}, {"start_offset": 1}, "skip latched"),
        ({"compression": "file"}, {}, "decompress into the recording"),
        ({"storage": "mcap"}, {}, "no MCAP plugin"),
        ({"recorded": lambda t: t + 99}, {}, "recorder's clock"),
    ],
)
def test_our_player_takes_over_where_ros2_bag_play_falls_short(
    tmp_path, installed, monkeypatch, options, arguments, why
):
    installed.update(("ros2bag", "tf2_msgs"))
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    replay = live_replay(bag=bag_in(tmp_path, **options), **arguments)
    assert not replay.play_command
    assert "bag_player" in replay.nodes
    assert why in replay.notes[-1]


def test_without_tf2_msgs_the_mounts_become_parameters(tmp_path, installed):
    replay = live_replay(bag=bag_in(tmp_path))
    assert "/tf_static" not in replay.types
    assert any(
        word.startswith('sensor_mounts:=["radar 2.8 0.0') for word in replay.nodes["lsf_node"]
    )


def test_a_foreign_topic_with_one_of_our_names_is_moved_aside(tmp_path):
    twist = "geometry_msgs/msg/TwistStamped", lambda _: {}
    replay = live_replay(
        bag=bag_in(tmp_path, {"/objects": leader(), "/odometry": twist}), own_player=True
    )
    assert "/odometry:=/recorded/odometry" in replay.nodes["bag_player"]
    assert 'twist_topic:="/recorded/odometry"' in replay.nodes["bridge_node"]


def test_the_player_leaves_time_for_discovery_only_where_there_is_a_bridge(tmp_path):
    twist = "geometry_msgs/msg/TwistStamped", lambda _: {}
    bag = bag_in(tmp_path, {**FOLLOWING, "/wheels": twist})
    for topic, delay in (("/odom", 0.0), ("/wheels", BRIDGE_DISCOVERY)):
        nodes = live_replay(bag=bag, odometry_topic=topic, own_player=True).nodes
        assert f"delay:={delay}" in nodes["bag_player"]
        assert 'waits_for:=["lsf_node"]' in nodes["stand_in_driver"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"bag": ""}, "bag:=PATH"),
        ({"rate": "fast"}, "rate is 'fast'"),
        ({"rate": 0}, "rate is 0.0"),
        ({"loop": "yes"}, "true or false"),
        ({"start_offset": 9}, "the bag lasts 2.0 s"),
        ({"objects_topic": ""}, "objects_topic:=/radar\n  objects_topic:=/roof"),
    ],
)
def test_a_bad_argument_is_named_before_anything_starts(tmp_path, arguments, words):
    bag = bag_in(tmp_path, {**FOLLOWING, "/roof": leader()})
    with pytest.raises(ParameterError, match=words):
        live_replay(**{"bag": bag, "objects_topic": "/roof", **arguments})


def test_an_offset_still_gives_the_mounts_and_the_last_latched_message(tmp_path):
    gear = own("vehicle", lambda t: {"gear": round(t / 0.04)} if t < 0.1 else None)
    with Bag(bag_in(tmp_path, {**FOLLOWING, "/gear": gear})) as bag:
        lap = Lap(bag, bag.topics, latched=["/tf_static", "/gear"], offset=NANOSECONDS)
        assert lap.time == (START + 1) * NANOSECONDS
        first = lap.advance(1)
        assert [record.topic for record in first] == ["/tf_static", "/gear", "/radar", "/odom"]
        assert bag.decode(first[1]).gear == 2
        assert len(lap.advance(NANOSECONDS)) == 48
        assert lap.over


def test_the_player_waits_for_a_slow_bridge_but_only_once_for_one_that_refuses():
    backlog, tenth = BridgeBacklog(), NANOSECONDS // 10
    backlog.played(stamp=1, time=0)
    assert not backlog.holds_back(tenth, now=0.1)
    assert backlog.holds_back(2 * tenth, now=0.2)
    backlog.answered(1)
    assert not backlog.holds_back(2 * tenth, now=0.3)
    backlog.played(stamp=2, time=2 * tenth)
    assert backlog.holds_back(4 * tenth, now=0.5)
    backlog.played(stamp=3, time=4 * tenth)
    assert not backlog.holds_back(9 * tenth, now=1.6)
    backlog.answered(3)
    assert not backlog.holds_back(9 * tenth, now=1.7)
