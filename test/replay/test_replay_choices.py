"""Which topics a replay takes, and when it asks."""

import os
import pty
import subprocess

import pytest
from scripted_bags import (
    DRIFTING,
    FOLLOWING,
    drift_left,
    leader,
    odometry,
    own,
    plan_of,
    write_drive,
)

from lsf_control import LsfConfig
from proving_ground.bags.choosing import ChoiceError
from proving_ground.cli import main
from proving_ground.errors import InputError
from proving_ground.replay.settings import Settings
from support.processes import lsf_ldws
from vehicle_bridge.incoming.config import BridgeConfig

CAR, SPEED = leader(), odometry(8.0)
TWIST = "geometry_msgs/msg/TwistStamped", lambda _: {}
TWO_RADARS = {"/front": leader(15.0), "/roof": leader(25.0), "/odom": SPEED}


def chosen(tmp_path, streams, settings=None, **named):
    plan = plan_of(write_drive(tmp_path / "drive", streams, 0.2), settings, **named)
    return {each.topic for each in plan.inputs}


@pytest.mark.parametrize(
    ("taken", "left_out"),
    [
        (FOLLOWING, {"/ground_truth/objects": CAR, "/car/ground_truth/odometry": SPEED}),
        (FOLLOWING, {"/lsf/command": own("LongitudinalCommand", lambda _: {"active": True})}),
        (FOLLOWING, {"/wheel_speed": TWIST}),
        ({"/radar": CAR, "/wheel_speed": TWIST}, {"/cmd_vel": TWIST}),
        (FOLLOWING, {"/unplugged": leader(silent=lambda _: True)}),
        ({"/objects": CAR, "/objects_2": CAR, "/odometry": SPEED}, {"/debug": CAR, "/gps": SPEED}),
        ({"/a/objects": CAR, "/a/odometry": SPEED}, {"/b/odometry": SPEED}),
    ],
)
def test_it_does_not_ask_where_one_topic_is_plainly_the_input(tmp_path, taken, left_out):
    assert chosen(tmp_path, {**left_out, **taken}) == taken.keys()


def test_an_answer_about_the_namespace_settles_the_other_topics(tmp_path):
    streams = {f"/{car}{topic}": stream for car in "ab" for topic, stream in FOLLOWING.items()}
    assert chosen(tmp_path, streams, objects=["b/radar"]) == {"/b/radar", "/b/odom"}
    with pytest.raises(ChoiceError, match="--objects-topic /a/radar"):
        plan_of(tmp_path / "drive")


def test_parameter_files_choose_too(tmp_path):
    settings = Settings(
        lsf=LsfConfig(object_topics=("front", "roof")), bridge=BridgeConfig(twist_topic="/wheels")
    )
    streams = {**TWO_RADARS, "/rear": CAR, "/wheels": TWIST}
    assert chosen(tmp_path, streams, settings) == {"/front", "/roof", "/wheels"}


@pytest.mark.parametrize(
    ("named", "words"),
    [
        ({"objects": ["/rader"]}, r"nothing on /rader\. It holds:\n  /odom"),
        ({"objects": ["/odom"]}, "gives no objects; these do: /radar"),
    ],
)
def test_a_wrong_answer_is_refused_with_the_right_ones(tmp_path, named, words):
    with pytest.raises(InputError, match=words):
        chosen(tmp_path, FOLLOWING, **named)


@pytest.mark.parametrize(
    ("streams", "missing"),
    [({"/radar": CAR}, ["odometry"]), ({"/odom": SPEED}, ["objects", "lanes"])],
)
def test_a_bag_that_lacks_an_input_is_told_which(tmp_path, streams, missing):
    with pytest.raises(InputError) as error:
        chosen(tmp_path, streams)
    lines = str(error.value).splitlines()
    assert [line.split()[1].strip(",") for line in lines if line.startswith("Missing")] == missing
    assert next(iter(streams)) in lines[-1]


@pytest.mark.parametrize(
    ("streams", "functions"),
    [
        (FOLLOWING, ["lsf"]),
        (DRIFTING, ["ldws"]),
        ({**FOLLOWING, "/camera": drift_left()}, ["lsf", "ldws"]),
    ],
)
def test_the_functions_that_have_their_sensors_run(tmp_path, streams, functions):
    assert plan_of(write_drive(tmp_path / "drive", streams, 0.2)).functions == functions


def test_without_a_terminal_a_real_choice_lists_the_options(tmp_path, capsys):
    bag = write_drive(tmp_path / "drive", TWO_RADARS, 0.2)
    assert main(["replay", str(bag), "--out", str(tmp_path / "out")]) == 2
    assert "--objects-topic /front\n  --objects-topic /roof" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_on_a_terminal_it_asks_once_for_all_bags_alike(tmp_path):
    bags = [write_drive(tmp_path / name, TWO_RADARS, 1.0) for name in ("one", "two")]
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"9\n2\n")
    command = lsf_ldws("replay", *bags, "--out", tmp_path / "out")
    done = subprocess.run(command, stdin=terminal, capture_output=True, text=True, timeout=200)
    os.close(keyboard)
    os.close(terminal)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("Which topic") == 1
    assert done.stdout.count("least clearance 25.0 m") == 2
