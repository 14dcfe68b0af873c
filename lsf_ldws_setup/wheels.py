"""What is special about ROS installed from PyPI."""

from __future__ import annotations

import importlib.util
import platform
import re
import sys
import sysconfig
from pathlib import Path

from lsf_ldws_common.errors import SetupError

DISTRIBUTIONS = ("jazzy", "kilted")

# Set by the wheels once they have put their libraries on LD_LIBRARY_PATH.
BOOTSTRAP_MARK = "_ROS_WHEELS_BOOTSTRAP_COMPLETE"

_NEWEST_PYTHON = (3, 13)
_INCLUDE_FOLDERS = re.compile(r'(?<=INTERFACE_INCLUDE_DIRECTORIES ")/opt/python/[^"]*')


def check_platform() -> None:
    """Raise `SetupError` where there are no wheels."""
    here = f"{platform.system()} {platform.machine()}"
    if here != "Linux x86_64" or sys.version_info[:2] > _NEWEST_PYTHON:
        raise SetupError(
            f"there are no ROS wheels for Python {platform.python_version()} on {here}, so "
            "source an installed ROS 2, or use Python 3.10 to 3.13 on Linux x86_64"
        )


def install_prefix() -> Path | None:
    """Where this interpreter's ROS wheels are installed; None if it has none."""
    found = importlib.util.find_spec("ros_wheels_bootstrapper")
    if found is None or found.origin is None:
        return None
    folders = Path(found.origin).parents
    return next((folder for folder in folders if (folder / "share/ament_index").is_dir()), None)


def repair_include_folders(prefix: Path) -> None:
    """Replace the folders of the machine that built the wheels, on which CMake would stop."""
    import numpy

    ours = f"{sysconfig.get_path('include')};{numpy.get_include()}"
    for path in prefix.glob("share/*/cmake/*generator_pyExport.cmake"):
        text, count = _INCLUDE_FOLDERS.subn(lambda _: ours, path.read_text(encoding="utf-8"))
        if count:
            # A new file, since an installer may have hard-linked the old one to its cache.
            repaired = path.with_suffix(".repaired")
            repaired.write_text(text, encoding="utf-8")
            repaired.replace(path)
