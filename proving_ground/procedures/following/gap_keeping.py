"""ISO 22178 6.3.2, 6.3.3 and 6.5: keeping the clearance, changing target, and the limits."""

from __future__ import annotations

from dataclasses import replace

from proving_ground.judges.envelope import ACCELERATION, measured_usage
from proving_ground.judges.following import (
    MIN_CLEARANCE,
    MIN_TIME_GAP,
    SPEED_TOLERANCE,
)
from proving_ground.judges.motion import Motion
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.driving_tests import SIDES
from proving_ground.procedures.following.observations import at, delay, during, given, while_engaged
from proving_ground.procedures.following.situations import (
    LEADER,
    MOMENT,
    SECOND,
    starting_gap,
    with_actors,
    with_leader,
)
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import LANE_WIDTH, Actor, LaneChange, braking
from proving_ground.simulation.world import Scenario

CURVE_RADIUS = 125.0  # m, 6.3.2.2
SETTLED_SHARE = 0.97  # of the chosen clearance, at which it counts as restored (assumed)
LANE_CHANGE = LaneChange(MOMENT, 0.0)
TAKE_OVER_TIME = 1.5  # s from the start of braking that LSF cannot answer (assumed)
HIGHEST_ACCELERATION = 2.5  # m/s², the most that `max_acceleration` may be
USED_SHARE = 0.85  # of that, from which the case counts as having come near the limit

RESTORES = Check(ISO_22178, "6.3.2", "Clearance some time after it fell short", "m")
UNDER_VMAX = Check(ISO_22178, "6.3.2", "Highest speed behind a target faster than vmax", "m/s")
STEADY = Check(ISO_22178, "6.3.2.1", "Steady clearance at the shortest gap", "m")
IN_CURVE = Check(ISO_22178, "6.3.2.2", "Follows steadily at the longest gap on a 125 m curve")
CUT_IN = Check(ISO_22178, "6.3.3", "Time from the start of a cut-in to the change of target", "s")
CUT_OUT = Check(ISO_22178, "6.3.3", "Follows the next vehicle after a cut-out")
FADES = Check(ISO_22178, "6.5", "The brake fades out after an automatic deactivation")
KEENEST = Check(ISO_22178, "6.5", "Share of the acceleration limit at the keenest setting", "%")
TAKE_OVER = Check(ISO_22178, "6.5", "Time to ask for a take-over where the limits fall short", "s")


def clearance(track: Track) -> None:
    """6.3.2 and 6.3.2.1: from too close, in steady state, and behind a target that is too fast."""
    config = track.config
    cruise = situations.cruising(config, duration=30.0)
    close = max(0.5 * cruise.actors[0].gap, MIN_CLEARANCE + 0.5)
    run = track.drive("engaged at half the set clearance", with_leader(cruise, gap=close))
    chosen = max(config.time_gap * run.speed[-1], config.standstill_clearance)
    result = RESTORES.at_least(run.clearance[-1], SETTLED_SHARE * chosen)
    track.note(given(run.engaged[-1], "engaged to the end", result))

    for speed in (config.vmin + 1.0, config.vmax / 2, 0.95 * config.vmax):
        leader = Actor(gap=starting_gap(config, speed, config.time_gap_min), speed=speed)
        scenario = Scenario(duration=25.0, speed=speed, actors=[leader])
        run = track.drive(f"steady at {speed:.1f} m/s", scenario, time_gap=config.time_gap_min)
        least = max(MIN_CLEARANCE, MIN_TIME_GAP * speed)
        result = STEADY.at_least(run.clearance[during(run, 15.0)].min(), least)
        track.note(given(run.engaged[-1], "engaged to the end", result))

    profile = braking(cruise.speed, 1.0, 1.0, config.vmax + 2.0)
    scenario = replace(with_leader(cruise, speed=profile), duration=15.0)
    run = track.drive("the target passes vmax", scenario)
    track.note(UNDER_VMAX.at_most(run.speed.max(), config.vmax + SPEED_TOLERANCE))


def steady_curve(track: Track) -> None:
    """6.3.2.2: with a slower vehicle on the outside, which is at times straight ahead."""
    config = track.config
    speed = 0.95 * config.vmax
    gap = starting_gap(config, speed, config.time_gap_max)
    for side, sign in SIDES.items():
        outside = Actor(gap=gap, speed=0.8 * speed, offset=-sign * LANE_WIDTH)
        scenario = Scenario(
            duration=20.0,
            speed=speed,
            actors=[Actor(gap=gap, speed=speed), outside],
            road=Road.circle(sign * CURVE_RADIUS),
        )
        run = track.drive(f"curve to the {side}", scenario, time_gap=config.time_gap_max)
        steady = (run.state == Mode.FOLLOWING) & (run.followed == LEADER)
        track.note(IN_CURVE.holds(bool(steady[during(run, 1.0)].all())))


