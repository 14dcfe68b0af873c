"""What stands in our lane past a target that is moving aside (ISO 22178 7.6)."""

from __future__ import annotations

from lsf_control.path import Path
from lsf_control.roadside import Placed, Roadside, row_goes_on_from
from lsf_control.swerve import Swerve
from lsf_control.track import ONCOMING_SPEED, Track

NEXT_LANE = (2.0, 4.8)  # m from the middle of ours
ROW_LANE = (1.0, 7.5)  # m; the same, given generously where a row is seen to stand there
REVEALED_SECONDS = 1.5
DEAD_AHEAD = 0.45  # m
REACTION_SECONDS = 0.9
STOP_SHORT = 3.0  # m
# m/s² needed, from which an object counts. It is suspect if the target has just uncovered it, or
# if it stands alone and dead ahead: a bend would put it there only by chance.
SUSPECT_DECELERATION = 2.2
DOUBTFUL_DECELERATION = 3.0


class LookPast:
    """Until a swerve shows itself as a bend or a lane change, brakes only when it cannot wait."""

    def __init__(self, path: Path, half_width: float) -> None:
        self.hazard: Track | None = None
        self._path = path
        self._half_width = half_width
        self._roadside = Roadside()

    def update(
        self, stamp: float, swerve: Swerve | None, others: list[Track], speed: float
    ) -> None:
        """Find the nearest hazard among the tracks other than the target."""
        self._roadside.update(stamp, others)
        if swerve is None or not swerve.under_way:
            self.hazard = None
            return
        placed = {
            track: self._path.arc_offset(track.along.position, track.across.position)
            for track in others
            if track.confirmed and track.along.speed > ONCOMING_SPEED
        }
        hazards = [
            track
            for track, offset in placed.items()
            if abs(offset) < self._half_width + track.half_width
            and (track is self.hazard or self._counts(stamp, swerve, track, placed, speed))
        ]
        self.hazard = min(hazards, key=lambda track: track.along.position, default=None)

    def _counts(
        self, stamp: float, swerve: Swerve, track: Track, placed: Placed, speed: float
    ) -> bool:
        x, offset = track.along.position, placed[track]
        if x < swerve.x or swerve.followed:
            return False
        if swerve.is_lane_change or abs(offset) > self._half_width:
            return swerve.is_lane_change
        outside = swerve.outside_bend(x, offset)
        if not track.has_moved and self._roadside.row_may_lead_to(x, swerve, placed, stamp):
            suspect, bend_explains = False, ROW_LANE[0] < outside < ROW_LANE[1]
        else:
            revealed = stamp - track.first_seen < REVEALED_SECONDS
            lone = not (track.has_moved or row_goes_on_from(x, swerve.side, placed))
            suspect = revealed or (lone and abs(offset) < DEAD_AHEAD and not swerve.unwinds)
            bend_explains = not suspect and NEXT_LANE[0] < outside < NEXT_LANE[1]
        closing = max(0.0, speed - track.along.speed)
        room = x - STOP_SHORT - closing * REACTION_SECONDS
        bearable = SUSPECT_DECELERATION if suspect else DOUBTFUL_DECELERATION
        return not bend_explains and closing**2 > 2 * room * bearable
