"""ISO 22178 6.1, 6.3.1 and 6.4.3: switching on and off, activation, and what is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from lsf_control.inputs import Gear
from proving_ground.judges.following import REACTION
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.observations import at, delay, during, given
from proving_ground.procedures.following.situations import MOMENT, with_leader
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.driver import DriverScript, Event

FROM_THE_START = -10.0  # s, before the warm-up
SELF_TEST = 1.0  # s (assumed)

SWITCHES_ON = Check(ISO_22178, "6.1", "Time from switching on to standby", "s")
SWITCHES_OFF = Check(ISO_22178, "6.1", "Time from switching off to off, from every state", "s")
PASSIVE = Check(ISO_22178, "6.1", "Commands nothing in off and standby")
REFUSES = Check(ISO_22178, "6.3.1", "Does not activate while a condition is missing")
INTO_HOLD = Check(ISO_22178, "6.3.1", "Activates into hold at a standstill with the brake down")
SHOWS_READY = Check(ISO_22178, "6.4.3", "Shows ready only while it can be activated")
SHOWS_TARGET = Check(ISO_22178, "6.4.3", "Shows whether a target is detected")
SHOWS_ACTIVE = Check(ISO_22178, "6.4.3", "Shows that it is active")

_OBSTACLES: dict[str, dict[str, Any]] = {
    "driver brakes": {"brake": 0.11},
    "engage stuck down from the start": {"engage": True},
    "fault": {"engine_fault": True},
    "reverse gear": {"gear": Gear.REVERSE},
    "parking brake": {"parking_brake": True},
    "ACC active": {"acc_active": True},
    "emergency braking": {"emergency_braking_active": True},
    "switched off": {"lsf_on": False},
}


def switching(track: Track) -> None:
    """6.1: the on switch, and the off switch in each state."""
    config = track.config
    unasked = DriverScript(engage_at=None, events=[Event(FROM_THE_START, lsf_on=False)])
    on_later = replace(unasked, events=[*unasked.events, Event(MOMENT, lsf_on=True)])
    scenario = replace(situations.cruising(config), driver=on_later)
    run = track.drive("switched on, not asked to engage", scenario, engages=False)
    was_off = bool((run.state[during(run, 0.0, MOMENT)] == Mode.OFF).all())
    result = SWITCHES_ON.at_most(delay(run, run.state == Mode.STANDBY), SELF_TEST)
    track.note(given(was_off, "off beforehand", result))
    track.note(PASSIVE.holds(not run.active.any() and not run.command.any()))

    off = Event(MOMENT, lsf_on=False)
    cruise = situations.cruising(config, off)
    scenarios = {
        Mode.STANDBY: replace(cruise, driver=DriverScript(engage_at=None, events=[off])),
        Mode.FOLLOWING: cruise,
        Mode.FAULT: situations.cruising(config, Event(1.0, engine_fault=True), off),
    }
    if config.system_type != 1:
        scenarios[Mode.RETARGETING] = with_leader(cruise, vanishes=MOMENT - 0.9)
    if config.hold_enabled:
        scenarios[Mode.HOLD] = situations.waiting(config, off)
    for mode, scenario in scenarios.items():
        run = track.drive(f"switched off in {mode.name.lower()}", scenario, engages=False)
        result = SWITCHES_OFF.at_most(delay(run, run.state == Mode.OFF), REACTION)
        track.note(given(run.state[at(run, MOMENT)] == mode, "in that state beforehand", result))


def refusals(track: Track) -> None:
    """6.3.1: the driver asks again and again while one condition is missing."""
    config = track.config
    short = situations.cruising(config, duration=2.0)
    fast = config.vmax + 0.3
    scenarios = {
        "above vmax": situations.behind(config, fast, fast, duration=short.duration),
        "no target": replace(short, actors=[]),
        "only a vehicle in the next lane": with_leader(short, offset=3.5),
    }
    for name, inputs in _OBSTACLES.items():
        driver = DriverScript(events=[Event(FROM_THE_START, silent=(), **inputs)])
        scenarios[name] = replace(short, driver=driver)
    for name, scenario in scenarios.items():
        run = track.drive(f"engage refused: {name}", scenario, engages=False)
        track.note(REFUSES.holds(not (run.engaged | run.active).any()))
        if "stuck" not in name:
            track.note(SHOWS_READY.holds(not run.shown("ready").any()))
    if not config.hold_enabled:
        track.skip(INTO_HOLD, "hold is switched off")
        return
    run = track.drive("engage at a standstill", situations.waiting(config))
    track.note(INTO_HOLD.holds(set(run.state[run.engaged]) == {Mode.HOLD} and run.engaged[-1]))


def status(track: Track) -> None:
    """6.4.3: a target appears, and later the driver engages."""
    appears, found = 0.5, MOMENT - 1.0
    scenario = with_leader(situations.cruising(track.config), appears=appears)
    scenario = replace(scenario, driver=DriverScript(engage_at=MOMENT))
    run = track.drive("a target appears, then the driver engages", scenario)
    empty, waiting = during(run, 0.0, appears), during(run, found, MOMENT)
    for check, name in ((SHOWS_READY, "ready"), (SHOWS_TARGET, "target_detected")):
        shown = run.shown(name)
        track.note(check.holds(bool(shown[waiting].all() and not shown[empty].any())))
    active = run.engaged & run.active
    track.note(
        SHOWS_ACTIVE.holds(not active[0] and bool(active[during(run, MOMENT + REACTION)].all()))
    )


PROCEDURES = (switching, refusals, status)
