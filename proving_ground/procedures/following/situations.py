"""The drives that most cases start from, scaled to the user's parameters."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from lsf_control import LsfConfig
from proving_ground.simulation.driver import DriverScript, Event
from proving_ground.simulation.traffic import Actor, SpeedProfile, braking
from proving_ground.simulation.world import Scenario

MOMENT = 3.5  # s at which a case's event happens; by then each situation is well under way
AFTERMATH = 2.5  # s that a case runs on after it
LEADER = 1  # the id of the first actor
SECOND = 2

_MANOEUVRE_AT = 1.0  # s
_STOPPING_TIME = 5.5  # s, which is 2 m/s² from the default cruising speed
_SPEEDING_TIME = 5.0  # s


def cruising_speed(config: LsfConfig) -> float:
    """Well inside the operating range."""
    return 0.8 * config.vmax


def starting_gap(config: LsfConfig, speed: float, time_gap: float | None = None) -> float:
    """Near enough to the set clearance that a run needs little time to settle."""
    by_time = (time_gap or config.time_gap) * speed
    return max(1.05 * by_time, config.standstill_clearance + 0.7 * by_time)


def behind(
    config: LsfConfig, speed: float, profile: SpeedProfile, *events: Event, duration: float
) -> Scenario:
    """We start at `speed`, following one leader."""
    return Scenario(
        duration=duration,
        speed=speed,
        actors=[Actor(gap=starting_gap(config, speed), speed=profile)],
        driver=DriverScript(events=events),
    )


def cruising(config: LsfConfig, *events: Event, duration: float = MOMENT + AFTERMATH) -> Scenario:
    """The leader keeps its speed."""
    speed = cruising_speed(config)
    return behind(config, speed, speed, *events, duration=duration)


def slowing(config: LsfConfig, *events: Event, duration: float = MOMENT + AFTERMATH) -> Scenario:
    """The leader brakes to a stop, so that LSF is braking at `MOMENT`."""
    speed = cruising_speed(config)
    profile = braking(speed, _MANOEUVRE_AT, speed / _STOPPING_TIME)
    return behind(config, speed, profile, *events, duration=duration)


def stopping(config: LsfConfig) -> Scenario:
    """As `slowing`, until we have stood for some seconds. A longer gap takes longer to close."""
    return slowing(config, duration=12.0 + 8 * config.time_gap)


def speeding(config: LsfConfig, *events: Event, duration: float = MOMENT + AFTERMATH) -> Scenario:
    """The leader speeds up, so that LSF is driving at `MOMENT`."""
    low, high = 0.4 * config.vmax, 0.9 * config.vmax
    profile = [(_MANOEUVRE_AT, low), (_MANOEUVRE_AT + _SPEEDING_TIME, high)]
    return behind(config, low, profile, *events, duration=duration)


def waiting(config: LsfConfig, *events: Event, duration: float = MOMENT + AFTERMATH) -> Scenario:
    """In hold, behind a leader that we saw roll to a stop."""
    leader = Actor(gap=config.standstill_clearance + 0.5, speed=[(0.0, 1.5), (0.5, 0.0)])
    driver = DriverScript(engage_at=_MANOEUVRE_AT, presses_go=False, events=events)
    return Scenario(duration=duration, actors=[leader], driver=driver)


def with_leader(scenario: Scenario, **changes: Any) -> Scenario:
    """The same drive, with these fields of the leader changed."""
    leader, *others = scenario.actors
    return replace(scenario, actors=[replace(leader, **changes), *others])


def with_actors(scenario: Scenario, *actors: Actor) -> Scenario:
    """The same drive, with more traffic."""
    return replace(scenario, actors=[*scenario.actors, *actors])
