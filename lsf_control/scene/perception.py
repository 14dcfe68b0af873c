"""From scans to what is ahead now: the obstacles, and among them the target (ISO 22178 6.2.4)."""

from __future__ import annotations

import math

from lsf_control.config import LsfConfig
from lsf_control.inputs import PASSABLE, LaneShape
from lsf_control.numeric import blend
from lsf_control.outputs import Scene, Target
from lsf_control.scene import memory
from lsf_control.scene.arc import Arc
from lsf_control.scene.obstacles import obstacle_of, suspect_of
from lsf_control.scene.passable import awaits_proof, is_passable, note_driven_over
from lsf_control.scene.passing import PASSING_SPEED, Passing, passing
from lsf_control.scene.presence import Presence
from lsf_control.scene.relevance import is_in_doubt, relevant
from lsf_control.scene.road import Road
from lsf_control.scene.view import Obstacle, View
from lsf_control.sensing.ego import Pose
from lsf_control.sensing.ranging import Scan
from lsf_control.sensing.track import CONFIRMING_SCANS, Track
from lsf_control.sensing.tracker import Tracker

MIN_RANGE_LIMIT = 36.0  # m, 6.2.4
RANGE_LIMIT_GAPS = 3.0  # times the longest time gap, 6.2.4
CLUTTERED = 50.0  # m after a drain cover, for which what awaits proof is likely to be another
RANGE_RESERVE = 20.0  # m beyond the range limit, so that an object is confirmed on reaching it
POSSIBLE, LIKELY = 0.23, 0.7  # certainty from which a track is guarded, and may be the target
KEPT_LEADER = 0.05  # it costs little to follow one that may be turning into a bend
LIKELY_IF_STILL = 0.9  # most still things near our path are parked
CERTAINTY_FILTER = 0.08  # s
ONCOMING_FILTER = 0.5  # s; in a bend, oncoming traffic sweeps across our arc
SAME_VEHICLE = (4.0, 1.8, 1.2)  # m along, m across, and m/s between two of its tracks
PASSED = 1.0  # m
BLIND_SECONDS = 2.5
DRAWING_STEP = 1.5  # m
AT_THE_BUMPER = Obstacle(0.0, 0.0, 0.0)  # the worst that something without a range can be


