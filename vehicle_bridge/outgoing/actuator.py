"""What a drive-by-wire kit is told in each cycle, and what LSF must hear of it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from vehicle_bridge.outgoing import wording
from vehicle_bridge.outgoing.config import ActuatorConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.engagement import Engagement, KitReport, Stage
from vehicle_bridge.outgoing.watchdog import Phase, Watchdog

RELEASE_TIME = 1.0  # s for which a kit is told that it is disabled; then it is left alone


@dataclass(frozen=True, slots=True)
class Order:
    """One cycle's command to a kit."""

    demand: Demand | None  # None disables it
    speed: float | None = None  # measured
    clear: bool = False  # a latched override
    idle: bool = False  # the kit has long been told that it is disabled


class Actuator:
    """A `Watchdog` for LSF's side and an `Engagement` for the kit's. Times are steady."""

    def __init__(self, config: ActuatorConfig) -> None:
        self.watchdog = Watchdog(config)
        self.engagement = Engagement(config.kit_timeout)
        self.demand: Demand | None = None  # as of the last step, whether the kit takes it or not
        self.fault = self.note = ""
        self._config = config
        self._wanted_at = -math.inf

    @property
    def cancels(self) -> bool:
        """LSF is to disengage, since the driver has overridden the kit."""
        return self.engagement.stage is Stage.OVERRIDDEN

    def update_lsf(self, now: float, demand: Demand | None) -> None:
        """Take LSF's command: None while it is inactive."""
        self.watchdog.update_lsf(now, demand)
        self.engagement.update_lsf(now, demand is not None)

    def update_pedals(self, now: float, accelerator: float, brake: float) -> None:
        """Take the driver's pedals."""
        self.watchdog.update_pedals(now, accelerator, brake)
        travel = self._config.take_over_travel
        self.engagement.update_pedals(accelerator > travel, brake > travel)

    def update_switches(self, now: float, lsf_on: bool, engage: bool, cancel: bool) -> None:
        """Take the driver's switches."""
        self.watchdog.update_switches(now, lsf_on, cancel)
        self.engagement.update_engage(now, engage)

    def step(self, now: float, report: KitReport | None) -> Order:
        """This cycle's order, given the kit's newest report."""
        if self.cancels and self.watchdog.phase is not Phase.LSF:
            self.watchdog.stand_down()
        self.demand = self.watchdog.step(now)
        self.fault = wording.watchdog_fault(self.watchdog)
        self.note = wording.watchdog_note(self.watchdog)
        is_generic = self._config.actuator == "generic"
        if report is None and not is_generic:
            # Even "disabled" must not go out yet: it could end the standby's hold.
            self.demand, self.fault = None, wording.KIT_UNHEARD
        if self.demand:
            self._wanted_at = now
        demand = self.demand if is_generic else self._engage(now, report)
        idle = now - self._wanted_at > RELEASE_TIME
        return Order(demand, self.watchdog.speed(now), self.engagement.clear, idle)

    def parting_order(self, now: float) -> Order:
        """What to leave with the kit as the process ends."""
        ours = self._config.actuator == "generic" or self.engagement.stage is Stage.ENABLED
        demand = self.watchdog.parting_demand(now) if ours else None
        return Order(demand, self.watchdog.speed(now), idle=now - self._wanted_at > RELEASE_TIME)

    def _engage(self, now: float, report: KitReport | None) -> Demand | None:
        """The part of the demand that the kit may have."""
        engagement, demand = self.engagement, self.demand
        engagement.step(now, demand is not None, report)
        if engagement.failure:
            self.fault = f"{wording.KIT_DISOBEYS}: {engagement.failure}"
            demand = demand and demand.without_drive()  # its brakes may still listen
        if self.cancels:
            self.note = wording.KIT_OVERRIDDEN
        elif engagement.stage is Stage.ARMING and not engagement.enable:
            self.note = wording.KIT_WAITS
        return demand if engagement.enable else None
