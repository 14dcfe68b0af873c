"""Feeds the state machine, and keeps its timers, the gap setting and the last reason."""

from __future__ import annotations

import math
from typing import NamedTuple

from lsf_control.config import LsfConfig
from lsf_control.inputs import Gear, Vehicle
from lsf_control.modes.faults import Reaction
from lsf_control.modes.states import Situation, next_state, objection_to_engaging
from lsf_control.numeric import clamp
from lsf_control.outputs import Reason, State
from lsf_control.scene.view import View
from lsf_control.sensing.ego import Motion
from lsf_control.sensing.intake import Controls
from lsf_control.sensing.standstill import Phase

TAKE_OVER_SECONDS = 4.0
TAKEN_OVER_SECONDS = 1.0  # that the request goes on once the driver has used a pedal

_DRIVERS_OWN = (Reason.SWITCHED_OFF, Reason.CANCELLED, Reason.DRIVER_BRAKE)
# After these nobody has said that the braking is not wanted, and no other system takes it on.
_FINISH_BRAKING = (Reason.DRIVER_BRAKE, Reason.TOO_FAST, Reason.TARGET_CHANGED, Reason.TARGET_LOST)


class Mode(NamedTuple):
    """The supervisor's result in one cycle."""

    state: State
    reaction: Reaction  # what becomes of the brakes, unless engaged
    time_gap: float
    go: bool  # the driver has just asked to move off, and may


class Supervisor:
    """Owns the state of low speed following."""

    def __init__(self, config: LsfConfig) -> None:
        self.state = State.OFF
        self.reason = Reason.NONE
        self.objection = Reason.SWITCHED_OFF  # to engaging now
        self._config = config
        self._chosen_gap = config.time_gap
        self._reaction = Reaction.GIVE_UP
        self._followed: int | None = None
        self._take_over_until = -math.inf
        self._lost_at = self._stopped_at = math.inf

    def update(
        self,
        now: float,
        controls: Controls,
        motion: Motion,
        view: View,
        self_test_passed: bool,
        fault_reaction: Reaction,
    ) -> Mode:
        """Make this cycle's transition."""
        faulty = fault_reaction is not Reaction.NONE
        situation = self._situation(now, controls, motion, view, self_test_passed, faulty)
        before = self.state
        self.state, reason = next_state(before, situation, self._config)
        engaged = self.state.engaged
        if reason is not Reason.NONE or (engaged and self.state is not before):
            self.reason = reason
        if (engaged and situation.engage and view.target) or self._followed is None:
            self._followed = view.target.id if view.target else None
        if not engaged:
            self._followed = None
        self._note_reaction(before, reason, situation, fault_reaction)
        self._note_take_over(now, before, reason, situation)
        self.objection = self._objection(situation)
        asked = situation.go or situation.accelerator or before is State.STANDBY
        go = asked and self.state is State.FOLLOWING
        return Mode(self.state, self._reaction, self._time_gap(controls), go)

    def request_take_over(self, until: float) -> None:
        """Ask the driver to take over, until then at least."""
        self._take_over_until = max(self._take_over_until, until)

    def take_over_requested(self, now: float) -> bool:
        """The driver should take over."""
        return now <= self._take_over_until

    def _situation(
        self,
        now: float,
        controls: Controls,
        motion: Motion,
        view: View,
        self_test_passed: bool,
        faulty: bool,
    ) -> Situation:
        stopped = motion.phase is Phase.STOPPED
        waiting = stopped and self.state.engaged
        self._stopped_at = min(self._stopped_at, now) if waiting else math.inf
        has_target = view.target is not None or view.present
        self._lost_at = math.inf if has_target else min(self._lost_at, now)
        return Situation(
            switched_on=controls.switched_on or faulty,
            self_test_passed=self_test_passed,
            faulty=faulty,
            engage="engage" in controls.pressed,
            go="go" in controls.pressed,
            cancel=controls.cancel,
            brake=controls.brake > 0.0,
            accelerator=controls.accelerator > 0.0,
            vehicle_objection=_vehicle_objection(controls.vehicle),
            leaving_vehicle=controls.vehicle.gear in (Gear.PARK, Gear.REVERSE),
            speed=motion.steady_speed,
            stopped=stopped,
            stopped_for=now - self._stopped_at,
            has_target=has_target,
            vanished_near=view.too_near,
            same_target=view.target is None or self._followed in (None, view.target.id),
            search_over=view.lost_place_reached or now - self._lost_at > self._config.time_gap_max,
        )

    def _note_reaction(
        self, before: State, reason: Reason, now: Situation, fault_reaction: Reaction
    ) -> None:
        if self.state.engaged:
            self._reaction = Reaction.NONE
        elif self.state is State.FAULT:
            self._reaction = fault_reaction
        elif before is State.FAULT:  # 6.7: the off switch acts at once
            self._reaction = Reaction.GIVE_UP
        elif before.engaged:
            finish = reason in _FINISH_BRAKING
            self._reaction = Reaction.FINISH_BRAKING if finish else Reaction.FADE
        elif now.cancel or not now.switched_on or now.vehicle_objection is not Reason.NONE:
            self._reaction = Reaction.FADE

    def _note_take_over(self, now: float, before: State, reason: Reason, seen: Situation) -> None:
        engaged = self.state.engaged
        if before.engaged and not engaged and reason not in _DRIVERS_OWN:
            lasting = self.state is State.FAULT
            self.request_take_over(math.inf if lasting else now + TAKE_OVER_SECONDS)
        elif (engaged and not before.engaged) or self.state is State.OFF:
            self._take_over_until = -math.inf
        elif not engaged and (seen.brake or seen.accelerator):
            self._take_over_until = min(self._take_over_until, now + TAKEN_OVER_SECONDS)

    def _time_gap(self, controls: Controls) -> float:
        """The driver's choice, lengthened in bad weather (6.4.2.5)."""
        config, pressed = self._config, controls.pressed
        if not controls.switched_on:  # 6.4.2.6
            self._chosen_gap = config.time_gap
        elif pressed:
            steps = pressed.count("gap_longer") - pressed.count("gap_shorter")
            chosen = round(self._chosen_gap + steps * config.time_gap_step, 6)
            self._chosen_gap = clamp(chosen, config.time_gap_min, config.time_gap_max)
        return self._chosen_gap + config.weather_gap_extension * controls.vehicle.adverse_weather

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
