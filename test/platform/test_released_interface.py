"""Programs, bags and parameter files of the last release keep working.

Each line of released_names.txt is a public name, then its members with their arguments or values.
"""

import csv
import importlib
import inspect
from pathlib import Path

import pytest

from ldws_monitor import LdwsConfig
from lsf_control import LsfConfig
from lsf_ldws_common.parameter_file import load_config
from proving_ground import cli
from support import DATA

RELEASED = Path(__file__).with_name("released_names.txt").read_text(encoding="utf-8").splitlines()


@pytest.fixture
def format_1():
    folder = DATA.with_name("format-1")
    if not folder.is_dir():
        pytest.skip(f"needs the files saved by format version 1, in {folder}")
    return folder


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.split()[0])
def test_a_released_name_has_all_its_members(line):
    path, *members = line.split()
    package, name = path.split(".")
    module = importlib.import_module(package)
    assert name in module.__all__
    owner = getattr(module, name)
    for member in members:
        if "=" in member:
            key, value = member.split("=")
            assert str(owner[key].value) == value
        elif "(" in member:
            method, _, arguments = member.removesuffix(")").partition("(")
            now = ",".join(list(inspect.signature(getattr(owner, method)).parameters)[1:])
            assert f"{now},".startswith(f"{arguments},".lstrip(","))
        else:
            assert hasattr(owner, member) or member in inspect.signature(owner).parameters


@pytest.mark.parametrize(
    ("name", "time_gap", "kind"), [("car", 1.5, "car"), ("truck", 2.0, "truck")]
)
def test_its_parameter_files_load(format_1, name, time_gap, kind):
    paths = [format_1 / f"{name}.yaml"]
    assert load_config(LsfConfig, paths, "lsf_node").time_gap == time_gap
    assert load_config(LdwsConfig, paths, "ldws_node").vehicle_kind == kind


def test_its_bag_replays_whole_and_is_judged(format_1, tmp_path):
    bag = str(format_1 / "demo_bag")
    assert cli.main(["replay", bag, "--out", str(tmp_path / "replay")]) == 0
    with (tmp_path / "replay/lsf.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == pytest.approx(2979, abs=10)
    assert {"FOLLOWING", "HOLD"} <= {row["state"].upper() for row in rows}
    assert "FAULT" not in {row["state"].upper() for row in rows}
    assert cli.main(["evaluate", bag, "--out", str(tmp_path / "evaluate")]) == 0
