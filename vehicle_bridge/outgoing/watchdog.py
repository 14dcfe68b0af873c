"""Passes LSF's demand on, and stands in for it from when it ends until the driver has acted."""

from __future__ import annotations

import math
from dataclasses import replace
from enum import Enum, auto

from vehicle_bridge.outgoing.config import WatchdogConfig
from vehicle_bridge.outgoing.demand import Demand

# The watchdog looks every 20 ms, so drive is cut this much before LSF's timeout is up.
DRIVE_CUT_LEAD = 0.03  # s
MAX_STEP = 0.1  # s of ramp made up for after a stall
INPUT_TIMEOUT = 0.3  # s for which a speed or a pedal reading holds
ANSWER_TIME = 0.2  # s; LSF still in control after this has not taken an action as a take-over
RESTART_TIME = 0.5  # s; after a longer pause, a source's first word may be a mere default
LONGEST_FADE = 4.0  # s from the driver's action to LSF's last command

REST_SPEED = 0.1  # m/s
CREEP_SPEED = 1.5  # m/s; any slower, a car in drive speeds up with no pedal down
HIGHEST_SPEED = 100.0  # m/s; a higher reading is wrong
FASTEST_CHANGE = 12.0  # m/s², more than tyres give: so is one that changes faster
SPEED_LAG = 2.0  # m/s behind the planned stop, more than a slow brake explains
HOLD_DECELERATION = 2.0  # m/s²
MOST_DECELERATION = 3.5  # m/s², ISO 22178 6.5


class Phase(Enum):
    """Who decides on the speed."""

    DRIVER = auto()
    LSF = auto()
    LET_GO = auto()  # LSF has turned inactive, and nothing that the driver did explains it
    LOST = auto()  # LSF has fallen silent before the driver took over


