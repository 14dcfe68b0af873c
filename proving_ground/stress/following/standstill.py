"""Judge what happens at rest: starts, the hold and rolling back."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from proving_ground.stress.findings import Finding, Kind
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.signals import first, lately, runs

_STAND = cycles(1.5)  # at rest for this long, the vehicle has stopped for good
_GO_LASTS = cycles(5.0)
_SLIP = 0.3  # m, forward or back
_PEDAL_LINGERS = cycles(1.0)


def judge_standstill(trace: Trace) -> Iterator[Finding]:
    """After a stop only go or the accelerator may move the vehicle, and only forward."""
    yield from _judge_starts(trace)
    yield from _judge_roll_back(trace)
    lapse = trace.lapse
    if lapse < trace.end and trace.state[lapse - 1] == "HOLD" and lapse < trace.broken:
        leaving = lately(trace.go | (trace.accelerator > 0), _PEDAL_LINGERS)[lapse]
        if not leaving and not trace.command[lapse : lapse + _PEDAL_LINGERS].max() < 0:
            yield Finding(Kind.DROPPED_HOLD, trace.t[lapse], f"HOLD became {trace.state[lapse]}")


def _judge_starts(trace: Trace) -> Iterator[Finding]:
    pressed = trace.go & ~np.roll(trace.go, 1) & (trace.brake == 0)
    allowed = lately(pressed | (trace.accelerator > 0), _GO_LASTS)
    in_charge = trace.engaged | (trace.state == "FAULT")
    for start, end in runs(trace.speed[: trace.end] == 0):
        held = trace.state[end - 1] == "HOLD"
        if end <= trace.start or not (held or end - start >= _STAND):
            continue
        moved = end + first(trace.position[end:] > trace.position[end - 1] + _SLIP)
        if moved < trace.end and in_charge[moved] and not allowed[end : moved + 1].any():
            kind = Kind.START_WITHOUT_GO if trace.state[moved] == "FOLLOWING" else Kind.DROPPED_HOLD
            stood = trace.t[end] - trace.t[start]
            yield Finding(kind, trace.t[end], f"moved in {trace.state[moved]} after {stood:.1f} s")


def _judge_roll_back(trace: Trace) -> Iterator[Finding]:
    ours = trace.engaged & ~lately(trace.accelerator > 0, _PEDAL_LINGERS)
    for start, end in runs(((trace.speed < 0) & ours)[: trace.end]):
        distance = trace.position[start] - trace.position[end - 1]
        if distance > _SLIP:
            yield Finding(Kind.ROLL_BACK, trace.t[start], f"{distance:.2f} m")
