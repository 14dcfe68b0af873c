"""Turns the scans of one or more sensors into one steady list of tracks."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence

from lsf_control.inputs import Detection
from lsf_control.sensing.alignment import Alignment
from lsf_control.sensing.ego import Pose
from lsf_control.sensing.track import FrameShift, Measurement, Track

RANGE_GATE = 1.5  # m
SIDE_GATE = 1.3  # m
SPEED_GATE = 1.5  # m/s
GATE_ACCELERATION = 2.5  # m/s² by which an unseen object may have left its predicted course
GATE_SECONDS = (1.2, 4.0)  # for which the gates widen: for any id, and for the one the track had
SAME_ID_GATE = 1.5
DOUBLE_RANGE = 0.7  # m; a second return this near to a first is the same object
DOUBLE_SIDE = 0.9  # m
DOUBLE_SPEED = 0.7  # m/s


class Tracker:
    """Matches detections to tracks by place and speed; a sensor's ids are only a hint.

    It ends no track: whether an object has gone is for the scene to say.
    """

    def __init__(self, bumper: float, sources: Iterable[str]) -> None:
        self.tracks: list[Track] = []
        self.pose: Pose | None = None  # ours, at the newest scan
        self.yaw_rate_bias = self.angle_error = 0.0
        self._bumper = bumper
        self._alignments = {source: Alignment(bumper) for source in sources}
        self._numbers = itertools.count(1)

    def absorb(self, source: str, pose: Pose, detections: Sequence[Detection]) -> Pose:
        """Take a scan measured at `pose`. Returns our pose at the time that the tracks are for."""
        newest = self._advance(pose)
        measurements = self._measurements(pose, newest, detections, self._alignments[source].angle)
        pairs, unmatched = _match(self.tracks, measurements, newest.stamp, pose.stamp)
        turned = self._align(source, pose, pairs)
        for track in self.tracks:
            if seen := pairs.get(track):
                track.correct(seen, pose.stamp, newest, source)
                track.seen_by[source] = seen.detection
            else:
                track.seen_by.pop(source, None)
            track.across.position += turned * track.along.position  # not a move of its own
        taken = list(pairs.values())
        for seen in unmatched:
            if not any(_is_double(seen, other) for other in taken):
                track = Track(next(self._numbers), newest.stamp, seen, len(self._alignments) > 1)
                track.seen_by[source] = seen.detection
                self.tracks.append(track)
                taken.append(seen)
        return newest

    def _advance(self, pose: Pose) -> Pose:
        """Move every track to a scan's time, unless that scan is older than they are."""
        if self.pose is not None:
            if pose.stamp <= self.pose.stamp:
                return self.pose
            shift = FrameShift(self.pose, pose, self._bumper)
            for track in self.tracks:
                track.predict(shift)
        self.pose = pose
        return pose

    def _measurements(
        self, pose: Pose, newest: Pose, detections: Sequence[Detection], angle: float
    ) -> list[Measurement]:
        measurements = [
            Measurement(
                seen.x - angle * seen.y,
                seen.y + angle * seen.x,
                seen.vx + pose.speed,
                seen.vy + angle * seen.vx if seen.vy else None,  # exactly zero is not measured
                seen,
            )
            for seen in detections
        ]
        if newest is pose:
            return measurements
        shift = FrameShift(pose, newest, self._bumper)
        late = shift.interval
        return [
            Measurement(*shift(x + speed * late, y + seen.vy * late), speed, side_speed, seen)
            for x, y, speed, side_speed, seen in measurements
        ]

    def _align(self, source: str, pose: Pose, pairs: dict[Track, Measurement]) -> float:
        """Returns by how much the sensors' mean angle has changed."""
        steps = [
            (track.seen_by[source], seen.detection, track.is_fixed)
            for track, seen in pairs.items()
            if track.confirmed
            and source in track.seen_by
            and track.seen_by[source].id == seen.detection.id
        ]
        alignment, every = self._alignments[source], self._alignments.values()
        before = alignment.angle
        alignment.update(pose, self.yaw_rate_bias, steps)
        self.yaw_rate_bias = sum(each.yaw_rate_bias for each in every) / len(every)
        self.angle_error = max(each.angle_error for each in every)
        return (alignment.angle - before) / len(every)


def _match(
    tracks: list[Track], measurements: list[Measurement], stamp: float, measured: float
) -> tuple[dict[Track, Measurement], list[Measurement]]:
    by_id = {track.detection.id: track for track in tracks if track.seen_by}
    pairs: dict[Track, Measurement] = {}
    rest = []
    for seen in measurements:
        track = by_id.get(seen.detection.id)
        if (
            track
            and track not in pairs
            and _mismatch(track, seen, stamp, measured) < SAME_ID_GATE**-2
        ):
            pairs[track] = seen
        else:
            rest.append(seen)
    candidates = [
        (not track.confirmed, mismatch, index, order)
        for order, track in enumerate(tracks)
        if track not in pairs
        for index, seen in enumerate(rest)
        if (mismatch := _mismatch(track, seen, stamp, measured)) < 1.0
    ]
    unmatched = dict(enumerate(rest))
    for _, _, index, order in sorted(candidates):
        if tracks[order] not in pairs and index in unmatched:
            pairs[tracks[order]] = unmatched.pop(index)
    return pairs, list(unmatched.values())


def _mismatch(track: Track, seen: Measurement, stamp: float, measured: float) -> float:
    """How far a measurement is from a track, where 1 is the edge of the gate."""
    same_id = seen.detection.id == track.detection.id
    unseen = min(stamp - track.last_seen, GATE_SECONDS[same_id])
    gained = GATE_ACCELERATION * unseen
    if not same_id and track.vanished_near:  # it can only come back where it vanished
        unseen = 0.0
    along = (seen.x - track.along.position) / (RANGE_GATE + gained * unseen / 2)
    across = (seen.y - track.across.position) / (SIDE_GATE + unseen / 2 * same_id)
    squares, gate = along * along + across * across, SAME_ID_GATE if same_id else 1.0
    if squares >= gate:  # most pairs; with several sensors the speed is costly to compare
        return math.inf
    speed = track.speed_error(seen.speed, measured, stamp) / (SPEED_GATE + 2 * gained)
    return (squares + speed * speed) / gate


def _is_double(one: Measurement, other: Measurement) -> bool:
    return (
        abs(one.x - other.x) < DOUBLE_RANGE
        and abs(one.y - other.y) < DOUBLE_SIDE
        and abs(one.speed - other.speed) < DOUBLE_SPEED
    )
