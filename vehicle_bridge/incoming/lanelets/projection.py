"""The coordinates of a Lanelet2 map's points in the map frame, by Autoware's conventions."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

PROJECTOR_FILE = "map_projector_info.yaml"
MGRS_SQUARE = 100_000.0  # m

# Gives x, y and the height of a point that the library has read as geocentric.
Projection = Callable[[Any], tuple[float, float, float]]


def projection_for(lanelet2: Any, path: Path) -> Projection:
    """A point's `local_x` and `local_y` if it has them; otherwise its projected place."""
    geocentric = lanelet2.projection.GeocentricProjector()
    projector, square = None, 0.0

    def project(point: Any) -> tuple[float, float, float]:
        nonlocal projector, square
        tags, place = point.attributes, geocentric.reverse(point.basicPoint())
        if "local_x" in tags and "local_y" in tags:
            return float(tags["local_x"]), float(tags["local_y"]), place.ele
        if projector is None:
            projector, square = _projector(lanelet2, path.with_name(PROJECTOR_FILE), place)
        flat = projector.forward(place)
        return (flat.x % square, flat.y % square, flat.z) if square else (flat.x, flat.y, flat.z)

    return project


def _projector(lanelet2: Any, path: Path, first: Any) -> tuple[Any, float]:
    """The library's projector, and the size of the grid square that coordinates count within."""
    projection, origin_at = lanelet2.projection, lanelet2.io.Origin
    lacking = "a point has no local_x and local_y, and"
    if not path.is_file():
        raise ValueError(f"{lacking} no {PROJECTOR_FILE} lies beside the map")
    try:
        info = yaml.safe_load(path.read_bytes())
        kind = info["projector_type"]
        if kind == "MGRS":
            return projection.UtmProjector(origin_at(first), False, False), MGRS_SQUARE
        known = {
            "LocalCartesianUTM": projection.UtmProjector,
            "LocalCartesian": projection.LocalCartesianProjector,
        }
        if kind not in known:
            raise ValueError(f"{lacking} {path.name} names {kind}, not MGRS, {' or '.join(known)}")
        origin = info["map_origin"]
        return known[kind](origin_at(float(origin["latitude"]), float(origin["longitude"]))), 0.0
    except (yaml.YAMLError, KeyError, TypeError) as error:
        raise ValueError(f"{lacking} {path.name} gives no projection: {error!r}") from None
