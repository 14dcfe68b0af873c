"""Find the warnings and the departures in a trace."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from proving_ground.judges.lane_limits import CLASS_SPEEDS, LATEST_LINE
from proving_ground.judges.lane_trace import LaneDeclared, LaneMode, LaneTrace
from proving_ground.judges.signals import first, spans
from proving_ground.judges.trace import Flags, Floats

SIDES = ("left", "right")

# The standard gives no number for these.
OTHER_MARKING = 1.0  # m from one sample to the next: the lane has changed
LONGEST_HOLE = 1.0  # s
RATE_WINDOW = 0.25  # s to each side, over which the rate of departure is fitted
FEWEST_FITTED = 3  # samples
CURVE_WINDOW = 4.0  # s to each side
CAME_BACK = 0.35  # m; a smaller retreat is part of the same approach
LONGEST_SPIKE = 0.1  # s past the latest line
SIGNAL_MEMORY = 10.0  # s for which a turn signal may announce a departure
BRAKE_MEMORY = 3.0  # s
BRAKING = 0.02  # of the pedal's travel
SPEED_ERROR = 0.1  # m/s
SWERVE_RATE = 1.0  # m/s, from which a departure may be an evasion
REPEAT_MEMORY = 10.0  # s

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class LanePoint:
    """Where one wheel truly was at one moment. NaN is unknown."""

    side: str
    time: float
    distance: float  # m to the boundary, negative past it
    rate: float  # m/s toward it
    speed: float
    curvature: float
    from_middle: float  # m, the nearest that this approach came to the lane's middle


@dataclass(frozen=True)
class Departure:
    """A wheel has passed the latest warning line, or gone on into the next lane."""

    crossing: LanePoint
    warning: LanePoint | None  # where its warning began
    excuse: str  # what the driver did that makes a warning unnecessary; empty if nothing
    unavailable: bool  # the system showed that it was incapable or had failed

    @property
    def side(self) -> str:
        """Left or right."""
        return self.crossing.side

    @property
    def time(self) -> float:
        """When the wheel passed the line."""
        return self.crossing.time


class _Wheel:
    """One side of a trace, cut into stretches that are measured from one marking."""

    def __init__(self, trace: LaneTrace, side: str) -> None:
        self.trace, self.side = trace, side
        self.distance: Floats = getattr(trace, f"{side}_distance")
        self.warning: Flags = getattr(trace, f"warn_{side}")
        known = np.flatnonzero(np.isfinite(self.distance))
        jumps = np.abs(np.diff(self.distance[known])) > OTHER_MARKING
        holes = np.diff(trace.t[known]) > LONGEST_HOLE
        cuts = np.flatnonzero(jumps | holes) + 1
        self.stretches = [part for part in np.split(known, cuts) if part.size]

    def point(self, index: int) -> LanePoint:
        trace, time = self.trace, float(self.trace.t[index])
        distance = rate = from_middle = curvature = math.nan
        stretch = next((part for part in self.stretches if part[0] <= index <= part[-1]), None)
        if stretch is not None:
            distance = float(np.interp(time, trace.t[stretch], self.distance[stretch]))
            near = stretch[np.abs(trace.t[stretch] - time) <= RATE_WINDOW]
            if near.size >= FEWEST_FITTED:
                rate = -float(np.polyfit(trace.t[near] - time, self.distance[near], 1)[0])
            approach = slice(self.approach_start(stretch, index), index + 1)
            apart = np.abs(trace.left_distance[approach] - trace.right_distance[approach])
            from_middle = float(np.fmin.reduce(apart)) / 2
        if trace.curvature is not None:
            around = trace.curvature[np.abs(trace.t - time) <= CURVE_WINDOW]
            curvature = float(np.nanmedian(around)) if np.isfinite(around).any() else math.nan
        speed = float(trace.speed[index])
        return LanePoint(self.side, time, distance, rate, speed, curvature, from_middle)

    def approach_start(self, stretch: Indices, index: int) -> int:
        """Where the wheel was furthest from the marking since it last came back from it."""
        backward = stretch[stretch <= index][::-1]
        distance = self.distance[backward]
        earlier_visit = first(np.maximum.accumulate(distance) - distance > CAME_BACK)
        return int(backward[np.argmax(distance[:earlier_visit])])

    def excursions(self, latest_line: float) -> Iterator[tuple[int, int, int]]:
        """For each departure: where its approach began, its crossing, and its last sample."""
        for stretch in self.stretches:
            t, distance = self.trace.t[stretch], self.distance[stretch]
            for out, back in spans(distance <= 0):
                if out == 0:
                    continue
                past = [
                    out + start
                    for start, end in spans(distance[out:back] < latest_line)
                    if t[out + end - 1] - t[out + start] > LONGEST_SPIKE
                ]
                if past or self._changes_lane(int(stretch[back - 1])):
                    crossing = int(stretch[past[0] if past else back - 1])
                    yield self.approach_start(stretch, crossing), crossing, int(stretch[back - 1])

    def _changes_lane(self, index: int) -> bool:
        later = self.distance[index + 1 : np.searchsorted(self.trace.t, self.trace.t[index] + 1.0)]
        later = later[np.isfinite(later)]
        return bool(later.size and later[0] - self.distance[index] > OTHER_MARKING)


def find_warnings(trace: LaneTrace) -> list[LanePoint]:
    """Where each warning began, in order of time. One under way at the start has no beginning."""
    wheels = [_Wheel(trace, side) for side in SIDES]
    found = [wheel.point(on) for wheel in wheels for on, _ in spans(wheel.warning) if on > 0]
    return sorted(found, key=lambda point: point.time)


def find_departures(trace: LaneTrace, declared: LaneDeclared) -> list[Departure]:
    """Every departure, warned of or not, in order of time."""
    found = []
    for side in SIDES:
        wheel = _Wheel(trace, side)
        warnings = spans(wheel.warning)
        for start, index, end in wheel.excursions(LATEST_LINE[declared.vehicle_kind]):
            in_time = [on for on, off in warnings if on <= index and off > start]
            onsets = in_time[-1:] or [on for on, _ in warnings if index < on <= end]
            crossing = wheel.point(index)
            warning = wheel.point(onsets[0]) if onsets else None
            unavailable = _shown(trace, index, LaneMode.INCAPABLE, LaneMode.FAILED)
            excuse = _excuse(wheel, index, crossing, declared)
            found.append(Departure(crossing, warning, excuse, unavailable))
    return sorted(found, key=lambda departure: departure.time)


def _lately(trace: LaneTrace, flags: Flags | None, index: int, seconds: float) -> bool:
    since = np.searchsorted(trace.t, trace.t[index] - seconds)
    return flags is not None and bool(flags[since : index + 1].any())


def _shown(trace: LaneTrace, index: int, *modes: LaneMode) -> bool:
    """The state was one of these at the crossing, or just before."""
    return trace.state is not None and _lately(trace, np.isin(trace.state, modes), index, 1.0)


def _excuse(wheel: _Wheel, index: int, crossing: LanePoint, declared: LaneDeclared) -> str:
    """The state SUPPRESSED is no excuse by itself, where the recording could show its cause."""
    trace = wheel.trace
    signal = getattr(trace, f"turn_{wheel.side}")
    braking = None if trace.brake_pedal is None else trace.brake_pedal > BRAKING
    suppressed = _shown(trace, index, LaneMode.SUPPRESSED)
    excuses = {
        "switched off": _shown(trace, index, LaneMode.OFF),
        "too slow": crossing.speed < CLASS_SPEEDS[declared.system_class][0] - SPEED_ERROR,
        "turn signal": _lately(trace, signal, index, SIGNAL_MEMORY),
        "braking": _lately(trace, braking, index, BRAKE_MEMORY),
        "evasion": suppressed and crossing.rate > SWERVE_RATE,
        "repeat": suppressed and _lately(trace, wheel.warning, index, REPEAT_MEMORY),
        "suppressed": suppressed and (signal is None or braking is None),
    }
    return next((name for name, applies in excuses.items() if applies), "")
