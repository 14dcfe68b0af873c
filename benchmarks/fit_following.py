"""Fit the law's `Tuning` on every second recording. benchmarks/following.py reports the others.

./run exec python -m benchmarks.fit_following ../shared/data/following

For speed it closes the loop over the target's filter and the law alone, at the radar's rate.
"""

from __future__ import annotations

import argparse
import math
import random
from collections import deque
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from lsf_control.control.following import FollowingLaw, approach
from lsf_control.control.response import DEAD_SHARE
from lsf_control.control.stopping import ARRIVED
from lsf_control.control.tuning import TUNING, Tuning
from lsf_control.numeric import blend
from lsf_control.safety.guard import Prediction
from lsf_control.scene.view import Obstacle
from lsf_control.sensing.filters import AlongFilter
from proving_ground.judges.trace import Floats
from proving_ground.ride import Ride
from proving_ground.simulation.world import PERIOD
from proving_ground.smoothness import RecordedPair

STEP = 0.05  # s
LATE = 2  # steps, of the radar and of the actuator's dead time
DELAY, LAG = 0.4, 0.3  # s
STANDSTILL, MOST, VMAX = 3.0, 2.0, 13.9
GO_SPEED = 0.5  # m/s
# Each figure is weighed by its target, and costs far more beyond this share of it.
TARGETS = {"openacc_acc": (0.62, 1.15), "ngsim": (0.58, 1.15)}
COMMAND_JERK, PULL_AWAY = 0.43, {1.5: 3.1, 2.0: 4.0}
SLOWEST_WAVE = 30.0  # s, which must shrink
SAFE_SHARE = 0.96


def follow(tuning: Tuning, lead: list[float], speed: float, gap: float, time_gap: float) -> Floats:
    """Rows of speed, gap and command, behind a leader with these speeds."""
    law, noise = FollowingLaw(STANDSTILL, MOST, tuning), random.Random(0).gauss
    track, commands = AlongFilter(gap, lead[0]), deque([0.0] * LATE)
    scans = deque((gap + (k - LATE) * STEP * lead[0], lead[0]) for k in range(LATE))
    ours, theirs, effort, desired, rows = 0.0, gap, 0.0, 0.0, []
    for cycle, lead_speed in enumerate(lead):
        scans.append((noise(theirs, 0.15), noise(lead_speed, 0.1)))
        track.predict(STEP)
        track.correct(*scans.popleft())
        seen = Obstacle(track.position, track.speed, track.acceleration).after(LATE * STEP, ours)
        pending = effort + DEAD_SHARE * (desired - effort)
        coming = max(speed + pending * DELAY, 0.0)
        ego = Prediction(DELAY, coming, (speed + coming) / 2 * DELAY)
        target = law.target(cycle * STEP, desired, [seen], ego, time_gap, 0.45 * (VMAX - coming))
        desired = approach(STEP, desired, *target)
        if speed == 0.0:
            goes = lead_speed > GO_SPEED and seen.clearance > STANDSTILL - ARRIVED
            desired = max(desired, 0.4) if goes else min(desired, -0.3)
        commands.append(desired)
        effort += (commands.popleft() - effort) * blend(STEP, LAG)
        speed = max(speed + effort * STEP, 0.0)
        ours, theirs = ours + speed * STEP, theirs + lead_speed * STEP
        rows.append((speed, theirs - ours, desired))
    return np.array(rows).T


def figures(tuning: Tuning, pairs: list[RecordedPair]) -> list[float]:
    """Each figure as a share of its target."""
    ratios, jerks, rides = {}, [], []
    for pair in pairs:
        lead = np.interp(np.arange(0.0, pair.t[-1], STEP), pair.t, pair.lead_speed).tolist()
        speed, gap, command = follow(tuning, lead, pair.start_speed, pair.start_gap, pair.time_gap)
        ratios[pair.name] = pair.ratios(speed[::2], gap[::2])
        t, cycles = STEP * np.arange(len(lead)), np.arange(0.0, STEP * len(lead), PERIOD)
        rides.append(Ride.of(*(np.interp(cycles, t, each) for each in (command, speed, lead))))
        jerks.append(np.diff(command)[speed[1:] > GO_SPEED] / STEP)
    shares = [math.sqrt(np.mean(np.concatenate(jerks) ** 2)) / COMMAND_JERK]
    for group, targets in TARGETS.items():
        chosen = [ratio for name, ratio in ratios.items() if name.startswith(group)]
        shares += (np.median(chosen, axis=0) / targets).tolist()
    for rate, target in PULL_AWAY.items():
        lead = np.minimum(rate * np.arange(0.0, 18.0, STEP), 12.0).tolist()
        speed, gap, _ = follow(tuning, lead, 0.0, STANDSTILL, 1.5)
        shares.append(float((gap / np.maximum(speed, 1e-9))[speed > 10 * GO_SPEED].max()) / target)
    phase = np.arange(0.0, 3 * SLOWEST_WAVE, STEP) * 2 * math.pi / SLOWEST_WAVE
    speed = follow(tuning, (8.0 + np.sin(phase)).tolist(), 8.0, 13.4, 1.5)[0]
    wave = (speed * np.exp(1j * phase))[len(phase) // 3 :]
    ride = Ride.pooled(rides)
    faulty_stops = (ride.positive + ride.reapplied) / max(ride.stops, 1)
    return [*shares, float(2 * abs(wave.mean())), SAFE_SHARE + faulty_stops]


def cost(shares: list[float]) -> float:
    """Low for a smooth ride, and high for any figure near or over its target."""
    excess = sum(max(share - SAFE_SHARE, 0.0) ** 2 for share in shares)
    return shares[0] + shares[1] + shares[3] + 300 * excess


def main() -> None:
    """A pattern search from the present values."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, help="folder of leader and follower CSV files")
    pairs = [
        RecordedPair.read(path) for path in sorted(parser.parse_args().recordings.glob("*.csv"))
    ]
    pairs = [pair for pair in pairs if pair.is_fitted_on and pair.name.startswith(tuple(TARGETS))]
    if not pairs:
        parser.error("that folder holds none of the recordings")
    best, shares = TUNING, figures(TUNING, pairs)
    for factor in (1.15, 1.05):
        for name in asdict(best):
            for change in (factor, 1 / factor):
                value = round(getattr(best, name) * change, 3)
                trial = figures(replace(best, **{name: value}), pairs)
                if cost(trial) < cost(shares):
                    best, shares = replace(best, **{name: value}), trial
                    break
        print(asdict(best), "shares of the targets:", np.round(shares, 2), flush=True)


if __name__ == "__main__":
    main()
