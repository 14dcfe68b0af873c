"""Turns the scans of one or more sensors into one steady list of tracks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from lsf_control.inputs import Detection
from lsf_control.motion import Pose
from lsf_control.track import FrameShift, Measurement, Track

COAST_SECONDS = 0.55  # a track outlives a blink of 0.3 s, also at 10 Hz
TENTATIVE_SECONDS = 0.16  # and an unconfirmed one a missed scan
RANGE_GATE = 1.5  # m
SIDE_GATE = 1.3  # m
SPEED_GATE = 1.5  # m/s
GATE_GROWTH = 2.5  # per second unseen
SAME_ID_GATE = 1.5  # the gates widen by this for the id the track had
DOUBLE_RANGE = 0.7  # m; a second return this near to a first is the same object
DOUBLE_SIDE = 0.9  # m
DOUBLE_SPEED = 1.0  # m/s


class Tracker:
    """Matches detections to tracks by place and speed; a sensor's ids are only a hint."""

    def __init__(self, bumper: float) -> None:
        self.tracks: list[Track] = []
        self.pose: Pose | None = None  # ours, at the newest scan
        self._bumper = bumper
        self._numbers = itertools.count(1)

    def advance(self, pose: Pose) -> FrameShift | None:
        """Move every track to a scan's time, unless that scan is older than they are."""
        before = self.pose
        if before is not None and pose.stamp <= before.stamp:
            return None
        self.pose = pose
        if before is None:
            return None
        shift = FrameShift(before, pose, self._bumper)
        for track in self.tracks:
            track.predict(shift)
        return shift

    def absorb(self, source: str, pose: Pose, detections: Sequence[Detection]) -> None:
        """Correct the tracks with a scan measured at `pose`, and start tracks for what is new."""
        free = list(self.tracks)
        for track in free:
            track.seen_by.discard(source)
        taken: list[Measurement] = []
        pairs, unmatched = self._match(free, self._measurements(pose, detections), pose.stamp)
        for track, seen in pairs:
            track.correct(pose.stamp, source, seen, pose.speed)
            taken.append(seen)
        for seen in unmatched:
            if not any(_is_double(seen, other) for other in taken):
                self.tracks.append(Track(next(self._numbers), pose.stamp, source, seen))
                taken.append(seen)

    def expire(self, stamp: float) -> None:
        """Forget the tracks that have not been seen for too long."""
        self.tracks = [
            track
            for track in self.tracks
            if stamp - track.last_seen <= (COAST_SECONDS if track.confirmed else TENTATIVE_SECONDS)
            or (track.seen_by and stamp - track.last_seen <= COAST_SECONDS)
        ]

    def _measurements(self, pose: Pose, detections: Sequence[Detection]) -> list[Measurement]:
        # A lateral speed of exactly zero is a sensor that does not measure it.
        measurements = [
            Measurement(seen.x, seen.y, seen.vx + pose.speed, seen.vy or None, seen)
            for seen in detections
        ]
        if self.pose is None or self.pose.stamp <= pose.stamp:
            return measurements
        shift = FrameShift(pose, self.pose, self._bumper)
        late = shift.interval
        return [
            Measurement(*shift(x + speed * late, y + seen.vy * late), speed, side_speed, seen)
            for x, y, speed, side_speed, seen in measurements
        ]

    @staticmethod
    def _match(
        tracks: list[Track], measurements: list[Measurement], stamp: float
    ) -> tuple[list[tuple[Track, Measurement]], list[Measurement]]:
        by_id = {track.detection.id: track for track in tracks}
        pairs: dict[Track, Measurement] = {}
        rest = []
        for seen in measurements:
            track = by_id.get(seen.detection.id)
            if track and track not in pairs and _mismatch(track, seen, stamp) < 1 / SAME_ID_GATE:
                pairs[track] = seen
            else:
                rest.append(seen)
        candidates = [
            (not track.confirmed, mismatch, index, track.number, track)
            for track in tracks
            if track not in pairs
            for index, seen in enumerate(rest)
            if (mismatch := _mismatch(track, seen, stamp))
            < (SAME_ID_GATE if seen.detection.id == track.detection.id else 1.0)
        ]
        unmatched = dict(enumerate(rest))
        for _, _, index, _, track in sorted(candidates):
            if track not in pairs and index in unmatched:
                pairs[track] = unmatched.pop(index)
        return list(pairs.items()), list(unmatched.values())


def _mismatch(track: Track, seen: Measurement, stamp: float) -> float:
    """How far a measurement is from a track, where 1 is the edge of the gate."""
    along = (seen.x - track.along.position) / RANGE_GATE
    across = (seen.y - track.across.position) / SIDE_GATE
    gate = 1.0 + GATE_GROWTH * max(0.0, stamp - track.last_seen)
    speed = (seen.speed - track.along.speed) / (SPEED_GATE * gate)
    return (along * along + across * across) / gate + speed * speed


def _is_double(one: Measurement, other: Measurement) -> bool:
    return (
        abs(one.x - other.x) < DOUBLE_RANGE
        and abs(one.y - other.y) < DOUBLE_SIDE
        and abs(one.speed - other.speed) < DOUBLE_SPEED
    )
