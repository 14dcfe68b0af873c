"""Traffic that crosses our path or comes toward us, and may be gone before we meet."""

from __future__ import annotations

import math
from enum import Enum, auto

from lsf_control.scene.arc import Arc
from lsf_control.sensing.track import Track

PASSING_SPEED = 2.5  # m/s, toward us or across
HARDEST_STOP = 10.0  # m/s², all that tyres give


class Passing(Enum):
    """Whether a track will have left our path."""

    NO = auto()
    UNLESS_IT_STOPS = auto()  # no target, but the guard keeps it
    SURELY = auto()


def passing(track: Track, arc: Arc, half_width: float, speed: float) -> Passing:
    """It must be out of our way in half the time until we meet."""
    x, y = track.along.position, track.across.position
    along, across = arc.velocity(x, y, track.along.speed, track.across.speed)
    oncoming = along <= -PASSING_SPEED
    if not oncoming and (abs(across) < max(PASSING_SPEED, along) or track.was_target):
        return Passing.NO
    offset, reach = arc.offset(x, y), half_width + track.half_width
    later = offset + across * track.distance / max(speed - along, 1.0) / 2
    if oncoming:
        return Passing.SURELY if abs(later) > reach else Passing.NO
    side = math.copysign(1.0, across)
    if later * side < reach:
        return Passing.NO
    stops_at = offset * side + across * across / (2 * HARDEST_STOP)
    return Passing.SURELY if stops_at > reach and track.seen_by else Passing.UNLESS_IT_STOPS
