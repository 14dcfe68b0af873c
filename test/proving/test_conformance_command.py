"""`conformance` and `reflector`, as a user runs them."""

import json
import math
import re
from functools import partial
from xml.etree import ElementTree

import pytest

from proving_ground.cli import main
from proving_ground.procedures import runner
from proving_ground.procedures.following import driving_tests, gap_keeping, hold, targets
from proving_ground.procedures.following.procedures import run_procedure
from support import ROOT

ISO_22178_CLAUSES = {
    *("6.1", "6.2.2", "6.2.3", "6.2.4", "6.3.1", "6.3.2", "6.3.2.1", "6.3.2.2", "6.3.3", "6.3.4"),
    *("6.3.5", "6.4.2.1", "6.4.2.2", "6.4.2.3", "6.4.2.4", "6.4.2.5", "6.4.2.6", "6.4.3", "6.5"),
    *("6.6", "6.7", "6.8", "7.3", "7.4", "7.5", "7.6", "7.7"),
}


def conformance(folder, *words):
    code = main(["conformance", "--out", str(folder), *map(str, words)])
    return code, json.loads((folder / "results.json").read_text())


def parameter_file(folder, **values):
    path = folder / "mine.yaml"
    path.write_text(json.dumps({"lsf_node": {"ros__parameters": values}}))
    return path


@pytest.fixture
def only(monkeypatch):
    """Narrows `--only lsf` to a few procedures, for speed."""

    def narrow(*procedures):
        def jobs(bench):
            return [partial(run_procedure, procedure, bench) for procedure in procedures]

        monkeypatch.setitem(runner._JOBS, "lsf", jobs)
        return "--only", "lsf"

    return narrow


@pytest.mark.timeout(1800)
def test_the_default_car_passes_every_clause_of_both_standards(tmp_path, capsys):
    code, document = conformance(tmp_path)
    assert code == 0, capsys.readouterr().out
    results = document["results"]
    assert all(result["passed"] is True for result in results)
    following = [result for result in results if result["standard"] == "ISO 22178"]
    assert {result["clause"] for result in following} == ISO_22178_CLAUSES
    assert {"4.5.2.2", "4.5.2.3", "4.5.2.4"} <= {result["clause"] for result in results}
    on_vehicle = [each for each in document["unjudged"] if each["outcome"] == "needs the vehicle"]
    assert {"6.4.4", "7.3"} <= {each["clause"] for each in on_vehicle}

    junit = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert len(junit.findall(".//testcase")) == len(results) + len(document["unjudged"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("needs the vehicle", document["version"], "Noise seeds", "time_gap_max", "<img"):
        assert words in page


def test_a_sluggish_vehicle_fails_and_its_run_is_named_and_drawn(tmp_path, only, capsys):
    code, document = conformance(tmp_path, *only(driving_tests.deceleration), "--lag", 2.5)
    assert (code, document["verdict"]) == (1, "failed")
    printed = capsys.readouterr().out
    assert "FAILED ISO 22178 6.3.2.1 Clearance while engaged [7.5, " in printed
    assert "actuator_delay is 0.4 s, but the simulated vehicle takes 2.6 s" in printed
    assert "Failed: deceleration" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_radar_too_late_for_lsf_ever_to_engage_fails_without_a_traceback(tmp_path, only):
    code, document = conformance(tmp_path, *only(targets.presence), "--radar-delay", 5)
    assert code == 1
    assert {each["clause"] for each in document["results"] if not each["passed"]} == {
        "6.2.3",
        "6.3.1",
    }


def test_seeds_differ_and_each_can_be_repeated_alone(tmp_path, only):
    words = *only(targets.presence), "--params", ROOT / "config" / "truck.yaml"
    _, both = conformance(tmp_path, *words, "--seeds", 2)
    _, second = conformance(tmp_path, *words, "--first-seed", 1)
    by_seed = [[each for each in both["results"] if each["seed"] == seed] for seed in (0, 1)]
    assert by_seed[1] == second["results"]
    assert [each["measured"] for each in by_seed[0]] != [each["measured"] for each in by_seed[1]]
    assert both["parameters"]["lsf_node"]["wheel_base"] == 4.5


def test_what_the_users_system_lacks_is_neither_passed_nor_failed(tmp_path, only):
    path = parameter_file(tmp_path, system_type=1, hold_enabled=False, vmin=1.39, vmax=8.0)
    words = only(driving_tests.retargeting, gap_keeping.target_changes, hold.hold, targets.presence)
    code, document = conformance(tmp_path / "out", *words, "--params", path)
    assert code == 0
    assert {"7.6", "6.3.3", "6.3.4"} <= {each["clause"] for each in document["unjudged"]}
    assert not {"7.6", "6.3.3", "6.3.4"} & {each["clause"] for each in document["results"]}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["conformance", "--seeds", "0"], "--seeds"),
        (["conformance", "--first-seed", "-1"], "--first-seed"),
        (["conformance", "--lag", "-1"], "--lag"),
        (["conformance", "--radar-noise", "nan"], "--radar-noise"),
        (["conformance", "--params", "absent.yaml"], "absent.yaml"),
        (["conformance", "--params", "mine.yaml"], "6.3.2.1"),
        (["reflector", "--frequency", "77e9"], "20 to 95 GHz"),
        (["reflector", "--frequency", "nan"], "20 to 95 GHz"),
        (["reflector", "--frequency", "77", "--cross-section", "0"], "--cross-section"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    path = parameter_file(tmp_path, time_gap=0.8)
    assert main(words) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("frequency", "millimetres"), [(77, 57.4), (24, 102.8)])
def test_the_reflector_has_a_cross_section_of_three_square_metres(capsys, frequency, millimetres):
    assert main(["reflector", "--frequency", str(frequency)]) == 0
    edge = float(re.search(r"edge ([\d.]+) mm", capsys.readouterr().out)[1])
    wavelength = 299.792458 / frequency
    assert edge == millimetres
    assert 4 * math.pi * edge**4 / (3 * wavelength**2) == pytest.approx(3e6, rel=0.005)
