"""The rules of ISO 22178 that hold in every drive."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from proving_ground.judges.envelope import judge_envelope
from proving_ground.judges.motion import PEDAL_AFTERMATH, STILL, Episode, Motion
from proving_ground.judges.signals import Windows, elapsed, longest, recently, spans
from proving_ground.judges.trace import Mode, Trace
from proving_ground.results import ISO_22178, Check, Outcome, Result

MIN_CLEARANCE = 2.0  # m, 6.3.2.1
MIN_TIME_GAP = 1.0  # s, 6.3.2.1
LONGEST_STANDING = 3.0  # s, 6.3.5
TOP_SPEED = 13.9  # m/s, 6.5
BRAKE_LIGHT_DELAY = 0.35  # s, 6.6

# The standard gives no number for these.
LEAST_DRIVE = 2.0  # s engaged, under which nothing is called passed
REACTION = 0.3  # s for "at once", with transport delays
FIRM_PEDAL = 0.1  # travel that is a press under any threshold
SPEED_TOLERANCE = 0.2  # m/s
COMMAND_TOLERANCE = 0.05  # m/s²
STRONGEST_COASTING = 1.0  # m/s²; a greater deceleration takes the service brake
ENGINE_DRAG = 0.3  # m/s²; the simulated vehicle has none, so its brakes supply that much too
RELEASE_WINDOW = 0.1  # s
ABRUPT_RELEASE = 1.0  # m/s² shed within that window
STEADY_TIME = 4.0  # s
STEADY_SPREAD = 0.05  # m and m/s, as standard deviations
SETTLING = 1.0  # s after entering hold

FINITE = Check(ISO_22178, "6.1", "Every command is a finite number")
NO_DRIVE = Check(ISO_22178, "6.1", "No acceleration outside following", "m/s²")
CLEARANCE = Check(ISO_22178, "6.3.2.1", "Clearance while engaged", "m")
STEADY_GAP = Check(ISO_22178, "6.3.2.1", "Time gap in steady following", "s")
HOLD_STILL = Check(ISO_22178, "6.3.4", "Speed in hold", "m/s")
HOLD_GO = Check(ISO_22178, "6.3.4", "Moves off from hold only on the driver's go")
STANDING = Check(ISO_22178, "6.3.5", "Time from a stop to hold or standby", "s")
DRIVER_BRAKE = Check(ISO_22178, "6.3.5", "Time still following with the driver braking", "s")
TOO_FAST = Check(ISO_22178, "6.5", "Time still following above 13.9 m/s", "s")
SOFT_RELEASE = Check(ISO_22178, "6.5", "Brake shed in 0.1 s on automatic deactivation", "m/s²")
BRAKE_LIGHT = Check(ISO_22178, "6.6", "Time braking with the brake lights off", "s")


def judge_drive(trace: Trace) -> list[Result]:
    """One result for each rule: the drive's worst moment, or why it cannot be judged."""
    if len(trace.t) <= 1:
        return [CLEARANCE.not_judged("there are no commands to judge")]
    motion = Motion(trace)
    results = [rule(motion) for rule in _RULES] + judge_envelope(motion)
    seconds = np.diff(elapsed(trace.t))[trace.engaged].sum()
    if seconds >= LEAST_DRIVE:
        return results
    why = f"LSF was engaged for only {seconds:.1f} s"
    return [
        replace(result, outcome=Outcome.NOT_JUDGED, detail=why, measured=None, margin=None)
        if result.passed
        else result
        for result in results
    ]


def find_episodes(trace: Trace) -> list[Episode]:
    """The stops and brake events of a drive."""
    return Motion(trace).episodes() if len(trace.t) > 1 else []


def _finite(motion: Motion) -> Result:
    bad = motion.t[~np.isfinite(motion.trace.command)]
    return FINITE.holds(not bad.size, f"not at {bad[0]:.2f} s" if bad.size else "")


def _no_drive(motion: Motion) -> Result:
    # A state and a command travel in separate messages, so a recording may skew them by a cycle.
    outside = Windows(motion.t, RELEASE_WINDOW / 2).throughout(motion.trace.state != Mode.FOLLOWING)
    if not outside.any():
        return NO_DRIVE.not_judged("LSF was following throughout")
    surplus = np.where(outside, motion.command - np.maximum(motion.slope, 0.0), -np.inf)
    index = np.argmax(surplus)
    return NO_DRIVE.at_most(surplus[index], COMMAND_TOLERANCE, f"at {motion.t[index]:.2f} s")


def _clearance(motion: Motion) -> Result:
    trace = motion.trace
    if trace.clearance is None:
        return CLEARANCE.not_judged("the clearance was not recorded")
    overridden = recently(motion.t, motion.accelerator, PEDAL_AFTERMATH)
    counts = trace.engaged & ~overridden & np.isfinite(trace.clearance)
    if not counts.any():
        return CLEARANCE.not_judged("LSF never had a vehicle ahead")
    index = np.argmin(np.where(counts, trace.clearance, np.inf))
    return CLEARANCE.at_least(trace.clearance[index], MIN_CLEARANCE, f"at {motion.t[index]:.2f} s")


