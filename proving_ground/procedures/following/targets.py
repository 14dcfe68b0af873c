"""ISO 22178 6.2 and 7.3: what is detected, and what becomes the target."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from lsf_control.inputs import Classification, Detection
from proving_ground.judges.motion import STILL
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.observations import (
    delay,
    during,
    no_acceleration,
    while_driving,
)
from proving_ground.procedures.following.situations import LEADER, MOMENT, with_actors
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check, Result
from proving_ground.simulation.closed_loop import Run
from proving_ground.simulation.driver import DriverScript
from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.traffic import LANE_WIDTH, Actor
from proving_ground.simulation.world import Scenario

D0 = 2.0  # m, 6.2.3
DETECTION_TIME = 2.0  # s, 7.3
LEAST_HORIZON = 36.0  # m, 6.2.4 (assumed)
HORIZON_GAPS = 3.0  # times the longest time gap, 6.2.4 (assumed)
RANGE_ERROR = 0.5  # m (assumed)
REFLECTOR = 0.1  # m, wide and long
WALKING = 1.5  # m/s, just too fast for a slow-moving object
WATCHING = DriverScript(engage_at=None)

STOPPED_TARGET = Check(ISO_22178, "6.2.2", "Lowest speed behind a target seen to stop", "m/s")
STILL_TARGET = Check(ISO_22178, "6.2.2", "Lowest speed behind an object never seen moving", "m/s")
IGNORED = Check(ISO_22178, "6.2.2", "Acceleration toward an ignored still object", "m/s²")
PASSABLE = Check(ISO_22178, "6.2.2", "What can be passed over or under is no target")
RANGED = Check(ISO_22178, "6.2.3", "Error of the range from d1 to dmax", "m")
PRESENCE = Check(ISO_22178, "6.2.3", "Acceleration with presence but no range", "m/s²")
NEAREST = Check(ISO_22178, "6.2.4", "The nearest vehicle in our path is the target")
HORIZON = Check(ISO_22178, "6.2.4", "Nothing beyond the maximum target range is a target")
FOUND = Check(ISO_22178, "7.3", "Time for the logic to take up a simulated reflector", "s")


def detection_zone(track: Track) -> None:
    """7.3: a reflector appears at d0, d1 and dmax, at the edges and in the middle of our width."""
    config = track.config
    d1 = max(config.standstill_clearance, config.time_gap_min * config.vmin)
    places = [("d0", D0, WALKING), ("d1", d1, WALKING)]
    if config.follow_stationary:
        places += [("d0", D0, 0.0), ("d1", d1, 0.0)]
    places.append(("dmax", config.time_gap_max * config.vmax, config.vmax))
    edge = (config.width - REFLECTOR) / 2
    columns = {"left": edge, "middle": 0.0, "right": -edge}
    radar = RadarModel(ranging_from=d1 - REFLECTOR, classifies=False)
    for (name, distance, speed), column in product(places, columns):
        reflector = Actor(
            gap=distance, speed=speed, offset=columns[column], width=REFLECTOR, appears=0.0
        )
        scenario = Scenario(
            duration=3.0, speed=speed, actors=[reflector], driver=WATCHING, sensors=[radar]
        )
        case = f"7.3, {name} = {distance:.1f} m, {column}, both at {speed:g} m/s"
        run = track.drive(case, scenario, engages=False)
        track.note(FOUND.at_most(delay(run, run.shown("target_detected"), 0.0), DETECTION_TIME))
        if name != "d0":
            shown = run.shown("clearance").astype(float)[during(run, DETECTION_TIME)]
            error = np.abs(shown[np.isfinite(shown)] - distance)
            track.note(RANGED.at_most(error.mean() if error.size else np.nan, RANGE_ERROR))


def _slows_to_vmin(track: Track, check: Check, run: Run) -> Result:
    return check.at_most(run.speed[run.active].min(initial=np.inf), track.config.vmin + STILL)


def still_objects(track: Track) -> None:
    """6.2.2: targets that stop, and objects that were still from the first."""
    config = track.config
    scenario = situations.stopping(config)
    run = track.drive("target stops, still objects ignored", scenario, follow_stationary=False)
    track.note(_slows_to_vmin(track, STOPPED_TARGET, run))

    speed, parked = config.vmax / 2, Actor(gap=30.0)
    for classifies in (True, False) if config.follow_stationary else ():
        radar = RadarModel(classifies=classifies)
        scenario = Scenario(duration=30.0, speed=speed, actors=[parked], sensors=[radar])
        run = track.drive(f"still {'car' if classifies else 'unclassed object'} ahead", scenario)
        track.note(_slows_to_vmin(track, STILL_TARGET, run))

    # The moving car is past the still one from the start of the warm-up: it never drove through.
    actors = [Actor(gap=18.0), Actor(gap=25.0 + speed, speed=speed + 1.0)]
    radar = RadarModel(occlusion=False)
    scenario = Scenario(duration=1.5, speed=speed, actors=actors, sensors=[radar])
    case = "a moving car beyond a still one, still objects ignored"
    run = track.drive(case, scenario, engages=False, follow_stationary=False)
    track.note(no_acceleration(run, IGNORED, 0.0))


def passable_objects(track: Track) -> None:
    """6.2.2: the target drives through a still return, marked as passable or not."""
    cruise = situations.cruising(track.config, duration=10.0)
    gap = cruise.actors[0].gap + 2 * cruise.speed
    for name, kind in (
        ("bridge", Classification.UNDER_DRIVABLE),
        ("marked manhole cover", Classification.OVER_DRIVABLE),
        ("unmarked manhole cover", Classification.UNKNOWN),
    ):
        thing = Actor(gap=gap, width=0.6, length=0.6, classification=kind, solid=False)
        run = track.drive(name, with_actors(cruise, thing))
        track.note(PASSABLE.holds(bool((run.followed == LEADER).all() and run.engaged[-1])))


def presence(track: Track) -> None:
    """6.2.3: something too near to be ranged appears while LSF accelerates."""

    def add_presence(time: float, scan: list[Detection]) -> list[Detection]:
        near = Detection(id=99, x=0.0, y=0.0, vx=0.0, range_unknown=True)
        return [*scan, near] if time >= MOMENT else scan

    scenario = situations.speeding(track.config)
    scenario = replace(scenario, sensors=[RadarModel(rewrite=add_presence)])
    run = track.drive("presence without a range", scenario)
    track.note(while_driving(run, no_acceleration(run, PRESENCE, MOMENT + track.sensing)))


def selection(track: Track) -> None:
    """6.2.4: of several vehicles, and at the end of the range."""
    config = track.config
    cruise = situations.cruising(config)
    gap, speed = cruise.actors[0].gap, cruise.speed
    crowd = with_actors(
        replace(cruise, sensors=[RadarModel(occlusion=False)]),
        Actor(gap=gap + 8.0, speed=speed),
        Actor(gap=gap * 0.6, speed=speed, offset=LANE_WIDTH),
        Actor(gap=gap * 0.8, speed=speed, offset=-LANE_WIDTH),
    )
    run = track.drive("one further ahead, and a nearer one in each next lane", crowd)
    track.note(NEAREST.holds(bool((run.followed == LEADER).all())))

    for speed in (WALKING, cruise.speed):
        horizon = max(HORIZON_GAPS * config.time_gap_max * speed, LEAST_HORIZON)
        far = Actor(gap=horizon + 3.0, speed=speed)
        scenario = Scenario(duration=3.0, speed=speed, actors=[far], driver=WATCHING)
        run = track.drive(f"{far.gap:.0f} m ahead at {speed:.1f} m/s", scenario, engages=False)
        track.note(HORIZON.holds(not run.shown("target_detected").any()))


PROCEDURES = (detection_zone, still_objects, passable_objects, presence, selection)
