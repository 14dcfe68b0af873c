"""Replay as a whole process: its speed, its accuracy, and its memory at ten times the length.

./run exec python benchmarks/replay.py ../shared/data/bags/autoware_jam
"""

from __future__ import annotations

import argparse
import math
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.writer import BagWriter

SPEED_TARGET = 30.0  # times real time
MEMORY_TARGET = 1.1  # of the peak at ten times the length, over that at one
ERROR_TARGET = 0.3  # m, at the 95th percentile
TARGET_SHARE = 0.95
SAME_VEHICLE = 1.0  # m; a clearance further from the truth is that of something else
RUNS = 5
LAPS = 10
POLL = 0.01  # s
RUN = Path(__file__).resolve().parents[1] / "run"


class Cost(NamedTuple):
    """Of one `./run replay`."""

    seconds: float
    replaying: float  # MB, the peak resident memory of the process that reads the bag
    reporting: float  # MB, likewise of its child, which draws the report


def replay(bag: Path, out: Path) -> Cost:
    """Run the command as a user would. The larger process must not hide growth in the other."""
    began = time.perf_counter()
    process = subprocess.Popen([RUN, "replay", bag, "--out", out], stdout=subprocess.DEVNULL)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    own = child = 0.0
    while process.poll() is None:
        own = max(own, peak_memory(process.pid))
        child = max([child, *map(peak_memory, map(int, children.read_text().split()))])
        time.sleep(POLL)
    if process.returncode:
        sys.exit(f"the replay of {bag} failed")
    return Cost(time.perf_counter() - began, own, child)


def peak_memory(pid: int) -> float:
    """Megabytes, as Linux counts them; 0 once the process has ended."""
    try:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    except OSError:
        return 0.0
    return int(found[1]) / 1024 if found else 0.0


def lengthened(source: Path, target: Path, laps: int, storage: str) -> Path:
    """The drive several times over, on one unbroken clock."""
    with Bag(source) as bag, BagWriter(target, storage=storage, types=bag.types) as writer:
        lap = math.ceil(bag.duration)
        for shift in range(0, laps * lap, lap):
            for recorded, topic, message in bag.messages(bag.topics):
                if hasattr(message, "header"):
                    message.header.stamp.sec += shift
                data, later = bag.types.encode(message), recorded + shift * NANOSECONDS
                writer.write_serialized(topic, bag.topics[topic].type, later, data)
    return target


def accuracy(table: Path, truth: Path) -> bool:
    """Compare every cycle's clearance with the true one; a cycle without a target is wrong."""
    t, clearance = np.genfromtxt(table, delimiter=",", skip_header=1, usecols=(0, 2)).T
    true = np.interp(t, *np.loadtxt(truth, delimiter=",", skiprows=1).T)
    error = np.nan_to_num(np.abs(clearance - true), nan=np.finfo(float).max)
    share, worst = np.mean(error < SAME_VEHICLE), np.percentile(error, 95)
    print(f"right target in {share:.1%} of cycles (target {TARGET_SHARE:.0%})")
    print(f"clearance within {worst:.3f} m at the 95th percentile (target {ERROR_TARGET} m)")
    return bool(share >= TARGET_SHARE and worst <= ERROR_TARGET)


def speed(bag: Path, out: Path) -> bool:
    """The bag's length over the median wall time."""
    seconds = median(replay(bag, out).seconds for _ in range(RUNS))
    with Bag(bag) as opened:
        ratio = opened.duration / seconds
    print(f"{seconds:.2f} s, {ratio:.0f} times real time (target {SPEED_TARGET:g})")
    return ratio >= SPEED_TARGET


def memory(bag: Path, scratch: Path, storage: str) -> bool:
    """Peak memory, report included, for one lap and for ten."""
    short, long = (
        replay(lengthened(bag, scratch / f"{storage}{laps}", laps, storage), scratch / "laps")
        for laps in (1, LAPS)
    )
    ratio = max(long.replaying / short.replaying, long.reporting / short.reporting)
    print(
        f"{storage}, at 1 and {LAPS} times the length: "
        f"replaying {short.replaying:.0f} and {long.replaying:.0f} MB, "
        f"reporting {short.reporting:.0f} and {long.reporting:.0f} MB; "
        f"grows {ratio:.2f} times (target {MEMORY_TARGET}); the long one took {long.seconds:.1f} s"
    )
    return ratio <= MEMORY_TARGET


def main() -> int:
    """Print the figures; the exit code is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bag", type=Path, help="its true clearance may lie in BAG.truth.csv")
    bag = parser.parse_args().bag
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        met = [speed(bag, scratch / "out")]
        if (truth := bag.with_suffix(".truth.csv")).is_file():
            met.append(accuracy(scratch / "out/lsf.csv", truth))
        met += [memory(bag, scratch, storage) for storage in ("mcap", "sqlite3")]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
