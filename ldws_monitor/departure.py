"""One side's warning: exactly one for each departure."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.config import LdwsConfig

APPROACH = 0.1  # m the wheel must have come closer: being near a marking is no departure
RETREAT = 0.2  # m the wheel must have come back before a departure is over
REARM_MARGIN = 0.25  # m inside the threshold at which the side is armed again at once
SETTLED_MARGIN = 0.1  # m inside the threshold at which it is armed again after SETTLED_TIME
SETTLED_TIME = 3.0  # s
SHORTEST_WARNING = 1.0  # s, so that it is noticed
OTHER_MARKING_JUMP = 1.5  # m; a boundary that moves this far at once is another marking
DEEPEST_ONSET = -1.5  # m; further out, most of the vehicle is in the next lane
BLINK = 0.5  # s for which the lane may be lost without forgetting the approach


class Gap(NamedTuple):
    """One front wheel and its boundary."""

    distance: float  # m; negative past the boundary
    rate: float  # m/s toward it
    resting_threshold: float  # m, for a slow drift
    threshold: float  # m, at this rate


class Departure:
    """Armed until the wheel crosses the threshold, then spent until it has come back."""

    def __init__(self) -> None:
        self.warning = False
        self.spent = False
        self.changed_lane = False  # in this cycle, the boundary moved on to the next marking
        self._distance = math.nan
        self._seen = -math.inf
        self._furthest = -math.inf
        self._nearest = math.inf
        self._onset = -math.inf
        self._last_close = -math.inf

    def pause(self) -> None:
        """There is no lane to judge by in this cycle."""
        self.warning = self.changed_lane = False

    def step(
        self, now: float, gap: Gap, config: LdwsConfig, *, intended: bool, muted: bool
    ) -> None:
        """An `intended` departure passes in silence; a `muted` one is warned of if it goes on."""
        self._notice_other_marking(now, gap)
        if self.spent:
            self._follow(now, gap, config)
        elif muted and not intended:
            self._furthest = gap.distance
        elif self._crosses(gap):
            self._spend(now, gap)
            self.warning = True
        if intended or muted:
            self.warning = False

    def _notice_other_marking(self, now: float, gap: Gap) -> None:
        jump = gap.distance - self._distance
        self.changed_lane = jump > OTHER_MARKING_JUMP and self._distance < gap.threshold
        if abs(jump) > OTHER_MARKING_JUMP:
            self.warning = self.spent = False
            self._furthest = gap.distance
            if gap.distance < gap.threshold:
                # The marking we have just crossed now bounds this side.
                self._spend(now, gap)
        elif now - self._seen > BLINK:
            self._furthest = gap.distance
        self._distance, self._seen = gap.distance, now

    def _crosses(self, gap: Gap) -> bool:
        self._furthest = max(self._furthest, gap.distance)
        return (
            DEEPEST_ONSET < gap.distance <= gap.threshold
            and gap.rate > 0
            and self._furthest - gap.distance >= APPROACH
        )

    def _spend(self, now: float, gap: Gap) -> None:
        self.spent = True
        self._onset = self._last_close = now
        self._nearest = gap.distance

    def _follow(self, now: float, gap: Gap, config: LdwsConfig) -> None:
        self._nearest = min(self._nearest, gap.distance)
        margin = gap.distance - gap.resting_threshold
        if margin < SETTLED_MARGIN:
            self._last_close = now
        came_back = gap.distance - self._nearest >= RETREAT
        age = now - self._onset
        if config.suppress_repeats:
            over = came_back or age >= config.warning_duration
        else:
            over = margin >= SETTLED_MARGIN
        if over and age >= SHORTEST_WARNING:
            self.warning = False
        clear = came_back and margin >= REARM_MARGIN
        if not self.warning and (clear or now - self._last_close >= SETTLED_TIME):
            self.spent = False
            self._furthest = gap.distance
