"""Play with `ros2 bag play`, where it is installed and can do the job."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Mapping
from pathlib import Path

from bag_player.config import PlayerConfig
from proving_ground.bags.layout import METADATA
from proving_ground.bags.reader import Bag

_CLOCK_RATE = 100  # Hz
_START_TIME = 3  # s for the nodes to start; it cannot wait for them by name


def objection(bag: Bag, options: PlayerConfig) -> str:
    """Why our own player is needed; empty if `ros2 bag play` will do."""
    suffixes = {file.suffix for file in bag.files}
    reasons = {
        "it is not installed": importlib.util.find_spec("ros2bag") is None,
        "the bag is damaged": bool(bag.warnings),
        f"the bag has no {METADATA}": not (bag.path / METADATA).is_file(),
        "it would decompress into the recording": bool(suffixes - {".mcap", ".db3"}),
        "it has no MCAP plugin": ".mcap" in suffixes and not _has_package("rosbag2_storage_mcap"),
        "the stamps are not on the recorder's clock": bool(options.clock_topic),
        "its start offset would skip latched topics": bool(
            options.start_offset and options.latched
        ),
    }
    return next((reason for reason, applies in reasons.items() if applies), "")


def play_command(options: PlayerConfig, remaps: Mapping[str, str]) -> list[str]:
    """With only such flags as Humble, Jazzy and Kilted share."""
    command = ["ros2", "bag", "play", options.bag, "--disable-keyboard-controls"]
    command += ["--clock", str(_CLOCK_RATE), "--delay", f"{_START_TIME + options.delay:g}"]
    command += ["--rate", str(options.rate), "--topics", *options.topics]
    command += ["--loop"] if options.loop else []
    command += ["--start-offset", str(options.start_offset)] if options.start_offset else []
    return command + (
        ["--remap", *(f"{old}:={new}" for old, new in remaps.items())] if remaps else []
    )


def _has_package(name: str) -> bool:
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    return any(Path(prefix, "share", name).is_dir() for prefix in prefixes if prefix)
