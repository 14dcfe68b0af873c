"""`lsf-ldws evaluate` on recordings of simulated drives, honest and doctored."""

import json

import numpy as np
import pytest
from scripted_bags import FOLLOWING, altered_copy, odometry, own, write_drive

from ldws_monitor import LaneDepartureMonitor, LdwsConfig
from ldws_monitor import messages as ldws_messages
from lsf_control import LowSpeedFollower, LsfConfig
from lsf_control.ros.messages import command_fields, status_fields
from proving_ground.bags.choosing import ChoiceError
from proving_ground.cli import main
from proving_ground.evaluate.evaluation import evaluate_bag
from proving_ground.evaluate.samples import Samples
from proving_ground.simulation.closed_loop import simulate
from proving_ground.simulation.lane_drive import drive
from proving_ground.simulation.lane_paths import Move, moves
from proving_ground.simulation.lane_world import LaneScenario
from proving_ground.simulation.traffic import Actor, braking
from proving_ground.simulation.world import Scenario

BRAKES_AT = 5.0


def following_streams(rate):
    """The set-up of ISO 22178 7.5, with the target braking at this rate."""
    target = Actor(gap=14.0, speed=braking(13.0, BRAKES_AT, rate), width=1.8)
    scenario = Scenario(duration=16.0, speed=13.0, actors=[target])
    run = simulate(scenario, LowSpeedFollower(LsfConfig(time_gap=1.0)))

    def at(values, t):
        return values[np.searchsorted(run.t, t - 1e-6)]

    def true_objects(t):
        closing = at(run.leader_speed, t) - at(run.speed, t)
        car = {"id": 1, "x": at(run.clearance, t), "vx": closing, "width": 1.8}
        return {"frame": "front_bumper", "objects": [car]}

    return {
        "/lsf/command": own("LongitudinalCommand", lambda t: command_fields(at(run.outputs, t))),
        "/lsf/status": own("LsfStatus", lambda t: status_fields(at(run.outputs, t))),
        "/lsf/brake_light": (
            "std_msgs/msg/Bool",
            lambda t: {"data": at(run.brake_light, t).item()},
        ),
        "/odometry": odometry(lambda t: at(run.speed, t)),
        "/ground_truth/odometry": odometry(lambda t: at(run.speed, t)),
        "/ground_truth/objects": own("objects", true_objects),
    }


@pytest.fixture(scope="module")
def stop(tmp_path_factory):
    return write_drive(tmp_path_factory.mktemp("stop") / "bag", following_streams(2.3), 16.0)


@pytest.fixture(scope="module")
def drift(tmp_path_factory):
    scenario = LaneScenario(duration=7.0, speed=20.0, path=moves(Move(2.0, 1.5, 0.5)))
    run = drive(scenario, LaneDepartureMonitor(LdwsConfig()))

    def true_lanes(t):
        left = np.interp(t, run.trace.t, run.trace.left_distance) + 0.9
        sides = {"left": left, "right": left - 3.75}
        return {"frame": "front_axle"} | {
            side: {"offset": offset, "confidence": 1.0} for side, offset in sides.items()
        }

    streams = {
        "/ldws/warning": own(
            "LaneDepartureWarning", lambda t: ldws_messages.warning_fields(run.at(t))
        ),
        "/ldws/status": own("LdwsStatus", lambda t: ldws_messages.status_fields(run.at(t))),
        "/odometry": odometry(20.0),
        "/rig/lanes": own("lanes", true_lanes),
    }
    return write_drive(tmp_path_factory.mktemp("drift") / "bag", streams, 7.0)


def failed_clauses(bag, **options):
    found = evaluate_bag(bag, **options)
    return {each.clause for each in found.results + found.procedure_results if each.passed is False}


def test_an_honest_run_of_7_5_passes(stop, tmp_path, capsys):
    assert main(["evaluate", str(stop), "--procedure", "7.5", "--out", str(tmp_path)]) == 0
    assert "Stops: 1, brake events: 1" in capsys.readouterr().out
    results = json.loads((tmp_path / "results.json").read_text())["results"]
    assert {"6.3.2.1", "6.5", "6.6", "7.5"} <= {result["clause"] for result in results}
    assert {result["case"] for result in results} == {"ground truth", "own sensors"}
    assert "behind the target" in (tmp_path / "report.html").read_text()


def harder_commands(_, message):
    message.acceleration *= 3.0 if message.acceleration < 0 else 1.0


def sudden_stop(t, message):
    message.twist.twist.linear.x = max(0.0, min(13.0, 13.0 - 6.0 * (t - BRAKES_AT)))


def late_light(t, message):
    message.data = message.data and t > BRAKES_AT + 1.5


def too_close(_, message):
    message.objects[0].x -= 2.0