class Perception:
    """Runs the tracker and the scene on each scan, and extrapolates between scans."""

    def __init__(self, config: LsfConfig) -> None:
        self._config = config
        self._half_width = config.width / 2
        self._tracker = Tracker(config.front_bumper, config.object_topics)
        self._road = Road(self._half_width, config.wheel_base)
        self._presence = Presence(self._half_width)
        self._arc = Arc(0.0, config.front_bumper)
        self._pose: Pose | None = None
        self._target: Track | None = None
        self._vehicle = 0  # the target's number, kept while its tracks succeed each other
        self._lost_place = math.inf  # distance driven at which we are where it was last seen
        self._obstacles: dict[Track, Obstacle] = {}
        self._suspects: list[Obstacle] = []
        self._cluttered_until = -math.inf  # distance driven
        self._leaders: list[Track] = []  # besides the target
        self._blocked = False
        self._in_doubt = True

    @property
    def yaw_rate_bias(self) -> float:
        """Rad/s, as the scans show it."""
        return self._tracker.yaw_rate_bias

    def target_id_of(self, source: str) -> int | None:
        """The id that this sensor last gave the target, unless that is about to go out of sight."""
        target = self._target
        if target is None or target.distance < memory.BLIND_RANGE:
            return None
        alone = len(self._config.object_topics) == 1
        seen = target.detection if alone else target.seen_by.get(source)
        return seen.id if seen else None

    def absorb(
        self,
        source: str,
        scan: Scan,
        pose: Pose,
        arc: Arc,
        lane: LaneShape | None,
        current_until: float,
        engaged: bool,
    ) -> None:
        """Take one scan, which was measured at `pose`."""
        tracker = self._tracker
        ids = {track.detection.id: track.guarded for track in tracker.tracks if track.confirmed}
        farthest = self._range_limit(pose.speed) + RANGE_RESERVE
        detections = relevant(
            scan.detections, arc, self._half_width, pose.speed, farthest, ids, self._in_doubt
        )
        pose = tracker.absorb(source, pose, detections)
        interval = pose.stamp - self._pose.stamp if self._pose else 0.0
        self._pose, self._arc = pose, arc._replace(angle_error=tracker.angle_error)
        for track in tracker.tracks:
            track.distance = arc.distance(track.along.position, track.across.position) - track.depth
        leader = self._target if self._target and self._target.seen_by else None
        if not scan.flaw:  # the object that was left out may be one that we track
            tracker.tracks = memory.survivors(
                tracker.tracks, leader, self._half_width, pose.stamp, interval, engaged
            )
        if self._target:
            note_driven_over(tracker.tracks, self._target, arc, interval)
        passable = [track for track in tracker.tracks if is_passable(track)]
        distances = [track.distance for track in passable if track.driven_over]
        if distances:
            self._cluttered_until = pose.travelled + CLUTTERED
        self._presence.update(current_until, pose.travelled, scan.detections, distances)
        for track in passable:
            track.certainty, track.in_path, track.guarded = 0.0, False, False
            if track.detection.classification in PASSABLE:
                tracker.tracks.remove(track)
        solid = [track for track in tracker.tracks if track.confirmed and track not in passable]
        self._place(solid, pose, lane, interval)
        self._choose_target(solid, pose, engaged)
        self._note_obstacles(solid, pose)

    def view(
        self, now: float, travelled: float, current_sources: set[str], launching: bool = False
    ) -> View:
        """What is ahead now, given the sensors whose scans are not overdue."""
        if self._pose is None:
            return View()
        seconds, driven = max(0.0, now - self._pose.stamp), travelled - self._pose.travelled
        ahead = {track: seen.after(seconds, driven) for track, seen in self._obstacles.items()}
        suspected, present = self._presence.at(now)
        view = View(
            leaders=[ahead[track] for track in self._leaders],
            obstacles=list(ahead.values()),
            suspects=[seen.after(seconds, driven) for seen in self._suspects],
            lost_place_reached=travelled >= self._lost_place,
            too_near=present or any(track.vanished_near for track in ahead),
            present=present,
            blind=any(
                self._pose.stamp - track.last_seen > BLIND_SECONDS for track in self._leaders
            ),
        )
        if present and self._presence.squarely:
            view.obstacles.append(AT_THE_BUMPER)
        if track := self._target:
            leader = ahead[track]
            view.leaders.append(leader)
            view.target = Target(
                self._vehicle,
                track.detection.id,
                leader.clearance,
                track.across.position,
                leader.speed,
                leader.acceleration,
            )
            in_sight = not current_sources.isdisjoint(track.seen_by)
            if launching and current_sources and not track.seen_by:
                # A lost scan must not abort a launch, which would then need another go.
                in_sight = self._pose.stamp - track.last_seen < memory.MISSED_SCAN
            view.clear = in_sight and not (suspected or self._blocked)
        return view

    def lose_sensor(self, source: str) -> None:
        """This sensor has failed, and no longer vouches for what it saw."""
        for track in self._tracker.tracks:
            track.seen_by.pop(source, None)

    def scene(self) -> Scene:
        """The confirmed tracks and the likeliest path, for drawing."""
        objects = [
            (track.number, track.along.position, track.across.position, 2 * track.half_width)
            for track in self._tracker.tracks
            if track.confirmed
        ]
        arc, length = self._arc, self._range_limit(self._pose.speed if self._pose else 0.0)
        steps = (step * DRAWING_STEP for step in range(int(length / DRAWING_STEP) + 1))
        path = [(x, self._road.shift(x + arc.bumper) - arc.offset(x, 0.0)) for x in steps]
        return Scene(objects, [(x, y) for x, y in path if abs(y) < x / 2 + 1.0])

    def _range_limit(self, speed: float) -> float:
        return max(RANGE_LIMIT_GAPS * self._config.time_gap_max * speed, MIN_RANGE_LIMIT)

    def _place(
        self, tracks: list[Track], pose: Pose, lane: LaneShape | None, interval: float
    ) -> None:
        certainties = self._road.certainties(
            tracks, self._target, self._arc, lane, pose.speed, pose.travelled
        )
        for track, certainty in zip(tracks, certainties, strict=True):
            passes = Passing.NO
            if certainty > KEPT_LEADER:
                passes = passing(track, self._arc, self._half_width, pose.speed)
            if passes is Passing.SURELY or _is_behind(track):
                certainty = 0.0
            track.may_pass = passes is Passing.UNLESS_IT_STOPS
            if track.along.speed < -PASSING_SPEED:
                share = blend(interval, ONCOMING_FILTER)
            else:
                fresh = track.scans == CONFIRMING_SCANS or not interval
                share = 1.0 if fresh else blend(interval, CERTAINTY_FILTER)
            track.certainty += (certainty - track.certainty) * share
            likely = LIKELY if track.has_driven else LIKELY_IF_STILL
            may_enter = track.guarded or track.has_moved or bool(track.seen_by)
            track.guarded = may_enter and track.certainty > POSSIBLE
            kept = KEPT_LEADER if track is self._target and track.has_driven else POSSIBLE
            track.in_path = track.certainty > (kept if track.in_path else likely)
            track.in_path &= not track.may_pass

    def _is_ignored(self, track: Track) -> bool:
        return not (self._config.follow_stationary or track.has_driven or track.was_target)

    def _awaits_proof(self, track: Track) -> bool:
        return self._target is not None and awaits_proof(track, self._target, self._arc)

    def _choose_target(self, tracks: list[Track], pose: Pose, engaged: bool) -> None:
        before, limit = self._target, self._range_limit(pose.speed)
        target_left = before is not None and not before.in_path  # so the road goes on to these
        searching = before is None and engaged  # LSF must not end in their face
        for track in tracks:
            if target_left or (searching and track.along.speed < pose.speed):
                track.in_path |= track.certainty > memory.EVEN_ODDS and not track.may_pass
        candidates = [
            track
            for track in tracks
            if track.in_path
            and track.distance <= limit
            and (track.seen_by or (track is before and not memory.is_remembered(track, pose.stamp)))
            and (not self._is_ignored(track) or (before and _same_vehicle(before, track)))
        ]
        self._target = target = min(candidates, key=lambda track: track.distance, default=None)
        if target is None:
            return
        if before is None or not (target is before or _same_vehicle(before, target)):
            self._vehicle = target.number
        if target.seen_by:
            self._lost_place = pose.travelled + target.distance

    def _note_obstacles(self, tracks: list[Track], pose: Pose) -> None:
        target = self._target
        leader = target if target and target.seen_by else None
        self._obstacles = {
            track: obstacle_of(track, leader, self._arc, self._half_width, self._is_ignored(track))
            for track in tracks
            if track is target or (track.guarded and not self._awaits_proof(track))
        }
        cluttered = pose.travelled < self._cluttered_until
        self._suspects = [
            suspect
            for track in tracks
            if not (track is target or self._is_ignored(track))
            and (suspect := suspect_of(track, self._arc, self._half_width))
            and not (cluttered and self._awaits_proof(track))
        ]
        self._in_doubt = is_in_doubt(self._tracker.tracks, target, self._arc, self._half_width)
        nearest = target.distance if target else math.inf
        in_path = [track for track in self._obstacles if track.in_path and track is not target]
        crossing = [track for track in self._obstacles if track.may_pass]
        self._blocked = any(track.distance < nearest for track in in_path + crossing)
        if target and not self._blocked:  # else it only stands in for a leader that is unseen
            target.was_target = True
        # Still things beyond the target are left to the guard: they may stand beside a bend.
        self._leaders = [
            track
            for track in in_path
            if (track.has_driven if track.seen_by else track.distance < nearest)
            and not self._is_ignored(track)
        ]


def _is_behind(track: Track) -> bool:
    """Where a hidden one is, we know only roughly."""
    return track.along.position < (-PASSED if track.vanished_near else 0.0)


def _same_vehicle(one: Track, other: Track) -> bool:
    along, across, speed = SAME_VEHICLE
    return (
        abs(one.distance - other.distance) < along
        and abs(one.across.position - other.across.position) < across
        and abs(one.along.speed - other.along.speed) < speed
    )
