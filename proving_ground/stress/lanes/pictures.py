"""A finding of lane warning, seen from above and over time."""

from __future__ import annotations

import numpy as np

from proving_ground.judges.lane_limits import LATEST_LINE
from proving_ground.plots import Panel, Plot, Series
from proving_ground.stress.findings import Finding
from proving_ground.stress.lanes.scene import SIDES
from proving_ground.stress.lanes.trace import Trace

_BEFORE, _AFTER = 8.0, 2.0  # s around the finding


def pictures(trace: Trace, finding: Finding) -> list[Plot]:
    """The road straightened out, and each wheel's distance to its line."""
    scene, shown = (
        trace.scene,
        (trace.t > finding.time - _BEFORE) & (trace.t < finding.time + _AFTER),
    )
    t, half = trace.t[shown], scene.lane_width / 2
    along, ends = t * scene.speed, t[[0, -1]]
    above, panels = [], []
    for side, sign in SIDES.items():
        own = trace.sides[side]
        distance, warning = own.distance[shown], own.warning[shown]
        wheel, seen = sign * (half - distance), sign * (half + scene.displacement(side)[shown])
        seen[~np.isfinite(own.reported[shown])] = np.nan
        above += [
            Series(f"{side} wheel", along, wheel),
            Series(f"{side} line as seen", along, seen, "points"),
        ]
        series = [
            Series("true", t, distance),
            Series("reported", t, own.reported[shown], "points"),
            Series("warning", t[warning], distance[warning], "points"),
            Series("latest line", ends, [LATEST_LINE[trace.setup.vehicle_kind]] * 2, "limit"),
        ]
        panels.append(Panel(f"{side.capitalize()} wheel to line (m)", series))
    x = [along[0], along[-1], np.nan] * 2
    above.append(Series("boundaries", x, [half] * 3 + [-half] * 3, "limit"))
    return [
        Plot("From above", "Along the road (m)", [Panel("Left of the lane's middle (m)", above)]),
        Plot("Over time", "Time (s)", panels),
    ]
