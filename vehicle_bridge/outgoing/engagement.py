"""When a kit may be enabled and its override cleared, and whether it obeys."""

from __future__ import annotations

import math
from enum import Enum, auto
from typing import NamedTuple

ENGAGE_WINDOW = 1.0  # s within which a press of engage and LSF's activation belong together


class KitReport(NamedTuple):
    """What a kit says of its drive and brakes together."""

    time: float  # of the oldest report that this rests on
    refusal: str  # why it does not obey; empty if it does
    overridden: bool


class Stage(Enum):
    """How far the kit is ours."""

    IDLE = auto()
    ARMING = auto()  # from a new engage until the kit obeys
    ENABLED = auto()
    OVERRIDDEN = auto()  # until LSF has disengaged


class Engagement:
    """Only a press of engage that activates LSF leads to clearing an override, and only once."""

    def __init__(self, timeout: float) -> None:
        self.stage = Stage.IDLE
        self.failure = ""  # stands until nothing is asked of the kit any more
        self.enable = self.clear = False
        self._timeout = timeout
        self._pressed_at = self._activated_at = self._armed_at = -math.inf
        self._trusted_at = math.inf  # from when the kit's silence or refusal is counted
        # What is so at our start was not seen to begin.
        self._engage_down = self._lsf_active = True
        self._pedals = (False, False)

    def has_obeyed(self, since: float) -> bool:
        """The kit has reported since then that it follows us, and has not been overridden."""
        return self.stage is Stage.ENABLED and self._trusted_at >= since

    def update_engage(self, now: float, down: bool) -> None:
        """Take the engage button."""
        if down and not self._engage_down:
            self._pressed_at = now
        self._engage_down = down

    def update_lsf(self, now: float, active: bool) -> None:
        """Take whether LSF commands anything."""
        if active and not self._lsf_active:
            self._activated_at = now
        self._lsf_active = active

    def update_pedals(self, accelerator: bool, brake: bool) -> None:
        """Take which pedals are down. One pressed after the engage is a new override."""
        before, self._pedals = self._pedals, (accelerator, brake)
        pressed = any(now and not was for now, was in zip(self._pedals, before, strict=True))
        if pressed and self.stage is Stage.ARMING:
            self.stage = Stage.OVERRIDDEN

    def step(self, now: float, wanted: bool, report: KitReport | None) -> None:
        """Set `enable` and `clear` for this cycle. `wanted`: there is a demand for the kit."""
        if not wanted:
            self.stage, self.failure, self._trusted_at = Stage.IDLE, "", math.inf
        elif now - min(self._pressed_at, self._activated_at) <= ENGAGE_WINDOW:
            self._pressed_at = self._activated_at = -math.inf
            self.stage, self.failure = Stage.ARMING, ""
            self._armed_at = self._trusted_at = now
        if wanted and self.stage is not Stage.OVERRIDDEN:
            self._judge(now, report)
        arming, foot_down = self.stage is Stage.ARMING, any(self._pedals)
        self.clear = arming and not foot_down
        waiting = foot_down and report is not None and report.overridden
        self.enable = self.stage is Stage.ENABLED or (arming and not waiting)

    def _judge(self, now: float, report: KitReport | None) -> None:
        self._trusted_at = min(self._trusted_at, now)
        if report and now - report.time > self._timeout:
            report = None
        if report and report.overridden and self.stage is Stage.ENABLED:
            self.stage = Stage.OVERRIDDEN
            return
        if report and not (report.refusal or report.overridden) and report.time > self._armed_at:
            self.stage, self._trusted_at = Stage.ENABLED, max(self._trusted_at, report.time)
        elif report and self.stage is Stage.ARMING and any(self._pedals):
            self._trusted_at = now  # no kit takes over from a foot that is still down
        if now - self._trusted_at > self._timeout:
            self.failure = (report.refusal or "it stays overridden") if report else "no report"
            if self.stage is Stage.ARMING:
                self.stage = Stage.IDLE
