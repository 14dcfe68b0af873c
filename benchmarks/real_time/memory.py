"""Memory at the end of a long drive, against that after the first part of it."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.real_time.figure import Figure
from benchmarks.real_time.rig import Rig
from benchmarks.real_time.street import Street
from ldws_monitor import LaneDepartureMonitor, LdwsConfig, State
from ldws_monitor.messages import LdwsInputs
from lsf_control import LowSpeedFollower
from lsf_control.ros.messages import LsfInputs
from lsf_ldws_common.frames import Frames

CYCLES_PER_MINUTE = 3000
FLAT = 1.02


def measure_hour() -> Iterator[Figure]:
    """Both functions' logic for an hour, with new object ids all the time."""
    drive = _drive()
    blocks, resident = [], []
    for _ in range(60):
        for _ in range(CYCLES_PER_MINUTE):
            next(drive)
        gc.collect()
        blocks.append(sys.getallocatedblocks() / 1e3)
        resident.append(_resident(os.getpid()))
    for what, series, unit in (("Python blocks", blocks, "thousand"), ("memory", resident, "MiB")):
        title = f"an hour simulated: most {what} / at minute 1"
        yield Figure(title, max(series), series[0], unit, FLAT)


def measure_soak() -> Iterator[Figure]:
    """Both nodes for ten minutes."""
    names = ("lsf", "ldws")
    with Rig(*names) as rig:
        rig.engage()
        rig.follow(60.0)
        start = {name: _resident(rig.pid(name)) for name in names}
        rig.follow(540.0)
        for name in names:
            title = f"{name}_node: resident memory at minute 10 / at minute 1"
            yield Figure(title, _resident(rig.pid(name)), start[name], "MiB", FLAT)


def _drive() -> Iterator[None]:
    street, follower = Street(objects=12), LowSpeedFollower()
    monitor, frames = LaneDepartureMonitor(LdwsConfig(min_speed=5)), Frames(follower.config)
    lsf, ldws = LsfInputs(follower, frames), LdwsInputs(monitor, frames)
    for cycle in range(sys.maxsize):
        now = 1.0 + cycle / 50
        for topic, message in street.controls(now).items():
            for inputs in (lsf, ldws) if topic != "vehicle" else (lsf,):
                getattr(inputs, topic)(message)
        if cycle % 5 in (0, 2):
            lsf.objects(street.objects(now))
        else:
            ldws.lanes(street.lanes(now))
        command, warning = follower.step(now), monitor.step(now)
        street.switches.engage = command.ready
        if cycle > CYCLES_PER_MINUTE and not (command.active and warning.state is State.ACTIVE):
            raise RuntimeError(
                f"a function dropped out, so the figure is void: {command} {warning}"
            )
        yield


def _resident(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) / 1024
