"""The tests of PNST 386-2019 4.5.2: were the runs set up as required, and did they pass?"""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from itertools import product

import numpy as np

from proving_ground.judges import lane_limits as limits
from proving_ground.judges.lane_events import SIDES, SPEED_ERROR, LanePoint, find_warnings
from proving_ground.judges.lane_trace import LaneDeclared, LaneMode, LaneTrace
from proving_ground.judges.lane_warnings import Drift, between_the_lines, find_drifts
from proving_ground.judges.signals import elapsed, smoothed, spans
from proving_ground.judges.trace import Flags
from proving_ground.results import PNST_386, Check, Result, worst

# The standard gives no number for these.
MIDDLE = 0.25  # m to each side of the lane's middle
STRAIGHT = 1 / 2000  # 1/m
STRAIGHT_TIME = 10.0  # s over which curvature is averaged, so that wandering is no curve
RADIUS_ERROR = 0.02  # of the radius

WARNING_RUNS = Check(PNST_386, "4.5.2.2", "Set-up: combinations of curve, side and rate driven")
GROUP_RUNS = Check(PNST_386, "4.5.2.3", "Set-up: runs within tolerance in the smallest group")
BAND = Check(PNST_386, "4.5.2.3", "Spread of the warnings in a group", "m")
ZONE_DRIVEN = Check(PNST_386, "4.5.2.4", "Set-up: distance driven in the no-warning zone", "m")
FALSE_ALARMS = Check(PNST_386, "4.5.2.4", "Warnings in the no-warning zone")

Traces = Sequence[LaneTrace]
NO_DRIFT = "no departure and no warning"


def _speed_range(declared: LaneDeclared) -> tuple[float, float]:
    low, high = limits.CLASS_SPEEDS[declared.system_class]
    return low - SPEED_ERROR, high + SPEED_ERROR


def _flaw(point: LanePoint, declared: LaneDeclared, *, in_curve: bool) -> str:
    """Why this run does not count; empty if it does. An unknown value is a flaw."""
    slowest, fastest = _speed_range(declared)
    bend = abs(point.curvature)
    radius = 1 / bend if bend else math.inf
    radius_error = abs(radius / limits.CLASS_RADIUS[declared.system_class] - 1)
    on_radius = radius_error <= limits.RADIUS_TOLERANCE + RADIUS_ERROR
    rules = [
        (slowest <= point.speed <= fastest, f"at {point.speed:.1f} m/s"),
        (on_radius if in_curve else bend <= STRAIGHT, f"on a radius of {radius:.0f} m"),
        (point.from_middle <= MIDDLE or not in_curve, "not from the lane's middle"),
    ]
    return next((f"the run at {point.time:.1f} s was {why}" for met, why in rules if not met), "")


def _runs(traces: Traces, declared: LaneDeclared, *, in_curve: bool) -> tuple[list[Drift], str]:
    """The runs that count, and why the first that does not was left out."""
    found = [drift for trace in traces for drift in find_drifts(trace, declared, must_work=True)]
    flaws = [_flaw(drift.point, declared, in_curve=in_curve) for drift in found]
    valid = [drift for drift, flaw in zip(found, flaws, strict=True) if not flaw]
    return valid, next(filter(None, flaws), "" if found else NO_DRIFT)


def _listed(parts: Iterable[str]) -> str:
    return "; ".join(filter(None, parts))


def _warning_test(traces: Traces, declared: LaneDeclared) -> list[Result]:
    runs, flaw = _runs(traces, declared, in_curve=True)
    if flaw == NO_DRIFT:
        return [WARNING_RUNS.not_judged(flaw), *between_the_lines("4.5.2.2", [], declared)]
    cells = {
        f"{curve} curve, to the {side} at {low:g} to {high:g} m/s": [
            run
            for run in runs
            if (run.point.curvature > 0) == (curve == "left")
            and run.point.side == side
            and low < run.point.rate <= high
        ]
        for curve, side, (low, high) in product(SIDES, SIDES, limits.WARNING_TEST_RATES)
    }
    lacking = [name for name, cell in cells.items() if not cell]
    detail = _listed([f"first missing: {lacking[0]}", flaw]) if lacking else ""
    counted = [run for run in runs if run.point.rate <= limits.WARNING_TEST_RATES[-1][-1]]
    return [
        WARNING_RUNS.at_least(len(cells) - len(lacking), len(cells), detail),
        *between_the_lines("4.5.2.2", counted, declared),
    ]


