"""One system under test, and the drives that the lane procedures are made of."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ldws_monitor import LaneDepartureMonitor, LdwsConfig
from proving_ground.judges.lane_limits import LATEST_LINE
from proving_ground.judges.lane_trace import LaneDeclared
from proving_ground.procedures.bench import Bench
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_drive import LaneRun, drive
from proving_ground.simulation.lane_paths import Move, moves
from proving_ground.simulation.lane_world import LaneScenario

LANE_WIDTH = 3.75  # m
LEAST_ROOM = 0.75  # m beside each wheel; a wider vehicle gets a wider lane
LEAD_IN = 1.5  # s in the lane's middle
OVERRUN = 0.3  # s of steady drift past the latest line
RUNS_PER_SEED = 1000  # each run has noise of its own


class Track:
    """Drives a fresh monitor through each run, with the bench's sensors."""

    def __init__(self, bench: Bench, config: LdwsConfig, first_run: int = 0) -> None:
        self.config = config
        self.declared = LaneDeclared(
            vehicle_kind=config.vehicle_kind, system_class=config.system_class
        )
        self.lane_width = max(LANE_WIDTH, 2 * (config.wheel_edge + LEAST_ROOM))
        self.room = self.lane_width / 2 - config.wheel_edge  # beside a wheel, in the middle
        self.seed = bench.seed * RUNS_PER_SEED + first_run
        self._bench = bench

    def drive(self, scenario: LaneScenario) -> LaneRun:
        """One run."""
        self.seed += 1
        camera = replace(scenario.camera, noise=CameraModel().noise * self._bench.camera_noise)
        noisy = replace(scenario, camera=camera, odometry_noise=self._bench.odometry_noise)
        return drive(noisy, LaneDepartureMonitor(self.config), self.seed)

    def drift(self, side: int, rate: float, start: float = LEAD_IN, **rest: Any) -> LaneScenario:
        """From the lane's middle until the wheel is past the latest line, still at full rate."""
        move = Move(start, side * self.lane_width, rate)
        to_line = self.room - LATEST_LINE[self.config.vehicle_kind]
        duration = start + move.ease / 2 + to_line / rate + OVERRUN
        defaults = {"duration": duration, "path": moves(move), "lane_width": self.lane_width}
        return LaneScenario(**{**defaults, **rest})
