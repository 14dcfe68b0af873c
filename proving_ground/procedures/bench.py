"""What a test procedure is given, and what it hands back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from proving_ground.plots import Plot
from proving_ground.results import Result

if TYPE_CHECKING:
    from ldws_monitor import LdwsConfig
    from lsf_control import LsfConfig


@dataclass(frozen=True, kw_only=True)
class Bench:
    """The user's parameters, one noise seed, and the vehicle to try them on."""

    lsf: LsfConfig
    ldws: LdwsConfig
    seed: int = 0
    dead_time: float = 0.1  # s, of drive and brakes
    lag: float = 0.3  # s, their first-order time constant
    radar_delay: float = 0.1  # s
    radar_noise: float = 1.0  # times the reference sensor's
    odometry_noise: float = 1.0
    camera_noise: float = 1.0


@dataclass(frozen=True)
class Findings:
    """What one job found. The report merges plots of the same title over jobs and seeds."""

    results: list[Result]
    plots: list[Plot] = field(default_factory=list)


# Runs in a worker process, so it must pickle: a `functools.partial` of a module's function.
Job = Callable[[], Findings]
