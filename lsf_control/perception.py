"""From scans to what is ahead now: the target, what lies past it, and what is too near to see."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass

from lsf_control.config import LsfConfig
from lsf_control.inputs import PASSABLE, Detection
from lsf_control.motion import EgoMotion
from lsf_control.outputs import Scene, Target
from lsf_control.path import Path
from lsf_control.ranging import Scan
from lsf_control.selector import TargetSelector, range_limit
from lsf_control.track import CONFIRMING_SCANS, SLOW_SPEED, Track
from lsf_control.tracker import Tracker

TRACKED_PER_SCAN = 12  # the most relevant; this bounds the time that a crowded scan takes
RANGE_RESERVE = 20.0  # m beyond the range limit, so that an object is confirmed on reaching it
SIDE_RESERVE = 5.0  # m beside the path
SIDE_SPREAD = 0.15  # m more per metre ahead, where the road may bend
SIDE_COST = 40.0  # m ahead that are as relevant as 1 m beside our body, for a still object
BLIND_RANGE = 2.3  # m: d0 of 6.2.3, and the noise on it
REAPPEAR_RANGE = 8.0  # m; a target within it is the one that vanished, or has its place
PRESENCE_SECONDS = 0.3
PRESENCE_REACH = 0.5  # m beside our body, for an object of unknown width
PASSING_RANGE = 3.5  # m


@dataclass(slots=True)
class View:
    """What is ahead at one instant."""

    target: Target | None = None
    beyond: Target | None = None  # in our lane, past a target that is leaving it
    lost: Target | None = None  # where the last target should be by now
    lost_place_reached: bool = False
    too_near: bool = False  # something is present without a range, or vanished under d0
    present: bool = False  # without a range, but seen
    clear: bool = False  # the target is in sight and nothing speaks against accelerating


@dataclass(frozen=True, slots=True)
class _Sighting:
    """A track at the time of a scan, in terms of the path."""

    stamp: float
    travelled: float  # by us, at that time
    target: Target

    def at(self, now: float, travelled: float) -> Target:
        seen = self.target
        interval = max(0.0, now - self.stamp)
        acceleration = seen.acceleration
        if acceleration < 0.0 and seen.speed + acceleration * interval < 0.0:
            interval = max(0.0, -seen.speed / acceleration) if seen.speed > 0.0 else interval
            acceleration = acceleration if seen.speed > 0.0 else 0.0
        speed = seen.speed + acceleration * interval
        clearance = seen.clearance + (seen.speed + speed) / 2 * interval
        clearance -= travelled - self.travelled
        return Target(seen.id, seen.detection_id, clearance, seen.y, speed, acceleration)


class Perception:
    """Runs the tracker, the path and the selector on each scan, and extrapolates between scans."""

    def __init__(self, config: LsfConfig, motion: EgoMotion) -> None:
        self._config = config
        self._motion = motion
        self._half_width = config.width / 2
        self._tracker = Tracker(config.front_bumper)
        self._path = Path(config.front_bumper)
        self._selector = TargetSelector(config, self._path)
        self._target: _Sighting | None = None
        self._beyond: _Sighting | None = None
        self._lost: _Sighting | None = None
        self._last_seen: _Sighting | None = None
        self._vanished_near = False
        self._presence_until = -math.inf
        self._presence_scans = 0
        self._passing_until = -math.inf  # distance driven, by which a passable return is behind us

    @property
    def target_detection_id(self) -> int | None:
        """The id that a sensor last gave the target, unless that is about to pass out of sight."""
        target = self._selector.target
        return target.detection.id if target and target.along.position > BLIND_RANGE else None

    def absorb(self, now: float, source: str, stamp: float, scan: Scan) -> None:
        """Take one scan."""
        if not self._motion.known:
            return
        pose = self._motion.pose_at(stamp)
        if shift := self._tracker.advance(pose):
            self._path.advance(shift)
        self._path.curvature, self._path.steering = self._motion.curvature, self._motion.steering
        self._note_presence(now, pose.travelled, scan.detections)
        self._tracker.absorb(source, pose, self._relevant(scan.detections, pose.speed))
        newest = self._tracker.pose or pose
        if not scan.flaw:  # the object that was left out may be one that we track
            self._tracker.expire(newest.stamp)
        self._selector.update(newest.stamp, self._tracker.tracks, self._motion.steady_speed)
        self._note_target(newest.stamp, newest.travelled)

    def view(self, now: float, current_sources: set[str]) -> View:
        """What is ahead now, given the sensors whose scans are not overdue."""
        if not self._motion.known:
            return View()
        travelled = self._motion.travelled_at(now)
        track = self._selector.target
        presence = now <= self._presence_until
        present = presence and self._presence_scans >= CONFIRMING_SCANS
        view = View(present=present, too_near=present or self._vanished_near)
        if track and self._target:
            view.target = self._target.at(now, travelled)
            view.beyond = self._beyond.at(now, travelled) if self._beyond else None
            in_sight = not track.seen_by.isdisjoint(current_sources)
            blocked = presence or view.too_near or self._selector.obstructed
            view.clear = in_sight and not blocked
        elif self._lost and self._last_seen:
            view.lost = self._lost.at(now, travelled)
            place = self._last_seen.travelled + self._last_seen.target.clearance
            view.lost_place_reached = travelled >= place
        return view

    def driver_has_looked(self) -> None:
        """The driver drives on, so nothing is hidden in front of the bumper."""
        self._vanished_near = False

    def scene(self) -> Scene:
        """The confirmed tracks and the path, for drawing."""
        objects = [
            (track.number, track.along.position, track.across.position, 2 * track.half_width)
            for track in self._tracker.tracks
            if track.confirmed
        ]
        return Scene(objects, self._path.points(range_limit(self._config, self._motion.speed)))

    def _relevant(self, detections: list[Detection], speed: float) -> list[Detection]:
        farthest = range_limit(self._config, speed) + RANGE_RESERVE
        target = self._selector.target
        bend = self._path.bend(farthest)
        arc_offset, half_width = self._path.arc_offset, self._half_width
        ranked: list[tuple[float, int, Detection]] = []
        for seen in detections:
            x = seen.x
            if seen.range_unknown or not -1.0 < x < farthest:
                continue
            offset = arc_offset(x, seen.y)
            if offset * bend > 0.0:  # the path lies somewhere between the arc and the full bend
                offset = max(0.0, abs(offset) - abs(bend))
            beside = abs(offset) - half_width - seen.width / 2
            if beside > SIDE_RESERVE + SIDE_SPREAD * x:
                continue
            if beside > 0.0:
                moving = abs(seen.vx + speed) > SLOW_SPEED
                x += beside * (SIDE_COST / 4 if moving else SIDE_COST)
            if target and seen.id == target.detection.id:
                x -= farthest
            ranked.append((x, len(ranked), seen))
        if len(ranked) > TRACKED_PER_SCAN:
            ranked = heapq.nsmallest(TRACKED_PER_SCAN, ranked)
        return [seen for _, _, seen in ranked]

    def _note_presence(self, now: float, travelled: float, detections: list[Detection]) -> None:
        for track in self._tracker.tracks:
            if track.driven_through and track.along.position < PASSING_RANGE:
                passed = travelled + track.along.position + PRESENCE_REACH
                self._passing_until = max(self._passing_until, passed)
        if not any(seen.range_unknown and self._is_in_front(seen) for seen in detections):
            return
        lasting = now <= self._presence_until and travelled > self._passing_until
        self._presence_scans = self._presence_scans + 1 if lasting else 1
        self._presence_until = now + PRESENCE_SECONDS

    def _is_in_front(self, seen: Detection) -> bool:
        reach = self._half_width + max(PRESENCE_REACH, seen.width / 2)
        # Written so that an unknown (NaN) side counts as in front of us.
        return seen.classification not in PASSABLE and not reach < abs(seen.y) < math.inf

    def _note_target(self, stamp: float, travelled: float) -> None:
        track, beyond, before = self._selector.target, self._selector.beyond, self._target
        number = self._selector.vehicle
        rear = travelled - self._selector.depth
        self._target = self._sight(stamp, rear, track, number) if track else None
        self._beyond = self._sight(stamp, travelled, beyond, beyond.number) if beyond else None
        if before and (track is None or number != before.target.id):
            self._lost = before
            unseen = before is not self._last_seen  # it did not leave in plain sight
            self._vanished_near |= unseen and before.target.clearance < BLIND_RANGE
        if track and track.seen_by:
            self._last_seen = self._target
            self._vanished_near &= track.along.position > REAPPEAR_RANGE

    def _sight(self, stamp: float, travelled: float, track: Track, number: int) -> _Sighting:
        x, y = track.along.position, track.across.position
        heading = self._path.heading(x, y)
        speed = track.along.speed * math.cos(heading) + track.across.speed * math.sin(heading)
        distance = self._path.distance(x)
        target = Target(number, track.detection.id, distance, y, speed, track.along.acceleration)
        return _Sighting(stamp, travelled, target)
