"""`lsf-ldws replay` as a user runs it."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scripted_bags import (
    DRIFTING,
    FOLLOWING,
    START,
    cycles_of,
    leader,
    own,
    replay,
    rows,
    write_drive,
)

from proving_ground.bags.layout import find_bags
from proving_ground.replay.many_bags import folder_names
from proving_ground.replay.tables import text_cell


def test_the_jam_has_the_right_target_within_30_cm(data, tmp_path, capsys):
    assert replay(tmp_path, data / "bags/autoware_jam") == 0
    assert "objects: /perception/object_recognition/tracking/objects" in capsys.readouterr().out
    table = rows(tmp_path / "lsf.csv")
    t, clearance = np.array([[row["t"], row["clearance"] or "inf"] for row in table], float).T
    truth = np.loadtxt(data / "bags/autoware_jam.truth.csv", delimiter=",", skiprows=1)
    assert (t[0], t[-1]) == pytest.approx(truth[[0, -1], 0], abs=0.2, rel=0)
    # A cycle without a target counts as wrong, so this also bounds how often that happens.
    assert np.percentile(np.minimum(abs(clearance - np.interp(t, *truth.T)), 99), 95) <= 0.3
    assert {"FOLLOWING", "HOLD"} <= {row["state"] for row in table}


def test_the_real_radar_is_followed_below_vmax_and_watched_above(data):
    cycles = cycles_of(data / "bags/comma2k19_radar")
    assert np.mean([cycle.lsf.target is not None for cycle in cycles]) > 0.95
    assert not any(cycle.lsf.state.engaged for cycle in cycles if cycle.speed > 14.3)
    assert np.mean([cycle.lsf.state.engaged for cycle in cycles if cycle.speed < 13.5]) > 0.85


def test_every_other_shared_bag_is_told_what_it_holds_and_lacks(data, tmp_path, capsys):
    usable = ("_jam", "_radar", "_detected_objects")
    others = [bag for bag in find_bags(data / "bags") if not bag.name.endswith(usable)]
    assert replay(tmp_path, *others) == 2
    errors = [row["error"] for row in rows(tmp_path / "summary.csv")]
    assert len(errors) == 12
    assert all(words in error for error in errors for words in ("Missing", "It holds", "Next step"))
    assert "[12/12]" in capsys.readouterr().out


def test_it_needs_no_ros_and_gives_the_same_files_every_time(tmp_path):
    bag = write_drive(tmp_path / "drive", {**FOLLOWING, **DRIFTING}, 5.0)
    check = "code = main(sys.argv[1:]); sys.exit(code or 'rclpy' in sys.modules)"
    script = f"import sys; from proving_ground.cli import main; {check}"
    subprocess.run(
        [sys.executable, "-c", script, "replay", bag, "--out", tmp_path / "a"], check=True
    )
    assert replay(tmp_path / "b", bag) == 0
    for name in ("lsf.csv", "ldws.csv", "report.html"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    page = (tmp_path / "a/report.html").read_text()
    assert "open loop" in page
    assert "warning left" in page
    assert page.count("data:image/svg") == 3  # a plot for each function, and the warning
    lanes = rows(tmp_path / "a/ldws.csv")
    assert lanes[0]["t"] == f"{START}.000"
    assert {(row["warn_left"], row["warn_right"]) for row in lanes} == {("0", "0"), ("1", "0")}


def test_a_truncated_bag_is_replayed_with_a_warning_and_with_the_users_parameters(tmp_path, capsys):
    file = write_drive(tmp_path / "drive", FOLLOWING) / "drive.mcap"
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    (tmp_path / "gap.yaml").write_text("lsf_node:\n  ros__parameters:\n    time_gap: 2\n")
    assert replay(tmp_path / "out", file, "--params", tmp_path / "gap.yaml") == 0
    assert "truncated" in capsys.readouterr().err
    assert "truncated" in (tmp_path / "out/report.html").read_text()
    table = rows(tmp_path / "out/lsf.csv")
    assert 80 < len(table) < 120
    assert (table[0]["clearance"], table[-1]["time_gap"]) == ("", "2.000")
    assert rows(tmp_path / "out/ldws.csv") == []


def test_an_unknown_frame_is_an_error_and_text_from_the_bag_stays_text(tmp_path, capsys):
    frame = '<script>x</script>";=1+1\n@2'
    streams = {"/odom": FOLLOWING["/odom"], "/<b>radar": leader(frame=frame)}
    assert replay(tmp_path / "out", write_drive(tmp_path / "$x^$<i>", streams, 2.0)) == 2
    assert f"unknown frame '{frame}'" in capsys.readouterr().err
    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script>", "<b>", "<i>"))
    table = rows(tmp_path / "out/lsf.csv")
    assert len((tmp_path / "out/lsf.csv").read_text().splitlines()) == len(table) + 1
    assert ";'=1+1 @2" in table[-1]["detail"]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", '"=1'])
def test_no_cell_of_text_is_a_formula(text):
    assert text_cell(text).startswith("'")


def test_a_driver_who_never_engaged_gets_a_hint(tmp_path, capsys):
    streams = {**FOLLOWING, "/switches": own("switches", lambda _: {"lsf_on": True})}
    assert replay(tmp_path / "out", write_drive(tmp_path / "drive", streams, 1.0)) == 0
    assert "--stand-in" in capsys.readouterr().out


@pytest.mark.parametrize("with_metadata", [True, False])
def test_nothing_is_written_into_a_recording(tmp_path, capsys, with_metadata):
    bag = write_drive(tmp_path / "drive", FOLLOWING, 0.2)
    if not with_metadata:
        (bag / "metadata.yaml").unlink()
    before = set(bag.iterdir())
    assert replay(bag, bag) == 2
    assert "recording" in capsys.readouterr().err
    assert set(bag.iterdir()) == before


def test_bags_of_one_name_get_a_folder_each_and_a_bad_one_stops_no_other(tmp_path):
    for day, clearance in (("monday", 10.0), ("tuesday", 20.0)):
        write_drive(
            tmp_path / "week" / day / "bag", {**FOLLOWING, "/radar": leader(clearance)}, 1.0
        )
    out = tmp_path / "out"
    assert replay(out, tmp_path / "week", tmp_path / "=absent", tmp_path / "week/monday/bag") == 2
    monday, tuesday, absent = rows(out / "summary.csv")
    for row, clearance in ((monday, 10.0), (tuesday, 20.0)):
        assert float(row["least_clearance"]) == clearance
        assert float(rows(out / row["folder"] / "lsf.csv")[-1]["clearance"]) == clearance
        assert f'href="{row["folder"]}/report.html"' in (out / "report.html").read_text()
    assert "does not exist" in absent["error"]


def test_folder_names_never_collide():
    paths = ["a/x/bag", "b/x/bag", "c/x/Bag.mcap", "x-bag-2", "report.html.db3", "d/run.db3"]
    names = folder_names([Path(path) for path in paths])
    assert len({name.lower() for name in names}) == len(paths)
    assert names[-2:] == ["report_html", "run"]
