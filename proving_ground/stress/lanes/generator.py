"""Draw a scene from a seed. Road, driving, camera and its faults are drawn independently."""

from __future__ import annotations

from proving_ground.judges.lane_limits import CLASS_RADIUS, CLASS_SPEEDS, LATEST_LINE
from proving_ground.stress.dice import Dice
from proving_ground.stress.lanes.scene import SIDES, Camera, Flaw, LineFault, Scene, Setup, Signal
from proving_ground.stress.signals import Knot, Span

_SETTLED = 2.0  # s of plain driving at the start
_TOP_SPEED = 36.0  # m/s
_CORNERING = 3.0  # m/s²
_MOST_WANDER = 0.09  # m


def draw_scene(seed: int, setup: Setup) -> Scene:
    """The same seed and parameters always give the same scene."""
    dice = Dice(f"lanes {seed}")
    duration = float(dice.randint(10, 20))
    speed = dice.between(CLASS_SPEEDS[setup.system_class][0], _TOP_SPEED)
    width = round(max(dice.between(3.1, 4.0), 2 * (setup.wheel_edge + dice.between(0.45, 0.7))), 2)
    tightest = min(1 / CLASS_RADIUS[setup.system_class], _CORNERING / speed**2)
    curvature, time = [], 0.0
    for _ in dice.count(3, 1, 2, 2):
        bent = round(dice.sometimes(0.7, -1.0, 1.0) * tightest, 5)
        end = time + dice.between(1.0, 6.0)
        curvature += [Knot(round(time, 2), bent), Knot(round(end, 2), bent)]
        time = end + dice.between(2.0, 5.0)
    return Scene(
        seed=seed,
        duration=duration,
        speed=speed,
        lane_width=width,
        curvature=tuple(curvature),
        path=_path(dice, setup, duration, width) if dice.chance(0.7) else (),
        wander=dice.sometimes(0.6, 0.02, _MOST_WANDER),
        yaw_rate_bias=dice.sometimes(0.3, -0.5, 0.5),
        camera=Camera(
            rate=dice.choice((30.0, 30.0, 20.0, 15.0, 10.0)),
            delay=dice.sometimes(0.5, 0.02, 0.15, 0.04),
            noise=dice.sometimes(0.4, 0.5, 1.5, 1.0),
            loss=dice.sometimes(0.5, 0.02, 0.12),
            gives_heading=dice.chance(0.4),
            left_error=dice.sometimes(0.15, -0.2, 0.2),
            right_error=dice.sometimes(0.15, -0.2, 0.2),
        ),
        faults=tuple(_fault(dice, duration, width) for _ in dice.count(2, 4, 3, 2)),
        signals=tuple(
            Signal(side=dice.choice(list(SIDES)), span=_span(dice, duration, 0.3, 3.0))
            for _ in dice.count(9, 1)
        ),
    )


def _path(dice: Dice, setup: Setup, duration: float, width: float) -> tuple[Knot, ...]:
    """Drift to a line or over it, stay, and come back all or part of the way, again and again."""
    room, latest = width / 2 - setup.wheel_edge, LATEST_LINE[setup.vehicle_kind]
    furthest = width / 2 - _MOST_WANDER - 0.01
    knots, side, outward = [Knot(dice.between(_SETTLED, 5.0), 0.0)], dice.side(), True
    while knots[-1].time < duration:
        time, place = knots[-1]
        if outward:
            distance = dice.sometimes(0.7, latest - 0.5, latest - 0.05, dice.between(latest, 0.6))
        else:
            distance = dice.sometimes(0.5, 0.0, 0.5, room)
        aim = round(side * min(room - distance, furthest), 2)
        time += abs(aim - place) / dice.sometimes(0.2, 0.8, 1.2, dice.between(0.1, 0.8)) + 0.01
        knots += [Knot(round(time, 2), aim), Knot(round(time + dice.between(0.1, 4.0), 2), aim)]
        outward = not outward
        side = -side if outward and dice.chance(0.3) else side
    return tuple(knots)


def _span(dice: Dice, duration: float, shortest: float, longest: float) -> Span:
    start = dice.between(_SETTLED, duration - 1.0)
    return Span(start, round(start + dice.between(shortest, longest), 3))


def _fault(dice: Dice, duration: float, width: float) -> LineFault:
    flaw, shortest, longest, size = dice.choice(
        (
            (Flaw.LOST, 0.2, 8.0, 0.0),
            (Flaw.FAINT, 1.0, 8.0, 0.0),
            (Flaw.JUMP, 0.05, 0.5, -dice.between(0.3, 1.1)),
            (Flaw.JUMP, 0.05, 0.5, -dice.between(0.3, 1.1)),
            (Flaw.JUMP, 0.1, 3.0, dice.between(-0.6, 1.0)),
            (Flaw.SKIPPED, 0.5, 12.0, width),
            (Flaw.FLARE, 2.0, 5.0, dice.between(1.0, 3.3)),
            (Flaw.TAPER, 2.0, 5.0, dice.between(1.0, 3.3)),
        )
    )
    span = _span(dice, duration, shortest, longest)
    return LineFault(flaw=flaw, side=dice.choice(list(SIDES)), span=span, size=size)
