"""Replay as a whole process: its speed, its accuracy, and its memory at ten times the length.

./run exec python benchmarks/replay.py ../shared/data/bags/autoware_jam
"""

from __future__ import annotations

import argparse
import math
import os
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

SPEED_TARGET = 3.5  # times what rosbags takes to read and decode the bag
MEMORY_TARGET = 1.1  # of the peak at ten times the length, over that at one
ERROR_TARGET = 0.3  # m, at the 95th percentile
TARGET_SHARE = 0.95
SAME_VEHICLE = 1.0  # m; a clearance further from the truth is that of something else
RUNS, LONG_RUNS = 5, 3
LAPS = 10
POLL = 0.01  # s
BASELINE = Path(__file__).with_name("replay_baseline.py")
RUN = Path(__file__).resolve().parents[1] / "run"


class Cost(NamedTuple):
    """Of one whole process, its start included."""

    wall: float  # s
    processor: float  # s


def cost(*command: str | Path) -> Cost:
    """Run a command as a user would."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    processor = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - began, processor)


def replay(bag: Path, out: Path) -> Cost:
    """The whole command, report included."""
    return cost(RUN, "replay", bag, "--out", out)


def peak_memory(bag: Path, out: Path) -> float:
    """Megabytes. They are polled, since a child's `ru_maxrss` starts at its parent's."""
    process = subprocess.Popen([RUN, "replay", bag, "--out", out], stdout=subprocess.DEVNULL)
    peak = 0.0
    while process.poll() is None:
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
            peak = max(peak, int(found[1]) / 1024)
        time.sleep(POLL)
    if process.returncode:
        sys.exit(f"the replay of {bag} failed")
    return peak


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


def speed(bag: Path, out: Path, runs: int, name: str) -> bool:
    """The command over `rosbags` alone, run in turns so that both meet the same machine."""
    pairs = [(replay(bag, out), cost(sys.executable, BASELINE, bag)) for _ in range(runs)]
    ours, theirs = (median(each.processor for each in side) for side in zip(*pairs, strict=True))
    ratio = median(mine.processor / plain.processor for mine, plain in pairs)
    by_clock = median(mine.wall / plain.wall for mine, plain in pairs)
    print(
        f"{name}: {ours:.2f} s of processor time against {theirs:.2f} s, {ratio:.2f} times "
        f"(target {SPEED_TARGET}); by the wall clock {by_clock:.2f} times"
    )
    return ratio <= SPEED_TARGET


def memory(short: Path, long: Path, out: Path, storage: str) -> bool:
    """Peak memory for one lap and for ten."""
    before, after = (peak_memory(bag, out) for bag in (short, long))
    print(
        f"{storage}, at 1 and {LAPS} times the length: {before:.0f} and {after:.0f} MB, "
        f"{after / before:.2f} times (target {MEMORY_TARGET})"
    )
    return after / before <= MEMORY_TARGET


def main() -> int:
    """Print the figures; the exit code is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bag", type=Path, help="its true clearance may lie in BAG.truth.csv")
    bag = parser.parse_args().bag
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        met = [speed(bag, scratch / "out", RUNS, "as it is")]
        if (truth := bag.with_suffix(".truth.csv")).is_file():
            met.append(accuracy(scratch / "out/lsf.csv", truth))
        for storage in ("mcap", "sqlite3"):
            short, long = (
                lengthened(bag, scratch / f"{storage}{n}", n, storage) for n in (1, LAPS)
            )
            if storage == "mcap":
                met.append(speed(long, scratch / "out", LONG_RUNS, f"{LAPS} times as long"))
            met.append(memory(short, long, scratch / "out", storage))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
