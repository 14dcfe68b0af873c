"""Replay as a whole process: its speed, its accuracy, and its memory at ten times the length.

./run exec python benchmarks/replay.py ../shared/data/bags/autoware_jam
"""

from __future__ import annotations

import argparse
import os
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
RUN = Path(__file__).resolve().parents[1] / "run"


class Cost(NamedTuple):
    """Of one `./run replay`."""

    seconds: float
    megabytes: float  # peak resident memory of its largest process


def replay(bag: Path, out: Path) -> Cost:
    """Run the command as a user would."""
    began = time.perf_counter()
    process = subprocess.Popen([RUN, "replay", bag, "--out", out], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"the replay of {bag} failed")
    return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def lengthened(source: Path, target: Path, laps: int, storage: str) -> Path:
    """The drive several times over, on one unbroken clock."""
    with Bag(source) as bag, BagWriter(target, storage=storage, types=bag.types) as writer:
        for shift in range(0, laps * round(bag.duration + 0.5), round(bag.duration + 0.5)):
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
    ratio = long.megabytes / short.megabytes
    print(
        f"{storage}: {short.megabytes:.0f} MB, and {long.megabytes:.0f} MB at {LAPS} times the "
        f"length: {ratio:.2f} (target {MEMORY_TARGET}); that took {long.seconds:.1f} s"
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
