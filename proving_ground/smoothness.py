"""Figures of comfort: behind a recorded leader, in speed waves, and along a platoon."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from lsf_control import LowSpeedFollower, LsfConfig
from lsf_control.control.following import set_clearance
from proving_ground.judges.trace import Floats
from proving_ground.simulation.closed_loop import Run, simulate
from proving_ground.simulation.traffic import Actor, braking
from proving_ground.simulation.world import RATE, Scenario

SAMPLES = 10  # a second, in the recordings and in the jerk figure
WAVE_SPEED = 8.0  # m/s
WAVE_AMPLITUDE = 1.0  # m/s
WAVE_SETTLING = 40.0  # s
WAVE_CYCLES = 2
PULL_AWAY_SPEED = 5.0  # m/s


def rms_jerk(speed: Floats) -> float:
    """Of a speed at 10 Hz: a 1 s moving mean, differenced twice over 1 s."""
    smooth = np.convolve(speed, np.ones(SAMPLES) / SAMPLES, mode="valid")
    acceleration = smooth[SAMPLES:] - smooth[:-SAMPLES]
    return float(np.sqrt(np.mean((acceleration[SAMPLES:] - acceleration[:-SAMPLES]) ** 2)))


@dataclass(frozen=True)
class RecordedPair:
    """A leader and the car that really followed it, at 10 Hz."""

    name: str
    t: Floats
    lead_speed: Floats
    follower_speed: Floats
    gap: Floats

    @classmethod
    def read(cls, path: Path) -> RecordedPair:
        """Read a CSV with the columns t, lead_speed, follower_speed and gap."""
        table = np.genfromtxt(path, delimiter=",", names=True)
        columns = (table[name] for name in ("t", "lead_speed", "follower_speed", "gap"))
        return cls(path.stem, *columns)

    @property
    def is_fitted_on(self) -> bool:
        """The law's tuning is fitted on every second recording: the harder half of each set."""
        return (self.name[-1] in "02468") != self.name.startswith("ngsim")

    @property
    def time_gap(self) -> float:
        """The recorded follower's, while it was under way, kept to 1 to 2 s."""
        moving = self.follower_speed > min(5.0, 0.7 * self.follower_speed.max())
        return float(np.clip(self.gap[moving].sum() / self.follower_speed[moving].sum(), 1.0, 2.0))

    @property
    def start_speed(self) -> float:
        """The recorded follower's first speed."""
        return float(self.follower_speed[0])

    @property
    def start_gap(self) -> float:
        """The first recorded gap, kept to one at which a driver would engage."""
        speed = self.start_speed
        return float(np.clip(self.gap[0], max(3.0, speed), max(30.0, 2.5 * speed)))

    def follow(self, seed: int = 0) -> Run:
        """Put LSF on the reference vehicle in the recorded follower's place."""
        leader = Actor(gap=self.start_gap, speed=list(zip(self.t, self.lead_speed, strict=True)))
        scenario = Scenario(duration=self.t[-1], speed=self.start_speed, actors=[leader])
        return simulate(scenario, LowSpeedFollower(LsfConfig(time_gap=self.time_gap)), seed)

    def ratios(self, speed: Floats, clearance: Floats) -> tuple[float, float]:
        """RMS jerk and mean clearance of another follower, at 10 Hz, over the recorded one's."""
        jerk = rms_jerk(speed) / rms_jerk(self.follower_speed)
        return jerk, float(clearance.mean() / self.gap.mean())

    def ratios_of(self, run: Run) -> tuple[float, float]:
        """The same for a simulated run."""
        step = RATE // SAMPLES
        return self.ratios(run.speed[::step], run.clearance[::step])


def wave_amplitudes(period: float, cars: int = 1, seed: int = 0) -> list[float]:
    """Each follower's share of the leader's speed wave, for a platoon at the default time gap."""
    config = LsfConfig()
    duration = WAVE_SETTLING + WAVE_CYCLES * period
    t = np.arange(0.0, duration, 1 / RATE)
    phase = 2 * math.pi * t / period
    speed = WAVE_SPEED + WAVE_AMPLITUDE * np.sin(phase)
    gap = set_clearance(config.standstill_clearance, config.time_gap, WAVE_SPEED)
    settled = t >= WAVE_SETTLING
    shares = []
    for car in range(cars):
        leader = Actor(gap=gap, speed=list(zip(t, speed, strict=True)))
        scenario = Scenario(duration=duration, speed=WAVE_SPEED, actors=[leader])
        speed = simulate(scenario, LowSpeedFollower(config), seed + car).speed[: len(t)]
        wave = (speed[settled] - WAVE_SPEED) * np.exp(-1j * phase[settled])
        shares.append(float(2 * abs(wave.mean()) / WAVE_AMPLITUDE))
    return shares


def plain_stops(seed: int = 0) -> list[Run]:
    """The leader brakes at 1, 2 and 2.7 m/s² from 5, 9 and 13 m/s; or it stands from the start."""
    config = LsfConfig()
    runs: list[Run] = []
    for speed, rate in product((5.0, 9.0, 13.0), (1.0, 2.0, 2.7, 0.0)):
        gap = set_clearance(config.standstill_clearance, config.time_gap, speed)
        leader = Actor(gap=5 * speed)
        if rate:
            leader = Actor(gap=gap, speed=braking(speed, 2.0, rate))
        scenario = Scenario(duration=10 + speed / (rate or 1.0), speed=speed, actors=[leader])
        runs.append(simulate(scenario, LowSpeedFollower(config), seed + len(runs)))
    return runs


def pull_away(rate: float, seed: int = 0) -> float:
    """Our largest time gap above 5 m/s, when the leader leaves from rest for 12 m/s."""
    leader = Actor(gap=3.0, speed=braking(0.0, 2.0, rate, to=12.0))
    run = simulate(Scenario(duration=20.0, actors=[leader]), LowSpeedFollower(LsfConfig()), seed)
    fast = run.speed > PULL_AWAY_SPEED
    return float((run.clearance[fast] / run.speed[fast]).max())