def repeatability_groups(runs: list[Drift]) -> dict[str, list[Drift]]:
    """For each side and each of V1 and V2, the first four runs within tolerance."""
    groups, tolerance = {}, limits.RATE_TOLERANCE
    for low, high in limits.REPEATABILITY_RATES:
        # The maker chooses V1 and V2; the runs show which were chosen.
        rates = [run.point.rate for run in runs if low <= run.point.rate <= high] or [low]
        chosen = min(max(statistics.median(rates), low + tolerance), high - tolerance)
        near = [run for run in runs if abs(run.point.rate - chosen) <= tolerance]
        for side in SIDES:
            alike = [run for run in near if run.point.side == side]
            groups[f"to the {side} at {chosen:.2f} m/s"] = alike[: limits.RUNS_IN_GROUP]
    return groups


def _repeatability_test(traces: Traces, declared: LaneDeclared) -> list[Result]:
    runs, flaw = _runs(traces, declared, in_curve=False)
    if flaw == NO_DRIFT:
        return [GROUP_RUNS.not_judged(flaw), BAND.not_judged(flaw)]
    groups = repeatability_groups(runs)
    fewest, smallest = min((len(group), name) for name, group in groups.items())
    detail = _listed([smallest, flaw]) if fewest < limits.RUNS_IN_GROUP else ""
    bands = [
        BAND.at_most(
            float(np.ptp([run.distance for run in group])), limits.REPEATABILITY_BAND, name
        )
        for name, group in groups.items()
        if len(group) == limits.RUNS_IN_GROUP
    ]
    counted = [run for group in groups.values() for run in group]
    return [
        GROUP_RUNS.at_least(fewest, limits.RUNS_IN_GROUP, detail),
        worst(bands or [BAND.not_judged("no group has four runs")]),
        *between_the_lines("4.5.2.3", counted, declared),
    ]


def _is_measured(trace: LaneTrace) -> bool:
    if trace.curvature is None:
        return False
    needed = trace.left_distance + trace.right_distance + trace.speed + trace.curvature
    return bool(np.count_nonzero(np.isfinite(needed)) > 1)


def _in_the_zone(trace: LaneTrace, declared: LaneDeclared) -> Flags:
    """On a straight, at the class's speed, and between the two earliest lines."""
    if trace.curvature is None or not _is_measured(trace):
        return np.zeros(len(trace.t), dtype=bool)
    slowest, fastest = _speed_range(declared)
    return np.asarray(
        (np.minimum(trace.left_distance, trace.right_distance) >= limits.NEAREST_EARLIEST_LINE)
        & (np.abs(smoothed(trace.t, trace.curvature, STRAIGHT_TIME)) <= STRAIGHT)
        & (trace.speed >= slowest)
        & (trace.speed <= fastest)
    )


def _false_alarm_test(traces: Traces, declared: LaneDeclared) -> list[Result]:
    if not any(_is_measured(trace) for trace in traces):
        why = "the distances to both markings, the speed or the yaw rate were not recorded"
        return [ZONE_DRIVEN.not_judged(why), FALSE_ALARMS.not_judged(why)]
    lengths, alarms = [0.0, 0.0], []
    for trace in traces:
        in_zone = _in_the_zone(trace, declared)
        alarms += [
            warning
            for warning in find_warnings(trace)
            if in_zone[np.searchsorted(trace.t, warning.time)]
            and warning.distance > limits.earliest_line(warning.rate)
        ]
        # A system that is not watching cannot raise a false alarm, so that distance proves nothing.
        watched = in_zone if trace.state is None else in_zone & (trace.state == LaneMode.ACTIVE)
        steps = np.diff(elapsed(trace.t)) * trace.speed
        lengths += [float(steps[start:end].sum()) for start, end in spans(watched)]
    second, longest = sorted(lengths)[-2:]
    how = "straight, at the class's speed and with the warning active; at once or in two halves"
    driven = ZONE_DRIVEN.at_least(max(longest, 2 * second), limits.FALSE_ALARM_DISTANCE, how)
    if not (alarms or driven.passed):
        return [driven, FALSE_ALARMS.not_judged("the run did not meet the set-up")]
    detail = f"first to the {alarms[0].side} at {alarms[0].time:.2f} s" if alarms else ""
    return [driven, FALSE_ALARMS.at_most(len(alarms), 0, detail)]


LANE_PROCEDURES: dict[str, Callable[[Traces, LaneDeclared], list[Result]]] = {
    "4.5.2.2": _warning_test,
    "4.5.2.3": _repeatability_test,
    "4.5.2.4": _false_alarm_test,
}


def judge_lane_procedure(clause: str, traces: Traces, declared: LaneDeclared) -> list[Result]:
    """The set-up and the verdict of one test. Its runs may lie in one trace or in several."""
    return LANE_PROCEDURES[clause](traces, declared)
