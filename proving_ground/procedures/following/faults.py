"""ISO 22178 6.7: each row of the fault table, the latch and the self-test."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lsf_control import LsfConfig
from lsf_control.outputs import Fault
from proving_ground.judges.following import REACTION
from proving_ground.judges.motion import ROLLING
from proving_ground.judges.trace import Mode
from proving_ground.procedures.following import situations
from proving_ground.procedures.following.arbitration import PROMPTLY
from proving_ground.procedures.following.observations import (
    CLEAR_DEMAND,
    at,
    delay,
    during,
    given,
    no_acceleration,
    time_of,
    while_braking,
    while_driving,
)
from proving_ground.procedures.following.situations import MOMENT
from proving_ground.procedures.following.track import Track
from proving_ground.results import ISO_22178, Check
from proving_ground.simulation.closed_loop import Run
from proving_ground.simulation.driver import Event, press

BRAKE_LOSS = 0.1  # m/s² by which a kept brake command may sag (assumed)
FADE_TIME = 3.0  # s in which a brake that is let go must have faded out (assumed)
FINISHING = 1.0  # s for which the braking under way must at least go on (assumed)

TOLD = Check(ISO_22178, "6.7", "Time from a fault to telling the driver", "s")
NO_DRIVE = Check(ISO_22178, "6.7", "Acceleration after a fault", "m/s²")
FINISHES = Check(ISO_22178, "6.7", "Engine or partial brake fault: the braking under way goes on")
GIVES_UP = Check(ISO_22178, "6.7", "Brake or controller fault: time to give up braking", "s")
KEEPS = Check(ISO_22178, "6.7", "Sensor fault: loss from the last valid brake command", "m/s²")
HANDS_BACK = Check(ISO_22178, "6.7", "Sensor fault: time to let go for a pedal or off", "s")
LATCHES = Check(ISO_22178, "6.7", "A fault is shown, and bars activation, until off and on")
SELF_TEST = Check(ISO_22178, "6.7", "Reactivates after off and on only if the fault has gone")
SHOWN = Check(ISO_22178, "6.4.3", "Shows that it is shut down through a fault, and which")


@dataclass(frozen=True)
class Failure:
    """One way to fail, what LSF must call it, and what its brake must then do."""

    name: str
    shown_as: Fault
    brake: Literal["finishes", "gives up", "keeps"]
    flag: str = ""  # of the vehicle's state
    silent: str = ""  # an input that stops
    timeout: float = 0.0  # s until a silence can be known

    def event(self, seconds: float = np.inf) -> Event:
        """The failure, from `MOMENT` on."""
        flags = {self.flag: True} if self.flag else {}
        return Event(MOMENT, seconds, silent=[self.silent], **flags)


def _failures(config: LsfConfig) -> list[Failure]:
    sensor = config.object_topics[-1]
    return [
        Failure("engine fault", Fault.ENGINE, "finishes", "engine_fault"),
        Failure("partial brake fault", Fault.BRAKE, "finishes", "brake_partial_fault"),
        Failure("brake fault", Fault.BRAKE, "gives up", "brake_fault"),
        Failure("controller fault", Fault.CONTROLLER, "gives up", "controller_fault"),
        Failure("sensor fault", Fault.SENSOR, "keeps", "sensor_fault"),
        Failure("silent sensor", Fault.SENSOR, "keeps", "", sensor, config.objects_timeout),
        Failure("silent odometry", Fault.INPUT, "keeps", "", "odometry", config.odometry_timeout),
    ]


def reactions(track: Track) -> None:
    """Each failure while LSF drives, and while it brakes."""
    config = track.config
    for failure in _failures(config):
        known = MOMENT + failure.timeout
        scenario = situations.speeding(config, failure.event(), duration=known + 1.0)
        run = track.drive(f"{failure.name} while driving", scenario)
        track.note(
            TOLD.at_most(delay(run, run.state == Mode.FAULT), failure.timeout + PROMPTLY),
            SHOWN.holds(run.outputs[-1].fault is failure.shown_as),
            while_driving(run, no_acceleration(run, NO_DRIVE, known + PROMPTLY)),
        )
        scenario = situations.slowing(config, failure.event(), duration=known + 4.0)
        _judge_braking(track, failure, track.drive(f"{failure.name} while braking", scenario))


def _judge_braking(track: Track, failure: Failure, run: Run) -> None:
    failed = time_of(run, run.state == Mode.FAULT)
    rolling = during(run, failed) & (run.speed > ROLLING)
    if failure.brake == "gives up":
        result = GIVES_UP.at_most(delay(run, ~run.active), PROMPTLY)
    elif failure.brake == "finishes":
        needed = rolling & (during(run, failed, failed + FINISHING) | (run.leader_speed == 0))
        result = FINISHES.holds(needed.any() and (run.command[needed] < -CLEAR_DEMAND).all())
    else:
        weakest = run.command[rolling].max() if rolling.any() else np.nan
        last = run.command[at(run, failed)]
        result = KEEPS.at_most(weakest - last, BRAKE_LOSS)
        result = given(last < -CLEAR_DEMAND, "braking when it noticed the fault", result)
    track.note(while_braking(run, result))


def taking_over(track: Track) -> None:
    """After a sensor fault, either pedal or the off switch ends LSF's braking."""
    config, acts = track.config, MOMENT + 0.5
    for name, event, allowed in (
        ("accelerator", Event(acts, accelerator=0.2), PROMPTLY),
        ("brake pedal", Event(acts, brake=0.7), PROMPTLY),
        ("off switch", Event(acts, lsf_on=False), FADE_TIME),
    ):
        events = Event(MOMENT, sensor_fault=True), event
        scenario = situations.slowing(config, *events, duration=acts + allowed + 0.5)
        run = track.drive(f"sensor fault, then the {name}", scenario)
        result = HANDS_BACK.at_most(delay(run, ~run.active, acts), allowed)
        track.note(given(run.active[at(run, acts)], "braking on after the fault", result))


def latch(track: Track) -> None:
    """The driver tries to engage after the fault, and again after switching off and on."""
    config = track.config
    for failure in _failures(config):
        known = MOMENT + failure.timeout + REACTION
        off = known + 1.5
        tries = [press("engage", known + 1.0), Event(off, 0.5, lsf_on=False)]
        tries.append(press("engage", off + 2.0))
        for seconds, name in ((known - MOMENT, "passing"), (np.inf, "lasting")):
            events = failure.event(seconds), *tries
            scenario = situations.cruising(config, *events, duration=off + 2.5)
            run = track.drive(f"{name} {failure.name}, then off and on", scenario)
            track.note(
                LATCHES.holds(bool((run.state[during(run, known, off)] == Mode.FAULT).all())),
                SELF_TEST.holds(run.engaged[-1] == np.isfinite(seconds)),
            )


PROCEDURES = (reactions, taking_over, latch)
