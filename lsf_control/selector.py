"""Picks the target from the tracks (ISO 22178 6.2.4), and looks past it as it leaves."""

from __future__ import annotations

import math

from lsf_control.config import LsfConfig
from lsf_control.inputs import PASSABLE, Classification
from lsf_control.look_past import LookPast
from lsf_control.numeric import clamp
from lsf_control.path import Path
from lsf_control.swerve import Swerve
from lsf_control.track import ONCOMING_SPEED, VEHICLE_WIDTH, Track

MIN_RANGE_LIMIT = 36.0  # m, 6.2.4
RANGE_LIMIT_GAPS = 3.0  # times the longest time gap, 6.2.4

ENTRY_MARGIN = 0.15  # m beside our body
EXIT_MARGIN = 0.4  # m
EXIT_SECONDS = 0.2
ENTRY_SECONDS = 0.14
TRAIL_ONLY_SECONDS = 0.6  # off the arc: the trail may be that of a lane change
ONCOMING_SECONDS = 1.0  # in a bend, oncoming traffic sweeps across the arc
CUT_IN_SPEED = 0.35  # m/s toward our line
CUT_IN_LEAD = 0.5  # m, the most by which a cut-in is anticipated
SETTLED_OFFSET = 0.6  # m; a new target that is nearer to the path, or slower sideways, draws it

SAME_VEHICLE_RANGE = 4.0  # m; a radar sees the bumper, an axle and the cab
SAME_VEHICLE_SIDE = 1.4  # m
SAME_VEHICLE_SPEED = 1.2  # m/s
DEPTH_FADE = 0.2  # m/s; the nearer return may have been a false one
PASSED_SPEED = 0.35  # m/s faster than a still return: that return is no part of the target

_ALIVE = (Classification.BICYCLE, Classification.PEDESTRIAN, Classification.ANIMAL)


def range_limit(config: LsfConfig, speed: float) -> float:
    """Nothing beyond this is a target."""
    return max(RANGE_LIMIT_GAPS * config.time_gap_max * speed, MIN_RANGE_LIMIT)


