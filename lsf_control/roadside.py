"""Rows of still objects beside us. A bend swings the row on its outside across our line."""

from __future__ import annotations

import math

from lsf_control.swerve import Swerve
from lsf_control.track import Track

BESIDE = (1.2, 5.5)  # m from our line
PASSING_RANGE = 6.0  # m
MEMORY_SECONDS = 3.0
CONVERGING = 0.6  # m nearer to our line than where the row began
DENSE = 12.0  # m apart, so that a bend would show in the row
ABREAST = 4.0  # m

Placed = dict[Track, float]  # each track's offset from our arc


def row_goes_on_from(x: float, side: float, placed: Placed) -> bool:
    """An object `x` ahead on our line may be the first of a row that bends away to that side."""
    return any(
        not track.has_moved and track.along.position > x + ABREAST and side * offset > BESIDE[0]
        for track, offset in placed.items()
    )


class Roadside:
    """Remembers the last still object that we passed on each side."""

    def __init__(self) -> None:
        self._passed: dict[float, tuple[float, float]] = {}  # by side: when, and how far out

    def update(self, stamp: float, tracks: list[Track]) -> None:
        """Take the tracks of one scan."""
        for track in tracks:
            y = track.across.position
            near = track.along.position < PASSING_RANGE and BESIDE[0] < abs(y) < BESIDE[1]
            if near and track.confirmed and not track.has_moved:
                self._passed[math.copysign(1.0, y)] = stamp, abs(y)

    def row_may_lead_to(self, x: float, swerve: Swerve, placed: Placed, stamp: float) -> bool:
        """An object `x` ahead on our line may be one of a row on the outside of that swerve."""
        side = -swerve.side
        row = sorted(
            (track.along.position, side * offset)
            for track, offset in placed.items()
            if not track.has_moved and BESIDE[0] < side * offset < BESIDE[1]
        )
        passed_at, passed_out = self._passed.get(side, (-math.inf, 0.0))
        offsets = [passed_out] if stamp - passed_at < MEMORY_SECONDS else []
        offsets += [out for _, out in row]
        if not offsets or min(offsets) < offsets[0] - CONVERGING:
            return bool(offsets)
        places = [place for place, _ in row]
        dense = any(ABREAST < far - near < DENSE for near in places for far in places)
        return not ((dense and not swerve.unwinds) or any(place > x - ABREAST for place in places))
