"""ISO 22178 7.4 to 7.7, at the corners of their tolerances."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from proving_ground.judges import setups
from proving_ground.judges.attempt import (
    GAP_TOLERANCE,
    LARGEST_OFFSET,
    SPEED_SHARE,
    WIDTHS,
    Declared,
)
from proving_ground.procedures.following.observations import given
from proving_ground.procedures.following.situations import starting_gap
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.closed_loop import Run
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import LANE_WIDTH, Actor, LaneChange, braking
from proving_ground.simulation.world import Scenario

SIDES = {"left": 1, "right": -1}
OFFSETS = (-LARGEST_OFFSET, LARGEST_OFFSET)
SETTLING = 5.0  # s of following before the manoeuvre
SPEEDING_UP = 1.0  # m/s² of the target in 7.4
# The slower lane change hides the slow vehicle longer, and needs a look past the target.
LANE_CHANGE_TIMES = (3.0, 4.0)  # s
ABOVE_VMIN = 0.6  # m/s; any nearer to vmin, following the slow vehicle would end by 6.3.5


def _judge(track: Track, clause: str, run: Run) -> None:
    """One result for the set-up, and one for the criterion, which must have been judged."""
    config = track.config
    declared = Declared(
        vmax=config.vmax,
        vmin=config.vmin,
        time_gap_min=config.time_gap_min,
        time_gap_max=config.time_gap_max,
        standstill_clearance=config.standstill_clearance,
    )
    *setup, result = setups.judge_procedure(clause, run, declared)
    missed = "; ".join(each.check for each in setup if not each.passed)
    check = Check(ISO_22178, clause, "The run meets the procedure's set-up")
    track.note(
        check.holds(bool(setup) and not missed, missed),
        given(result.passed is not None, f"judged: {result.detail}", result),
    )


def discrimination(track: Track) -> None:
    """7.4: the target speeds up, and we follow it past a vehicle in the next lane."""
    config = track.config
    speed, time_gap = config.vmax - setups.SPEED_STEP, config.time_gap_max
    gap = starting_gap(config, speed, time_gap)
    overtaking = (
        starting_gap(config, config.vmax, time_gap) + setups.PASSED_BY
    ) / setups.SPEED_STEP
    for side, apart, width, offset in product(SIDES, setups.SEPARATION, WIDTHS, OFFSETS):
        profile = braking(speed, SETTLING, SPEEDING_UP, config.vmax)
        actors = [
            Actor(gap=gap, speed=profile, width=width, offset=offset),
            Actor(gap=gap, speed=speed, width=width, offset=offset + SIDES[side] * apart),
        ]
        scenario = Scenario(duration=SETTLING + 1.3 * overtaking + 6.0, speed=speed, actors=actors)
        case = f"7.4, other vehicle {apart} m to the {side}, {width} m wide, offset {offset} m"
        _judge(track, "7.4", track.drive(case, scenario, time_gap=time_gap))
    track.plot("ISO 22178 7.4: target discrimination")


def deceleration(track: Track) -> None:
    """7.5: the target brakes to a stop while we follow at the shortest gap."""
    config = track.config
    for share, rate, width, offset in product(SPEED_SHARE, setups.TARGET_BRAKING, WIDTHS, OFFSETS):
        speed = share * config.vmax
        target = Actor(
            gap=starting_gap(config, speed, config.time_gap_min),
            speed=braking(speed, SETTLING, rate),
            width=width,
            offset=offset,
        )
        duration = SETTLING + speed / rate + 6.0 + 3 * config.time_gap_min
        scenario = Scenario(duration=duration, speed=speed, actors=[target])
        case = f"7.5, {speed:.1f} m/s, {rate} m/s², {width} m wide, offset {offset} m"
        _judge(track, "7.5", track.drive(case, scenario, time_gap=config.time_gap_min))
    track.plot("ISO 22178 7.5: automatic deceleration")


def retargeting(track: Track) -> None:
    """7.6: the target changes lane and reveals a slow vehicle."""
    config = track.config
    if config.system_type == 1:
        track.skip(setups.RETARGETS, "a type 1 system does not change target")
        return
    slow_speeds = [max(slow, config.vmin + ABOVE_VMIN) for slow in reversed(setups.SLOW_SPEED)]
    targets = zip(SIDES, WIDTHS, OFFSETS, strict=True)
    corners = product(SPEED_SHARE, slow_speeds, SPEED_SHARE[::-1], LANE_CHANGE_TIMES, targets)
    for share, slow, distance_share, seconds, (side, width, offset) in corners:
        speed, distance = share * config.vmax, distance_share * config.vmax * setups.CUT_OUT_TIME
        gap = starting_gap(config, speed, config.time_gap_min)
        leaving = LaneChange(SETTLING, offset + SIDES[side] * LANE_WIDTH, seconds)
        # Both drive in the lane's middle, and it is we who are off it.
        target = Actor(gap=gap, speed=speed, width=width, offset=offset)
        actors = [
            replace(target, lane_changes=[leaving]),
            replace(target, gap=gap + distance + (speed - slow) * SETTLING, speed=slow),
        ]
        duration = SETTLING + setups.PATIENCE + 6 * config.time_gap_min
        scenario = Scenario(duration=duration, speed=speed, actors=actors)
        case = (
            f"7.6, {speed:.1f} m/s, slow vehicle at {slow:.1f} m/s, lane change of {seconds:g} s "
            f"to the {side} {distance:.1f} m before it, {width} m wide, offset {offset} m"
        )
        _judge(track, "7.6", track.drive(case, scenario, time_gap=config.time_gap_min))
    track.plot("ISO 22178 7.6: retargeting")


def curve(track: Track) -> None:
    """7.7: the target slows in a tight curve."""
    config = track.config
    shortest = max((1 - GAP_TOLERANCE) * config.time_gap_max, config.time_gap_min)
    sheds_at = setups.CURVE_TIME + 3.0
    # Each is a gap setting, how much further back we start, and the target's width and offset.
    variants = zip((shortest, config.time_gap_max), (1.0, 1.15), WIDTHS, OFFSETS, strict=True)
    corners = product(setups.RADIUS[::-1], SIDES, SPEED_SHARE, setups.SHED_SPEED, variants)
    for radius, side, share, shed, (time_gap, further, width, offset) in corners:
        speed = share * config.vmax
        target = Actor(
            gap=further * starting_gap(config, speed, time_gap),
            speed=braking(speed, sheds_at, shed / setups.SHED_TIME, speed - shed),
            width=width,
            offset=offset,
        )
        road = Road.circle(SIDES[side] * radius)
        scenario = Scenario(duration=sheds_at + 5.0, speed=speed, actors=[target], road=road)
        case = (
            f"7.7, {radius:g} m to the {side}, {speed:.1f} m/s, sheds {shed:g} m/s, "
            f"gap {time_gap:.2f} s, {width} m wide, offset {offset} m"
        )
        _judge(track, "7.7", track.drive(case, scenario, time_gap=time_gap))
    track.plot("ISO 22178 7.7: curve")


PROCEDURES = (discrimination, deceleration, retargeting, curve)
