"""What stands in our lane past a target that is moving aside (ISO 22178 7.6)."""

from __future__ import annotations

from lsf_control.path import Path
from lsf_control.swerve import Swerve
from lsf_control.track import ONCOMING_SPEED, Track

NEXT_LANE = (2.0, 4.8)  # m from the middle of ours
QUEUED_LANE = (1.0, 7.5)  # m; the same, given generously once that lane is seen to be standing
QUEUE_SIDE = (1.2, 5.5)  # m from our line
REVEALED_SECONDS = 1.5
REACTION_SECONDS = 0.9
STOP_SHORT = 3.0  # m
REVEALED_DECELERATION = 2.2  # m/s² needed, from which a doubtful object counts
KNOWN_DECELERATION = 3.0


class LookPast:
    """Until a swerve shows itself as a bend or a lane change, brakes only when it cannot wait."""

    def __init__(self, path: Path, half_width: float) -> None:
        self.hazard: Track | None = None
        self._path = path
        self._half_width = half_width

    def update(
        self, stamp: float, swerve: Swerve | None, others: list[Track], speed: float
    ) -> None:
        """Find the nearest hazard among the tracks other than the target."""
        if swerve is None or not swerve.under_way:
            self.hazard = None
            return
        placed = [
            (track, self._path.arc_offset(track.along.position, track.across.position))
            for track in others
            if track.confirmed and track.along.speed > ONCOMING_SPEED
        ]
        # A bend swings the lane on its outside across our line, and any queue in it.
        queue = any(
            not track.has_moved and QUEUE_SIDE[0] < -swerve.side * offset < QUEUE_SIDE[1]
            for track, offset in placed
        )
        hazards = [
            track
            for track, offset in placed
            if abs(offset) < self._half_width + track.half_width
            and (
                swerve.is_lane_change
                or track is self.hazard
                or self._cannot_wait(stamp, swerve, track, offset, speed, queue)
            )
        ]
        self.hazard = min(hazards, key=lambda track: track.along.position, default=None)

    def _cannot_wait(
        self, stamp: float, swerve: Swerve, track: Track, offset: float, speed: float, queue: bool
    ) -> bool:
        x = track.along.position
        if x < swerve.x or abs(offset) > self._half_width:
            return False
        revealed = stamp - track.first_seen < REVEALED_SECONDS and not queue
        nearest, farthest = QUEUED_LANE if queue else NEXT_LANE
        if not revealed and nearest < swerve.outside_bend(x, offset) < farthest:
            return False
        closing = max(0.0, speed - track.along.speed)
        room = x - STOP_SHORT - closing * REACTION_SECONDS
        return closing**2 > 2 * room * (REVEALED_DECELERATION if revealed else KNOWN_DECELERATION)
