"""CPU, command period and pedal latency of the running nodes."""

from __future__ import annotations

import contextlib
import random
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.real_time.figure import Figure
from benchmarks.real_time.rig import Rig

PERIOD_MS = 20.0
CPU_SECONDS = 15.0
PERIOD_SECONDS = 60.0  # 3,000 periods, so that p99.9 is the third longest and not the longest
PRESSES = 300


def measure_cpu() -> Iterator[Figure]:
    """Our nodes and their empty twins run side by side on the same inputs."""
    names = [f"{name}{twin}" for name in ("lsf", "ldws") for twin in ("", "_events", "_default")]
    with Rig(*names) as rig:
        rig.engage()
        rig.follow(2.0)
        before = {name: rig.cpu_seconds(name) for name in names}
        rig.follow(CPU_SECONDS)
        load = {name: 100 * (rig.cpu_seconds(name) - before[name]) / CPU_SECONDS for name in names}
    for name in ("lsf", "ldws"):
        for executor in ("events", "default"):
            title = f"{name}_node: CPU / empty node on the {executor} executor"
            yield Figure(title, load[name], load[f"{name}_{executor}"], "% of a core", 1.5)


def measure_period() -> Iterator[Figure]:
    """The time between two commands leaving the node, and the garbage collections meanwhile."""
    with Rig("lsf", "lsf_events") as rig:
        rig.engage()
        rig.follow(2.0)
        began = time.time()
        for title, load in (("idle", contextlib.nullcontext), ("other core busy", _busy_core)):
            with load():
                rig.follow(PERIOD_SECONDS)
            ours, empty = (
                1e3 * float(np.percentile(np.diff(rig.sent[f"{name}/command"]), 99.9))
                for name in ("lsf", "lsf_events")
            )
            yield Figure(f"command period p99.9 / empty node's, {title}", ours, empty, "ms", 1.25)
        pauses = rig.collections("lsf", began)
    title = f"longest of {len(pauses)} garbage collections / one period"
    yield Figure(title, 1e3 * max(pauses, default=0.0), PERIOD_MS, "ms")


def measure_latency() -> Iterator[Figure]:
    """From publishing a brake press, at any phase of the cycle, to delivery of the release."""
    phases = random.Random(0)
    latencies = []
    with Rig("lsf") as rig:
        for _ in range(PRESSES):
            rig.engage()
            rig.run(phases.uniform(0.02, 0.04))
            rig.street.pedals.brake = 0.5
            pressed = rig.send_pedals()
            rig.run_until(lambda: not rig.following)
            latencies.append(1e3 * (rig.delivered["lsf/command"] - pressed))
            rig.street.pedals.brake = 0.0
            rig.run_until(lambda: not rig.latest["lsf/status"].ready)
    slowest = float(np.percentile(latencies, 99))
    yield Figure(
        "brake pedal to release p99 / one period + 5 ms", slowest, PERIOD_MS + 5, "ms", 1.0
    )


@contextlib.contextmanager
def _busy_core() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as spinner:
        try:
            yield
        finally:
            spinner.kill()