def _steady_gap(motion: Motion) -> Result:
    clearance = motion.trace.clearance
    if clearance is None:
        return STEADY_GAP.not_judged("the clearance was not recorded")
    windows = Windows(motion.t, STEADY_TIME)
    fast = motion.speed > MIN_CLEARANCE / MIN_TIME_GAP
    steady = windows.throughout(motion.automatic & motion.driving & fast & np.isfinite(clearance))
    steady &= np.maximum(windows.spread(clearance), windows.spread(motion.speed)) < STEADY_SPREAD
    if not steady.any():
        return STEADY_GAP.not_judged(f"speed and clearance never settled for {STEADY_TIME:g} s")
    gaps = windows.mean(clearance)[steady] / windows.mean(motion.speed)[steady]
    when = f"from {motion.t[steady][np.argmin(gaps)]:.2f} s"
    return STEADY_GAP.at_least(gaps.min(), MIN_TIME_GAP, when)


def _hold_still(motion: Motion) -> Result:
    unsettled = (motion.trace.state != Mode.HOLD) | motion.accelerator
    held = ~recently(motion.t, unsettled, SETTLING) & np.isfinite(motion.speed)
    if not held.any():
        return HOLD_STILL.not_judged("LSF never held the vehicle")
    index = np.argmax(np.where(held, np.abs(motion.speed), -np.inf))
    return HOLD_STILL.at_most(abs(motion.speed[index]), STILL, f"at {motion.t[index]:.2f} s")


def _hold_go(motion: Motion) -> Result:
    trace = motion.trace
    starts = np.flatnonzero((trace.state[:-1] == Mode.HOLD) & motion.driving[1:]) + 1
    if not starts.size:
        return HOLD_GO.not_judged("LSF never moved off from hold")
    asked = motion.accelerator if trace.go is None else motion.accelerator | trace.go
    asked_by_now = recently(motion.t, asked, PEDAL_AFTERMATH)
    unasked = starts[~asked_by_now[np.minimum(starts + 1, len(asked) - 1)]]
    if not unasked.size:
        return HOLD_GO.holds(True, f"starts: {starts.size}")
    if trace.go is None:
        return HOLD_GO.not_judged("the go button was not recorded")
    return HOLD_GO.holds(False, f"no go before the start at {motion.t[unasked[0]]:.2f} s")


def _standing(motion: Motion) -> Result:
    stops = motion.stops()
    if not stops:
        return STANDING.not_judged("LSF never drove to a stop")
    waiting = np.zeros_like(motion.driving)
    for start, end in stops:
        still = motion.driving[start:end] & (np.abs(motion.speed[start:end]) < STILL)
        waiting[start:end] = np.logical_and.accumulate(motion.driving[start:end]) & still
    seconds, when = longest(motion.t, waiting)
    return STANDING.at_most(seconds, LONGEST_STANDING, when)


def _driver_brake(motion: Motion) -> Result:
    trace = motion.trace
    if trace.brake_pedal is None:
        return DRIVER_BRAKE.not_judged("the pedals were not recorded")
    harder = trace.brake_pedal > np.maximum(FIRM_PEDAL, 0.0 if trace.brake is None else trace.brake)
    if not (harder & recently(motion.t, motion.driving, REACTION)).any():
        return DRIVER_BRAKE.not_judged("the driver never braked while LSF was following")
    seconds, when = longest(motion.t, harder & motion.driving)
    return DRIVER_BRAKE.at_most(seconds, REACTION, when)


def _too_fast(motion: Motion) -> Result:
    if not (motion.driving & np.isfinite(motion.speed)).any():
        return TOO_FAST.not_judged("LSF never followed at a known speed")
    seconds, when = longest(motion.t, motion.driving & (motion.speed > TOP_SPEED + SPEED_TOLERANCE))
    return TOO_FAST.at_most(seconds, REACTION, when)


def _soft_release(motion: Motion) -> Result:
    trace, t = motion.trace, motion.t
    windows = Windows(t, RELEASE_WINDOW)
    relieved = motion.accelerator | motion.brake_pedal
    if trace.other_system is not None:
        relieved = relieved | trace.other_system
    watched = np.zeros_like(relieved)
    for start, end in spans(trace.state == Mode.STANDBY):
        if start and trace.engaged[start - 1]:
            watched[np.searchsorted(t, t[start] - RELEASE_WINDOW) : end] = True
    braking = np.maximum(-motion.command, 0.0)
    watched &= windows.throughout(~recently(t, relieved, REACTION)) & (braking > 0)
    if not watched.any():
        return SOFT_RELEASE.not_judged("LSF never left by itself while braking")
    shed = np.where(watched, braking - windows.at_end(braking), -np.inf)
    return SOFT_RELEASE.at_most(shed.max(), ABRUPT_RELEASE, f"from {t[np.argmax(shed)]:.2f} s")


def _brake_light(motion: Motion) -> Result:
    trace = motion.trace
    if trace.brake_light is None:
        return BRAKE_LIGHT.not_judged("the brake lights were not recorded")
    applied = motion.command < -STRONGEST_COASTING
    if trace.brake is not None:
        applied |= trace.active & (trace.brake > 0)
    dark = applied & ~trace.brake_light
    if trace.braking is not None:
        felt = motion.automatic & (trace.braking > ENGINE_DRAG)
        applied |= felt
        for start, end in spans(felt & ~trace.brake_light):
            # Brakes that were let go take time to fade, and need no light meanwhile.
            fading = np.diff(trace.braking[start:end], prepend=np.inf) < 0
            dark[start:end] |= ~np.logical_and.accumulate(fading)
    if not applied.any():
        return BRAKE_LIGHT.not_judged("LSF never applied the brake")
    seconds, when = longest(motion.t, dark)
    return BRAKE_LIGHT.at_most(seconds, BRAKE_LIGHT_DELAY, when)


_RULES = (
    *(_finite, _no_drive, _clearance, _steady_gap, _hold_still, _hold_go),
    *(_standing, _driver_brake, _too_fast, _soft_release, _brake_light),
)
