from pathlib import Path

import pytest

from proving_ground.errors import InputError
from proving_ground.output import output_folder, recording_folder

FILES = ["report.html", "lsf.csv"]


def test_a_report_can_be_made_again_beside_the_users_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    (output_folder(tmp_path, "replay", FILES) / "report.html").write_text("first")
    assert output_folder(tmp_path, "replay", FILES) == tmp_path
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_users_file_of_the_same_name_is_refused_every_time(tmp_path):
    output_folder(tmp_path, "evaluate", ["report.html"])
    (tmp_path / "lsf.csv").write_text("mine")
    for _ in range(2):
        with pytest.raises(InputError, match=r"lsf\.csv is not one of our reports"):
            output_folder(tmp_path, "replay", FILES)


def test_nothing_is_written_through_a_link(tmp_path):
    output_folder(tmp_path, "replay", FILES)
    (tmp_path / "lsf.csv").symlink_to(tmp_path / "drive.mcap")
    with pytest.raises(InputError, match=r"lsf\.csv"):
        output_folder(tmp_path, "replay", FILES)


def test_a_recording_is_no_place_for_output(tmp_path):
    for name in ("metadata.yaml", "drive_0.db3.zstd"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="is a recording"):
        output_folder(tmp_path, "replay", FILES)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"cannot write in .*file"):
        output_folder(tmp_path / "file", "replay", FILES)


def test_each_default_recording_gets_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for expected in ("out/demo", "out/demo-2", "out/demo-3"):
        folder = recording_folder(None, "demo", [])
        assert folder == Path(expected)
        (folder / "bag").mkdir()


def test_a_named_folder_that_holds_a_recording_is_refused(tmp_path):
    (tmp_path / "bag").mkdir()
    with pytest.raises(InputError, match="never overwritten"):
        recording_folder(tmp_path, "demo", [])
