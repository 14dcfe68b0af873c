"""One side's warning: one for each new or deepening departure, and none for staying put."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.config import LdwsConfig
from ldws_monitor.motion import approach

# A departure begins.
APPROACH = 0.2  # m the wheel must have come closer: being near a marking is no departure
GOING_ON = 0.1  # m of that approach must come after a suppression has ended
MOST_DOUBT = 0.45  # m, from the default threshold to the latest line
LONGEST_WAIT = 0.2  # m past the latest setting of the threshold; doubt delays no warning further
# It ends.
RETREAT = 0.2  # m the wheel has come back
PROGRESS = 0.05  # m closer, which shows that it goes on
STALL_DISTANCE = 0.4  # m; it has stalled if it makes no progress in the time that this takes
STALL_TIMES = (1.5, 3.5)  # s, the least and the most of that time
GAIN = 0.12  # m ahead of its slowest pace: the wheel has set off anew, however short its pause
PACE_TIME = 0.5  # s over which the rate of departure is averaged
PACE_NOISE = 0.05  # m/s by which that average may fall short of a steady drift
SHORTEST_WARNING = 1.0  # s, so that it is noticed
# Another begins while the wheel is still at the marking.
DEEPER = 0.2  # m past the threshold, and past the deepest place so far
OUTSIDE_APPROACH = 0.35  # m of approach, for a wheel that stays about the latest line or beyond
WIDE_APPROACH = 0.5  # m of approach that count even if they lead no deeper than before
LAST_MOMENT = 0.1  # m past the latest setting of the threshold, which is still in time
RETURNED = 0.15  # m inside that place, from where leaving is a new departure
STAY_TIME = 1.0  # s over which the place that the wheel stays in is averaged
# The wheel has left the marking.
AWAY_MARGIN = 0.25  # m inside the threshold
CLEAR_MARGIN = 0.1  # m inside the threshold, for CLEAR_TIME
CLEAR_TIME = 3.0  # s

OTHER_MARKING_JUMP = 1.5  # m; a boundary that moves this far at once is another marking
MEMORY = 3.0  # s without a lane, after which the approach so far is forgotten


class Gap(NamedTuple):
    """One front wheel and its boundary."""

    distance: float  # m; negative past the boundary
    rate: float  # m/s toward it
    resting_threshold: float  # m, for a slow drift
    threshold: float  # m, at this rate
    doubt: float  # m by which the distance may be off, and so the warning waits
    receding: bool = False


def _is_credible(gap: Gap) -> bool:
    return gap.doubt <= MOST_DOUBT and not gap.receding


def _has_passed(gap: Gap, place: float, config: LdwsConfig) -> bool:
    """The wheel is surely about to pass this place, or there is no more room to make sure."""
    awaited = max(place - gap.doubt, config.latest_threshold - LONGEST_WAIT)
    return gap.distance <= awaited + gap.threshold - gap.resting_threshold


class Departure:
    """A departure begins with an approach past the threshold, and lasts while it keeps its pace."""

    def __init__(self) -> None:
        self.warning = False
        self.repeating = False  # the wheel is still at the marking that it was warned of
        self.changed_lane = False  # in this cycle, the boundary moved on to the next marking
        self._under_way = self._announced = self._cut_short = False
        self._distance = self._stay = math.nan
        self._furthest = self._furthest_stay = -math.inf
        self._deepest = math.inf
        self._seen = self._onset = self._progressed = self._last_close = -math.inf
        self._patience = self._pace = self._slowest_pace = 0.0

    def pause(self) -> None:
        """There is no lane to judge by in this cycle. A warning cut short may go on afterwards."""
        self._cut_short |= self.warning and self._seen - self._onset < SHORTEST_WARNING
        self.warning = self.changed_lane = False

    def step(
        self, now: float, gap: Gap, config: LdwsConfig, *, intended: bool, muted: bool
    ) -> None:
        """An `intended` or `muted` departure is warned of only if it goes on when that ends."""
        span, self._seen = now - self._seen, now
        self._notice_other_marking(span, gap, config)
        self._remember_place(min(span, STAY_TIME), gap.distance)
        if self._announced and not intended:
            if self.repeating:  # nobody has been warned of this departure yet
                self._under_way = self.repeating = False
                self._furthest = gap.distance + APPROACH - GOING_ON
            self._announced = False
        if self._under_way:
            self._follow(span, gap)
            if self._cut_short and self._under_way and _is_credible(gap):
                self.warning = _has_passed(gap, gap.resting_threshold, config)
        elif muted and not intended:
            self._furthest = min(self._furthest, gap.distance + APPROACH - GOING_ON)
        elif self._departs(gap, config):
            self._begin(gap)
            self.warning, self._announced = True, intended
        self._cut_short &= self._under_way and not self.warning
        margin = gap.distance - gap.resting_threshold
        if margin < CLEAR_MARGIN:
            self._last_close = now
        away = margin >= AWAY_MARGIN or now - self._last_close >= CLEAR_TIME
        self.repeating = self._under_way or (self.repeating and not away)
        if intended or muted or self._has_sounded_enough(gap, config):
            self.warning = False

    def _notice_other_marking(self, span: float, gap: Gap, config: LdwsConfig) -> None:
        jump = gap.distance - self._distance
        self.changed_lane = jump > OTHER_MARKING_JUMP and self._distance < gap.threshold
        self._distance = gap.distance
        if abs(jump) > OTHER_MARKING_JUMP or span > MEMORY:
            self.warning = self._under_way = self._announced = False
            self._furthest = self._stay = gap.distance
        astride = gap.distance < (0.0 if gap.receding else -config.wheel_edge / 2)
        if jump < -OTHER_MARKING_JUMP and astride:
            self._begin(gap)  # the marking we have just crossed now bounds this side

    def _remember_place(self, span: float, distance: float) -> None:
        self._stay = approach(self._stay, distance, span, STAY_TIME) if self.repeating else distance
        self._furthest = max(self._furthest, distance)
        stay = max(self._furthest_stay, min(self._stay, distance))
        self._furthest_stay = min(stay, self._furthest)

    def _departs(self, gap: Gap, config: LdwsConfig) -> bool:
        if not _is_credible(gap):
            return False
        if self.repeating:
            return self._departs_again(gap, config)
        approached = self._furthest - gap.distance >= APPROACH
        return approached and _has_passed(gap, gap.resting_threshold, config)

    def _departs_again(self, gap: Gap, config: LdwsConfig) -> bool:
        """Most moves at the marking turn back, so this waits for as long as it can."""
        distance, last_moment = gap.distance + gap.doubt, config.latest_threshold - LAST_MOMENT
        if (
            self._furthest >= last_moment + RETURNED
            and self._furthest - distance >= APPROACH + PROGRESS
            and _has_passed(gap, last_moment, config)
        ):
            return True
        needed = APPROACH if self._furthest_stay > last_moment else OUTSIDE_APPROACH
        if gap.distance > self._deepest - DEEPER:
            needed = WIDE_APPROACH
        return distance <= gap.threshold - DEEPER and self._furthest_stay - distance >= needed

    def _begin(self, gap: Gap) -> None:
        self._under_way = True
        self._onset = self._progressed = self._seen
        self._furthest = self._deepest = gap.distance
        self._pace = self._slowest_pace = gap.rate
        least, most = STALL_TIMES
        self._patience = max(STALL_DISTANCE / max(gap.rate, STALL_DISTANCE / most), least)

    def _follow(self, span: float, gap: Gap) -> None:
        """A warning covers going on at the slowest pace since, and any more is a new approach.

        In noise a short pause cannot be told from a slow drift, but the move after it can.
        """
        distance = gap.distance
        self._pace = approach(self._pace, gap.rate, span, PACE_TIME)
        if self._seen - self._onset < SHORTEST_WARNING:
            self._slowest_pace, self._furthest = self._pace, distance
        self._slowest_pace = max(min(self._slowest_pace, self._pace), 0.0)
        self._furthest = max(self._furthest - (self._slowest_pace + PACE_NOISE) * span, distance)
        if self._furthest <= self._deepest - PROGRESS and self._pace > PACE_NOISE / 2:
            self._deepest, self._progressed = self._furthest, self._seen
        self._under_way = (
            distance - self._deepest < RETREAT
            and self._furthest - distance < GAIN
            and self._seen - self._progressed < self._patience
        )

    def _has_sounded_enough(self, gap: Gap, config: LdwsConfig) -> bool:
        age = self._seen - self._onset
        if not config.suppress_repeats:
            return gap.distance - gap.resting_threshold >= CLEAR_MARGIN and age >= SHORTEST_WARNING
        came_back = gap.distance - self._deepest >= RETREAT
        return age >= (SHORTEST_WARNING if came_back else config.warning_duration)
