"""What the guard, caution and the law are told of a track."""

from __future__ import annotations

import math

from lsf_control.numeric import ramp
from lsf_control.scene.arc import Arc
from lsf_control.scene.passable import is_screened
from lsf_control.scene.passing import PASSING_SPEED
from lsf_control.scene.relevance import BEND
from lsf_control.scene.view import Obstacle
from lsf_control.sensing.track import Track

PLAINLY = 0.9  # certainty from which, on a straight, the leader has nothing more to show
CONCEIVABLE = 0.1  # certainty from which what is beside our arc is a suspect


def obstacle_of(
    track: Track, leader: Track | None, arc: Arc, half_width: float, ignored: bool
) -> Obstacle:
    """`leader` is the target, if that is in sight."""
    plain = track.certainty > PLAINLY and abs(arc.curvature) < BEND
    screened = leader is not None and not plain and is_screened(track, leader, arc)
    return Obstacle(
        track.distance,
        _speed_away(track, arc, half_width),
        track.along.acceleration,
        track.certainty,
        screened=screened or track.may_pass,
        ignored=ignored and not track.has_moved,
    )


def suspect_of(track: Track, arc: Arc, half_width: float) -> Obstacle | None:
    """What calls for caution: we steer at it, whatever the road seems to do, or it may lead there.

    Oncoming traffic and fast crossers will be elsewhere long before easing off could matter.
    """
    x, y = track.along.position, track.across.position
    if x < 0.0 or max(-track.along.speed, abs(track.across.speed)) > PASSING_SPEED:
        return None
    if abs(arc.offset(x, y)) > half_width + track.half_width and track.certainty < CONCEIVABLE:
        return None
    return Obstacle(track.distance, _speed_away(track, arc, half_width), track.along.acceleration)


def _speed_away(track: Track, arc: Arc, half_width: float) -> float:
    """Turning off is not slowing down, but neither is cutting in drawing away."""
    x, y = track.along.position, track.across.position
    along, across = arc.velocity(x, y, track.along.speed, track.across.speed)
    outward = arc.offset(x, y) * math.copysign(1.0, across)
    return along + (track.speed - along) * ramp(outward, 0.0, half_width)
