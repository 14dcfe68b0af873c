"""`stress` as a user runs it: rates, verdict, shrinking and the bag."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import pytest

from ldws_monitor import LaneDepartureMonitor
from lsf_control import LsfConfig
from proving_ground.cli import main
from proving_ground.commands import stress as command
from proving_ground.results import Outcome, verdict
from proving_ground.stress import search
from proving_ground.stress.findings import Finding, Kind
from proving_ground.stress.following.drive import setup_of
from proving_ground.stress.following.generator import draw_scene
from proving_ground.stress.following.scene import Habits, Vices
from proving_ground.stress.rates import Tally, upper_bound
from proving_ground.stress.shrink import shrink
from proving_ground.stress.summary import results_of


def stress(folder, *words):
    return main(["stress", "--out", str(folder), *map(str, words)])


@pytest.mark.parametrize(
    ("count", "scenes", "bound"), [(0, 300, 1 - 0.05 ** (1 / 300)), (5, 100, 0.10225), (4, 4, 1.0)]
)
def test_the_upper_bound_is_clopper_and_pearsons(count, scenes, bound):
    assert upper_bound(count, scenes) == pytest.approx(bound, abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "count", "outcome"),
    [
        (Kind.ROLL_BACK, 1, Outcome.FAILED),
        (Kind.NEEDLESS_BRAKING, 2, Outcome.PASSED),
        (Kind.NEEDLESS_BRAKING, 3, Outcome.FAILED),
        (Kind.UNAVOIDABLE, 50, Outcome.PASSED),
        (Kind.NOT_ENGAGED, 200, Outcome.FAILED),
    ],
)
def test_the_verdict_on_200_scenes(kind, count, outcome):
    tally = Tally()
    for seed in range(200):
        tally.add("lsf", seed, [Finding(kind, 1.0)] if seed < count else [])
    assert verdict(results_of(tally, most_nervous=1.0)) is outcome


def test_shrinking_keeps_only_what_the_failure_needs():
    scene = draw_scene(32, setup_of(LsfConfig()))
    scene = replace(scene, vehicle=Vices(creep=0.5, drag=0.2))
    simplest = shrink(scene, lambda each: each.vehicle.creep and len(each.actors) >= 1)
    assert (simplest.vehicle, simplest.driver) == (Vices(creep=0.5), Habits())
    assert [(actor.speed, actor.blinks) for actor in simplest.actors] == [((), ())]


def test_a_monitor_that_always_warns_fails_and_is_shown_shrunk(tmp_path, monkeypatch, capsys):
    class Noisy(LaneDepartureMonitor):
        def step(self, now):
            return replace(super().step(now), warn_left=True)

    lanes = search.FUNCTIONS["ldws"]
    noisy = replace(lanes, drive=partial(lanes.drive, build=Noisy))
    monkeypatch.setitem(search.FUNCTIONS, "ldws", noisy)
    monkeypatch.setattr(command, "worker_pool", lambda cluster: ThreadPoolExecutor(1))
    assert stress(tmp_path, "--only", "ldws", "--scenes", 4, "--shrink", 1) == 1
    assert "warning with no cause" in capsys.readouterr().out
    document = json.loads((tmp_path / "results.json").read_text())
    (rate,) = (each for each in document["rates"] if each["kind"] == "needless_warning")
    assert rate["scenes"] == 4 and 0 < rate["count"] / 4 <= rate["upper_bound"]
    assert len(document["findings"][0]["simplest_scene"]) == 1
    assert ElementTree.parse(tmp_path / "junit.xml").getroot().get("failures") == "1"
    assert (tmp_path / "report.html").read_text().count("data:image/png") == 2


def test_one_scene_gives_bags_in_which_replay_sees_the_same_drive(tmp_path):
    stress(tmp_path, "--first-seed", 3, "--scenes", 1, "--shrink", 0)
    assert (tmp_path / "lane_bag" / "metadata.yaml").exists()
    assert main(["replay", str(tmp_path / "bag"), "--out", str(tmp_path / "replay")]) == 0
    with (tmp_path / "replay" / "lsf.csv").open() as table:
        replayed = [float(row["acceleration"]) for row in csv.DictReader(table)]
    commands = search.run_seed("lsf", 3, LsfConfig()).trace.command
    assert abs(commands).max() > 0.5
    assert replayed == pytest.approx(list(commands), abs=0.05)
    assert stress(tmp_path, "--first-seed", 3, "--scenes", 1) == 2


@pytest.mark.parametrize(
    "words", [("--scenes", 0), ("--first-seed", -1), ("--shrink", -1), ("--max-nervous", "nan")]
)
def test_a_bad_option_is_named_and_nothing_is_written(tmp_path, capsys, words):
    assert stress(tmp_path / "out", *words) == 2
    assert words[0] in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_the_judges_load_nothing_of_the_logic():
    judges = "proving_ground.stress.following.judge, proving_ground.stress.lanes.judge"
    script = f"import sys, {judges}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"lsf_control", "ldws_monitor"} & set(loaded)
