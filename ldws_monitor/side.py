"""Everything that decides the warning to one side."""

from __future__ import annotations

import math

from ldws_monitor.config import LdwsConfig
from ldws_monitor.departure import MOST_DOUBT, Departure, Gap
from ldws_monitor.lane_tracker import LEFT, Lane
from ldws_monitor.motion import approach
from ldws_monitor.outputs import Reason
from ldws_monitor.threshold import anticipation, resting_threshold
from ldws_monitor.turn_signal import TurnSignal

RECEDING = -0.1  # m/s toward the marking, under which the wheel is on its way back
OUTSIDE = -1.5  # m; with a wheel further out, the markings are those of another lane
DOUBT_TIME = 1.0  # s over which doubt is averaged, so that a passing one is not shown
DOUBT_SHOWN = (0.25, 0.5)  # share of that time under which it is hidden again, and over which shown
UNKNOWN_GAP = Gap(math.nan, math.nan, math.nan, math.nan, math.nan)


class Side:
    """The left or the right. Both run the same code, so mirrored input gives mirrored output."""

    def __init__(self, sign: float) -> None:
        self.signal = TurnSignal()
        self.departure = Departure()
        self.gap = UNKNOWN_GAP
        self.held_by = Reason.NONE
        self._sign = sign
        self._doubted_share, self._doubted = 0.0, False
        self._stepped = math.inf

    def pause(self) -> None:
        """There is no lane to judge by in this cycle."""
        self.gap, self._stepped = UNKNOWN_GAP, math.inf
        self.departure.pause()

    def step(
        self, now: float, lane: Lane, curvature: float, muted_by: Reason, config: LdwsConfig
    ) -> None:
        """Judge this side. `muted_by` is what holds back both sides, if anything does."""
        boundary = lane.left if self._sign == LEFT else lane.right
        rate = -self._sign * lane.drift
        room = lane.width / 2 - config.wheel_edge
        resting = resting_threshold(config, room, self._sign * curvature)
        distance = self._sign * boundary.offset - config.wheel_edge
        outside = min(lane.left.offset, -lane.right.offset) - config.wheel_edge < OUTSIDE
        doubt = math.inf if outside else boundary.doubt
        # A marking that tapers in may gain on a wheel that moves away from it.
        receding = max(rate, -self._sign * boundary.source.rate) < RECEDING
        self.gap = Gap(distance, rate, resting, resting + anticipation(rate), doubt, receding)
        at_marking = self.departure.repeating
        intended = config.suppress_on_turn_signal and self.signal.announces(now, rate, at_marking)
        muted = muted_by is not Reason.NONE
        self.departure.step(now, self.gap, config, intended=intended, muted=muted)
        if self.departure.changed_lane:
            self.signal.withdraw()
        self._watch_doubt(now)
        if muted:
            self.held_by = muted_by
        elif intended:
            self.held_by = Reason.TURN_SIGNAL
        elif self._doubted and not self.departure.warning:
            self.held_by = Reason.DOUBTFUL_MARKING
        elif self.departure.repeating and not self.departure.warning:
            self.held_by = Reason.REPEAT
        else:
            self.held_by = Reason.NONE

    def _watch_doubt(self, now: float) -> None:
        """The driver must know when doubt keeps this side from warning."""
        span, self._stepped = max(now - self._stepped, 0.0), now
        doubted = float(self.gap.doubt > MOST_DOUBT)
        self._doubted_share = approach(self._doubted_share, doubted, span, DOUBT_TIME)
        hidden, shown = DOUBT_SHOWN
        self._doubted = self._doubted_share > (hidden if self._doubted else shown)
