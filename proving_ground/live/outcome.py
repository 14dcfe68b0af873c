"""Say from the demo's bag how the drive went, in words and in a plot."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from proving_ground.evaluate.evaluation import Evaluation
from proving_ground.judges.history import history_plot
from proving_ground.judges.lane_events import find_warnings
from proving_ground.judges.motion import Motion
from proving_ground.judges.trace import Mode
from proving_ground.live.drive import DRIFT_SIDES, Drive
from proving_ground.plots import Panel, Plot, Series
from proving_ground.results import ISO_22178, PNST_386, Check, Result

_FOLLOWED = Check(ISO_22178, "6.3.2", "LSF follows from the start of the jam to its end", "s")
_NO_FAULT = Check(ISO_22178, "6.7", "no fault occurs")
_WARNED = Check(PNST_386, "3.3.1", "each drift gets one warning, on its own side")
_ENGAGING_TIME = 1.0  # s that the driver may need to engage


def drive_results(found: Evaluation, drive: Drive) -> list[Result]:
    """What the demo set out to show. The judges alone would pass a drive with LSF off."""
    trace = found.trace
    sides = tuple(point.side for point in find_warnings(found.lane_trace))
    return [
        _FOLLOWED.at_least(_engaged_time(found), drive.jam_end - _ENGAGING_TIME),
        _NO_FAULT.holds(Mode.FAULT not in trace.state, "lsf/status and nodes.log name the cause"),
        _WARNED.holds(sides == DRIFT_SIDES, f"warnings: {', '.join(sides) or 'none'}"),
    ]


def figures(found: Evaluation) -> list[str]:
    """The drive in a few lines, by ground truth."""
    trace = found.trace
    lines = []
    if trace.clearance is not None and np.isfinite(trace.clearance[trace.engaged]).any():
        holding = trace.state == Mode.HOLD
        starts = holding[:-1] & (trace.state[1:] == Mode.FOLLOWING)
        nearest = np.nanmin(trace.clearance[trace.engaged])
        braking = -min(trace.command[trace.engaged & ~holding], default=0.0)
        lines += [
            f"Following: {_engaged_time(found):.0f} s, minimum clearance {nearest:.2f} m, "
            f"hardest braking asked for {max(braking, 0.0):.1f} m/s2",
            f"Stops in HOLD: {np.sum(~holding[:-1] & holding[1:])}, starts on go: {np.sum(starts)}",
        ]
    return lines + [
        f"Lane warning, {point.side}: {point.distance:.2f} m before the marking, "
        f"at {point.rate:.2f} m/s"
        for point in find_warnings(found.lane_trace)
    ]


def plot(found: Evaluation) -> Plot:
    """The history of following, and under it the wheels' distances to the markings."""
    lanes = found.lane_trace
    warned = np.where(lanes.warn_left, lanes.left_distance, lanes.right_distance)
    warning = lanes.warn_left | lanes.warn_right
    series = [
        Series("left", lanes.t, lanes.left_distance),
        Series("right", lanes.t, lanes.right_distance),
        Series("warning", lanes.t[warning], warned[warning], "points"),
        Series("marking", lanes.t, np.zeros_like(lanes.t), "limit"),
    ]
    history = history_plot(Motion(found.trace), "The demo")
    return replace(history, panels=[*history.panels, Panel("Wheel to marking (m)", series)])


def _engaged_time(found: Evaluation) -> float:
    return float(np.sum(np.diff(found.trace.t)[found.trace.engaged[:-1]]))
