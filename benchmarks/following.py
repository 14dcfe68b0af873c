"""The ride behind recorded leaders, beside SUMO's IDM and ACC; stops, pull-away and speed waves.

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
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lsf_control.control.following import LINEAR_FILTER, gains, set_clearance
from lsf_control.control.tuning import TUNING
from proving_ground.judges.following import judge_drive
from proving_ground.ride import Ride
from proving_ground.smoothness import RecordedPair, plain_stops, pull_away, wave_amplitudes

JERK_TARGETS = {"openacc_acc": 0.62, "ngsim": 0.58}
CLEARANCE_TARGET = 1.15
WAVE_PERIODS = (8.0, 10.0, 12.0, 15.0, 20.0, 30.0)  # s
PLATOON = 10
WAVE_NOISE = 0.05  # m/s; a smaller wave is the sensors' noise, and need not shrink
SLOW_PERIODS = (45.0, 60.0, 90.0)  # s; shown for the first car, and no target
PULL_AWAY_TARGETS = {1.5: 3.1, 2.0: 4.0}  # s, by the leader's acceleration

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
    ride: Ride | None = None


def ours(pair: RecordedPair, seed: int) -> Figures:
    """LSF on the reference vehicle, with its noise and delays."""
    run = pair.follow(seed)
    broken = [result.check for result in judge_drive(run) if result.passed is False]
    if not run.engaged.all():
        broken.append("dropped out")
    ride = Ride.of(run.command, run.speed, run.leader_speed)
    return Figures(pair.name, *pair.ratios_of(run), run.clearance.min(), tuple(broken), ride)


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


def report_ride(figures: list[Figures], seed: int) -> bool:
    """Print what the actuators and the driver behind get; true if it meets every target."""
    rides = [one.ride for one in figures if one.ride and one.name.startswith(tuple(JERK_TARGETS))]
    ride = Ride.pooled(rides)
    plain = [Ride.of(run.command, run.speed, run.leader_speed) for run in plain_stops(seed)]
    stops = Ride.pooled([ride, *plain])
    rows = [
        ("command jerk, m/s³", ride.command_jerk, 0.43),
        ("brake-light flashes a minute", ride.a_minute(ride.flashes), 0.1),
        ("switches between drive and brake a minute", ride.a_minute(ride.switches), 4.6),
        (
            f"share of {stops.stops} stops with a positive command",
            stops.positive / stops.stops,
            0.02,
        ),
        ("share with the brake re-applied", stops.reapplied / stops.stops, 0.05),
        ("last deceleration, m/s²", stops.last_deceleration / stops.stops, 0.45),
        *(
            (f"pull-away at {rate:g} m/s², s", pull_away(rate, seed), target)
            for rate, target in PULL_AWAY_TARGETS.items()
        ),
    ]
    for title, value, target in rows:
        print(f"{title}: {value:.3f} (target {target:g}){'' if value <= target else ' MISSED'}")
    return all(value <= target for _, value, target in rows)


def report_margins() -> None:
    """Print the least phase margin of the linear loop, over every speed and time gap."""
    s = 1j * np.geomspace(0.01, 20.0, 4000)
    stated = 1 / (1 + 0.1 * s) / (1 + 0.3 * s)
    smoothing = 1 / (1 + LINEAR_FILTER * s)
    for factor in (1, 2):
        actuator = np.exp(-0.1 * factor * s) / (1 + 0.3 * factor * s)
        margins = []
        for time_gap, speed in product((1.0, 1.5, 2.0), np.arange(0.0, 14.0)):
            gap_gain, speed_gain = gains(time_gap, speed, 0.4, TUNING)
            slope = np.diff([set_clearance(3.0, time_gap, speed + step) for step in (0.0, 1.0)])
            on_speed = speed_gain + gap_gain * (slope + 0.4)
            feedback = (gap_gain / s + on_speed) * actuator / s + on_speed * 0.4 * stated
            loop = smoothing * feedback
            margins.append(180 + np.degrees(np.unwrap(np.angle(-loop)) - np.pi)[abs(loop) > 1][-1])
        print(f"least phase margin with {factor} times the stated delay: {min(margins):.0f}°")


def report_wave(period: float, shares: list[float]) -> bool:
    """Print what is left of one wave along the platoon; true if every car shrinks it."""
    print(f"{period:g} s wave: first car {shares[0]:.2f}, car {len(shares)} {shares[-1]:.2f}")
    met = True
    for car, (before, after) in enumerate(pairwise([1.0, *shares]), start=1):
        if after >= max(before, WAVE_NOISE):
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
        figures = list(pool.map(partial(ours, seed=arguments.seed), pairs))
        met = report("LSF", figures)
        fitted = {pair.name for pair in pairs if pair.is_fitted_on}
        report("held out", [one for one in figures if one.name not in fitted])
        met &= report_ride(figures, arguments.seed)
        for title, peer in peers.items():
            report(title, list(pool.map(peer, pairs)))
        waves = pool.map(partial(wave_amplitudes, cars=PLATOON, seed=arguments.seed), WAVE_PERIODS)
        for period, shares in zip(WAVE_PERIODS, waves, strict=True):
            met &= report_wave(period, shares)
        for period, (share,) in zip(
            SLOW_PERIODS, pool.map(wave_amplitudes, SLOW_PERIODS), strict=True
        ):
            print(f"{period:g} s wave: first car {share:.2f}")
    report_margins()
    print("All targets met." if met else "A target is missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
