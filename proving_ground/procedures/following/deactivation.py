"""ISO 22178 6.3.5: each condition that ends following."""

from __future__ import annotations

import numpy as np

from proving_ground.judges.following import LONGEST_STANDING, REACTION, SPEED_TOLERANCE
from proving_ground.judges.motion import STILL
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.gap_keeping import LANE_CHANGE, cut_in, cut_out
from proving_ground.procedures.following.observations import (
    at,
    at_once,
    delay,
    during,
    given,
    no_acceleration,
    time_of,
    while_engaged,
)
from proving_ground.procedures.following.situations import MOMENT, SECOND, with_actors, with_leader
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.driver import Event, press
from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.traffic import Actor, braking
from proving_ground.simulation.world import Scenario

HIGHEST_VMIN = 1.39  # m/s, 6.5
LOSS_TIME = 0.6  # s in which a missing target may still be taken for a blink (assumed)

BY_DRIVER = Check(ISO_22178, "6.3.5", "Time from the driver's brake or cancel to standby", "s")
OVER_VMAX = Check(ISO_22178, "6.3.5", "Highest speed still following, on the accelerator", "m/s")
UNDER_VMIN = Check(ISO_22178, "6.3.5", "Speed at which it leaves, with vmin above 0", "m/s")
NO_HOLD = Check(ISO_22178, "6.3.5", "Time from a stop to standby, without hold", "s")
TYPE_1 = Check(ISO_22178, "6.3.5", "Type 1: time to standby on a cut-in, cut-out or loss", "s")
TIMES_OUT = Check(ISO_22178, "6.3.5", "Type 2: time spent retargeting", "s")
LOST_PLACE = Check(ISO_22178, "6.3.5", "Type 2: distance retargeting past the lost target", "m")
RESUMES = Check(ISO_22178, "6.1", "Retargeting ends in following once there is a new target")
TOO_NEAR = Check(ISO_22178, "6.3.5", "Keeps braking for a target that vanishes nearer than d0")
NEAR_DRIVE = Check(
    ISO_22178, "6.3.5", "Acceleration after a target vanished nearer than d0", "m/s²"
)


def by_driver(track: Track) -> None:
    """Conditions 1 and 2, and the cancel button."""
    config = track.config
    light = Event(MOMENT, 0.5, brake=config.pedal_threshold + 0.01)
    for case, event in {
        "the driver touches the brake": light,
        "the driver brakes hard": Event(MOMENT, 0.5, brake=0.6),
        "the driver cancels": press("cancel", MOMENT),
    }.items():
        run = track.drive(case, situations.cruising(config, event))
        result = at_once(run, BY_DRIVER, run.state == Mode.STANDBY)
        track.note(given(not run.engaged[-1], "in standby to the end", result))

    pedal = Event(MOMENT, accelerator=min(1.0 / config.full_throttle_acceleration, 1.0))
    scenario = situations.cruising(config, pedal, duration=MOMENT + 9.0)
    scenario = with_leader(scenario, speed=braking(scenario.speed, MOMENT, 1.0, 2 * config.vmax))
    run = track.drive("the driver accelerates past vmax", scenario)
    result = OVER_VMAX.at_most(run.speed[run.engaged].max(initial=0), config.vmax + SPEED_TOLERANCE)
    track.note(given(run.speed.max() > config.vmax + SPEED_TOLERANCE, "driven past vmax", result))


def without_hold(track: Track) -> None:
    """Condition 3, with vmin at 0 and above."""
    config = track.config
    scenario = situations.stopping(config)
    run = track.drive("stop without hold", scenario, hold_enabled=False, vmin=0.0)
    stopped = time_of(run, run.speed < STILL)
    standing = time_of(run, run.state == Mode.STANDBY, MOMENT) - stopped
    result = NO_HOLD.at_most(standing, LONGEST_STANDING)
    track.note(
        given(
            stopped < np.inf and Mode.HOLD not in run.state, "at a standstill outside hold", result
        )
    )

    vmin = config.vmin or HIGHEST_VMIN
    run = track.drive(f"slowing to a vmin of {vmin} m/s", scenario, hold_enabled=False, vmin=vmin)
    speed = run.speed[run.engaged].min(initial=np.inf)
    track.note(UNDER_VMIN.between(speed, vmin - SPEED_TOLERANCE, vmin + SPEED_TOLERANCE))


