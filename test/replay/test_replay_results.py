"""What a replay tells and writes: faults, views from above, and a bag for other tools."""

import base64
import re
from xml.etree import ElementTree

import pytest
from rosbags.highlevel import AnyReader
from scripted_bags import (
    DRIFTING,
    FOLLOWING,
    column,
    leader,
    mount,
    odometry,
    replay,
    rows,
    write_drive,
)

from proving_ground.cli import main
from proving_ground.evaluate.evaluation import evaluate_bag


def views(folder):
    page = (folder / "report.html").read_text()
    found = re.findall(r'alt="([^"]*): view from above" src="[^,]*,([^"]*)"', page)
    return [(what, ElementTree.fromstring(base64.b64decode(image))) for what, image in found]


def words_in(view):
    return " ".join(view.itertext())


def test_a_fault_is_in_every_summary_with_its_cause_and_parameter(tmp_path, capsys):
    streams = {**FOLLOWING, "/radar": leader(silent=lambda t: t > 2)}
    faulty = write_drive(tmp_path / "faulty", streams, 5.0)
    assert replay(tmp_path / "one", faulty) == 0
    assert replay(tmp_path / "two", faulty, write_drive(tmp_path / "sound", FOLLOWING, 1.0)) == 0
    first, second = rows(tmp_path / "two/summary.csv")
    pages = [(tmp_path / name / "report.html").read_text() for name in ("one", "two")]
    for text in (*capsys.readouterr().out.split("Report:"), first["faults"], *pages):
        assert re.search(
            r"LSF fault for 2\.5 s \((49|50|51) %.*objects: silent.*objects_timeout", text
        )
    assert second["faults"] == ""


def test_each_hard_braking_and_take_over_request_is_shown_from_above(tmp_path):
    streams = {"/radar": leader(30.0, closing=10.0), "/odom": odometry(12.0)}
    assert replay(tmp_path / "out", write_drive(tmp_path / "drive", streams, 2.6)) == 0
    found = dict(views(tmp_path / "out"))
    assert set(found) == {"Hard braking", "Take-over request"}
    for view in found.values():
        assert all(each in words_in(view) for each in ("objects", "path", "target:", "2.0 m/s"))


def test_a_lane_warning_is_shown_from_above_and_a_calm_drive_has_no_view(tmp_path):
    assert replay(tmp_path / "a", write_drive(tmp_path / "drift", DRIFTING, 4.0)) == 0
    ((what, view),) = views(tmp_path / "a")
    assert what == "Lane warning left"
    assert all(each in words_in(view) for each in ("markings", "vehicle"))
    assert replay(tmp_path / "b", write_drive(tmp_path / "calm", FOLLOWING)) == 0
    assert not views(tmp_path / "b")


@pytest.fixture
def drive(tmp_path):
    streams = {**DRIFTING, "/odom": odometry(8.0), "/radar": leader(20.0, frame="radar")}
    return write_drive(tmp_path / "drive", streams, 3.0, mounts=[mount("radar", 3.0)])


def test_the_bag_opens_with_its_own_definitions_and_replays_to_the_same_tables(tmp_path, drive):
    assert replay(tmp_path / "a", drive, "--bag-out") == 0
    with AnyReader([tmp_path / "a/bag"]) as reader:
        last = {c.topic: reader.deserialize(data, c.msgtype) for c, _, data in reader.messages()}
    inputs = {"/objects", "/odometry", "/lanes", "/pedals", "/switches", "/vehicle", "/tf_static"}
    lsf = {f"/lsf/{name}" for name in ("command", "status", "brake_light", "markers")}
    assert set(last) == inputs | lsf | {"/ldws/warning", "/ldws/status", "/ldws/markers"}
    assert last["/lsf/status"].clearance == pytest.approx(19.2, abs=0.01)
    assert {"objects", "path", "target"} <= {each.ns for each in last["/lsf/markers"].markers}
    assert replay(tmp_path / "b", tmp_path / "a/bag") == 0
    for name in ("lsf.csv", "ldws.csv"):
        assert rows(tmp_path / "a" / name) == rows(tmp_path / "b" / name)


def test_evaluate_judges_the_bag_of_a_closed_loop(tmp_path, drive):
    file = tmp_path / "what_if.mcap"
    assert replay(tmp_path / "a", drive, "--closed-loop", "--bag-out", file) == 0
    assert file.is_file()
    speed = column(tmp_path / "a/lsf.csv", "speed")
    assert speed[-1] > 8.3
    assert evaluate_bag(file).trace.speed == pytest.approx(speed, abs=0.001)
    assert main(["evaluate", str(file), "--out", str(tmp_path / "judged")]) == 0


@pytest.mark.parametrize("place", ["drive", "drive/inside", "notes.mcap"])
def test_no_bag_is_written_over_or_into_anything(tmp_path, drive, capsys, place):
    (tmp_path / "notes.mcap").write_text("mine")
    before = {path: path.stat().st_size for path in tmp_path.rglob("*")}
    assert replay(tmp_path / "out", drive, "--bag-out", tmp_path / place) == 2
    assert "--bag-out" in capsys.readouterr().err
    assert {path: path.stat().st_size for path in tmp_path.rglob("*")} == before


def test_several_bags_give_a_bag_each(tmp_path, drive):
    other = write_drive(tmp_path / "other", FOLLOWING, 0.5)
    assert replay(tmp_path / "out", drive, other, "--bag-out", tmp_path / "bags") == 0
    written = sorted(path.parent.name for path in (tmp_path / "bags").rglob("*.mcap"))
    assert written == ["drive", "other"]
