"""The lane's two boundaries at the front axle, from whichever markings are seen."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.config import LdwsConfig
from ldws_monitor.geometry import sighting_at_axle
from ldws_monitor.inputs import LaneFrame
from ldws_monitor.marking_filter import SLOWEST_FRAME_PERIOD, MarkingFilter
from ldws_monitor.motion import Motion, approach, clamp

RATE_AGREEMENT = 0.1  # m/s by which noise alone parts a marking's rate from the mean of both
FLARING = 0.3  # m/s at which a marking closes in by itself
WIDTH_AGREEMENT = 0.1  # m by which noise alone changes the measured width
PARALLEL_WIDTH_ERROR = 0.2  # m; more, and one of the markings is leaving the lane
LANE_WIDTHS = (2.3, 5.0)  # m; outside these the two markings are not of one lane
WIDTH_LEARNING_TIME = 2.0  # s
WIDTH_FORGETTING_TIME = 60.0  # s
# Longer than five lost frames at 10 Hz, in which the other marking might begin to flare.
OUTDATED = 0.65  # s by which one marking is older than the other before that one stands in


class Lane(NamedTuple):
    """The boundaries now, left positive. `drift` is their common rate: positive as we go right."""

    left: float
    right: float
    drift: float
    width: float
    both_seen: bool


class LaneTracker:
    """Filters each marking alone, then uses what they agree on."""

    def __init__(self, config: LdwsConfig) -> None:
        self._config = config
        self._left = MarkingFilter(config.lane_noise)
        self._right = MarkingFilter(config.lane_noise)
        self._width = config.default_lane_width
        self._width_evidence = 0.0  # s for which the width has been measured
        self._parallel = True
        self._stamp = -math.inf
        self._drift = 0.0

    def update(self, stamp: float, frame: LaneFrame, motion: Motion) -> None:
        """Take one camera frame."""
        for marking, track in ((frame.left, self._left), (frame.right, self._right)):
            if marking is not None:
                sighting = sighting_at_axle(
                    stamp,
                    marking,
                    frame.mount,
                    self._config.wheel_base,
                    motion.speed,
                    motion.curvature,
                )
                track.update(sighting, self._drift)
        span, self._stamp = min(stamp - self._stamp, SLOWEST_FRAME_PERIOD), stamp
        if self._left.stamp == self._right.stamp == stamp:
            self._learn_width(span)
        elif abs(self._left.stamp - self._right.stamp) > self._config.lanes_timeout:
            default = self._config.default_lane_width
            self._width = approach(self._width, default, span, WIDTH_FORGETTING_TIME)
            self._width_evidence = 0.0

    def lane(self, now: float) -> Lane | None:
        """The boundaries carried forward to `now`; None if no marking can be used."""
        left, right, timeout = self._left, self._right, self._config.lanes_timeout
        has_left, has_right = left.usable(now, timeout), right.usable(now, timeout)
        both_seen = has_left and has_right
        if both_seen and not (self._parallel and abs(left.stamp - right.stamp) > OUTDATED):
            return self._from_both(now)
        if not (has_left or has_right):
            self._drift = 0.0
            return None
        by_left = left.stamp > right.stamp if both_seen else has_left
        track = left if by_left else right
        self._drift = track.rate
        seen = track.offset + track.rate * (now - track.stamp)
        offsets = (seen, seen - self._width) if by_left else (seen + self._width, seen)
        return Lane(*offsets, track.rate, self._width, both_seen)

    def _from_both(self, now: float) -> Lane:
        left, right = self._left, self._right
        # A marking that flares moves faster than a drifting vehicle: believe the calmer one.
        mean = (left.rate + right.rate) / 2
        calmer = math.copysign(min(abs(left.rate), abs(right.rate)), mean)
        if left.rate * right.rate < 0:
            calmer = -calmer
        self._drift = drift = clamp(mean, calmer, RATE_AGREEMENT)
        # Where a flare ends, its filter overshoots into the lane; the sighting itself does not.
        left_then = max(left.offset, left.measured) if left.rate < drift - FLARING else left.offset
        right_then = (
            min(right.offset, right.measured) if right.rate > drift + FLARING else right.offset
        )
        left_now = left_then + drift * (now - left.stamp)
        right_now = right_then + drift * (now - right.stamp)
        # The width changes slowly, so a small change is noise, and half of it is each marking's.
        noise = clamp(left_now - right_now - self._width, 0.0, WIDTH_AGREEMENT) / 2
        if not self._parallel:
            noise = 0.0
        return Lane(left_now - noise, right_now + noise, drift, self._width, True)

    def _learn_width(self, span: float) -> None:
        width = self._left.offset - self._right.offset
        steady = abs(self._left.rate - self._right.rate) <= 2 * RATE_AGREEMENT
        if LANE_WIDTHS[0] <= width <= LANE_WIDTHS[1] and (steady or not self._width_evidence):
            self._width_evidence = min(self._width_evidence + span, WIDTH_LEARNING_TIME)
            self._width += (width - self._width) * span / self._width_evidence
        self._parallel = abs(width - self._width) <= PARALLEL_WIDTH_ERROR
