"""ISO 22178 6.4.2 and 6.8: sharing the vehicle with the driver and with other systems."""

from __future__ import annotations

import math

import numpy as np

from proving_ground.judges.following import COMMAND_TOLERANCE, MIN_TIME_GAP, REACTION
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.observations import (
    CLEAR_DEMAND,
    at,
    at_once,
    delay,
    during,
    given,
    no_acceleration,
    while_braking,
    while_driving,
)
from proving_ground.procedures.following.situations import MOMENT
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.driver import PRESS, Event, press

NOTICEABLE_DIP = 0.3  # m/s² (assumed)
PROMPTLY = 0.1  # s (assumed)
DRIVERS_BRAKING = 3.0  # m/s², more than LSF asks for in these cases

NO_DIP = Check(ISO_22178, "6.4.2.1", "Dip in deceleration as the driver takes over braking", "m/s²")
RELEASES = Check(ISO_22178, "6.4.2.2", "Time from the accelerator to released braking", "s")
RETURNS = Check(ISO_22178, "6.4.2.2", "Brakes again once the accelerator is released")
GREATER = Check(ISO_22178, "6.4.2.2", "A lesser demand by the driver leaves LSF's in force")
NO_LOCK = Check(ISO_22178, "6.4.2.3", "Braking added while ABS acts", "m/s²")
NO_SPIN = Check(ISO_22178, "6.4.2.4", "Acceleration while traction control acts", "m/s²")
WEATHER = Check(ISO_22178, "6.4.2.5", "Bad weather lengthens the gap, and nothing shortens it")
SELECTS = Check(ISO_22178, "6.4.2.6", "The buttons select each end of the range of gaps")
RESETS = Check(ISO_22178, "6.4.2.6", "The gap is shown, and reset by switching off and on")
SHORTEST = Check(ISO_22178, "6.3.2.1", "Shortest time gap that can be selected", "s")
YIELDS = Check(ISO_22178, "6.8", "Time to standby once ACC or emergency braking acts", "s")
NO_FIGHT = Check(ISO_22178, "6.8", "Acceleration while ACC or emergency braking acts", "m/s²")


def pedals(track: Track) -> None:
    """6.4.2.1 and 6.4.2.2: each pedal against LSF's own demand."""
    config = track.config
    full = DRIVERS_BRAKING / config.full_brake_deceleration
    for seconds, steps in ((0.0, 1), (0.5, 25), (1.0, 50)):
        ramp = [
            Event(MOMENT + seconds * step / steps, brake=full * (step + 1) / steps)
            for step in range(steps)
        ]
        scenario = situations.slowing(config, *ramp, duration=MOMENT + 1.5)
        run = track.drive(f"the driver's brake builds up in {seconds:g} s", scenario)
        least = -run.acceleration[during(run, MOMENT) & (run.speed > 0)].max(initial=-np.inf)
        dip = -run.acceleration[at(run, MOMENT)] - least
        track.note(while_braking(run, NO_DIP.at_most(dip, NOTICEABLE_DIP)))

    touch, seconds = config.pedal_threshold + 0.01, 0.3
    scenario = situations.slowing(config, Event(MOMENT, seconds, accelerator=touch))
    run = track.drive("accelerator while LSF brakes", scenario)
    again = run.engaged & (run.command < -CLEAR_DEMAND)
    track.note(
        while_braking(run, RELEASES.at_most(delay(run, run.command >= 0), PROMPTLY)),
        RETURNS.holds(bool(again[at(run, MOMENT + seconds + 1.0)])),
    )

    scenario = situations.speeding(config, Event(MOMENT, accelerator=touch))
    run = track.drive("a light accelerator while LSF drives", scenario)
    before, after = run.command[at(run, MOMENT)], run.command[at(run, MOMENT + REACTION)]
    track.note(while_driving(run, GREATER.holds(run.engaged[-1] and after > before / 2)))


def wheel_slip(track: Track) -> None:
    """6.4.2.3 and 6.4.2.4: LSF yields to ABS and to traction control."""
    config, until = track.config, MOMENT + 0.5
    scenario = situations.slowing(config, Event(MOMENT, until - MOMENT, abs_active=True))
    run = track.drive("ABS acts while LSF brakes", scenario)
    added = run.command[at(run, MOMENT)] - run.command[during(run, MOMENT, until)].min()
    track.note(while_braking(run, NO_LOCK.at_most(added, COMMAND_TOLERANCE)))

    scenario = situations.speeding(config, Event(MOMENT, traction_control_active=True))
    run = track.drive("traction control acts while LSF drives", scenario)
    track.note(while_driving(run, no_acceleration(run, NO_SPIN, MOMENT + REACTION)))


def gap_selection(track: Track) -> None:
    """6.4.2.5 and 6.4.2.6: the weather, the gap buttons, and switching off and on."""
    config = track.config
    scenario = situations.cruising(config, Event(MOMENT, 15.0, adverse_weather=True), duration=20.0)
    dry = track.drive("good weather", situations.cruising(config, duration=scenario.duration))
    extension = config.weather_gap_extension or 0.5
    wet = track.drive("bad weather", scenario, weather_gap_extension=extension)
    index = at(wet, MOMENT + 15.0)
    longer = wet.clearance[index] - dry.clearance[index] > extension * wet.speed[index] / 3
    track.note(WEATHER.holds(longer and wet.time_gap.min() >= config.time_gap))

    presses = math.ceil((config.time_gap_max - config.time_gap_min) / config.time_gap_step) + 2
    done = 1.0 + 2 * PRESS * presses
    for button, end in (("gap_longer", config.time_gap_max), ("gap_shorter", config.time_gap_min)):
        events = [press(button, 1.0 + 2 * PRESS * count) for count in range(presses)]
        events.append(Event(done + 0.5, 0.5, lsf_on=False))
        scenario = situations.cruising(config, *events, duration=done + 2.5)
        run = track.drive(f"{button} pressed {presses} times, then off and on", scenario)
        reset = np.allclose(run.time_gap[[0, -1]], config.time_gap)
        track.note(
            SELECTS.holds(math.isclose(run.time_gap[at(run, done)], end)),
            given(run.state[-1] == Mode.STANDBY, "on again", RESETS.holds(reset)),
            SHORTEST.at_least(run.time_gap[run.engaged].min(initial=np.inf), MIN_TIME_GAP),
        )


def other_systems(track: Track) -> None:
    """6.8: ACC or emergency braking starts to act."""
    for name, event in (
        ("ACC", Event(MOMENT, acc_active=True)),
        ("emergency braking", Event(MOMENT, emergency_braking_active=True)),
    ):
        run = track.drive(f"{name} acts", situations.speeding(track.config, event))
        track.note(
            at_once(run, YIELDS, run.state == Mode.STANDBY),
            while_driving(run, no_acceleration(run, NO_FIGHT, MOMENT + PROMPTLY)),
        )


PROCEDURES = (pedals, wheel_slip, gap_selection, other_systems)
