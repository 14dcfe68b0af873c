"""Play with `ros2 bag play`, where it is installed and can do the job."""

from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

import yaml

from bag_player.config import PlayerConfig
from proving_ground.bags.layout import METADATA
from proving_ground.bags.reader import Bag

_CLOCK_RATE = 100  # Hz
_START_TIME = 3  # s for the nodes to start; it cannot wait for them by name
_PATIENCE = 30  # s for `ros2 bag info`
# Version 9 of the metadata spells QoS in a way that came with Jazzy.
_NEWEST_METADATA = {"humble": 8, "iron": 8}

RESUME = ["ros2", "service", "call", "/rosbag2_player/resume", "rosbag2_interfaces/srv/Resume"]


def objection(bag: Bag, options: PlayerConfig) -> str:
    """Why our own player is needed; empty if `ros2 bag play` will do."""
    suffixes = {file.suffix for file in bag.files}
    reasons = {
        "it is not installed": importlib.util.find_spec("ros2bag") is None,
        "the bag is from ROS 1": any(topic.from_ros1 for topic in bag.topics.values()),
        "the bag is damaged": bool(bag.warnings),
        f"the bag has no {METADATA}": not (bag.path / METADATA).is_file(),
        "it would decompress into the recording": bool(suffixes - {".mcap", ".db3"}),
        "it has no MCAP plugin": ".mcap" in suffixes and not _has_package("rosbag2_storage_mcap"),
        "the stamps are not on the recorder's clock": bool(options.clock_topic),
        "its start offset would skip latched topics": bool(
            options.start_offset and options.latched
        ),
    }
    found = next((reason for reason, applies in reasons.items() if applies), "")
    return found or ("" if _reads_metadata(bag.path) else f"it cannot read the bag's {METADATA}")


def start_delay(options: PlayerConfig) -> float:
    """Seconds before the first message."""
    return _START_TIME + options.delay


def play_command(options: PlayerConfig, remaps: Mapping[str, str]) -> list[str]:
    """With only such flags as Humble, Jazzy and Kilted share.

    `--delay` would come before every lap, with the clock running and the inputs silent: a fault.
    So it starts paused, and `RESUME` must follow after `start_delay`.
    """
    command = ["ros2", "bag", "play", options.bag, "--disable-keyboard-controls"]
    command += ["--clock", str(_CLOCK_RATE), "--start-paused"]
    command += ["--rate", str(options.rate), "--topics", *options.topics]
    command += ["--loop"] if options.loop else []
    command += ["--start-offset", str(options.start_offset)] if options.start_offset else []
    return command + (
        ["--remap", *(f"{old}:={new}" for old, new in remaps.items())] if remaps else []
    )


def _reads_metadata(folder: Path) -> bool:
    """Ask the installed one, unless its distribution is known to be too old."""
    newest = _NEWEST_METADATA.get(os.environ.get("ROS_DISTRO", ""))
    information = yaml.safe_load((folder / METADATA).read_bytes())["rosbag2_bagfile_information"]
    if newest and information.get("version") not in range(newest + 1):
        return False
    if shutil.which("ros2") is None:
        return True  # there is none to ask; starting it will say so
    try:
        command = ["ros2", "bag", "info", str(folder)]
        return subprocess.run(command, capture_output=True, timeout=_PATIENCE).returncode == 0
    except subprocess.TimeoutExpired:
        return False


def _has_package(name: str) -> bool:
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    return any(Path(prefix, "share", name).is_dir() for prefix in prefixes if prefix)
