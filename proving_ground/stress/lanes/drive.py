"""Drive one scene past the lane departure monitor."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from ldws_monitor import LaneDepartureMonitor, LdwsConfig, Marking
from proving_ground.judges.trace import Floats
from proving_ground.simulation.closed_loop import EPOCH
from proving_ground.simulation.vehicle import YAW_RATE_NOISE
from proving_ground.stress.lanes.scene import PERIOD, SIDES, Flaw, Scene, Setup
from proving_ground.stress.lanes.trace import SideTrace, Trace
from proving_ground.stress.signals import linear

_NOISE, _CORRELATION = 0.03, 0.73  # m, and from frame to frame: the reference camera
_OUTLIER, _OUTLIER_SHARE = 0.2, 0.003  # m, and share of the frames
_HEADING_NOISE, _CURVATURE_NOISE = 0.003, 0.0002  # rad and 1/m
_BURST, _BURST_SHARE = 0.7, 0.5  # s from one to the next, and share of it for which a line is seen
_SWITCHES_EVERY = 4  # cycles


def setup_of(config: LdwsConfig) -> Setup:
    """The parameters that scenes and judges depend on."""
    return Setup(**{field.name: getattr(config, field.name) for field in fields(Setup)})


def drive(
    scene: Scene, config: LdwsConfig, build: Callable[[LdwsConfig], Any] = LaneDepartureMonitor
) -> Trace:
    """Run the monitor that `build` makes. The driver does not react to it."""
    monitor, t, place = build(config), scene.times(), scene.lateral_position()
    turning = np.gradient(np.gradient(place, PERIOD), PERIOD) / scene.speed
    noise = np.random.default_rng(scene.seed).normal(0.0, YAW_RATE_NOISE, len(t))
    yaw_rates = scene.speed * linear(scene.curvature, t) + turning + noise
    yaw_rates += math.radians(scene.yaw_rate_bias)
    taken, late = _frame_cycles(scene), math.ceil(scene.camera.delay / PERIOD - 1e-9)
    lines = {side: _markings(scene, side, place, taken) for side in SIDES}
    signalled = {side: np.zeros(len(t), dtype=bool) for side in SIDES}
    for signal in scene.signals:
        signalled[signal.side] |= (t >= signal.span.start) & (t < signal.span.end)
    outputs = []
    for cycle, yaw_rate in enumerate(yaw_rates.tolist()):
        now = EPOCH + cycle * PERIOD
        if cycle - late in lines["left"]:
            frame = {side: line[cycle - late] for side, line in lines.items()}
            monitor.update_lanes(now - late * PERIOD, **frame)
        monitor.update_ego(now, speed=scene.speed, yaw_rate=yaw_rate)
        if not cycle % _SWITCHES_EVERY:
            turns = {f"turn_{side}": bool(flags[cycle]) for side, flags in signalled.items()}
            monitor.update_switches(now, ldws_on=True, **turns)
        outputs.append(monitor.step(now))
    sides = {}
    for side, sign in SIDES.items():
        reported = np.full(len(t) + late, np.nan)
        for cycle, marking in lines[side].items():
            reported[cycle + late] = sign * marking.offset if marking else np.nan
        sides[side] = SideTrace(
            distance=scene.lane_width / 2 - sign * place - config.wheel_edge,
            reported=reported[: len(t)] - config.wheel_edge,
            signalled=signalled[side],
            warning=np.array([getattr(out, f"warn_{side}") for out in outputs]),
            available=np.array([getattr(out, f"{side}_available") for out in outputs]),
        )
    return Trace(scene=scene, setup=setup_of(config), t=t, sides=sides, outputs=outputs)


def _frame_cycles(scene: Scene) -> list[int]:
    luck, camera = random.Random(scene.seed), scene.camera
    frames = range(int((scene.duration - PERIOD) * camera.rate))
    return [round(frame / camera.rate / PERIOD) for frame in frames if luck.random() >= camera.loss]


def _markings(
    scene: Scene, side: str, place: Floats, taken: list[int]
) -> dict[int, Marking | None]:
    """One line in each frame, by the cycle in which it was taken."""
    t, camera, luck = scene.times(), scene.camera, random.Random(f"{scene.seed} {side}")
    offset = SIDES[side] * (scene.lane_width / 2 + scene.displacement(side)) - place
    drift = np.gradient(place, PERIOD)
    for fault in scene.faults:
        if fault.side == side and fault.flaw in (Flaw.FLARE, Flaw.TAPER):
            outward = fault.size / (fault.span.end - fault.span.start)
            outward *= SIDES[side] * (1 if fault.flaw is Flaw.FLARE else -1)
            drift = drift - outward * ((t >= fault.span.start) & (t < fault.span.end))
    unseen = scene.flawed(side, Flaw.LOST)
    unseen |= scene.flawed(side, Flaw.FAINT) & (t % _BURST > _BURST_SHARE * _BURST)
    curvature, error = linear(scene.curvature, t), 0.0
    markings: dict[int, Marking | None] = {}
    for cycle in taken:
        fresh = luck.gauss(0.0, camera.noise * _NOISE * math.sqrt(1 - _CORRELATION**2))
        error = _CORRELATION * error + fresh
        outlier = math.copysign(_OUTLIER, fresh) if luck.random() < _OUTLIER_SHARE else 0.0
        heading = luck.gauss(-drift[cycle] / scene.speed, camera.noise * _HEADING_NOISE)
        bend = luck.gauss(curvature[cycle], camera.noise * _CURVATURE_NOISE)
        marking = Marking(
            offset=float(offset[cycle] + error + outlier),
            has_heading=camera.gives_heading,
            heading=float(heading) if camera.gives_heading else 0.0,
            curvature=float(bend) if camera.gives_heading else 0.0,
        )
        markings[cycle] = None if unseen[cycle] else marking
    return markings
