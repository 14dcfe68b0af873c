"""The face of an object that is nearest us, in `base_link`."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_ldws_common.frames import Mount, Vector
from vehicle_bridge.incoming.objects.scan import Body, Velocity

# The most that a corner of a slanted box may stick out ahead of the face reported. A lorry on the
# tightest curve of ISO 22178 7.7 stays within it.
CORNER_ALLOWANCE = 0.5  # m


@dataclass(slots=True)
class Face:
    """The middle of that face, and the object's extent across and along our axis."""

    id: int | None
    x: float
    y: float
    width: float
    length: float
    velocity: tuple[float, float] | None  # in our axes
    classification: int
    underside: float = 0.0  # m above the plane that we stand on; 0 if unknown


def nearest_face(body: Body, frame: Mount, velocity_kind: Velocity) -> Face:
    """Place a body, given in `frame`, on the vehicle's axes."""
    own = frame @ Mount.from_quaternion(body.centre, body.orientation)
    x, y, _ = own.origin
    # In this order max() turns a size of NaN into 0, unknown.
    length, width = max(0.0, body.length), max(0.0, body.width)
    if body.footprint:
        x, y, width, length = _outline([own.point(*corner) for corner in body.footprint])
    elif body.is_round:
        x, width = x - length / 2, length
    else:
        x, y, width, length = _box_face(own, length, width)
    velocity = None
    if body.velocity is not None:
        axes = own if velocity_kind is Velocity.GROUND_OWN_AXES else frame
        velocity = axes.rotate(*body.velocity)[:2]
    return Face(body.id, x, y, width, length, velocity, body.classification, _underside(body, own))


def _underside(body: Body, own: Mount) -> float:
    """The height of its lowest corner."""
    if not body.height > 0:
        return 0.0
    along, across, upright = own.rotation[2]
    if body.footprint:
        lowest = min(own.point(*corner)[2] for corner in body.footprint)
    else:
        width = body.length if body.is_round else body.width
        lowest = own.origin[2] - (abs(along * body.length) + abs(across * width)) / 2
    return lowest - abs(upright) * body.height / 2


def _box_face(own: Mount, length: float, width: float) -> tuple[float, float, float, float]:
    """Of the four sides, take the one that most squarely faces backward."""
    x, y, _ = own.origin
    (along_x, across_x, _), (along_y, across_y, _), _ = own.rotation
    if abs(across_x) > abs(along_x):
        along_x, along_y, across_x, length, width = across_x, across_y, along_x, width, length
    back = math.copysign(length / 2, along_x)
    corner = abs(across_x) * width / 2
    return (
        x - back * along_x - max(0.0, corner - CORNER_ALLOWANCE),
        y - back * along_y,
        width,
        length,
    )


def _outline(corners: list[Vector]) -> tuple[float, float, float, float]:
    """A polygon has no one face, so take the rectangle around it."""
    xs, ys, _ = zip(*corners, strict=True)
    return min(xs), (min(ys) + max(ys)) / 2, max(ys) - min(ys), max(xs) - min(xs)
