"""A drive drawn over time, with the limits that apply to it."""

from __future__ import annotations

import numpy as np

from proving_ground.judges.envelope import DECELERATION
from proving_ground.judges.following import MIN_CLEARANCE
from proving_ground.judges.motion import Motion
from proving_ground.judges.trace import Floats, Mode
from proving_ground.plots import Panel, Plot, Series


def history_plot(motion: Motion, title: str, caption: str = "") -> Plot:
    """Speeds, clearance, acceleration and state."""
    trace, t = motion.trace, motion.t

    def recorded(label: str, values: Floats | None) -> list[Series]:
        return [] if values is None else [Series(label, t, values)]

    least = Series("least allowed", t[[0, -1]], [MIN_CLEARANCE] * 2, "limit")
    accelerations = [
        Series("measured", t, motion.acceleration),
        Series("commanded", t, np.where(trace.active, trace.command, np.nan)),
        Series("limit of the 2 s mean", t, -DECELERATION.at(motion.speed), "limit"),
    ]
    speeds = recorded("ours", motion.speed) + recorded("vehicle ahead", trace.leader_speed)
    panels = [
        Panel("Speed (m/s)", speeds),
        Panel("Clearance (m)", [*recorded("clearance", trace.clearance), least]),
        Panel("Acceleration (m/s²)", accelerations),
        Panel("", [Series("state", t, trace.state, "steps")], [mode.name.lower() for mode in Mode]),
    ]
    return Plot(title, "Time (s)", panels, caption)
