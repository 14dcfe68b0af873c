"""Choose where a command writes, so that it replaces its own reports and nothing else."""

from __future__ import annotations

import argparse
import itertools
import os
from collections.abc import Iterable
from pathlib import Path

from proving_ground.errors import InputError

DEFAULT_PARENT = Path("out")
_OWN_FILES = ".lsf-ldws"  # lists, a name a line, the files that commands wrote in its folder
_ADVICE = "choose another folder with --out"


def add_output_argument(parser: argparse.ArgumentParser, command: str) -> None:
    """Add `--out DIR`, which is None when not given."""
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help=f"where to write (default: out/{command})"
    )


def output_folder(requested: Path | None, command: str, files: Iterable[str]) -> Path:
    """Make the folder, by default out/<command>, and claim these file names in it.

    Call it once the inputs are known to be good, and before the long work.
    """
    folder = requested or DEFAULT_PARENT / command
    names = set(files)
    _refuse_recording(folder)
    listing = folder / _OWN_FILES
    own = set(listing.read_text(encoding="utf-8").splitlines()) if listing.is_file() else set()
    for name in sorted(names):
        path = folder / name
        if path.is_symlink() or path.is_dir() or (path.exists() and name not in own):
            raise InputError(f"{path} is not one of our reports and is left as it is; {_ADVICE}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        listing.write_text("".join(f"{name}\n" for name in sorted(own | names)), encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}; {_ADVICE}") from error
    return folder


def recording_folder(requested: Path | None, command: str, files: Iterable[str]) -> Path:
    """As `output_folder`, with room for a new `bag`: by default out/<command>, -2, -3 and so on."""
    numbered = (DEFAULT_PARENT / f"{command}-{number}" for number in itertools.count(2))
    choices = [requested] if requested else itertools.chain([DEFAULT_PARENT / command], numbered)
    for folder in choices:
        if not os.path.lexists(folder / "bag"):
            return output_folder(folder, command, files)
    raise InputError(f"{requested}/bag exists, and a recording is never overwritten; {_ADVICE}")


def _refuse_recording(folder: Path) -> None:
    has_storage = any(folder.glob("*.db3*")) or any(folder.glob("*.mcap*"))
    if has_storage and (folder / "metadata.yaml").exists():
        raise InputError(f"{folder} is a recording, so nothing is written there; {_ADVICE}")
