"""Which longitudinal command goes to Autoware's gate, which itself repeats the last for ever."""

from __future__ import annotations

import math
from dataclasses import dataclass

from vehicle_bridge.outgoing.relay_config import RelayConfig

# The watchdog looks every 20 ms, so drive is cut this much before LSF's timeout is up.
DRIVE_CUT_LEAD = 0.03  # s
MAX_STEP = 0.1  # s of ramp made up for after a stall
LSF_LOST = "LSF stopped sending while active: braking to a stop until the driver takes over"
LSF_SILENT = "no command from LSF"
AUTOWARE_LOST = "no command from Autoware while LSF is active: braking to a stop"
NO_STEERING = "no command from Autoware yet, so no steering to keep: nothing is sent"


@dataclass(frozen=True, slots=True)
class Demand:
    """A longitudinal command."""

    velocity: float
    acceleration: float

    @property
    def is_finite(self) -> bool:
        """Neither value is NaN or infinite."""
        return math.isfinite(self.velocity) and math.isfinite(self.acceleration)

    def at_most(self, other: Demand) -> Demand:
        """The lower of each value."""
        return Demand(
            min(self.velocity, other.velocity), min(self.acceleration, other.acceleration)
        )


COASTING = Demand(math.inf, 0.0)


class Relay:
    """Told each command as it comes, with the time of a steady clock."""

    def __init__(self, config: RelayConfig) -> None:
        self.fault = ""
        self._config = config
        self._lsf: Demand | None = None  # the last active command, until LSF has handed back
        self._lsf_time = self._autoware_time = self._time = -math.inf
        self._signed_off = False  # one inactive command has come: a dying node's last, perhaps
        self._lost = False
        self._autoware: Demand | None = None
        self._limit: Demand | None = None  # our own braking
        self._sent: Demand | None = None
        self._accelerator = False
        self._controls: dict[str, bool] = {}

    def update_lsf(self, now: float, active: bool, demand: Demand) -> None:
        """Take LSF's command. One that is not finite counts as silence."""
        if active and not demand.is_finite:
            return
        self._watch_lsf(now)
        self._lsf_time = now
        if active:
            self._lsf, self._lost = demand, False
        elif self._signed_off and not self._lost:
            self._lsf = None
        self._signed_off = not active

    def update_autoware(self, now: float, demand: Demand) -> None:
        """Take the longitudinal part of Autoware's command. One that is not finite is silence."""
        if demand.is_finite:
            self._autoware, self._autoware_time = demand, now

    def update_pedals(self, accelerator: float, brake: float) -> None:
        """Take the driver's pedals."""
        self._accelerator = accelerator > self._config.take_over_travel
        self._note_control("brake", brake > self._config.take_over_travel)
        if self._accelerator:
            self._hand_back()
            self._limit = None  # ISO 22178 6.4.2.2

    def update_switches(self, lsf_on: bool, cancel: bool) -> None:
        """Take the driver's switches."""
        self._note_control("cancel", cancel)
        self._note_control("off", not lsf_on)

    def autoware_is_silent(self, now: float) -> bool:
        """No fresh command of Autoware's can carry ours."""
        return now - self._autoware_time > self._config.autoware_timeout

    def step(self, now: float) -> Demand | None:
        """What to send in place of Autoware's longitudinal command; None to leave it be."""
        elapsed, self._time = min(now - self._time, MAX_STEP), now
        self._watch_lsf(now)
        self.fault = self._fault(now)
        if self.fault == NO_STEERING:
            return None
        wanted = self._wanted(now)
        if self.fault in (LSF_LOST, AUTOWARE_LOST) and wanted and not self._accelerator:
            self._limit = self._stopping(wanted, elapsed)
        elif self._limit:
            self._limit = self._releasing(self._limit, wanted, now, elapsed)
        base = wanted or (None if self.autoware_is_silent(now) else self._autoware)
        demand = self._limit.at_most(base or self._limit) if self._limit else wanted
        last, self._sent = self._sent, demand
        if demand is None and last and self.autoware_is_silent(now):
            # Nothing else will replace our last command in the gate.
            return last.at_most(COASTING) if self._cautious else Demand(last.velocity, 0.0)
        return demand

    def last_words(self) -> Demand | None:
        """What to leave in the gate when the relay itself ends."""
        last = self._sent or self._autoware
        return last.at_most(COASTING) if last else None

    @property
    def _cautious(self) -> bool:
        return self._config.relay_mode == "cautious"

    def _watch_lsf(self, now: float) -> None:
        if self._lsf and now - self._lsf_time > self._config.lsf_timeout:
            self._lost = True

    def _fault(self, now: float) -> str:
        if self._lsf and self._cautious and self._autoware is None:
            return NO_STEERING
        if self._lost:
            return LSF_LOST
        if self._lsf and self._cautious and self.autoware_is_silent(now):
            return AUTOWARE_LOST
        return LSF_SILENT if now - self._lsf_time > self._config.lsf_timeout else ""

    def _wanted(self, now: float) -> Demand | None:
        """LSF's command, with Autoware's where that is more cautious."""
        demand = self._lsf
        if demand is None:
            return None
        overdue = now - self._lsf_time > self._config.lsf_timeout - DRIVE_CUT_LEAD
        if overdue or self._signed_off or self.fault == AUTOWARE_LOST:
            demand = demand.at_most(COASTING)
        if self._cautious and self._autoware:
            demand = demand.at_most(self._autoware)
        return demand

    def _stopping(self, wanted: Demand, elapsed: float) -> Demand:
        start = self._limit or wanted.at_most(COASTING)
        firmer = start.acceleration - self._config.relay_jerk * elapsed
        acceleration = min(start.acceleration, max(firmer, -self._config.stop_deceleration))
        return Demand(max(0.0, start.velocity + acceleration * elapsed), acceleration)

    def _releasing(
        self, limit: Demand, wanted: Demand | None, now: float, elapsed: float
    ) -> Demand | None:
        """Let our braking off gradually, unless it is all that a vehicle without Autoware has."""
        if self._cautious and wanted is None and self.autoware_is_silent(now):
            return None
        acceleration = limit.acceleration + self._config.relay_jerk * elapsed
        return Demand(limit.velocity, acceleration) if acceleration < 0 else None

    def _note_control(self, name: str, down: bool) -> None:
        """Only a new press is a take-over: a foot resting on the brake in HOLD is not."""
        if down and not self._controls.get(name, True):
            self._hand_back()
        self._controls[name] = down

    def _hand_back(self) -> None:
        if self._lost:
            self._lost, self._lsf = False, None
