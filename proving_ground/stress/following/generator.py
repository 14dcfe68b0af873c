"""Draw a scene from a seed. Road, traffic, sensors, vehicle and driver are drawn independently."""

from __future__ import annotations

import math

from proving_ground.stress.dice import Dice
from proving_ground.stress.following.scene import Bend, Habits, Press, Scene, Sensor, Setup, Vices
from proving_ground.stress.following.traffic import Traffic
from proving_ground.stress.signals import Span

_CORNERING = 2.5  # m/s², the most that traffic takes a bend at
_ENGAGING = 0.94  # of vmax; faster, wheels that read high would keep LSF from engaging
_GAP_PRESSES = (-12, -12, -2, -1, 0, 0, 1, 12)
_TIMEOUT_USED = 0.9  # by the latest sensor that is drawn


def draw_scene(seed: int, setup: Setup) -> Scene:
    """The same seed and parameters always give the same scene."""
    dice = Dice(f"following {seed}")
    duration = float(dice.randint(11, 20))
    bends = _bends(dice)
    top = min([setup.vmax - 0.3, *(math.sqrt(_CORNERING * abs(bend.radius)) for bend in bends)])
    at_rest = setup.hold_enabled and dice.chance(0.2)
    slowest = setup.vmin + 1.5
    band = dice.choice(((slowest, slowest + 2.0), (slowest, top), (0.8 * top, top)))
    speed = 0.0 if at_rest else min(dice.between(*band), round(_ENGAGING * setup.vmax, 3))
    gap = setup.time_gap + dice.choice(_GAP_PRESSES) * setup.time_gap_step
    gap = round(min(max(gap, setup.time_gap_min), setup.time_gap_max), 6)
    traffic = Traffic(dice, setup, duration=duration, speed=speed, top=top, gap=gap)
    return Scene(
        seed=seed,
        duration=duration,
        speed=speed,
        time_gap=gap,
        grade=dice.sometimes(0.45, -0.12, 0.15),
        grade_change=dice.sometimes(0.15, -0.04, 0.04),
        bends=bends,
        actors=traffic.populate(),
        sensors=tuple(_sensor(dice, setup, traffic) for _ in setup.object_topics),
        vehicle=_vices(dice, traffic),
        driver=_habits(dice, traffic),
        lane_camera=dice.chance(0.2),
    )


def _bends(dice: Dice) -> tuple[Bend, ...]:
    bends, start = [], dice.sometimes(0.75, 10.0, 80.0)
    for _ in dice.count(11, 6, 3):
        radius = dice.sometimes(0.25, 40.0, 125.0, dice.between(125.0, 500.0))
        length = dice.between(15.0, min(120.0, 1.5 * radius))
        bends.append(Bend(round(start, 1), length, dice.side() * radius))
        start += length + dice.between(35.0, 70.0)
    return tuple(bends)


def _span(dice: Dice, probability: float, traffic: Traffic, longest: float) -> Span | None:
    start = traffic.eventful_moment()
    span = Span(start, round(start + dice.between(0.1, longest), 3))
    return span if dice.chance(probability) else None


def _sensor(dice: Dice, setup: Setup, traffic: Traffic) -> Sensor:
    oldest = _TIMEOUT_USED * setup.objects_timeout
    rate = max(dice.choice((20.0, 20.0, 20.0, 25.0, 15.0, 10.0, 10.0)), math.ceil(2 / oldest))
    latest = oldest - 1 / rate - 0.02
    gives_class = dice.chance(0.55)
    return Sensor(
        rate=rate,
        delay=dice.sometimes(0.1, latest / 2, latest, min(dice.between(0.04, 0.18), latest)),
        noise=dice.sometimes(0.4, 0.5, 1.6, 1.0),
        gives_class=gives_class,
        gives_width=dice.chance(0.9 if gives_class else 0.25),
        gives_vy=dice.chance(0.8),
        keeps_ids=dice.chance(0.85),
        occlusion=dice.chance(0.7),
        loss=dice.sometimes(0.3, 0.01, 0.12),
        misalignment=dice.sometimes(0.3, -2.0, 2.0),
        field_of_view=dice.sometimes(0.4, 35.0, 75.0, 60.0),
        blind_range=dice.sometimes(0.3, 0.2, 2.0, 0.5),
        ranging_from=2.0 if dice.chance(0.2) else 0.0,
        fails_at=traffic.eventful_moment() if dice.chance(0.03) else None,
    )


def _vices(dice: Dice, traffic: Traffic) -> Vices:
    return Vices(
        delay_factor=dice.sometimes(0.6, 0.6, 1.3, 1.0),
        creep=dice.sometimes(0.4, 0.1, 0.6),
        dead_band=dice.sometimes(0.3, 0.05, 0.4),
        brake_gain=dice.sometimes(0.4, 0.8, 1.2, 1.0),
        drag=dice.sometimes(0.5, 0.05, 0.3),
        speed_floor=dice.sometimes(0.25, 0.1, 0.6),
        speed_offset=dice.sometimes(0.35, -0.1, 0.1),
        speed_scale=dice.sometimes(0.4, 0.95, 1.05, 1.0),
        unsigned_speed=dice.chance(0.3),
        yaw_rate_bias=dice.sometimes(0.3, -1.0, 1.0),
        speed_dropout=_span(dice, 0.03, traffic, 1.0),
        traction_control=_span(dice, 0.05, traffic, 2.5),
        wheel_spin=dice.sometimes(0.2, 0.2, 2.0),
    )


def _habits(dice: Dice, traffic: Traffic) -> Habits:
    presses = []
    if span := _span(dice, 0.1, traffic, 1.5):
        presses.append(Press(*span, accelerator=dice.between(0.04, 0.35), brake=0.0))
    if span := _span(dice, 0.1, traffic, 4.0):
        presses.append(Press(*span, accelerator=0.0, brake=dice.between(0.04, 0.3)))
    return Habits(
        go_after=dice.between(0.2, 2.5) if dice.chance(0.7) else None,
        stray_go=tuple(sorted(traffic.eventful_moment() for _ in dice.count(12, 2, 2, 2, 2))),
        presses=tuple(presses),
        nervous_foot=dice.sometimes(0.1, 0.04, 0.25),
    )
