"""One estimate of the lane at the front axle: its width, our drift, and which line to trust."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.config import LdwsConfig
from ldws_monitor.geometry import Sighting, sighting_at_axle
from ldws_monitor.inputs import LaneFrame
from ldws_monitor.line import SLOWEST_FRAME_PERIOD, Line
from ldws_monitor.marking_filter import MarkingFilter
from ldws_monitor.motion import Motion, approach, clamp

LEFT, RIGHT = 1.0, -1.0
LANE_WIDTHS = (2.0, 5.25)  # m; outside these the two markings are not of one lane
WIDTH_NOISE = 0.1  # m by which noise alone changes the measured width
WIDTH_TOLERANCE = 0.25  # m; more, and one of the markings has left the lane's boundary
RATE_TOLERANCE = 0.3  # m/s between the rates of markings that are parallel
WIDTH_LEARNING_TIME = 2.0  # s
WIDTH_FORGETTING_TIME = 60.0  # s
DRIFT_MEMORY = 0.5  # s
SAME_MARKING = 0.5  # m between a marking on one side and, a frame later, on the other
# For how long a marking must be seen in a new place to be trusted there.
EXPECTED_TIME = 0.09  # s, where the other marking and the width put it
FOUND_TIME = 0.15  # s, with no lane to compare it to
MOVED_TIME = 0.4  # s, with no other marking to contradict it
CONTRADICTED_TIME = 0.7  # s, against the other marking and the width
WITNESS_TIME = 1.0  # s without a surprise, before one marking may overrule the other
# Longer than five lost frames at 10 Hz, in which the other marking might begin to flare.
BLINK = 0.65  # s for which a marking may be unseen before the other stands in for it


class Boundary(NamedTuple):
    """One side of the lane."""

    offset: float  # m, left positive
    doubt: float  # m by which it may be off, beyond the usual; infinite if it is disputed
    source: MarkingFilter  # the track that it rests on


class Lane(NamedTuple):
    """The lane now. `drift` is the boundaries' common rate: positive as we go right."""

    left: Boundary
    right: Boundary
    drift: float
    width: float
    both_seen: bool


