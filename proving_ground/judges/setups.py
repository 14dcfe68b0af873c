"""Procedures 7.4 to 7.7 of ISO 22178: was the run set up as required, and did LSF pass it?"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from proving_ground.judges.attempt import SPEED_SHARE, Attempt, Declared
from proving_ground.judges.following import MIN_CLEARANCE, SPEED_TOLERANCE
from proving_ground.judges.manoeuvres import (
    LANE_WIDTH,
    followed_vehicle,
    lane_change_start,
    reckoned_gap,
    speed_changes,
)
from proving_ground.judges.motion import ROLLING, STILL, Motion
from proving_ground.judges.signals import Windows, first
from proving_ground.judges.trace import Mode, Other, Trace
from proving_ground.results import ISO_22178, Check, Result

SPEED_STEP = 3.0  # m/s, 7.4 (assumed)
SEPARATION = (3.25, 3.75)  # m, 7.4
TARGET_BRAKING = (2.0, 2.5)  # m/s², 7.5
SLOW_SPEED = (1.4, 2.8)  # m/s, 7.6
CUT_OUT_TIME = 3.0  # s, 7.6 (assumed)
RADIUS = (100.0, 125.0)  # m, 7.7
CURVE_TIME = 10.0  # s, 7.7
CURVE_ACCELERATION = 0.5  # m/s², 7.7
SHED_SPEED = (3.0, 4.0)  # m/s, 7.7
SHED_TIME = 2.0  # s, 7.7
GAP_SHARE = 2 / 3  # of the longest time gap, 7.7

# The standard gives no number for these.
PATIENCE = 15.0  # s after a manoeuvre begins, by which a run still engaged must show its result
ABREAST = 2.0  # m
PASSED_BY = 5.0  # m past the other's rear, which clears its front
SETTLED_TIME = 2.0  # s
SETTLED_CLEARANCE = 0.5  # m
SLOWING = 0.3  # m/s²
PLACE_ERROR = 2.0  # m, of a radius or of where a lane change began
TIME_ERROR = 0.3  # s

PASSES = Check(ISO_22178, "7.4", "Distance gained past the other vehicle, still following", "m")
SLOWS = Check(ISO_22178, "7.5", "Lowest speed reached behind the stopping target", "m/s")
RETARGETS = Check(ISO_22178, "7.6", "Ends up following the slow vehicle at the set clearance")
CURVE_GAP = Check(ISO_22178, "7.7", "Time gap when slowing starts in the curve", "s")

Tries = Iterator[tuple[Attempt, Result]]


def _unless_cut_short(attempt: Attempt, check: Check, result: Result) -> Result:
    if result.passed or attempt.dropped_out or attempt.seconds_engaged >= PATIENCE:
        return result
    return check.not_judged("the recording ends too soon")


def _discrimination(motion: Motion, declared: Declared) -> Tries:
    trace = motion.trace
    for change in speed_changes(trace, 1):
        attempt = Attempt("7.4", motion, declared, change.start)
        target = followed_vehicle(trace, change.start)
        beside = _nearest_other(trace, target, change.start) if target else None
        if target is None or beside is None:
            continue
        slow, fast = declared.vmax - SPEED_STEP, declared.vmax
        attempt.require("first speed of the target", change.before, (slow, slow), "m/s", ROLLING)
        attempt.require("last speed of the target", change.after, (fast, fast), "m/s", ROLLING)
        attempt.require_following(declared.time_gap_max)
        apart = abs(attempt.before(beside.offset - target.offset).mean())
        attempt.require("distance between the two vehicles", apart, SEPARATION, "m")
        ahead = attempt.before(beside.gap - target.gap).mean()
        attempt.require("lead of the other vehicle", ahead, (-ABREAST, ABREAST), "m")
        gained = -reckoned_gap(trace, beside)[change.start : max(attempt.end, change.start + 1)]
        yield attempt, _unless_cut_short(attempt, PASSES, PASSES.at_least(gained.max(), PASSED_BY))


def _nearest_other(trace: Trace, target: Other, index: int) -> Other | None:
    """The vehicle most nearly abreast of the target."""
    apart = [
        (abs(other.gap[index] - target.gap[index]), number)
        for number, other in trace.others.items()
        if abs(other.offset[index] - target.offset[index]) > LANE_WIDTH / 2
    ]
    return trace.others[min(apart)[1]] if apart else None


def _deceleration(motion: Motion, declared: Declared) -> Tries:
    clearance = motion.trace.clearance
    for change in speed_changes(motion.trace, -1):
        if change.after > ROLLING or clearance is None:
            continue
        attempt = Attempt("7.5", motion, declared, change.start)
        attempt.require_top_speed(change.before)
        attempt.require_following(declared.time_gap_min)
        attempt.require("deceleration of the target", change.rate, TARGET_BRAKING, "m/s²")
        # The sample after the last engaged one counts: LSF may leave on reaching vmin.
        during = slice(change.start, attempt.end + 1)
        goal = declared.vmin + STILL
        behind = np.logical_and.accumulate(~(clearance[during] <= 0))
        lowest = np.fmin.reduce(motion.speed[during][behind], initial=change.before)
        result = SLOWS.at_most(lowest, goal, "" if behind.all() else "it ran into the target")
        yield attempt, _unless_cut_short(attempt, SLOWS, result)


def _retargeting(motion: Motion, declared: Declared) -> Tries:
    trace = motion.trace
    for target in trace.others.values():
        start = lane_change_start(motion.t, target)
        if start is None or followed_vehicle(trace, start) is not target:
            continue
        attempt = Attempt("7.6", motion, declared, start)
        revealed = int(np.searchsorted(motion.t, motion.t[start] + CUT_OUT_TIME))
        slow = followed_vehicle(trace, min(revealed, len(motion.t) - 1))
        if slow is None or slow is target:
            continue
        attempt.require_top_speed(attempt.before(target.speed).mean())
        attempt.require_following(declared.time_gap_min)
        speed = float(np.nanmedian(slow.speed))
        attempt.require("speed of the slow vehicle", speed, SLOW_SPEED, "m/s")
        near, far = (share * declared.vmax * CUT_OUT_TIME for share in SPEED_SHARE)
        distance = reckoned_gap(trace, slow)[start] - target.gap[start]
        attempt.require("distance at the lane change", distance, (near, far), "m", PLACE_ERROR)
        yield attempt, _unless_cut_short(attempt, RETARGETS, _settles_behind(attempt, slow))


def _settles_behind(attempt: Attempt, slow: Other) -> Result:
    motion, declared = attempt.motion, attempt.declared
    by_time, at_rest = declared.time_gap_min * motion.speed, declared.standstill_clearance
    settled = Windows(motion.t, SETTLED_TIME).throughout(
        (motion.trace.state == Mode.FOLLOWING)
        & (np.abs(motion.speed - np.nanmedian(slow.speed)) < SPEED_TOLERANCE)
        & (slow.gap > np.maximum(by_time, at_rest) - SETTLED_CLEARANCE)
        & (slow.gap < by_time + at_rest + SETTLED_CLEARANCE)
    )
    index = first(settled[: attempt.end], attempt.start)
    if index is None:
        return RETARGETS.holds(False, "LSF left" if attempt.dropped_out else "it never settled")
    nearest = float(np.nanmin(slow.gap[attempt.start : index + 1]))
    detail = f"{slow.gap[index]:.1f} m behind it at {motion.t[index]:.1f} s, least {nearest:.1f} m"
    return RETARGETS.holds(nearest >= MIN_CLEARANCE, detail)


def _curve(motion: Motion, declared: Declared) -> Tries:
    trace = motion.trace
    for change in speed_changes(trace, -1):
        attempt = Attempt("7.7", motion, declared, change.start)
        turning = abs(attempt.before(trace.yaw_rate, CURVE_TIME).mean())
        speed = attempt.before(motion.speed, CURVE_TIME).mean()
        attempt.require("radius", speed / turning if turning else np.inf, RADIUS, "m", PLACE_ERROR)
        attempt.require_top_speed(attempt.before(trace.leader_speed, CURVE_TIME).mean())
        alone = np.flatnonzero(~motion.driving[: change.start + 1])
        followed = motion.t[change.start] - motion.t[alone[-1] if alone.size else 0]
        attempt.require("time following beforehand", followed, (CURVE_TIME, np.inf), "s")
        attempt.require_following(declared.time_gap_max)
        ours = abs(attempt.before(motion.acceleration).mean())
        attempt.require("our acceleration", ours, (-np.inf, CURVE_ACCELERATION), "m/s²")
        attempt.require("speed shed", change.before - change.after, SHED_SPEED, "m/s")
        attempt.require("time to shed it", change.duration, (SHED_TIME, SHED_TIME), "s", TIME_ERROR)
        yield attempt, _unless_cut_short(attempt, CURVE_GAP, _gap_on_slowing(attempt))


def _gap_on_slowing(attempt: Attempt) -> Result:
    motion, clearance = attempt.motion, attempt.trace.clearance
    slowing = motion.automatic & (motion.acceleration < -SLOWING)
    index = first(slowing[: attempt.end], attempt.start)
    if index is None or clearance is None:
        return CURVE_GAP.holds(False, "LSF never slowed")
    least = GAP_SHARE * attempt.declared.time_gap_max
    gap = clearance[index] / motion.speed[index]
    return CURVE_GAP.at_least(gap, least, f"at {motion.t[index]:.2f} s")


# For each procedure: how its tries are found, its criterion, and what a try must hold.
PROCEDURES: dict[str, tuple[Callable[[Motion, Declared], Tries], Check, str]] = {
    "7.4": (_discrimination, PASSES, "a target that speeds up beside another vehicle"),
    "7.5": (_deceleration, SLOWS, "a target that brakes to a stop"),
    "7.6": (_retargeting, RETARGETS, "a target that changes lane and reveals another vehicle"),
    "7.7": (_curve, CURVE_GAP, "a target that slows down"),
}


def judge_procedure(clause: str, trace: Trace, declared: Declared) -> list[Result]:
    """The set-up and verdict of every valid try; with none, of the try that came nearest."""
    find, criterion, needed = PROCEDURES[clause]
    found = find(Motion(trace), declared) if len(trace.t) > 1 else iter(())
    tries = [(attempt, result) for attempt, result in found if trace.engaged[attempt.start]]
    if not tries:
        return [criterion.not_judged(f"LSF never followed {needed}")]

    def flaws(attempt: Attempt) -> int:
        return sum(not result.passed for result in attempt.setup)

    valid = [[*attempt.setup, result] for attempt, result in tries if not flaws(attempt)]
    if valid:
        return [result for results in valid for result in results]
    nearest = min((attempt for attempt, _ in tries), key=flaws)
    return [*nearest.setup, criterion.not_judged("the run did not meet the set-up")]
