"""Put a recording's signals on the times of its commands and warnings."""

from __future__ import annotations

import numpy as np

from proving_ground.evaluate.recording import FIELDS, Recording
from proving_ground.evaluate.samples import LONGEST_GAP, Samples
from proving_ground.evaluate.surroundings import TURNING_SPEED, Surroundings
from proving_ground.judges.lane_events import OTHER_MARKING
from proving_ground.judges.lane_trace import LaneTrace
from proving_ground.judges.trace import Flags, Floats, Mode, Other, Trace

OTHER_VEHICLE = 2.0  # m or m/s from one scan to the next: the vehicle ahead has changed
FEWEST_SCANS = 10  # of an object that can play a part in a procedure


def following_trace(recording: Recording, view: Surroundings, origin: float, slope: bool) -> Trace:
    """One row for each command, in seconds from `origin`. `slope`: commands include its term."""
    signals = recording.signals
    command, status, pedals = signals["command"], signals["lsf_status"], signals["pedals"]
    t = command.times
    # The system's own target is the better guess at what a noisy sensor has in our path.
    measured = view is recording.truth and recording.has_true_objects
    leader = view.leader if measured or not status else status
    return Trace(
        t=t - origin,
        speed=view.motion.between("speed", t),
        state=_states(command, status).astype(int),
        active=command.values("active") > 0,
        command=command.values("acceleration"),
        brake=command.values("brake"),
        brake_light=signals["brake_light"].flags("data", t),
        clearance=leader.between("clearance", t, OTHER_VEHICLE) if leader else None,
        leader_speed=leader.between("leader_speed", t, OTHER_VEHICLE) if leader else None,
        time_gap=status.held("time_gap", t),
        accelerator=pedals.held("accelerator", t, LONGEST_GAP),
        brake_pedal=pedals.held("brake", t, LONGEST_GAP),
        go=_pressed(signals["switches"], "go", t),
        other_system=_any_of(signals["vehicle"], FIELDS["vehicle"], t),
        yaw_rate=view.motion.between("yaw_rate", t),
        grade=view.motion.between("grade", t) if slope else None,
        others={
            number: _other(samples, t)
            for number, samples in view.others.items()
            if len(samples) >= FEWEST_SCANS
        },
    )


def lane_trace(recording: Recording, view: Surroundings, origin: float) -> LaneTrace:
    """One row for each warning message, in seconds from `origin`."""
    signals = recording.signals
    warning, switches = signals["warning"], signals["switches"]
    t = warning.times
    speed, state = view.motion.between("speed", t), signals["ldws_status"].held("state", t)
    left, right = (
        view.markings.between(side, t, OTHER_MARKING)
        if view.markings
        else warning.values(f"{side}_distance")
        for side in ("left", "right")
    )
    return LaneTrace(
        t=t - origin,
        speed=speed,
        left_distance=left,
        right_distance=right,
        warn_left=warning.values("left") > 0,
        warn_right=warning.values("right") > 0,
        state=None if state is None else state.astype(int),
        curvature=view.motion.between("yaw_rate", t) / np.maximum(speed, TURNING_SPEED),
        turn_left=switches.flags("turn_left", t),
        turn_right=switches.flags("turn_right", t),
        brake_pedal=signals["pedals"].held("brake", t, LONGEST_GAP),
    )


def _states(command: Samples, status: Samples) -> Floats:
    """As the status gave them; where it was not recorded, as the command implies."""
    engaged = np.where(command.values("hold") > 0, Mode.HOLD, Mode.FOLLOWING)
    implied = np.where(command.values("active") > 0, engaged, Mode.STANDBY).astype(float)
    shown = status.held("state", command.times, LONGEST_GAP)
    return implied if shown is None else np.where(np.isfinite(shown), shown, implied)


def _pressed(samples: Samples, name: str, t: Floats) -> Flags | None:
    """As `Samples.flags`, but a press that begins and ends between two rows shows in the second."""
    flags = samples.flags(name, t)
    if flags is not None:
        rows = np.searchsorted(t, samples.times[samples.values(name) > 0])
        flags[rows[rows < len(t)]] = True
    return flags


def _any_of(samples: Samples, names: tuple[str, ...], t: Floats) -> Flags | None:
    recorded = [flags for name in names if (flags := samples.flags(name, t)) is not None]
    return np.any(recorded, axis=0) if recorded else None


def _other(samples: Samples, t: Floats) -> Other:
    gap, offset, speed = (samples.between(name, t) for name in ("gap", "offset", "speed"))
    return Other(gap, offset, speed, float(np.median(samples.values("width"))))
