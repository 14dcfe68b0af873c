"""Which lane of a map we are in, and where its bounds lie beside the front axle."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldws_monitor.inputs import Absence

STOREY = 2.5  # m of height, from which two lanes are on different levels
ALONG = math.radians(45)  # a lane at a greater angle runs across our way
HEADING_REACH = 4.0  # m to each side over which a bound's corners are rounded
SEAM = 0.2  # m; neighbouring lanelets that share no bound may leave a crack this wide


@dataclass(frozen=True, eq=False)
class Bound:
    """One side of a lanelet. Places are complex numbers, x + iy in the map's frame."""

    points: NDArray[np.complex128]
    heights: NDArray[np.float64]
    stations: NDArray[np.float64]  # m along it, rising
    kind: int  # a `MarkingKind`, or `Absence.UNMARKED`


@dataclass(frozen=True, eq=False)
class MapLane:
    """One lanelet for vehicles."""

    bounds: tuple[Bound, Bound]
    in_junction: bool


# Gives the lanes within a distance of a place.
LaneMap = Callable[[complex, float], Iterable[MapLane]]


class Beside(NamedTuple):
    """A bound as seen from the middle of the front axle."""

    offset: float  # m along the axle, left positive
    heading: float  # rad, within a quarter turn of ours, whichever way the bound is drawn
    height: float
    kind: int


def lane_at(
    lane_map: LaneMap, axle: complex, yaw: float, height: float
) -> tuple[Beside, Beside] | Absence:
    """The left and right bound as we face, also in an oncoming lane; or why there are none."""
    lanes = list(lane_map(axle, 0.0)) or list(lane_map(axle, SEAM))
    seen = [
        (lane, _beside(lane.bounds[0], axle, yaw), _beside(lane.bounds[1], axle, yaw))
        for lane in lanes
    ]
    ours = [one for _, one, other in seen if _runs_along(one, other)]
    if not ours:
        return Absence.JUNCTION if any(lane.in_junction for lane in lanes) else Absence.OFF_MAP
    # Height only chooses among lanes, since a localiser may give none.
    level = min((one.height for one in ours), key=lambda each: abs(each - height))
    bounds = []
    for lane, one, other in seen:
        if abs(one.height - level) < STOREY:
            if lane.in_junction or not _runs_along(one, other):
                return Absence.JUNCTION
            bounds += [one, other]
    # Where lanes merge or fork they overlap, and any of them is ours.
    return max(bounds), min(bounds)


def _runs_along(one: Beside, other: Beside) -> bool:
    return max(abs(one.heading), abs(other.heading)) < ALONG


def _beside(bound: Bound, axle: complex, yaw: float) -> Beside:
    points = (bound.points - axle) * cmath.exp(-1j * yaw)
    starts, steps = points[:-1], points[1:] - points[:-1]
    shares = (-starts / steps).real.clip(0.0, 1.0)
    index = int(abs(starts + shares * steps).argmin())
    start, step, share = complex(starts[index]), complex(steps[index]), float(shares[index])
    nearest = start + share * step
    station = bound.stations[index] + share * abs(step)
    reach = (station - HEADING_REACH, station + HEADING_REACH)
    behind, ahead = np.interp(reach, bound.stations, points)
    heading = math.remainder(cmath.phase(ahead - behind), math.pi)
    # A lanelet's ends may be cut askew, so this also carries a bound on past its last point.
    offset = nearest.imag - nearest.real * math.tan(heading)
    height = float(np.interp(station, bound.stations, bound.heights))
    return Beside(offset, heading, height, bound.kind)
