"""Build msg/ once into a cache, for a checkout and for a pip install alike."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

from lsf_ldws_common.errors import SetupError
from lsf_ldws_common.package_data import data_path
from lsf_ldws_setup import wheels
from lsf_ldws_setup.system import announce, become, locked, prepend, run_logged

CACHE_VARIABLE = "LSF_LDWS_CACHE"
UNAVAILABLE_VARIABLE = "LSF_LDWS_NO_ROS"  # why ./run could not install ROS, in words
_PYTHON_FOLDER = "python"
_TRIAL = "import rclpy.node, lsf_ldws.msg as m; type(m.ObjectList).__import_type_support__()"


def enter_ros(command: Sequence[str]) -> None:
    """Return if the messages can be imported, or else start again as `command` so they can."""
    variables = ros_variables()
    if variables["PYTHONPATH"] != os.environ.get("PYTHONPATH", ""):
        become(command, variables)


def ros_variables() -> dict[str, str]:
    """This process's environment, with the package and its messages added. Builds if needed."""
    rclpy = importlib.util.find_spec("rclpy")
    if rclpy is None or UNAVAILABLE_VARIABLE in os.environ:
        raise SetupError(
            os.environ.get(UNAVAILABLE_VARIABLE)
            or "this needs ROS 2, so source it, or install this package with its ros extra"
        )
    variables = {"PYTHONPATH": "", **os.environ}
    if wheels_prefix := wheels.install_prefix():
        for name in ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"):
            prepend(variables, name, wheels_prefix)
    if _is_built_by_colcon():
        return variables
    prefix = _cache() / f"messages-{fingerprint(str(rclpy.origin))}"
    prepend(variables, "PATH", Path(sys.executable).parent)
    prepend(variables, "PATH", prefix / "bin")
    prepend(variables, "AMENT_PREFIX_PATH", prefix)
    prepend(variables, "LD_LIBRARY_PATH", prefix / "lib")
    prepend(variables, "PYTHONPATH", prefix / _PYTHON_FOLDER)
    with locked(prefix):
        if not (prefix / "built").exists():
            _build(prefix, variables)
            (prefix / "built").touch()
        _link_package(prefix)
    return variables


def _is_built_by_colcon() -> bool:
    """Installed with its messages; with --symlink-install the code still lies in the checkout."""
    found = importlib.util.find_spec("lsf_ldws")
    if CACHE_VARIABLE in os.environ or found is None or found.origin is None:
        return False
    return not Path(found.origin).is_relative_to(_cache())


def _cache() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache / "lsf_ldws").absolute()


def fingerprint(ros: str) -> str:
    """Changes with the messages, the interpreter or ROS."""
    digest = hashlib.sha256(f"{sys.prefix} {ros} {os.stat(ros).st_mtime} {data_path()}".encode())
    for path in sorted(data_path("msg").glob("*.msg")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:12]


def check_build_tools() -> None:
    """Raise `SetupError` naming what the build would miss."""
    headers = Path(sysconfig.get_path("include"), "Python.h")
    compiler = (os.environ.get("CXX", "").split() or ["c++"])[0]
    for found, what, package in (
        (shutil.which(compiler), "a C++ compiler", "build-essential"),
        (shutil.which("cmake"), "CMake", "cmake"),
        (shutil.which("ninja") or shutil.which("make"), "make", "build-essential"),
        (headers.exists(), "Python's header files", "python3-dev"),
    ):
        if not found:
            raise SetupError(
                f"building the ROS messages needs {what} "
                f"(on Debian and Ubuntu: sudo apt install {package})"
            )


def _build(prefix: Path, variables: dict[str, str]) -> None:
    check_build_tools()
    announce("Building the messages, once")
    if wheels_prefix := wheels.install_prefix():
        wheels.repair_include_folders(wheels_prefix)
    options = [
        f"-G{'Ninja' if shutil.which('ninja') else 'Unix Makefiles'}",
        "-DMESSAGES_ONLY=ON",
        f"-DUNITY_CPP={'ON' if wheels_prefix else 'OFF'}",  # another generator may not allow it
        "-DBUILD_TESTING=OFF",
        "-DCMAKE_BUILD_TYPE=Release",
        f"-DCMAKE_INSTALL_PREFIX={prefix}",
        f"-DPYTHON_INSTALL_DIR={_PYTHON_FOLDER}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        f"-DPYTHON_EXECUTABLE={sys.executable}",  # Humble's name for it
    ]
    with tempfile.TemporaryDirectory() as scratch:
        # From a copy: CMake refuses include folders that lie under the source, as .cache does.
        source, build = Path(scratch, "source"), Path(scratch, "build")
        shutil.copytree(data_path("msg"), source / "msg")
        for name in ("CMakeLists.txt", "package.xml"):
            shutil.copy(data_path(name), source)
        steps: list[list[str | Path]] = [
            ["cmake", "-S", source, "-B", build, *options],
            ["cmake", "--build", build, "--parallel", str(os.cpu_count() or 1)],
            ["cmake", "--install", build],
            [sys.executable, "-c", _TRIAL],
        ]
        run_logged(steps, prefix / "build.log", "the ROS messages did not build", variables)


def _link_package(prefix: Path) -> None:
    """Let `ros2 run` and `ros2 launch` find the files where they lie, so edits need no build."""
    share = prefix / "share/lsf_ldws"
    links = {
        prefix / "lib/lsf_ldws": data_path("scripts"),
        prefix / "bin/lsf-ldws": data_path("scripts", "lsf-ldws"),
        share / "config": data_path("config"),
        share / "resource": data_path("resource"),
        # File by file, because ros2 launch does not search linked folders.
        **{share / "launch" / path.name: path for path in data_path("launch").glob("*.py")},
    }
    for link, target in links.items():
        if not link.is_symlink():
            link.parent.mkdir(exist_ok=True)
            link.symlink_to(target)
