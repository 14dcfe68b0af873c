"""Smoothness behind recorded leaders, beside SUMO's IDM and ACC, and damping of speed waves.

./run exec python benchmarks/following.py ../shared/data/following
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from proving_ground.judges.following import judge_drive
from proving_ground.smoothness import RecordedPair, wave_amplitudes

JERK_TARGETS = {"openacc_acc": 0.60, "ngsim": 0.55}
CLEARANCE_TARGET = 1.15
WAVE_PERIODS = (8.0, 10.0, 12.0, 15.0, 20.0, 30.0)  # s
PLATOON = 10

ONE_LANE = """<net version="1.20"><edge id="road" from="a" to="b">
<lane id="road_0" index="0" speed="50" length="9000" shape="0,0 9000,0"/></edge>
<junction id="a" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>
<junction id="b" type="dead_end" x="9000" y="0" incLanes="road_0" intLanes=""/></net>"""
TWO_CARS = """<routes><route id="along" edges="road"/>
<vType id="leader" length="5" sigma="0" speedDev="0"/>
<vType id="follower" carFollowModel="{model}" length="5" minGap="3" tau="{tau}" accel="2" decel="4"
 maxSpeed="13.9" sigma="0" speedDev="0"/>
<vehicle id="leader" type="leader" route="along" depart="0" departPos="{ahead}"
 departSpeed="{lead_speed}" insertionChecks="none"/>
<vehicle id="follower" type="follower" route="along" depart="0" departPos="10"
 departSpeed="{speed}" insertionChecks="none"/></routes>"""


class Figures(NamedTuple):
    """One follower behind one recorded leader."""

    name: str
    jerk: float
    clearance: float
    nearest: float
    broken: tuple[str, ...] = ()


def ours(pair: RecordedPair, seed: int) -> Figures:
    """LSF on the reference vehicle, with its noise and delays."""
    run = pair.follow(seed)
    broken = [result.check for result in judge_drive(run) if result.passed is False]
    if not run.engaged.all():
        broken.append("dropped out")
    return Figures(pair.name, *pair.ratios_of(run), run.clearance.min(), tuple(broken))


def sumo(pair: RecordedPair, model: str) -> Figures:
    """One of SUMO's models, with perfect sensing and no lag."""
    import libsumo

    with tempfile.TemporaryDirectory() as folder:
        network, routes = Path(folder, "road.net.xml"), Path(folder, "cars.rou.xml")
        network.write_text(ONE_LANE)
        routes.write_text(
            TWO_CARS.format(
                model=model,
                tau=pair.time_gap - 0.25,
                ahead=15 + pair.start_gap,
                lead_speed=pair.lead_speed[0],
                speed=min(pair.start_speed, 13.9),
            )
        )
        quiet = "--no-warnings --no-step-log -X never --collision.action none --time-to-teleport -1"
        files = ["-n", str(network), "-r", str(routes)]
        libsumo.start(["sumo", *files, "--step-length", "0.1", *quiet.split()])
        cars, rows = libsumo.vehicle, []
        libsumo.simulationStep()
        cars.setSpeedMode("leader", 0)
        for lead_speed in pair.lead_speed:
            gap = cars.getLanePosition("leader") - 5 - cars.getLanePosition("follower")
            rows.append((cars.getSpeed("follower"), gap))
            cars.setSpeed("leader", float(lead_speed))
            libsumo.simulationStep()
        libsumo.close()
    speed, clearance = np.array(rows).T
    return Figures(pair.name, *pair.ratios(speed, clearance), clearance.min())


def report(title: str, figures: list[Figures]) -> bool:
    """Print one follower's medians; true if it meets every target."""
    met = not any(episode.broken for episode in figures)
    print(f"{title:10}", end="")
    for group, target in JERK_TARGETS.items():
        ratios = [(one.jerk, one.clearance) for one in figures if one.name.startswith(group)]
        jerk, clearance = np.median(ratios, axis=0)
        met &= bool(jerk <= target and clearance <= CLEARANCE_TARGET)
        print(f"  {group}: jerk {jerk:.3f}, clearance {clearance:.3f}", end="")
    print(f"  nearest {min(episode.nearest for episode in figures):.2f} m")
    for episode in figures:
        if episode.broken:
            print(f"  {episode.name}: {'; '.join(episode.broken)}")
    return met


def report_wave(period: float, shares: list[float]) -> bool:
    """Print what is left of one wave along the platoon; true if every car shrinks it."""
    print(f"{period:g} s wave: first car {shares[0]:.2f}, car {len(shares)} {shares[-1]:.2f}")
    met = True
    for car, (before, after) in enumerate(pairwise([1.0, *shares]), start=1):
        if after >= before:
            print(f"  car {car} does not shrink it: {before:.4f} to {after:.4f}")
            met = False
    return met


def main() -> int:
    """Run everything; exit code 1 if LSF misses a target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, help="folder of leader and follower CSV files")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    pairs = [RecordedPair.read(path) for path in sorted(arguments.recordings.glob("*.csv"))]
    if not pairs:
        parser.error(f"no CSV files in {arguments.recordings}")
    peers: dict[str, Callable[[RecordedPair], Figures]] = {
        f"SUMO {model}": partial(sumo, model=model) for model in ("IDM", "ACC")
    }
    if find_spec("libsumo") is None:
        print("SUMO is left out: run `./run exec pip install libsumo` to compare with it.")
        peers = {}
    print(f"{len(pairs)} leaders; targets: jerk {JERK_TARGETS}, clearance {CLEARANCE_TARGET}")
    with ProcessPoolExecutor() as pool:
        met = report("LSF", list(pool.map(partial(ours, seed=arguments.seed), pairs)))
        for title, peer in peers.items():
            report(title, list(pool.map(peer, pairs)))
        waves = pool.map(partial(wave_amplitudes, cars=PLATOON, seed=arguments.seed), WAVE_PERIODS)
        for period, shares in zip(WAVE_PERIODS, waves, strict=True):
            met &= report_wave(period, shares)
    print("All targets met." if met else "A target is missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
