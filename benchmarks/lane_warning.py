"""False alarms, repeatability and timing of the lane warning, and the designs it was chosen over.

./run exec python benchmarks/lane_warning.py
"""

from __future__ import annotations

import argparse
import math
import random
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np

from ldws_monitor import LaneDepartureMonitor, LdwsConfig, State
from ldws_monitor.config import EARLIEST_THRESHOLD, LATEST_THRESHOLD
from proving_ground.judges.lane_limits import LATEST_LINE, NEAREST_EARLIEST_LINE, RUNS_IN_GROUP
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_drive import cycles
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves, wander
from proving_ground.simulation.lane_world import LaneScenario, LaneWorld
from proving_ground.simulation.road import Road, Segment

SPREAD_TARGET = 0.15  # m, at the rates of the standard
FAST_SPREAD_TARGET = 0.20  # m, beyond them
FASTEST_STANDARD_RATE = 0.8  # m/s
LEG = 10_000.0  # m of wandering with one speed, lane and seed
STRETCH = 500.0  # m of one curvature
CURVATURES = (0.0, 0.0, 1 / 250, -1 / 250, 1 / 600, -1 / 600)
CAR = LdwsConfig()
SETTINGS = {
    "earliest": EARLIEST_THRESHOLD,
    "default": CAR.warning_threshold,
    "latest": LATEST_THRESHOLD["car"],
}
CAMERAS = {
    "reference": CameraModel(),
    "one error for both markings": CameraModel(shared_noise=True),
    "with headings": CameraModel(has_heading=True),
    "20 Hz, 0.15 s late": CameraModel(rate=20, delay=0.15),
    "10 Hz, 0.1 s late": CameraModel(rate=10, delay=0.1),
}
RATES = (0.05, 0.2, 0.7, 1.2)  # m/s
DESIGNS = {
    "as built": {},
    "no yaw rate": {"motion.GRIP": 0.0},
    "always calm": {"motion.GRIP": 0.0, "marking_filter.SUDDEN_MANOEUVRE_NOISE": 0.0},
    "always quick": {"marking_filter.CALM_MANOEUVRE_NOISE": 0.5},
    "no look-ahead": {"threshold.LOOK_AHEAD": 0.0},
    "0.7 s look-ahead": {"threshold.LOOK_AHEAD": 0.7},
}


def wander_one_leg(threshold: float, seed: int) -> tuple[int, float, float]:
    """Warnings, the least estimated room to the threshold, and the share of time not active."""
    chance = random.Random(seed)
    speed, reach = chance.uniform(17.0, 33.0), chance.uniform(0.1, 0.6)
    scenario = LaneScenario(
        duration=LEG / speed,
        speed=speed,
        path=wander(reach, LEG / speed, seed),
        lane_width=2 * (CAR.wheel_edge + NEAREST_EARLIEST_LINE + reach),
        road=Road([Segment(STRETCH, chance.choice(CURVATURES)) for _ in range(int(LEG / STRETCH))]),
    )
    monitor = LaneDepartureMonitor(LdwsConfig(warning_threshold=threshold))
    warnings, idle, room, warning = 0, 0, math.inf, False
    for _, out in cycles(LaneWorld(scenario, CAR, seed), monitor):
        warnings += (out.warn_left or out.warn_right) and not warning
        warning = out.warn_left or out.warn_right
        idle += out.state is not State.ACTIVE
        margins = (out.left_distance - out.left_threshold, out.right_distance - out.right_threshold)
        room = min(room, *margins)
    return warnings, room, idle * scenario.period / scenario.duration


def warning_distance(camera: CameraModel, rate: float, sudden: bool, seed: int) -> float:
    """True distance at the default setting. A sudden drift starts at full rate, 0.45 m away."""
    chance = random.Random(seed)
    side, speed = chance.choice((LEFT, RIGHT)), chance.uniform(17.0, 22.0)
    move = Move(chance.uniform(1.5, 2.0), side * 1.7, rate, ease=0.01 if sudden else 0.6)
    path = moves(move, origin=side * 0.4 if sudden else 0.0)
    scenario = LaneScenario(
        duration=move.end, speed=speed, path=path, camera=camera, lane_width=3.5
    )
    world = LaneWorld(scenario, CAR, seed)
    for _, out in cycles(world, LaneDepartureMonitor(CAR)):
        if out.warn_left or out.warn_right:
            return scenario.lane_width / 2 - CAR.wheel_edge - side * path(world.time)
    return -math.inf