class TargetSelector:
    """Keeps one target until a nearer one is in the path, or it leaves or is lost."""

    def __init__(self, config: LsfConfig, path: Path) -> None:
        self.target: Track | None = None
        self.vehicle = 0  # the target's number, kept while its tracks succeed each other
        self.depth = 0.0  # m by which its rear was nearer than the part that is tracked now
        self.beyond: Track | None = None  # in our lane, past a target that is leaving it
        self.obstructed = False  # by a still object that may not be a target
        self._config = config
        self._path = path
        self._half_width = config.width / 2
        self._look_past = LookPast(path, self._half_width)
        self._outside_since = math.inf
        self._stamp = -math.inf
        self._draws_trail = False

    def update(self, stamp: float, tracks: list[Track], speed: float) -> None:
        """Choose again after a scan."""
        limit = range_limit(self._config, speed)
        ahead = [
            track
            for track in tracks
            if 0.0 < track.along.position <= limit
            and track.detection.classification not in PASSABLE
        ]
        self.depth = max(0.0, self.depth - DEPTH_FADE * (stamp - self._stamp))
        self._stamp = stamp
        previous = self.target
        kept = previous if previous in ahead else None
        swerve = Swerve.of(kept, self._path) if kept else None
        if kept and swerve and self._has_left(stamp, kept, swerve):
            self._path.clear_trail()
            kept = previous = swerve = None
        if kept and kept.seen_by:
            self._follow_trail(kept, ahead)
        others = [track for track in ahead if track is not kept and not track.driven_through]
        self._take(self._nearest(stamp, kept, others), previous)
        self._look_past.update(stamp, swerve if self.target is kept else None, others, speed)
        self.beyond = self._look_past.hazard
        if self.beyond and not self._may_follow(self.beyond):
            self.beyond, self.obstructed = None, True

    def _has_left(self, stamp: float, target: Track, swerve: Swerve) -> bool:
        reach = self._half_width + target.half_width + EXIT_MARGIN
        off_arc = abs(self._path.arc_offset(target.along.position, target.across.position)) > reach
        bend = swerve.under_way and not swerve.is_lane_change
        if not off_arc or (bend and abs(self._path.trail_beside_us) < reach):
            self._outside_since = math.inf
        else:
            self._outside_since = min(self._outside_since, stamp)
        return stamp - self._outside_since >= EXIT_SECONDS

    def _follow_trail(self, target: Track, tracks: list[Track]) -> None:
        x, y = target.along.position, target.across.position
        if not self._draws_trail:
            settled = abs(self._path.offset(x, y)) < SETTLED_OFFSET
            self._draws_trail = settled or abs(self._side_speed(target)) < CUT_IN_SPEED / 2
        if not self._draws_trail:
            return
        self._path.extend_trail(x, y)
        for track in tracks:
            behind = x - track.along.position
            if track.has_crept:
                track.driven_through = False
            elif track.driven_through is None and behind > 0.0:
                apart = target.along.speed - track.along.speed > PASSED_SPEED
                if apart or behind > SAME_VEHICLE_RANGE:
                    track.driven_through = self._was_run_over(track, target)

    def _was_run_over(self, track: Track, target: Track) -> bool:
        if track is self.beyond or track.detection.classification in _ALIVE:
            return False
        reach = target.half_width
        if track.half_width < VEHICLE_WIDTH / 4:  # what the target brushed past, we can too
            reach += track.half_width + 2 * ENTRY_MARGIN
        return abs(self._path.off_trail(track.along.position, track.across.position)) < reach

    def _nearest(self, stamp: float, kept: Track | None, others: list[Track]) -> Track | None:
        """The nearest track in the path. A target that is seen screens whatever is beyond it."""
        screen = kept.along.position if kept else math.inf
        nearest, obstacle = kept, math.inf
        for track in others:
            x = track.along.position
            stands_in = kept and not kept.seen_by and track.seen_by and _same_vehicle(kept, track)
            if stands_in and nearest is kept and track.confirmed:
                nearest = track
            if x >= screen or not self._in_path(track):
                # Past the target it needs no further proof, once the target is gone.
                track.in_path_since = -math.inf if track is self.beyond else math.inf
                continue
            track.in_path_since = min(track.in_path_since, stamp)
            proven = stamp - track.in_path_since >= self._proof_seconds(track)
            if not (track.confirmed and track.seen_by and proven):
                continue
            if not self._may_follow(track):
                obstacle = min(obstacle, x)
            elif nearest is None or x < nearest.along.position:
                nearest = track
        self.obstructed = obstacle < (nearest.along.position if nearest else math.inf)
        return nearest

    def _proof_seconds(self, track: Track) -> float:
        """How long a track must stay in the path before it is believed to be there."""
        if track.along.speed < ONCOMING_SPEED:
            return ONCOMING_SECONDS
        off_arc = abs(self._path.arc_offset(track.along.position, track.across.position))
        if off_arc > self._half_width + track.half_width + ENTRY_MARGIN + CUT_IN_LEAD:
            return TRAIL_ONLY_SECONDS
        return 0.0 if track.in_path_since == track.first_seen else ENTRY_SECONDS

    def _may_follow(self, track: Track) -> bool:
        if track.has_moved or self._config.follow_stationary:
            return True
        return self.target is not None and _same_vehicle(self.target, track)

    def _in_path(self, track: Track) -> bool:
        offset = self._path.offset(track.along.position, track.across.position)
        gap = abs(offset) - track.half_width - self._half_width - ENTRY_MARGIN
        if gap < 0.0 or gap > CUT_IN_LEAD or not track.has_moved:
            return gap < 0.0
        inward = -math.copysign(1.0, offset) * self._side_speed(track)
        return gap < clamp(inward - CUT_IN_SPEED, 0.0, CUT_IN_LEAD)

    def _side_speed(self, track: Track) -> float:
        heading = self._path.heading(track.along.position, track.across.position)
        return track.across.speed * math.cos(heading) - track.along.speed * math.sin(heading)

    def _take(self, chosen: Track | None, previous: Track | None) -> None:
        if chosen is not None and chosen is not previous:
            self._outside_since = math.inf
            if previous is not None and _same_vehicle(previous, chosen):
                deeper = chosen.along.position - previous.along.position
                self.depth = clamp(self.depth + deeper, 0.0, SAME_VEHICLE_RANGE)
                chosen.has_moved |= previous.has_moved
                chosen.has_crept |= previous.has_crept
            else:
                self.vehicle, self.depth = chosen.number, 0.0
                self._draws_trail = False
        self.target = chosen


def _same_vehicle(one: Track, other: Track) -> bool:
    return (
        abs(one.along.position - other.along.position) < SAME_VEHICLE_RANGE
        and abs(one.across.position - other.across.position) < SAME_VEHICLE_SIDE
        and abs(one.along.speed - other.along.speed) < SAME_VEHICLE_SPEED
    )