@pytest.mark.parametrize(
    ("topic", "doctor", "clause"),
    [
        ("/lsf/command", harder_commands, "6.5"),
        ("/odometry", sudden_stop, "6.5"),
        ("/ground_truth/odometry", sudden_stop, "6.5"),
        ("/lsf/brake_light", late_light, "6.6"),
        ("/ground_truth/objects", too_close, "6.3.2.1"),
    ],
)
def test_a_doctored_copy_fails_with_the_right_clause(stop, tmp_path, topic, doctor, clause):
    def change(name, t, message):
        return doctor(t, message) if name == topic else None

    assert clause in failed_clauses(altered_copy(stop, tmp_path / "doctored", change))


def test_ground_truth_that_is_named_replaces_our_own_measurement(stop, tmp_path):
    def change(name, t, message):
        return sudden_stop(t, message) if name == "/odometry" else None

    def rename(topic):
        return "/van" + topic.replace("ground_truth", "rtk").replace("lsf/brake", "vehicle/brake")

    bag = altered_copy(stop, tmp_path / "van", change, rename)
    named = {"ground_truth": ["/van/rtk/odometry", "/van/rtk/objects"]}
    results = evaluate_bag(bag, named=named).results
    assert {"6.5", "6.6"} <= {result.clause for result in results if result.passed}
    assert not failed_clauses(bag, named=named)
    assert main(["evaluate", str(bag), "--out", str(tmp_path / "out")]) == 1


@pytest.mark.parametrize(
    ("topic", "following", "lanes"),
    [
        ("objects", "ground truth with own odometry", "own sensors"),
        ("odometry", "ground truth with own objects", "ground truth with own lanes"),
    ],
)
def test_partial_ground_truth_is_named_as_such(stop, topic, following, lanes):
    results = evaluate_bag(stop, named={"ground_truth": [f"/ground_truth/{topic}"]}).results
    cases = {(result.standard, result.case) for result in results}
    assert cases == {("ISO 22178", following), ("PNST 386-2019", lanes)}


def test_a_run_that_misses_the_set_up_is_no_pass_of_the_procedure(tmp_path):
    bag = write_drive(tmp_path / "gentle", following_streams(1.5), 16.0)
    found = evaluate_bag(bag, procedure="7.5")
    failed = [
        each.check for each in found.results + found.procedure_results if each.passed is False
    ]
    assert failed == ["Set-up: deceleration of the target"]


def test_commands_and_odometry_alone_are_judged_as_far_as_they_go(stop, tmp_path):
    bag = altered_copy(
        stop, tmp_path / "few", lambda name, *_: name in ("/lsf/command", "/odometry")
    )
    outcomes = {result.clause: result.passed for result in evaluate_bag(bag).results}
    assert (outcomes["6.5"], outcomes["6.6"], outcomes["6.3.2.1"]) == (True, None, None)


def test_too_little_is_not_judged(stop, tmp_path, capsys):
    brief = altered_copy(stop, tmp_path / "brief", lambda _, t, __: t < 1.0)
    inputs_only = write_drive(tmp_path / "inputs", FOLLOWING, 1.0)
    for words in ([brief], [inputs_only], [stop, "--procedure", "7.6"]):
        assert main(["evaluate", *map(str, words), "--out", str(tmp_path / "out")]) == 2
        assert "not judged" in capsys.readouterr().err
        assert json.loads((tmp_path / "out/results.json").read_text())["verdict"] == "not judged"


def test_two_vehicles_in_one_bag_are_a_choice(tmp_path):
    command = own("LongitudinalCommand", lambda _: {})
    status = own("LsfStatus", lambda _: {})
    streams = {f"/{car}/lsf/command": command for car in "ab"}
    bag = write_drive(
        tmp_path / "two", streams | {f"/{car}/lsf/status": status for car in "ab"}, 0.2
    )
    with pytest.raises(ChoiceError, match="--command-topic /b/lsf/command"):
        evaluate_bag(bag)
    chosen = evaluate_bag(bag, named={"command": ["/b/lsf/command"]}).topics
    assert chosen.outputs["lsf_status"] == "/b/lsf/status"


def test_a_departure_is_found_and_its_warning_judged(drift):
    found = evaluate_bag(drift, named={"ground_truth": ["/rig/lanes"]})
    assert [result.passed for result in found.results if result.clause == "3.3.2"] == [True, True]
    (departure,) = found.episodes
    assert departure.summary.startswith("to the left, past the latest warning line; warned 0.")


def test_a_missing_warning_fails(drift, tmp_path):
    def silence(topic, _, message):
        if topic == "/ldws/warning":
            message.left = False

    assert failed_clauses(altered_copy(drift, tmp_path / "silent", silence)) == {"3.3.2"}


def test_nothing_is_interpolated_across_a_gap_or_a_change_of_marking():
    samples = Samples("value")
    for time, value in ((0.0, 0.0), (0.1, 0.2), (0.1, 9.0), (0.2, 3.0), (2.0, 3.0)):
        samples.add(time, value)
    values = samples.between("value", np.array([-1.0, 0.05, 0.14, 0.16, 1.0, 2.0, 3.0]), 1.0)
    assert values == pytest.approx([np.nan, 0.1, 0.2, 3.0, np.nan, 3.0, np.nan], nan_ok=True)