def type_1(track: Track) -> None:
    """Condition 4: a type 1 system never takes another target."""
    lost = with_leader(situations.cruising(track.config), vanishes=MOMENT)
    for name, scenario, allowed in (
        ("cut-in", cut_in(track, "left"), LANE_CHANGE.duration),
        ("cut-out", cut_out(track, "right"), LANE_CHANGE.duration + LOSS_TIME),
        ("loss of the target", lost, track.sensing + LOSS_TIME),
    ):
        run = track.drive(f"{name} as type 1", scenario, system_type=1)
        result = while_engaged(run, TYPE_1.at_most(delay(run, run.state == Mode.STANDBY), allowed))
        track.note(given(SECOND not in run.followed[run.engaged], "on its own target", result))


def type_2(track: Track) -> None:
    """Condition 5: at the longest gap the time runs out, and at the shortest the place comes."""
    config = track.config
    if config.system_type == 1:
        for check in (TIMES_OUT, LOST_PLACE, RESUMES):
            track.skip(check, "a type 1 system does not change target")
        return
    speed = situations.cruising_speed(config)
    for time_gap, extra in ((config.time_gap_min, 0.0), (config.time_gap_max, 2 * speed)):
        gap = situations.starting_gap(config, speed, time_gap) + extra
        leader = Actor(gap=gap, speed=speed, vanishes=MOMENT)
        scenario = Scenario(duration=MOMENT + 6.0, speed=speed, actors=[leader])
        run = track.drive(f"target lost {gap:.0f} m ahead", scenario, time_gap=time_gap)
        searching = run.state == Mode.RETARGETING
        if not searching.any() or run.state[-1] != Mode.STANDBY:
            track.note(TIMES_OUT.holds(False, "it did not go through retargeting to standby"))
            continue
        place = (run.position + run.clearance)[at(run, MOMENT)]
        track.note(
            TIMES_OUT.at_most(float(np.ptp(run.t[searching])), config.time_gap_max),
            LOST_PLACE.at_most(run.position[searching].max() - place, speed * REACTION),
        )

    cruise = situations.cruising(config)
    newcomer = Actor(gap=cruise.actors[0].gap + 6.0, speed=speed, appears=MOMENT + 0.5)
    scenario = with_actors(with_leader(cruise, vanishes=MOMENT), newcomer)
    run = track.drive("target lost, and another appears", scenario)
    resumed = run.state[-1] == Mode.FOLLOWING and run.followed[-1] == SECOND
    track.note(RESUMES.holds(resumed and Mode.RETARGETING in run.state))


def too_near(track: Track) -> None:
    """We engage so close behind a braking target that it drops into the sensor's blind range."""
    config = track.config
    radar = RadarModel(ranging_from=0.0, blind_range=1.8)
    leader = Actor(gap=2.2, speed=braking(2.2, 0.0, 1.5))
    scenario = Scenario(duration=5.0, speed=3.0, actors=[leader], sensors=[radar])
    for system_type in sorted({1, config.system_type}):
        case = f"the target vanishes nearer than d0, type {system_type}"
        run = track.drive(case, scenario, beyond_limits=True, system_type=system_type)
        vanished = time_of(run, run.clearance < radar.blind_range)
        rolling = during(run, vanished, time_of(run, run.speed < config.vmin + SPEED_TOLERANCE))
        kept = TOO_NEAR.holds(bool((run.engaged & (run.command < 0))[rolling].all()))
        track.note(
            given(bool(rolling.any()), "blind to the target", kept),
            no_acceleration(run, NEAR_DRIVE, 0),
        )


PROCEDURES = (by_driver, without_hold, type_1, type_2, too_near)
