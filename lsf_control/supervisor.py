"""Feeds the state machine, and keeps its timers, the gap setting and the last reason."""

from __future__ import annotations

import math

from lsf_control.config import LsfConfig
from lsf_control.faults import FaultMonitor
from lsf_control.inputs import Gear, Vehicle
from lsf_control.intake import Intake
from lsf_control.motion import EgoMotion
from lsf_control.numeric import clamp
from lsf_control.outputs import Reason, State
from lsf_control.perception import View
from lsf_control.states import Situation, next_state, objection_to_engaging

STOPPED_SECONDS = 0.15
ROLLING_BACK_SPEED = -0.15  # m/s
UNDER_WAY_SPEED = 0.15  # m/s
GO_SECONDS = 2.5  # a go that has not moved the vehicle by then has lapsed
TAKE_OVER_SECONDS = 4.0

_DRIVERS_OWN = (Reason.SWITCHED_OFF, Reason.CANCELLED, Reason.DRIVER_BRAKE)


class Supervisor:
    """Owns the state of low speed following."""

    def __init__(
        self, config: LsfConfig, motion: EgoMotion, intake: Intake, faults: FaultMonitor
    ) -> None:
        self.state = State.OFF
        self.reason = Reason.NONE
        self.objection = Reason.SWITCHED_OFF  # to engaging now
        self.stopped = False
        self.go_pending = False
        self._config = config
        self._motion = motion
        self._intake = intake
        self._faults = faults
        self._chosen_gap = config.time_gap
        self._followed: int | None = None
        self._go_until = self._take_over_until = -math.inf
        self._lost_at = self._stopped_at = math.inf

    @property
    def time_gap(self) -> float:
        """The driver's choice, lengthened in bad weather (6.4.2.5)."""
        weather = self._intake.vehicle_state.adverse_weather
        return self._chosen_gap + (self._config.weather_gap_extension if weather else 0.0)

    def update(self, now: float, view: View, launching: bool) -> None:
        """Make this cycle's transition."""
        situation = self._situation(now, view, launching)
        before = self.state
        self.state, reason = next_state(before, situation, self._config)
        engaged = self.state.engaged
        if reason is not Reason.NONE or (engaged and self.state is not before):
            self.reason = reason
        if (engaged and situation.engage and view.target) or self._followed is None:
            self._followed = view.target.id if view.target else None
        if not engaged:
            self._followed = None
        self._note_go(now, before, situation)
        self._note_take_over(now, before, reason, situation)
        self._choose_gap()
        self.objection = self._objection(situation)

    def request_take_over(self, until: float) -> None:
        """Ask the driver to take over, until then at least."""
        self._take_over_until = max(self._take_over_until, until)

    def take_over_requested(self, now: float) -> bool:
        """The driver should take over."""
        return now <= self._take_over_until

    def _situation(self, now: float, view: View, launching: bool) -> Situation:
        intake, motion, threshold = self._intake, self._motion, self._config.pedal_threshold
        accelerator = intake.accelerator > threshold
        if motion.steady_speed > UNDER_WAY_SPEED and not launching:
            self._go_until = -math.inf
        self.go_pending = launching or now <= self._go_until
        at_rest = motion.still_for >= STOPPED_SECONDS or motion.steady_speed < ROLLING_BACK_SPEED
        # Once stopped, only the driver starts us: being pushed or slipping does not.
        held = self.stopped and self.state.engaged and not accelerator
        self.stopped = (at_rest or held) and not self.go_pending
        waiting = self.stopped and self.state.engaged
        self._stopped_at = min(self._stopped_at, now) if waiting else math.inf
        has_target = view.target is not None or view.present
        self._lost_at = math.inf if has_target else min(self._lost_at, now)
        vehicle = intake.vehicle_state
        return Situation(
            switched_on=intake.switched_on or self._faults.latched,
            self_test_passed=self._faults.self_test_passed,
            faulty=self._faults.latched,
            engage="engage" in intake.pressed,
            go="go" in intake.pressed,
            cancel=intake.cancel_held or "cancel" in intake.pressed,
            brake=intake.brake > threshold,
            accelerator=accelerator,
            vehicle_objection=_vehicle_objection(vehicle),
            leaving_vehicle=vehicle.gear in (Gear.PARK, Gear.REVERSE),
            speed=motion.steady_speed,
            stopped=self.stopped,
            stopped_for=now - self._stopped_at,
            has_target=has_target,
            vanished_near=view.too_near,
            same_target=view.target is None or self._followed in (None, view.target.id),
            search_over=view.lost_place_reached or now - self._lost_at > self._config.time_gap_max,
        )

    def _note_go(self, now: float, before: State, situation: Situation) -> None:
        if self.state is not State.FOLLOWING:
            self._go_until, self.go_pending = -math.inf, False
            return
        asked = situation.go or situation.accelerator or before is State.STANDBY
        if asked and (self.stopped or self.go_pending or before is State.HOLD):
            self._go_until = now + GO_SECONDS
            self.stopped, self.go_pending = False, True

    def _note_take_over(self, now: float, before: State, reason: Reason, seen: Situation) -> None:
        engaged = self.state.engaged
        if before.engaged and not engaged and reason not in _DRIVERS_OWN:
            lasting = self.state is State.FAULT
            self.request_take_over(math.inf if lasting else now + TAKE_OVER_SECONDS)
        elif (engaged and not before.engaged) or self.state is State.OFF:
            self._take_over_until = -math.inf
        elif not engaged and (seen.brake or seen.accelerator):  # the driver has, so wind it down
            self._take_over_until = min(self._take_over_until, now + TAKE_OVER_SECONDS / 4)

    def _choose_gap(self) -> None:
        config, pressed = self._config, self._intake.pressed
        if not self._intake.switched_on:  # 6.4.2.6
            self._chosen_gap = config.time_gap
        elif pressed:
            steps = pressed.count("gap_longer") - pressed.count("gap_shorter")
            chosen = round(self._chosen_gap + steps * config.time_gap_step, 6)
            self._chosen_gap = clamp(chosen, config.time_gap_min, config.time_gap_max)

    def _objection(self, situation: Situation) -> Reason:
        if self.state is State.STANDBY:
            return objection_to_engaging(situation, self._config)
        if self.state is State.OFF:
            return Reason.SELF_TEST if situation.switched_on else Reason.SWITCHED_OFF
        return Reason.FAULT if self.state is State.FAULT else Reason.NONE


def _vehicle_objection(vehicle: Vehicle) -> Reason:
    if vehicle.parking_brake:
        return Reason.PARKING_BRAKE
    if vehicle.gear != Gear.DRIVE:
        return Reason.NOT_IN_DRIVE
    if vehicle.emergency_braking_active:  # 6.8
        return Reason.EMERGENCY_BRAKING
    return Reason.ACC_ACTIVE if vehicle.acc_active else Reason.NONE
