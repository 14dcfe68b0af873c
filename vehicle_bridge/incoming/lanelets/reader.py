"""Reads a Lanelet2 map with the `lanelet2` library, which is an optional dependency."""

from __future__ import annotations

import functools
import importlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ldws_monitor.inputs import Absence, MarkingKind
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.lanelets.lookup import Bound, LaneMap, MapLane
from vehicle_bridge.incoming.lanelets.projection import Projection, projection_for

LARGEST_FILE = 100_000_000  # bytes, which take half a minute to read
SHORTEST_STEP = 1e-3  # m; closer points are one
NOT_FOR_CARS = {"crosswalk", "walkway", "shared_walkway", "stairs", "bicycle_lane", "rail"}
PAINT = {"line_thin", "line_thick"}
PAINT_KINDS = {"solid": MarkingKind.SOLID, "dashed": MarkingKind.DASHED}
EDGES = {"road_border", "curbstone", "guard_rail", "wall", "fence"}


def configured_map(config: BridgeConfig) -> LaneMap | None:
    """The map that `lanelet_map` names, if it names one."""
    return read_map(Path(config.lanelet_map).expanduser()) if config.lanelet_map else None


def read_map(path: Path) -> LaneMap:
    """The lanes of an `.osm` file, or a `ParameterError` that says what is wrong with it."""
    try:
        status = path.stat()
        if not path.is_file() or path.suffix != ".osm":
            raise ValueError("it is not an .osm file")
        if status.st_size > LARGEST_FILE:
            raise ValueError(
                f"it has {status.st_size / 1e6:.0f} MB, and {LARGEST_FILE / 1e6:.0f} MB is the "
                "most; cut out the area that you drive in"
            )
        return _read(path.resolve(), status.st_mtime_ns)
    except OSError as error:
        raise ParameterError(f"lanelet_map {path}: {error.strerror}") from None
    except (ValueError, RuntimeError) as error:
        raise ParameterError(f"lanelet_map {path}: {error}") from None


@functools.lru_cache(maxsize=1)
def _read(path: Path, _modified: int) -> LaneMap:
    try:
        lanelet2 = importlib.import_module("lanelet2")
    except ImportError as error:
        raise ValueError(f"reading it needs `pip install lanelet2` ({error})") from None
    # The library knows nothing of local coordinates, so it reads points with a projector that
    # takes any latitude, and the lanes are then indexed anew.
    loaded, errors = lanelet2.io.loadRobust(str(path), lanelet2.projection.GeocentricProjector())
    if damage := _damage(errors[1:]):
        raise ValueError(f"it is damaged: {damage[0].strip().removeprefix('- ')}")
    index = _Index(lanelet2)
    for lane in _lanes(loaded, projection_for(lanelet2, path)):
        index.add(lane)
    if not index.lanes:
        raise ValueError("it has no lanelet for vehicles")
    return index.near


def _damage(errors: list[str]) -> list[str]:
    """Leaves out what comes of Autoware's own traffic rules, which the library does not know."""
    rules = [each for each in errors if "regulatory element" in each.lower()]
    ids = set(re.findall(r"primitive (-?\d+)", " ".join(rules)))
    return [
        each
        for each in errors
        if "regulatory element" not in each.lower()
        and ids.isdisjoint(re.findall(r"get id (-?\d+)", each))
    ]


class _Index:
    """The lanes' outlines in the library's R-tree."""

    def __init__(self, lanelet2: Any) -> None:
        self.lanes: dict[int, MapLane] = {}
        self._core, self._within = lanelet2.core, lanelet2.geometry.findWithin2d
        self._map = lanelet2.core.LaneletMap()

    def add(self, lane: MapLane) -> None:
        core = self._core
        one, other = (bound.points for bound in lane.bounds)
        if ((one[-1] - one[0]) * (other[-1] - other[0]).conjugate()).real > 0:
            other = other[::-1]
        corners = [core.Point3d(core.getId(), z.real, z.imag) for z in (*one, *other)]
        outline = core.Polygon3d(core.getId(), corners)
        self._map.add(outline)
        self.lanes[outline.id] = lane

    def near(self, place: complex, reach: float) -> list[MapLane]:
        point = self._core.BasicPoint2d(place.real, place.imag)
        found = self._within(self._map.polygonLayer, point, reach)
        return [self.lanes[outline.id] for _, outline in found]


def _lanes(loaded: Any, project: Projection) -> Iterator[MapLane]:
    for lanelet in loaded.laneletLayer:
        tags = dict(lanelet.attributes.items())
        if tags.get("subtype") not in NOT_FOR_CARS:
            bounds = _bound(lanelet.leftBound, project), _bound(lanelet.rightBound, project)
            # A lanelet that tapers from a single point has no direction on that side.
            if all(len(bound.points) > 1 for bound in bounds):
                yield MapLane(bounds, in_junction="turn_direction" in tags)


def _bound(way: Any, project: Projection) -> Bound:
    places = np.array([project(point) for point in way]).reshape(-1, 3)
    if not np.isfinite(places).all():
        raise ValueError(f"way {way.id} has a point that is not a finite number")
    points = places[:, 0] + 1j * places[:, 1]
    apart = abs(np.diff(points, prepend=np.inf)) > SHORTEST_STEP
    points = points[apart]
    stations = abs(np.diff(points, prepend=points[:1])).cumsum()
    return Bound(points, places[apart, 2], stations, _kind(dict(way.attributes.items())))


def _kind(tags: dict[str, str]) -> int:
    if tags.get("type") in PAINT:
        pattern = tags.get("subtype", "")
        doubled = MarkingKind.DOUBLE if "_" in pattern else MarkingKind.UNKNOWN
        return PAINT_KINDS.get(pattern, doubled)
    return MarkingKind.ROAD_EDGE if tags.get("type") in EDGES else Absence.UNMARKED