class LaneTracker:
    """A marking is trusted while it moves as paint can, and bounds a lane of a possible width."""

    def __init__(self, config: LdwsConfig) -> None:
        self._config = config
        self._left = Line(LEFT, config.lane_noise)
        self._right = Line(RIGHT, config.lane_noise)
        self._pairs = ((self._left, self._right), (self._right, self._left))
        self._width = config.default_lane_width
        self._width_evidence = 0.0  # s for which the width has been measured
        self._veering: Line | None = None  # trusted for its place, but its rate is not our drift
        self._stamp = -math.inf
        self._drift = self._recent_drift = 0.0

    def update(self, stamp: float, frame: LaneFrame, motion: Motion) -> None:
        """Take one camera frame."""
        span, self._stamp = min(stamp - self._stamp, SLOWEST_FRAME_PERIOD), stamp
        seen = {
            line: sighting_at_axle(stamp, marking, frame.mount, self._config.wheel_base, motion)
            for line, marking in ((self._left, frame.left), (self._right, frame.right))
            if marking is not None
        }
        self._follow_lane_change(seen)
        shared = self._shared_innovation(seen)
        for line, sighting in seen.items():
            line.update(sighting, self._drift, shared)
        moved = [line for line, other in self._pairs if self._has_earned_trust(line, other)]
        for line in moved:
            line.trust_candidate()
            self._veering = line if len(moved) == 1 else None
        self._compare_lines(span)
        self._estimate_drift(span)

    def lane(self, now: float) -> Lane | None:
        """The boundaries carried forward to `now`; None if no marking can be used."""
        left, right = (self._boundary(line, other, now) for line, other in self._pairs)
        width = self._width
        if left and right:
            if self._veering is None:
                # The width changes slowly, so a small change is noise, half of it each marking's.
                noise = clamp(left.offset - right.offset - width, 0.0, WIDTH_NOISE) / 2
                left = Boundary(left.offset - noise, left.doubt, left.source)
                right = Boundary(right.offset + noise, right.doubt, right.source)
        elif left:
            right = self._stand_in(self._right, left)
        elif right:
            left = self._stand_in(self._left, right)
        else:
            return None
        both_seen = now - min(self._left.stamp, self._right.stamp) <= self._config.lanes_timeout
        return Lane(left, right, self._drift, width, both_seen)

    def _boundary(self, line: Line, other: Line, now: float) -> Boundary | None:
        track = line.usable(now, self._config.lanes_timeout)
        if track is None or (
            self._is_outdated(line, other) and other.usable(now, self._config.lanes_timeout)
        ):
            return None
        offset = track.offset
        if line is self._veering and line.sign * (track.rate - self._drift) < 0:
            # Where a taper ends, its filter overshoots into the lane; the sighting does not.
            offset = line.sign * max(line.sign * offset, line.sign * track.measured)
        disputed = line.candidate and line.sign * (line.candidate.offset - offset) > 0
        doubt = math.inf if disputed else track.doubt(now)
        return Boundary(offset + self._drift * (now - track.stamp), doubt, track)

    def _stand_in(self, line: Line, other: Boundary) -> Boundary:
        """A boundary one width from the other, which must be steady to overrule the camera.

        A marking seen less than a lane further out may well be the true one, and is waited for.
        So is one that the other still runs apart from, since either of them may be flaring.
        """
        offset, doubt = other.offset + line.sign * self._width, other.doubt
        if line.candidate and self._stamp - line.candidate.stamp <= BLINK:
            parting = line.parted and abs(line.candidate.rate - other.source.rate) > RATE_TOLERANCE
            if parting or self._stamp - other.source.surprised < WITNESS_TIME:
                doubt = math.inf
            elif 0 < (beyond := line.sign * (line.candidate.offset - offset)) < LANE_WIDTHS[0]:
                doubt += beyond
        return Boundary(offset, doubt, other.source)

    def _is_outdated(self, line: Line, other: Line) -> bool:
        """The other marking and the width say more of this boundary than its own track."""
        if other is self._veering:
            return False
        return other.stamp - line.stamp > (0.0 if line.candidate else BLINK)

    def _follow_lane_change(self, seen: dict[Line, Sighting]) -> None:
        """The marking under the vehicle passes to the other side, and keeps its track."""
        for line, other in self._pairs:
            track, sighting = line.track, seen.get(other)
            if track and sighting and abs(track.innovation(sighting)) < SAME_MARKING:
                line.track, other.track = None, track
                line.candidate = other.candidate = self._veering = None
                return

    def _shared_innovation(self, seen: dict[Line, Sighting]) -> float:
        """By how much both markings say that we have moved other than expected."""
        left, right = (
            line.track.innovation(seen[line]) if line.track and line in seen else 0.0
            for line in (self._left, self._right)
        )
        return min(abs(left), abs(right)) if left * right > 0 else 0.0

    def _has_earned_trust(self, line: Line, other: Line) -> bool:
        candidate, now = line.candidate, self._stamp
        if candidate is None or candidate.stamp < now:
            return False
        age = now - candidate.born
        witness = other.track
        if witness and other.candidate is None and now - witness.stamp <= BLINK:
            width = line.sign * (candidate.offset - self._carried(witness))
            if abs(width - self._width) <= WIDTH_TOLERANCE:
                return age >= EXPECTED_TIME
            needed = CONTRADICTED_TIME if self._width_evidence else FOUND_TIME
            return LANE_WIDTHS[0] <= width <= LANE_WIDTHS[1] and age >= needed
        if line.sign * candidate.offset > LANE_WIDTHS[1] - self._config.wheel_edge:
            return False
        return age >= FOUND_TIME and now - max(line.stamp, other.stamp) >= MOVED_TIME

    def _carried(self, track: MarkingFilter) -> float:
        return track.offset + self._drift * (self._stamp - track.stamp)

    def _compare_lines(self, span: float) -> None:
        """Learn the width from parallel markings; of two that are not, find the one that veers."""
        left, right = self._left.track, self._right.track
        if not (left and right):
            self._veering = None
            default = self._config.default_lane_width
            self._width = approach(self._width, default, span, WIDTH_FORGETTING_TIME)
            return
        if not left.stamp == right.stamp == self._stamp:
            return
        width = left.offset - right.offset
        if width > LANE_WIDTHS[1]:
            further = self._left if left.offset > -right.offset else self._right
            # While the nearer one seems to have left, either may have, and both are kept.
            if self._veering in (None, further):
                further.track = self._veering = None
                further.parted = True
            return
        parallel = abs(left.rate - right.rate) <= RATE_TOLERANCE
        if width >= LANE_WIDTHS[0] and (parallel or not self._width_evidence):
            self._width_evidence = min(self._width_evidence + span, WIDTH_LEARNING_TIME)
            self._width += (width - self._width) * span / self._width_evidence
        if parallel and abs(width - self._width) <= WIDTH_TOLERANCE:
            self._veering = None
        elif self._veering is None and not parallel and abs(width - self._width) > WIDTH_NOISE:
            changes = abs(left.rate - self._recent_drift), abs(right.rate - self._recent_drift)
            self._veering = self._left if changes[0] > changes[1] else self._right

    def _estimate_drift(self, span: float) -> None:
        rates = [
            line.track.rate
            for line, other in self._pairs
            if line.track
            and self._stamp - line.stamp <= self._config.lanes_timeout
            and not self._is_outdated(line, other)
            and (line is not self._veering or line.stamp - other.stamp > BLINK)
        ]
        self._drift = sum(rates) / len(rates) if rates else 0.0
        self._recent_drift = approach(self._recent_drift, self._drift, span, DRIFT_MEMORY)
