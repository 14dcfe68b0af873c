"""ISO 22178 6.3.4: the hold state."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsf_control.inputs import Gear
from proving_ground.judges.motion import ROLLING
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.observations import at, delay, during, given
from proving_ground.procedures.following.situations import MOMENT, with_leader
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check, Result
from proving_ground.simulation.closed_loop import Run
from proving_ground.simulation.driver import Event, press
from proving_ground.simulation.road import Road
from proving_ground.simulation.world import Scenario

CREEP = 0.05  # m (assumed)
MOVING_OFF = 3.0  # s from go to 0.5 m/s (assumed)
SLOPES = (0.0, 0.1, -0.1)

HOLDS = Check(ISO_22178, "6.3.4", "Hold starts by itself at a stop, and lasts")
STAYS = Check(ISO_22178, "6.3.4", "Movement in hold without both go and a target", "m")
GOES = Check(ISO_22178, "6.3.4", "Time from go to following at 0.5 m/s", "s")
ANNOUNCED = Check(ISO_22178, "6.3.5", "An automatic exit from hold is announced")


def _in_hold(run: Run, result: Result) -> Result:
    return given(run.state[at(run, MOMENT)] == Mode.HOLD, "in hold beforehand", result)


def _leader_leaves(track: Track, *events: Event) -> Scenario:
    """The leader moves off a second before the event."""
    scenario = situations.waiting(track.config, *events, duration=MOMENT + 6.0)
    profile = [(0.0, 1.5), (0.5, 0.0), (MOMENT - 1.0, 0.0), (MOMENT + 2.0, 3.0)]
    return with_leader(scenario, speed=profile)


def hold(track: Track) -> None:
    """Stopping into hold, staying there, and each way out of it."""
    config = track.config
    if not config.hold_enabled:
        for check in (HOLDS, STAYS, GOES, ANNOUNCED):
            track.skip(check, "hold is switched off")
        return
    for slope in SLOPES:
        scenario = replace(situations.stopping(config), road=Road(grade=slope))
        run = track.drive(f"stop on a slope of {slope:.0%}", scenario)
        held = (run.state == Mode.HOLD) & run.shown("hold") & (run.speed == 0)
        track.note(HOLDS.holds(bool(held[during(run, scenario.duration - 2.0)].all())))
    _staying(track)
    _going(track)
    for name, event in (
        ("gear to park", Event(MOMENT, gear=Gear.PARK)),
        ("parking brake", Event(MOMENT, parking_brake=True)),
        ("ACC", Event(MOMENT, acc_active=True)),
        ("brake failure", Event(MOMENT, brake_fault=True)),
    ):
        run = track.drive(f"{name} in hold", situations.waiting(config, event))
        shown = run.shown("take_over_request")
        left = during(run, MOMENT) & (run.state != Mode.HOLD)
        track.note(_in_hold(run, ANNOUNCED.holds(bool(left.any() and shown[left][0]))))


def _staying(track: Track) -> None:
    no_target = _leader_leaves(track, press("go", MOMENT + 3.0))
    for case, scenario in {
        "the target drives off, no go": _leader_leaves(track),
        "go stuck down since before hold": _leader_leaves(track, Event(-10.0, go=True)),
        "go after the target has gone": with_leader(no_target, vanishes=MOMENT + 1.0),
    }.items():
        run = track.drive(case, scenario)
        track.note(_in_hold(run, STAYS.at_most(float(np.ptp(run.position)), CREEP)))


def _going(track: Track) -> None:
    touch = track.config.pedal_threshold + 0.03
    for case, event in {
        "go by the button": press("go", MOMENT),
        "go by the accelerator": Event(MOMENT, 0.2, accelerator=touch),
    }.items():
        run = track.drive(case, _leader_leaves(track, event))
        rolling = (run.state == Mode.FOLLOWING) & (run.speed > ROLLING)
        track.note(_in_hold(run, GOES.at_most(delay(run, rolling), MOVING_OFF)))


PROCEDURES = (hold,)
