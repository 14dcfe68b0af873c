"""Recordings as people have them: ROS 1, /tf in place of odometry, late objects, raw data."""

import os
from pathlib import Path

import numpy as np
import pytest
from rosbags.convert import convert
from rosbags.typesys import get_types_from_msg
from scripted_bags import (
    FOLLOWING,
    START,
    column,
    header,
    leader,
    mount,
    odometry,
    own,
    parameter_file,
    plan_of,
    replay,
    rows,
    write_drive,
)

from proving_ground.bags.layout import find_bags
from proving_ground.bags.message_types import MessageTypes
from proving_ground.bags.records import NANOSECONDS

TF = "tf2_msgs/msg/TFMessage"


def as_ros1(source, target, compression=None):
    """By rosbags' own converter, which shares nothing with our reading."""
    convert([source], target, None, 9, compression, "file", None, None, (), (), (), ())
    return target


@pytest.fixture
def drive(tmp_path):
    streams = {"/odom": odometry(8.0), "/radar": leader(20.0, 1.0, frame="radar")}
    return write_drive(tmp_path / "drive", streams, mounts=[mount("radar", 3.0)])


@pytest.mark.parametrize("compression", [None, "bz2", "lz4"])
def test_a_ros1_bag_replays_as_its_ros2_twin(tmp_path, drive, compression):
    assert replay(tmp_path / "two", drive) == 0
    assert replay(tmp_path / "one", as_ros1(drive, tmp_path / "drive.bag", compression)) == 0
    assert rows(tmp_path / "one/lsf.csv") == rows(tmp_path / "two/lsf.csv")


def test_a_ros1_bag_cut_short_is_read_up_to_the_cut(tmp_path, drive, capsys):
    content = as_ros1(drive, tmp_path / "drive.bag").read_bytes()
    (tmp_path / "cut.bag.active").write_bytes(content[: len(content) // 2])
    assert replay(tmp_path / "out", tmp_path / "cut.bag.active") == 0
    assert "truncated" in capsys.readouterr().err
    assert 70 < len(rows(tmp_path / "out/lsf.csv")) < 110


def test_each_ros1_file_in_a_folder_is_a_bag(tmp_path):
    files = [tmp_path / name for name in ("run_1.bag", "run_2.bag", "run_3.bag.active")]
    for file in files:
        file.touch()
    assert find_bags(tmp_path) == files


def moving(child, speed=8.0):
    def fields(t):
        link = {
            **mount(child, speed * t),
            "header": header(round((START + t) * NANOSECONDS), "map"),
        }
        return {"transforms": [link]}

    return TF, fields


@pytest.mark.parametrize("recorded", [None, lambda t: t + 5000], ids=["in step", "another clock"])
def test_tf_gives_our_motion_where_there_is_no_odometry(tmp_path, recorded):
    streams = {"/tf": moving("base_link"), "/radar": leader()}
    assert (
        replay(tmp_path / "out", write_drive(tmp_path / "drive", streams, recorded=recorded)) == 0
    )
    assert column(tmp_path / "out/lsf.csv", "speed")[-1] == pytest.approx(8.0, abs=0.01)
    assert rows(tmp_path / "out/lsf.csv")[-1]["state"] == "FOLLOWING"


def test_odometry_wins_over_tf_and_a_tf_of_other_things_is_no_odometry(tmp_path, capsys):
    both = write_drive(tmp_path / "both", {**FOLLOWING, "/tf": moving("base_link")}, 0.2)
    assert [each.topic for each in plan_of(both).of("odometry")] == ["/odom"]
    other = write_drive(tmp_path / "other", {"/radar": leader(), "/tf": moving("wheel")}, 0.2)
    assert replay(tmp_path / "out", other) == 2
    assert "Missing odometry" in capsys.readouterr().err


@pytest.fixture
def autoware_messages():
    for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep):
        if (folder := Path(prefix, "share/autoware_perception_msgs")).is_dir():
            return folder
    pytest.skip("needs autoware_perception_msgs")


@pytest.mark.upstream("autoware_perception_msgs")
def test_autowares_own_bag_needs_only_its_definitions(data, tmp_path, capsys, autoware_messages):
    words = (data / "bags/autoware_detected_objects", "--msg-path", autoware_messages)
    assert replay(tmp_path / "a", *words) == 0
    assert "objects_timeout is 0.8 s" in capsys.readouterr().out
    assert "FAULT" not in {row["state"] for row in rows(tmp_path / "a/lsf.csv")}
    assert np.isfinite(column(tmp_path / "a/lsf.csv", "clearance")).mean() > 0.7
    assert (
        replay(tmp_path / "b", *words, "--params", parameter_file(tmp_path, objects_timeout=0.5))
        == 0
    )
    fault = next(line for line in capsys.readouterr().out.splitlines() if "LSF fault" in line)
    assert "objects_timeout" in fault


@pytest.mark.parametrize(
    ("type_name", "words"),
    [
        ("can_msgs/msg/Frame", "raw CAN frames: play the bag into the ROS driver"),
        ("nebula_msgs/msg/NebulaPackets", "publishes RadarTracks"),
        ("velodyne_msgs/msg/VelodyneScan", "a detector"),
        ("sensor_msgs/msg/PointCloud2", "a detector"),
        ("acme_msgs/msg/ObstacleList", "republish them as lsf_ldws/ObjectList"),
        ("acme_msgs/msg/Weather", "record the drive again"),
    ],
)
def test_a_bag_of_raw_data_is_refused_with_the_next_step(tmp_path, capsys, type_name, words):
    types = MessageTypes()
    types.store.register(get_types_from_msg("uint8[] data", type_name))
    streams = {"/odom": odometry(8.0), "/raw": (type_name, lambda _: {})}
    assert replay(tmp_path / "out", write_drive(tmp_path / "raw", streams, 0.1, types=types)) == 2
    step = next(line for line in capsys.readouterr().err.splitlines() if "Next step" in line)
    assert words in step


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"(1436509052.249713) can0 60B#004EC3FF8020017A\n", "a CAN log"),
        (b"  can0  60B   [8]  00 4E C3 FF 80 20 01 7A\n", "a CAN log"),
        (b"date Mon Sep 30 15:06:13 2019\nbase hex  timestamps absolute\n", "a CAN log"),
        (b"\xd4\xc3\xb2\xa1\x02\x00", "raw network packets"),
        (b"PK\x03\x04", "unpack it"),
        (b"t,x\n", "ros2 bag record"),
    ],
)
def test_a_file_that_is_no_bag_is_refused_with_the_next_step(tmp_path, capsys, content, words):
    (tmp_path / "drive.log").write_bytes(content)
    assert replay(tmp_path / "out", tmp_path / "drive.log") == 2
    error = capsys.readouterr().err
    assert words in error
    assert "Next step" in error


