"""A finding of following, seen from above and over time."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from proving_ground.plots import Panel, Plot, Series
from proving_ground.simulation.road import Road
from proving_ground.stress.findings import Finding
from proving_ground.stress.following.clearance import LEAST_CLEARANCE, blamed_attempt
from proving_ground.stress.following.trace import Trace, cycles
from proving_ground.stress.following.world import road_of

_BEFORE = (3.0, 1.5, 0.0)  # s before the finding, for each view from above
_WINDOW = (-8.0, 52.0, -6.0, 6.0)  # m around our front bumper
_STATES = ("OFF", "STANDBY", "FOLLOWING", "RETARGETING", "HOLD", "FAULT")
_FRESH = cycles(0.15)
_BREAK = (math.nan, math.nan)
_Place = tuple[float, float]  # along the road, and left of our line


def pictures(trace: Trace, finding: Finding) -> list[Plot]:
    """Three views from above, and the run's history."""
    cycle = min(int(np.searchsorted(trace.t, finding.time)), len(trace.t) - 1)
    views = [_from_above(trace, max(cycle - cycles(before), 0)) for before in _BEFORE]
    return [Plot("From above", "Ahead of our bumper (m)", views), _over_time(trace, cycle)]


def _box(near: float, offset: float, length: float, width: float) -> list[_Place]:
    left, right, far = offset + width / 2, offset - width / 2, near + length
    return [(near, left), (far, left), (far, right), (near, right), (near, left), _BREAK]


def _seen_from(road: Road, axle: float, bumper: float, places: Iterable[_Place]) -> list[_Place]:
    own_x, own_y, heading = road.pose(axle)
    cosine, sine, points = math.cos(heading), math.sin(heading), []
    for place in places:
        x, y, _ = (*_BREAK, 0.0) if place is _BREAK else road.pose(*place)
        x, y = x - own_x, y - own_y
        points.append((cosine * x + sine * y - bumper, cosine * y - sine * x))
    return points


def _from_above(trace: Trace, cycle: int) -> Panel:
    road, own = road_of(trace.scene), trace.position[cycle]
    bumper, width = trace.setup.front_bumper, trace.setup.width

    def series(label: str, places: list[_Place]) -> Series:
        x, y = np.reshape(_seen_from(road, own - bumper, bumper, places), (-1, 2)).T
        return Series(label, x, y, "limit" if label == "our path" else "line")

    solid: list[_Place] = []
    passable: list[_Place] = []
    for course in trace.courses:
        actor = course.actor
        if actor.shown is None or actor.shown.covers(trace.t[cycle]):
            box = _box(course.position[cycle], course.offset[cycle], actor.length, actor.width)
            (solid if actor.solid else passable).extend(box)
    left, right = ([(own + on, side * width / 2) for on in range(0, 56, 2)] for side in (1, -1))
    reported = [
        (each.x, each.y)
        for sightings in trace.sightings.values()
        for each in sightings
        if 0 <= cycle - each.arrived < _FRESH
    ]
    x, y = np.reshape(reported, (-1, 2)).T
    shown = [
        series("our vehicle", _box(own - bumper, 0.0, bumper, width)),
        series("others", solid),
        Series("detections", x, y, "points"),
        *([series("not solid", passable)] if passable else []),
        series("our path", [*left, _BREAK, *right]),
    ]
    return Panel(f"At {trace.t[cycle]:.1f} s (m)", shown, window=_WINDOW)


def _over_time(trace: Trace, cycle: int) -> Plot:
    span = slice(trace.start, min(trace.end + 1, cycle + cycles(4.0)))
    t, speeds, gaps = trace.t[span], [], []
    demands = [Series("LSF", t, (trace.command - trace.slope)[span])]
    if (pedals := (trace.accelerator + trace.brake > 0)[span]).any():
        demand = np.where(pedals, (trace.demand - trace.slope)[span], np.nan)
        demands.append(Series("with the driver's pedal", t, demand))
    for course in trace.courses:
        gap, name = trace.gap(course), f"actor {course.actor.id}"
        ahead = (trace.overlaps(course) & (gap > -1.0) & (gap < _WINDOW[1]))[span]
        if course.actor.solid and ahead.any():
            gaps.append(Series(name, t, np.where(ahead, gap[span], np.nan)))
            speeds.append(Series(name, t, np.where(ahead, course.speed[span][: len(t)], np.nan)))
            if reference := blamed_attempt(trace, course, cycle):
                command = np.where(t >= trace.t[reference.start], reference.command[span], np.nan)
                demands.append(Series(f"reference, for {name}", t, command))
    states = [_STATES.index(state) for state in trace.state[span]]
    flags = {"go": trace.go, "take over": trace.take_over}
    marks = [
        Series(name, t[flag[span]], np.full(flag[span].sum(), len(_STATES) + row), "points")
        for row, (name, flag) in enumerate(flags.items())
    ]
    least = Series("2 m", t[[0, -1]], [LEAST_CLEARANCE] * 2, "limit")
    panels = [
        Panel("Clearance (m)", [*gaps, least]),
        Panel("Speed (m/s)", [*speeds, Series("ours", t, trace.speed[span])]),
        Panel("Demand over\nground (m/s²)", demands),
        Panel("", [Series("state", t, states, "steps"), *marks], (*_STATES, *flags)),
    ]
    return Plot("Over time", "Time (s)", panels)