def distances(design: str, camera: str, rate: float, sudden: bool, runs: int) -> np.ndarray:
    """The warning distances of many runs, with the constants of that design."""
    with ExitStack() as stack:
        for name, value in DESIGNS[design].items():
            stack.enter_context(patch(f"ldws_monitor.{name}", value))
        return np.array([warning_distance(CAMERAS[camera], rate, sudden, n) for n in range(runs)])


def widest_group(found: np.ndarray) -> float:
    """The largest spread within consecutive groups of four."""
    return float(np.ptp(found.reshape(-1, RUNS_IN_GROUP), axis=1).max())


def false_alarms(pool: ProcessPoolExecutor, arguments: argparse.Namespace) -> Iterator[bool]:
    """Print one row for each setting; yield whether it met the target."""
    legs = range(math.ceil(arguments.kilometres * 1000 / LEG))
    print(f"Wandering for {len(legs) * LEG / 1000:g} km: warnings, least room, time not active")
    for name, threshold in SETTINGS.items():
        warnings, room, idle = np.array(list(pool.map(partial(wander_one_leg, threshold), legs))).T
        print(f"  {name:9} {warnings.sum():3.0f} {room.min():6.2f} m {idle.mean():7.2%}")
        yield not warnings.any()


def timing(pool: ProcessPoolExecutor, arguments: argparse.Namespace) -> Iterator[bool]:
    """Print one row for each camera and rate; every camera must warn in time."""
    runs = arguments.groups * RUNS_IN_GROUP
    print(f"{runs} drifts each: mean distance, latest, past the latest line, widest group of four")
    rows = {
        row: pool.submit(distances, "as built", *row, False, runs)
        for row in product(CAMERAS, RATES)
    }
    for (camera, rate), pending in rows.items():
        found = pending.result()
        late, spread = np.count_nonzero(found < LATEST_LINE["car"]), widest_group(found)
        print(
            f"  {camera:28} {rate:4} m/s {found.mean():5.2f} m {found.min():5.2f} m "
            f"{late:3} {spread:6.3f} m"
        )
        target = SPREAD_TARGET if rate <= FASTEST_STANDARD_RATE else FAST_SPREAD_TARGET
        yield not late and (camera != "reference" or spread <= target)


def designs(pool: ProcessPoolExecutor, arguments: argparse.Namespace) -> Iterator[bool]:
    """Print one row for each design; yield whether ours meets both demands."""
    runs = arguments.groups * RUNS_IN_GROUP
    print("Designs: widest group at 0.2 and at 0.7 m/s, latest warning of a sudden 1.5 m/s drift")
    for design in DESIGNS:
        rows = ((0.2, False), (0.7, False), (1.5, True))
        pending = [pool.submit(distances, design, "reference", *row, runs) for row in rows]
        slow, fast, sudden = (each.result() for each in pending)
        spreads = widest_group(slow), widest_group(fast)
        print(f"  {design:17} {spreads[0]:6.3f} m {spreads[1]:6.3f} m {sudden.min():6.2f} m")
        if not DESIGNS[design]:
            yield max(spreads) <= SPREAD_TARGET and sudden.min() >= LATEST_LINE["car"]


def main() -> int:
    """Exit code 1 if a target is missed."""
    parts = {"false-alarms": false_alarms, "timing": timing, "designs": designs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--kilometres", type=float, default=1000.0)
    parser.add_argument("--groups", type=int, default=50, help="groups of four runs in each row")
    parser.add_argument("--processes", type=int)
    arguments = parser.parse_args()
    chosen = [parts[arguments.only]] if arguments.only else parts.values()
    with ProcessPoolExecutor(arguments.processes) as pool:
        met = [target for part in chosen for target in part(pool, arguments)]
    print("Every target is met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
