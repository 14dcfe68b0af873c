"""Did every warning come between the two lines of PNST 386-2019 3.3.2?"""

from __future__ import annotations

import math
from dataclasses import dataclass

from proving_ground.judges.lane_events import LanePoint, find_departures, find_warnings
from proving_ground.judges.lane_limits import LATEST_LINE, earliest_line
from proving_ground.judges.lane_trace import LaneDeclared, LaneTrace
from proving_ground.results import PNST_386, Check, Result, worst


@dataclass(frozen=True)
class Drift:
    """A move toward a marking that was warned of, or should have been."""

    point: LanePoint  # where the warning began; without one, where the wheel passed the line
    warned: bool

    @property
    def distance(self) -> float:
        """Metres from wheel to boundary at the warning; NaN, which fails any limit, without one."""
        return self.point.distance if self.warned else math.nan

    @property
    def words(self) -> str:
        """Which drift this is, for a report."""
        point = self.point
        what = "warning" if self.warned else "no warning for the departure"
        return f"{what} to the {point.side} at {point.time:.2f} s and {point.rate:.2f} m/s"


def find_drifts(trace: LaneTrace, declared: LaneDeclared, *, must_work: bool) -> list[Drift]:
    """Each warning and each missed departure, less those that the driver meant.

    With `must_work`, as on a test track, showing that it is incapable excuses nothing.
    """
    excused, drifts = set(), []
    for departure in find_departures(trace, declared):
        warning = departure.warning
        if departure.excuse or (departure.unavailable and not must_work):
            if (
                warning is not None
                and warning.time >= departure.time
                and departure.excuse != "repeat"
            ):
                excused.add((warning.side, warning.time))
        elif warning is None:
            drifts.append(Drift(departure.crossing, False))
    drifts += [
        Drift(warning, True)
        for warning in find_warnings(trace)
        if math.isfinite(warning.distance) and (warning.side, warning.time) not in excused
    ]
    return sorted(drifts, key=lambda drift: drift.point.time)


def between_the_lines(clause: str, drifts: list[Drift], declared: LaneDeclared) -> list[Result]:
    """The drift that fares worst against the earliest line, and against the latest."""
    early = Check(PNST_386, clause, "Wheel to boundary at the warning: not too early", "m")
    late = Check(PNST_386, clause, "Wheel to boundary at the warning: not too late", "m")
    latest = LATEST_LINE[declared.vehicle_kind]
    not_early = [
        early.at_most(drift.distance, earliest_line(drift.point.rate), drift.words)
        for drift in drifts
        if drift.warned
    ]
    not_late = [late.at_least(drift.distance, latest, drift.words) for drift in drifts]
    return [
        worst(not_early or [early.not_judged("no warning at a known distance from a marking")]),
        worst(not_late or [late.not_judged("no departure that called for a warning")]),
    ]


def judge_lane_drive(trace: LaneTrace, declared: LaneDeclared) -> list[Result]:
    """Judge any drive, whatever its set-up."""
    return between_the_lines("3.3.2", find_drifts(trace, declared, must_work=False), declared)