class Watchdog:
    """Told each input as it comes, with the time of a steady clock."""

    def __init__(self, config: WatchdogConfig, *, hands_to_controller: bool = False) -> None:
        """With `hands_to_controller`, another one has the brakes whenever we let go of them."""
        self.phase = Phase.DRIVER
        self.braking: Demand | None = None  # our own
        self.is_silent = True  # LSF's timeout is up, as of the last step
        self._overdue = True
        self._config = config
        self._hands_to_controller = hands_to_controller
        self._command: Demand | None = None  # LSF's last active one, until the driver takes over
        self._heard_at = self._commanded_at = self._time = -math.inf
        self._acted_at = self._accelerator_at = self._speed_at = self._switches_at = -math.inf
        self._accelerator_was_up = False
        self._held = False  # LSF has held the vehicle, and not driven off since
        self._speed = 0.0
        self._controls: dict[str, bool] = {}

    @property
    def is_coasting(self) -> bool:
        """LSF has let go, and nothing calls for the brakes."""
        return self.phase is Phase.LET_GO and self.braking is None

    def update_lsf(self, now: float, demand: Demand | None) -> None:
        """Take LSF's command: None while it is inactive. An implausible one counts as silence."""
        if demand and not demand.is_plausible:
            return
        self._heard_at, self._overdue = now, False
        if demand:
            carries_on = (demand.drive or demand.hold) and now - self._acted_at > ANSWER_TIME
            if carries_on or self.phase is not Phase.LSF:
                self._acted_at = -math.inf
            self.phase, self._command, self._commanded_at = Phase.LSF, demand, now
            drives_off = demand.drive or demand.acceleration > 0
            self._held = demand.hold or (self._held and not drives_off)
        elif self.phase is Phase.LSF:
            self.phase = Phase.LET_GO
            if self._driver_has_acted(now):
                self._hand_back()

    def update_speed(self, now: float, speed: float) -> None:
        """Take the measured speed, of either sign."""
        if abs(speed) <= HIGHEST_SPEED:
            change = FASTEST_CHANGE * (now - self._speed_at)
            self._speed = min(max(abs(speed), self._speed - change), self._speed + change)
            self._speed_at = now

    def update_pedals(self, now: float, accelerator: float, brake: float) -> None:
        """Take the driver's pedals."""
        if not (math.isfinite(accelerator) and math.isfinite(brake)):
            return
        travel = self._config.take_over_travel
        # One that never reads as released would switch the watchdog off.
        self._accelerator_was_up = self._accelerator_was_up or accelerator <= travel
        pressed = self._accelerator_was_up and accelerator > travel
        self._accelerator_at = now if pressed else -math.inf
        command = self._command if self.phase is Phase.LSF else None
        in_hold = bool(command and command.hold and command.drive)  # which the brake does not end
        if self._is_new_press("brake", brake > travel) and not in_hold:
            self._acted_at = now

    def update_switches(self, now: float, lsf_on: bool, cancel: bool) -> None:
        """Take the driver's switches."""
        pressed = self._is_new_press("cancel", cancel) | self._is_new_press("off", not lsf_on)
        if pressed and now - self._switches_at <= RESTART_TIME and not self._needs_a_foot(now):
            self._acted_at = now
        self._switches_at = now

    def update_parked(self, now: float, parked: bool) -> None:
        """Take whether the driver has chosen park, reverse or the parking brake."""
        if self._is_new_press("parked", parked):
            self._acted_at = now

    def carry_on(self, demand: Demand) -> None:
        """Somebody has been braking in our place: go on from there."""
        if demand.brakes:
            self.braking = demand.without_drive().at_most(self.braking or demand)

    def stand_down(self) -> None:
        """Somebody else has the vehicle: let go at once."""
        self._hand_back()
        self.braking = None

    def speed(self, now: float) -> float | None:
        """The measured speed, while it is fresh."""
        return self._speed if now - self._speed_at <= INPUT_TIMEOUT else None

    def step(self, now: float, *, stop: bool = False) -> Demand | None:
        """What the vehicle is to do; None leaves it be. `stop` brakes although LSF is well."""
        elapsed, self._time = min(now - self._time, MAX_STEP), now
        # After a stall of our own, commands may be waiting unread: it takes two looks to be sure.
        timeout, silence = self._config.lsf_timeout, now - self._heard_at
        self.is_silent = self._overdue and silence > timeout
        overdue = self._overdue = silence > timeout - DRIVE_CUT_LEAD
        if self._command and self.is_silent:
            self.phase = Phase.LOST
        if self._command and self.phase is not Phase.LSF and self._driver_has_acted(now):
            self.braking = self.braking or self._command.without_drive()
            self._hand_back()
        command = self._command
        # LSF may also let go of a hold gradually, which on a slope is no better.
        if command and self._held and not (command.hold or self._driver_has_acted(now)):
            stop = True
        contradictory = command and command.hold and command.acceleration > 0
        if command and (stop or overdue or contradictory or self.phase is not Phase.LSF):
            command = command.without_drive()
        if self._accelerating(now):  # ISO 22178 6.4.2.2
            self.braking, self._held = None, False
        elif command and (stop or self.phase is not Phase.LSF):
            self.braking = self._stand_in(now, command, elapsed, stop or self.phase is Phase.LOST)
        elif self.braking:
            self.braking = self._fading(self.braking, elapsed)
        return self.braking.at_most(command or self.braking) if self.braking else command

    def parting_demand(self, now: float) -> Demand | None:
        """What to leave with a vehicle that will repeat it: a stop, if the driver is not in."""
        demand = self.step(now)
        if demand is None or self.phase is Phase.DRIVER or self._accelerating(now):
            return None
        return demand.at_most(Demand(0.0, -self._config.stop_deceleration, drive=False))

    def _stand_in(self, now: float, command: Demand, elapsed: float, stop: bool) -> Demand | None:
        """Keep the braking under way, and firm it up for a stop and at rest."""
        measured = self.speed(now)
        planned = command.velocity if measured is None or command.hold else measured
        last = self.braking or replace(command, velocity=planned)
        speed = last.velocity if measured is None else measured
        stop = stop or last.hold or speed < CREEP_SPEED
        if not (stop or self.braking or command.brakes):
            return None
        at_rest = measured is not None and measured < REST_SPEED
        hold = self._held or at_rest or (last.hold and speed < CREEP_SPEED)
        deceleration = self._config.stop_deceleration if stop else 0.0
        if hold:
            deceleration = max(deceleration, HOLD_DECELERATION)
        # Downhill, the planned braking may not slow us at all.
        if stop and speed > last.velocity + (SPEED_LAG if last.velocity else REST_SPEED):
            deceleration = MOST_DECELERATION
        firmer = last.acceleration - self._config.relay_jerk * elapsed
        acceleration = min(last.acceleration, max(firmer, -deceleration))
        velocity = last.velocity + acceleration * elapsed if stop or measured is None else measured
        return Demand(0.0 if hold else max(velocity, 0.0), acceleration, hold, drive=False)

    def _fading(self, braking: Demand, elapsed: float) -> Demand | None:
        acceleration = braking.acceleration + self._config.relay_jerk * elapsed
        return Demand(braking.velocity, acceleration, drive=False) if acceleration < 0 else None

    def _needs_a_foot(self, now: float) -> bool:
        """Only our braking keeps the car from creeping, and a button puts no foot on the brake."""
        if self._hands_to_controller or now - self._commanded_at <= ANSWER_TIME or not self.braking:
            return False
        measured = self.speed(now)
        speed = self.braking.velocity if measured is None else measured
        return self.braking.hold or speed < CREEP_SPEED

    def _accelerating(self, now: float) -> bool:
        return now - self._accelerator_at <= INPUT_TIMEOUT

    def _driver_has_acted(self, now: float) -> bool:
        return self._accelerating(now) or now - self._acted_at <= LONGEST_FADE

    def _is_new_press(self, name: str, down: bool) -> bool:
        """A foot that rests on the brake, or a stuck button, is no take-over."""
        was_down, self._controls[name] = self._controls.get(name, True), down
        return down and not was_down

    def _hand_back(self) -> None:
        self.phase, self._command, self._held = Phase.DRIVER, None, False
