"""Which files make up a bag, and which bags a folder holds."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import yaml

from proving_ground.errors import InputError
from proving_ground.output import output_folder

METADATA = "metadata.yaml"

_STORAGE_NAME = re.compile(r"(?P<stem>.+?)(_(?P<part>\d+))?\.(db3|mcap)(\.zstd?)?")
# ROS 1 has no folders of parts: each file is a bag, also the one a killed recorder left.
_ROS1_NAME = re.compile(r"[^.].*\.bag(\.active)?")


class MissingBagError(InputError):
    """Nothing is at the path."""


def find_bags(path: Path) -> list[Path]:
    """The bags at a path: itself, or those at any depth inside a folder that is not one."""
    if path.name == METADATA and path.is_file():
        return [path.parent]
    if not path.is_dir() or (path / METADATA).is_file():
        return [path]
    try:
        files = _storage_files_in(path)
        ros1 = sorted(f for f in path.iterdir() if _ROS1_NAME.fullmatch(f.name) and f.is_file())
        if len({_name_and_part(file)[0] for file in files}) == 1 and not ros1:
            return [path]
        folders = sorted(each for each in path.iterdir() if each.is_dir() and not each.is_symlink())
        inside = [bag for folder in folders for bag in find_bags(folder) if _holds_a_bag(bag)]
    except OSError:
        return [path]  # opening it gives the reason
    return [*files, *ros1, *inside] or [path]


def storage_files(path: Path, warn: Callable[[str], None]) -> list[Path]:
    """The storage files of one bag, given as a folder or a bare file."""
    if not path.exists():
        raise MissingBagError(f"{path} does not exist")
    bags = find_bags(path)
    if len(bags) > 1:
        raise InputError(f"{path} holds {len(bags)} bags; name one, such as {bags[0]}")
    folder = bags[0]
    if not folder.is_dir():
        return [folder]
    present = _storage_files_in(folder)
    if not present:
        raise InputError(f"{folder} is not a ROS bag: it holds no .mcap, .db3 or .bag file")
    listed = _listed_files(folder, warn)
    for name in sorted(listed - {_plain_name(file) for file in present}):
        warn(f"{name} is listed in {METADATA} but missing: its part of the drive is left out")
    return [file for file in present if _plain_name(file) in listed] or present


def folder_beside(bag: Path, out: Path | None, command: str, files: Iterable[str]) -> Path:
    """As `output_folder`, which knows a recording only by its metadata.yaml."""
    recording = find_bags(bag)[0].resolve()
    if out and out.resolve() == recording and recording.is_dir():
        raise InputError(f"{out} is the recording; choose another folder with --out")
    return output_folder(out, command, files)


def _holds_a_bag(path: Path) -> bool:
    return path.is_file() or bool(_storage_files_in(path))


def _storage_files_in(folder: Path) -> list[Path]:
    """In recording order. `ros2 bag play` leaves a decompressed twin, which counts once."""
    files = [each for each in folder.iterdir() if _STORAGE_NAME.fullmatch(each.name)]
    visible = [file for file in sorted(files) if not file.name.startswith(".")]
    return sorted({_plain_name(file): file for file in visible}.values(), key=_name_and_part)


def _listed_files(folder: Path, warn: Callable[[str], None]) -> set[str]:
    if not (folder / METADATA).exists():
        return set()
    try:
        information = yaml.safe_load((folder / METADATA).read_bytes())
        names = information["rosbag2_bagfile_information"]["relative_file_paths"]
        return {_plain_name(Path(name)) for name in names}
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        warn(f"{METADATA} is unreadable: the storage files are read without it")
        return set()


def _plain_name(file: Path) -> str:
    return file.name.removesuffix(".zstd").removesuffix(".zst")


def _name_and_part(file: Path) -> tuple[str, int]:
    match = _STORAGE_NAME.fullmatch(file.name)
    return (match["stem"], int(match["part"] or 0)) if match else (file.name, 0)