def cut_in(track: Track, side: str) -> Scenario:
    """A car moves in between us and a leader that is far enough ahead to leave it room."""
    cruise = situations.cruising(track.config, duration=MOMENT + 8.0)
    gap = cruise.actors[0].gap
    # We close up on the leader meanwhile, so the newcomer starts nearly a whole gap ahead.
    newcomer = Actor(
        gap=gap + 2.0,
        speed=cruise.speed,
        offset=SIDES[side] * LANE_WIDTH,
        lane_changes=[LANE_CHANGE],
    )
    return with_actors(with_leader(cruise, gap=gap + 9.0), newcomer)


def cut_out(track: Track, side: str) -> Scenario:
    """The leader leaves the lane, and a car at the same speed is next."""
    cruise = situations.cruising(track.config, duration=MOMENT + 8.0)
    leaving = replace(LANE_CHANGE, offset=SIDES[side] * LANE_WIDTH)
    ahead = Actor(gap=cruise.actors[0].gap + 10.0, speed=cruise.speed)
    return with_actors(with_leader(cruise, lane_changes=[leaving]), ahead)


def target_changes(track: Track) -> None:
    """6.3.3: a cut-in and a cut-out on each side."""
    if track.config.system_type == 1:
        for check in (CUT_IN, CUT_OUT):
            track.skip(check, "a type 1 system does not change target")
        return
    for side in SIDES:
        run = track.drive(f"cut-in from the {side}", cut_in(track, side))
        result = CUT_IN.at_most(delay(run, run.followed == SECOND), LANE_CHANGE.duration)
        track.note(given(run.engaged[-1], "engaged to the end", result))
        run = track.drive(f"cut-out to the {side}", cut_out(track, side))
        changed = run.followed[at(run, MOMENT)] == LEADER and run.followed[-1] == SECOND
        track.note(CUT_OUT.holds(changed and run.state[-1] == Mode.FOLLOWING))


def limits(track: Track) -> None:
    """6.5: targets that ask for more than the limits allow. The watch on every run judges them."""
    config = track.config
    for speed in (0.95 * config.vmax, 0.6 * config.vmax):
        gap = starting_gap(config, speed, config.time_gap_min)
        leader = Actor(gap=gap, speed=braking(speed, MOMENT, 8.0))
        scenario = Scenario(duration=MOMENT + 6.0, speed=speed, actors=[leader])
        case = f"the target brakes at 8 m/s² from {speed:.1f} m/s"
        run = track.drive(case, scenario, beyond_limits=True, time_gap=config.time_gap_min)
        if (run.clearance < MIN_CLEARANCE).any():
            asked = delay(run, run.shown("take_over_request"))
            track.note(while_engaged(run, TAKE_OVER.at_most(asked, TAKE_OVER_TIME)))
        track.plot(
            "ISO 22178 6.5: a target that brakes harder than LSF may",
            "LSF brakes at its limits and asks for a take-over, which this driver ignores.",
        )
    slow = config.vmin + 1.0
    profile = braking(slow, 1.0, 4.0, 0.95 * config.vmax)
    scenario = situations.behind(config, slow, profile, duration=10.0)
    track.drive("the target speeds up at 4 m/s²", scenario)

    scenario = with_leader(situations.slowing(config, duration=MOMENT + 5.0), vanishes=MOMENT)
    run = track.drive("type 1 loses its target while braking", scenario, system_type=1)
    fading = (run.state == Mode.STANDBY) & (run.command < 0)
    track.note(FADES.holds(fading.any() and not run.active[-1]))


def pulling_away(track: Track) -> None:
    """6.5: the highest `max_acceleration`, behind a target that calls for all of it."""
    config = track.config
    speed = config.vmin + 0.25 * config.vmax
    leader = Actor(gap=16.0, speed=1.15 * config.vmax)
    run = track.drive(
        "behind a target that speeds away",
        Scenario(duration=8.0, speed=speed, actors=[leader]),
        max_acceleration=HIGHEST_ACCELERATION,
        time_gap=config.time_gap_min,
    )
    (usage,) = (each for each in measured_usage(Motion(run)) if each.limit is ACCELERATION)
    if (most := usage.value.max(initial=0.0)) >= USED_SHARE * HIGHEST_ACCELERATION:
        share = (usage.value / ACCELERATION.at(usage.speed)).max()
        track.note(KEENEST.at_most(100 * share, 100.0, f"up to {most:.2f} m/s²"))
    else:
        track.note(KEENEST.not_judged(f"LSF accelerated by only {most:.2f} m/s²"))


PROCEDURES = (clearance, steady_curve, target_changes, limits, pulling_away)
