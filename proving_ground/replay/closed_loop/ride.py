"""Our simulated ride beside the recorded driver's, judged by the rules of `evaluate`."""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, replace

import numpy as np

from lsf_control import LsfOutput
from proving_ground.judges.envelope import measured_usage
from proving_ground.judges.following import CLEARANCE, STEADY_GAP, judge_drive
from proving_ground.judges.motion import Motion
from proving_ground.judges.signals import spans
from proving_ground.judges.trace import Floats, Mode, Trace
from proving_ground.plots import Panel, Plot, Series
from proving_ground.replay.cycle import PERIOD_SECONDS, Simulated
from proving_ground.replay.overview import Overview
from proving_ground.results import Result
from proving_ground.smoothness import SAMPLES, rms_jerk

FAR = 10.0  # m from the recorded vehicle, beyond which its view is a poor guide to ours
UNDER_WAY = 2.0  # m/s, above which a time gap means something

_SHORTEST_SPAN = 4.0  # s engaged on end, for the jerk's three windows
_SIGNALS = (
    *("speed", "state", "active", "command", "brake", "brake_light", "clearance", "leader_speed"),
    *("time_gap", "go", "grade", "recorded_speed", "recorded_clearance", "lead", "touching"),
)


@dataclass(frozen=True)
class Comparison:
    """Both drives over the time that LSF was engaged."""

    figures: list[tuple[str, float | None, float | None]]  # the name, ours, the recorded driver's
    checks: list[tuple[Result, Result | None]]  # ours; the driver's if the rule is about motion
    limits: list[str]  # where this run stops being valid
    headline: dict[str, str]
    plot: Plot

    @property
    def failures(self) -> list[str]:
        """Our failed checks, in words."""
        failed = [ours for ours, _ in self.checks if ours.passed is False]
        return [f"{each.clause} {each.check} ({each.detail})" for each in failed]


class Ride:
    """Keeps the signals of every cycle, since the judges look at a drive whole."""

    def __init__(self, slope_compensation: bool) -> None:
        self._slope_compensation = slope_compensation
        self._rows = array("d")

    def add(self, output: LsfOutput, cycle: Simulated) -> None:
        """Take one cycle."""
        place, target, nan = cycle.place, output.target, math.nan
        self._rows.extend(
            (
                *(place.speed, output.state.value, output.active, output.acceleration),
                *(output.brake, output.brake_light),
                *((target.clearance, target.speed) if target else (nan, nan)),
                *(output.time_gap, cycle.go, cycle.grade, place.recorded_speed),
                *(cycle.recorded_clearance(output), place.lead, cycle.touching),
            )
        )

    def compared(self) -> Comparison | None:
        """None for a drive of fewer than two cycles."""
        table = np.array(self._rows).reshape(-1, len(_SIGNALS))
        if len(table) <= 1:
            return None
        signal = dict(zip(_SIGNALS, table.T, strict=True))
        ours = self._trace(signal)
        theirs = replace(
            ours,
            speed=signal["recorded_speed"],
            clearance=signal["recorded_clearance"],
            state=np.where(ours.engaged, Mode.FOLLOWING, Mode.STANDBY),
        )
        of_motion = {CLEARANCE.name, STEADY_GAP.name}
        of_motion |= {usage.result().check for usage in measured_usage(Motion(theirs))}
        recorded = {each.check: each for each in judge_drive(theirs) if each.check in of_motion}
        checks = [(each, recorded.get(each.check)) for each in judge_drive(ours)]
        mine, drivers = _figures(ours), _figures(theirs)
        contacts = [ours.t[start] for start, _ in spans(signal["touching"] > 0)]
        return Comparison(
            figures=[(name, value, drivers[name]) for name, value in mine.items()],
            checks=checks,
            limits=_limits(signal["lead"], contacts),
            headline={
                "Checks failed": str(sum(each.passed is False for each, _ in checks)),
                "Contacts": str(len(contacts)),
                "Furthest from the recorded vehicle": f"{np.abs(signal['lead']).max():.1f} m",
            },
            plot=_plot(ours, theirs, signal["lead"]),
        )

    def _trace(self, signal: dict[str, Floats]) -> Trace:
        return Trace(
            t=np.arange(len(signal["speed"]), dtype=np.float64) * PERIOD_SECONDS,
            speed=signal["speed"],
            state=signal["state"].astype(int),
            active=signal["active"] > 0,
            command=signal["command"],
            brake=signal["brake"],
            brake_light=signal["brake_light"] > 0,
            clearance=signal["clearance"],
            leader_speed=signal["leader_speed"],
            time_gap=signal["time_gap"],
            go=signal["go"] > 0,
            grade=signal["grade"] if self._slope_compensation else None,
        )


