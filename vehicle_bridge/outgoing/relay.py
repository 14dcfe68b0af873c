"""Which longitudinal command goes to Autoware's gate."""

from __future__ import annotations

import math

from vehicle_bridge.outgoing.config import RelayConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.watchdog import Phase, Watchdog
from vehicle_bridge.outgoing.wording import (
    AUTOWARE_IN_FORCE,
    AUTOWARE_LOST,
    NO_STEERING,
    watchdog_fault,
    watchdog_note,
)

# Either controller may be a little lower while both ask for the same.
NOTICEABLY_LOWER = 0.1  # m/s²
NOTICEABLY_SLOWER = 0.5  # m/s
SHORTEST_NOTE = 1.0  # s, against flicker


class Relay:
    """Combines the demand of `watchdog`, which takes LSF's side of the inputs, with Autoware's."""

    def __init__(self, config: RelayConfig) -> None:
        self.watchdog = Watchdog(config, hands_to_controller=True)
        self.fault = ""
        self.note = ""  # for the driver, when LSF's own command is not the one in force
        self._config = config
        self._cautious = config.relay_mode == "cautious"
        self._autoware: Demand | None = None
        self._autoware_time = self._lower_at = -math.inf
        self._sent: Demand | None = None

    def update_autoware(self, now: float, demand: Demand) -> None:
        """Take the longitudinal part of Autoware's command. One that is not finite is silence."""
        if math.isfinite(demand.velocity) and math.isfinite(demand.acceleration):
            self._autoware, self._autoware_time = demand, now

    def autoware_is_silent(self, now: float) -> bool:
        """No fresh command of Autoware's can carry ours."""
        return now - self._autoware_time > self._config.autoware_timeout

    def step(self, now: float) -> Demand | None:
        """What to send in place of Autoware's longitudinal command; None to leave it be."""
        watchdog, silent = self.watchdog, self.autoware_is_silent(now)
        stranded = self._cautious and silent
        ours = watchdog.step(now, stop=stranded and self._autoware is not None)
        self.fault, self.note = watchdog_fault(watchdog), watchdog_note(watchdog)
        if stranded and watchdog.phase is Phase.DRIVER:
            watchdog.stand_down()  # so that Autoware's own monitor notices the silence
            ours = None
        elif stranded and self._autoware is None:
            self.fault = NO_STEERING
            return None
        elif stranded and watchdog.phase is not Phase.LOST:
            self.fault = AUTOWARE_LOST
        demand = ours
        counts = self._cautious or not (silent or watchdog.phase is Phase.LSF)
        if ours and self._autoware and counts:
            demand = ours.at_most(self._autoware)
            self._lower_at = now if _is_lower(demand, ours) else self._lower_at
        if watchdog.phase is Phase.LSF and now - self._lower_at < SHORTEST_NOTE:
            self.note = AUTOWARE_IN_FORCE
        last, self._sent = self._sent, demand
        if demand is None and last and silent:
            # A vehicle interface repeats its last command for a while, and nothing else follows.
            return last.without_drive() if self._cautious else Demand(last.velocity, 0.0)
        return demand

    def last_words(self) -> Demand | None:
        """What to leave with the vehicle when the relay itself ends."""
        last = self._sent or self._autoware
        return last.without_drive() if last else None


def _is_lower(demand: Demand, other: Demand) -> bool:
    return not other.hold and (
        demand.acceleration < other.acceleration - NOTICEABLY_LOWER
        or demand.velocity < other.velocity - NOTICEABLY_SLOWER
    )