def straight_map(path):
    """One lane, 3.6 m wide, along x."""
    corners = [(x, y) for y in (1.8, -1.8) for x in (-10, 200)]
    nodes = "".join(
        f'<node id="{n}" lat="" lon=""><tag k="local_x" v="{x}"/><tag k="local_y" v="{y}"/></node>'
        for n, (x, y) in enumerate(corners, start=1)
    )
    ways = "".join(
        f'<way id="1{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="type" v="line_thin"/></way>'
        for n in (1, 3)
    )
    members = '<member type="way" role="left" ref="11"/><member type="way" role="right" ref="13"/>'
    lane = f'<relation id="20">{members}<tag k="type" v="lanelet"/></relation>'
    path.write_text(f'<?xml version="1.0"?><osm>{nodes}{ways}{lane}</osm>')
    return path


def test_a_map_gives_the_lanes_for_a_bag_of_poses_alone(tmp_path, capsys):
    pytest.importorskip("lanelet2")

    def drifting(t):
        pose = {"position": {"x": 20 * t, "y": 0.3 * t}, "orientation": {"z": 0.0075, "w": 1.0}}
        return {"frame": "map", "pose": {"pose": pose}, "twist": {"twist": {"linear": {"x": 20}}}}

    bag = write_drive(tmp_path / "drive", {"/odom": own("odometry", drifting)})
    assert replay(tmp_path / "out", bag) == 2
    assert "--lanelet-map" in capsys.readouterr().err
    assert replay(tmp_path / "out", bag, "--lanelet-map", tmp_path / "absent.osm") == 2
    assert not (tmp_path / "out").exists()
    assert replay(tmp_path / "out", bag, "--lanelet-map", straight_map(tmp_path / "map.osm")) == 0
    assert "warnings left 1, warnings right 0" in capsys.readouterr().out
    assert column(tmp_path / "out/ldws.csv", "left_distance")[100] == pytest.approx(0.26, abs=0.03)


def test_idl_files_that_include_others_are_read(tmp_path):
    """The older autoware_auto packages have no .msg files."""
    folder = tmp_path / "older_msgs/msg"
    folder.mkdir(parents=True)
    (folder / "Report.idl").write_text(
        '#include "std_msgs/msg/Header.idl"\n'
        "module older_msgs { module msg { struct Report {\n"
        "  std_msgs::msg::Header header;\n  float speed;\n}; }; };\n"
    )
    types, name = MessageTypes([tmp_path]), "older_msgs/msg/Report"
    assert types.decode(name, types.encode(types.make(name, {"speed": 2.5}))).speed == 2.5