def _figures(trace: Trace) -> dict[str, float | None]:
    assert trace.clearance is not None
    motion = Motion(trace)
    acceleration = motion.acceleration[trace.engaged & motion.measurable]
    behind = trace.engaged & np.isfinite(trace.clearance)
    moving = behind & (motion.speed > UNDER_WAY)
    clearance, time_gap = trace.clearance[behind], trace.clearance[moving] / motion.speed[moving]
    step = round(1 / (SAMPLES * PERIOD_SECONDS))
    pieces = [
        trace.speed[start:end:step]
        for start, end in spans(trace.engaged & np.isfinite(trace.speed))
        if (end - start) * PERIOD_SECONDS >= _SHORTEST_SPAN
    ]
    squares = [rms_jerk(piece) ** 2 for piece in pieces]
    jerk = (
        math.sqrt(np.average(squares, weights=[len(each) for each in pieces])) if pieces else None
    )
    return {
        "RMS jerk (m/s³)": jerk,
        "Hardest braking (m/s²)": max(-acceleration.min(), 0.0) if acceleration.size else None,
        "Hardest acceleration (m/s²)": max(acceleration.max(), 0.0) if acceleration.size else None,
        "Least clearance (m)": clearance.min() if clearance.size else None,
        "Mean clearance (m)": clearance.mean() if clearance.size else None,
        "Least time gap (s)": time_gap.min() if time_gap.size else None,
    }


def _limits(lead: Floats, contacts: list[float]) -> list[str]:
    far = np.flatnonzero(np.abs(lead) > FAR)
    lines = [
        f"We were up to {max(lead.max(), 0.0) + 0.0:.1f} m ahead of the recorded vehicle, "
        f"and {max(-lead.min(), 0.0) + 0.0:.1f} m behind it."
    ]
    if far.size:
        lines.append(
            f"For {far.size * PERIOD_SECONDS:.1f} s, first at {far[0] * PERIOD_SECONDS:.1f} s, we "
            f"were over {FAR:g} m from where the sensors saw from: trust those parts least."
        )
    if contacts:
        lines.append(
            f"At {contacts[0]:.1f} s our body first overlaps a recorded road user, who could not "
            "react to us. The run goes on through it, and is not valid from there."
        )
    return lines


def _plot(ours: Trace, theirs: Trace, lead: Floats) -> Plot:
    def panel(label: str, *pair: Floats | None) -> Panel:
        names = ("ours", "recorded")[: len(pair)]
        column = Overview.of(("t", *names), np.column_stack([ours.t, *map(np.asarray, pair)]))
        return Panel(label, [Series(name, column["t"], column[name]) for name in names])

    panels = [
        panel("Speed (m/s)", ours.speed, theirs.speed),
        panel("Clearance (m)", ours.clearance, theirs.clearance),
        panel("Acceleration (m/s²)", Motion(ours).acceleration, Motion(theirs).acceleration),
        panel("Our lead (m)", lead),
    ]
    caption = "Both clearances are to our target. The lead is over the recorded vehicle."
    return Plot("Our ride and the recorded driver's", "Seconds replayed", panels, caption)
