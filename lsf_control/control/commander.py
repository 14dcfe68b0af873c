"""One command a cycle: what the mode asks for, then the guard, the limiter and the pedals."""

from __future__ import annotations

from typing import NamedTuple

from lsf_control.config import LsfConfig
from lsf_control.control import starting
from lsf_control.control.following import FollowingLaw, approach
from lsf_control.control.pedal_map import BRAKE_DEADBAND, PedalMap
from lsf_control.control.response import WEAKEST, VehicleResponse
from lsf_control.control.stopping import LAST_DECELERATION, STILL_LEADER
from lsf_control.modes.faults import Reaction
from lsf_control.modes.supervisor import Mode
from lsf_control.numeric import clamp
from lsf_control.outputs import State
from lsf_control.safety import pedals
from lsf_control.safety.caution import caution
from lsf_control.safety.guard import KEEP, Prediction, guard, required_deceleration
from lsf_control.safety.limits import Limiter
from lsf_control.scene.view import View
from lsf_control.sensing.ego import Motion
from lsf_control.sensing.intake import Controls
from lsf_control.sensing.standstill import AT_REST, LOW_SPEED, MOVING_SPEED, Phase

SPEED_CAP_GAIN = 0.45  # 1/s
SPEED_CAP_MARGIN = 0.02  # m/s under vmax
BRAKING_LEADER = 0.3  # m/s²
NEEDED_BRAKING = 1.0  # m/s²


class Command(NamedTuple):
    """One cycle's result."""

    active: bool = False
    actuator_demand: float = 0.0  # m/s² that drive and brakes must supply, slope term included
    holding: bool = False
    overridden: bool = False  # by the driver's accelerator
    driving: bool = False  # we mean to move off or to speed up
    needs_driver: bool = False


class Commander:
    """Keeps the last command, from which every ramp goes on."""

    def __init__(self, config: LsfConfig) -> None:
        self.command = Command()
        self.response = VehicleResponse(config.actuator_delay)
        self._config = config
        self._law = FollowingLaw(config.aim_at_rest, config.max_acceleration)
        self._hold = starting.HoldBrake(config.hold_deceleration)
        self._limiter = Limiter(config.max_acceleration)
        self._pedal_map = PedalMap(config)
        self._desired = 0.0  # m/s² over ground
        self._was_engaged = self._stopping = False
        self._may_push = True  # once for each launch
        self._lead = 0.0  # m/s² of this cycle's demand that only make up for the lag

    def update(
        self, now: float, interval: float, mode: Mode, motion: Motion, view: View, feet: Controls
    ) -> Command:
        """Work out this cycle's command."""
        self._observe(now, interval, motion, feet)
        last, engaged, self._lead = self.command, mode.state.engaged, 0.0
        if not engaged and (not last.active or mode.reaction is Reaction.GIVE_UP):
            return self._let_go()
        # The wheels cannot tell whether we still roll, so a stop on the brake goes on to HOLD.
        braking = self._desired < -LAST_DECELERATION / 2
        self._stopping = motion.phase is Phase.STOPPING and (self._stopping or braking)
        ego = self.response.predict(motion.speed, WEAKEST)
        verdict = guard(view.obstacles, view.too_near, ego, self._limiter.deceleration)
        ceiling = verdict.ceiling - max(self.response.disturbance, 0.0)
        holding = self._holds(mode, motion, view, feet) and not feet.accelerator
        slope, demand = motion.slope, 0.0
        if not holding:
            demand = self._under_way(now, interval, mode, motion, view, feet)
            demand = self._allowed(demand, ceiling, mode, motion, view, feet, holding=False)
            holding = self._stalls(demand, mode, motion, view) and not feet.accelerator
        if holding:
            self._may_push, slope = True, _slope_term(motion, holding)
            taken_over = last.actuator_demand if last.active else None
            demand = self._hold.demand(interval, motion, taken_over)
            demand = self._allowed(demand, ceiling, mode, motion, view, feet, holding=True)
        else:
            self._hold.reset()

        if feet.accelerator:  # 6.4.2.2
            demand = max(demand, 0.0)
        drivers_braking = self._pedal_map.braking(feet.brake) * feet.pedals_current
        if not engaged and pedals.is_handed_over(demand, drivers_braking):
            return self._let_go()
        wound_back = clamp(self._desired, -self._limiter.deceleration, self._felt(demand - slope))
        self._desired = 0.0 if holding else wound_back
        driving = self._felt(demand - slope) > 0.0 and not holding
        overridden = feet.accelerator > self._pedal_map.throttle(demand)
        self._was_engaged = engaged
        needs_driver = (
            verdict.exceeds_braking_limit
            or (view.blind and mode.state is State.FOLLOWING)
            or (holding and starting.is_rolling_back(motion))
            or (holding and not (engaged or feet.brake))
        )
        self.command = Command(True, demand, holding, overridden, driving, needs_driver)
        return self.command

    def _let_go(self) -> Command:
        self.command, self._desired = Command(), 0.0
        self._stopping = False
        self.response.forget()
        self._hold.reset()
        return self.command

    def _felt(self, command: float) -> float:
        """The acceleration over ground that a command brings about."""
        return command - self.response.compensation(self._desired)

    def _observe(self, now: float, interval: float, motion: Motion, feet: Controls) -> None:
        last, vehicle = self.command, feet.vehicle
        asked = last.actuator_demand - motion.slope if last.active else 0.0
        limited = last.actuator_demand - _slope_term(motion, last.holding) if last.active else 0.0
        most = self._config.max_acceleration if motion.phase is Phase.MOVING else 0.0
        self._limiter.update(now, self.response.steady_speed, min(limited, most))
        if feet.accelerator:
            asked = max(asked, self._pedal_map.drive(feet.accelerator) - motion.slope)
        elif feet.brake:
            asked = min(asked, -self._pedal_map.braking(feet.brake) - motion.slope)
        shared = feet.accelerator or feet.brake or vehicle.abs_active
        alone = last.active and not (shared or last.holding or vehicle.traction_control_active)
        rolling = motion.phase is not Phase.LAUNCHING and motion.speed > MOVING_SPEED / 2
        self.response.update(interval, asked, motion.speed, alone and rolling)

    def _holds(self, mode: Mode, motion: Motion, view: View, feet: Controls) -> bool:
        if mode.reaction is Reaction.FADE:
            return False
        if motion.phase is Phase.WAITING and mode.state is State.FOLLOWING:
            may_go = starting.has_room_to_go(view, motion.speed, self._config.aim_at_rest)
            rolls_back = motion.steady_speed < -LOW_SPEED  # a push would first add to that
            return feet.vehicle.traction_control_active or rolls_back or not may_go
        # Never taken back: with unsigned wheel speed, a slip looks like the leader driving off.
        if self.command.holding or motion.phase in AT_REST or starting.is_rolling_back(motion):
            return True
        return not mode.state.engaged and motion.phase is not Phase.MOVING

    def _stalls(self, demand: float, mode: Mode, motion: Motion, view: View) -> bool:
        """Uphill near rest, a demand between the push and the hold would let us roll back.

        It takes the demand as allowed, so it does not matter what has withheld drive.
        """
        if mode.reaction is Reaction.FADE:
            return False
        if self._may_push:  # a push crosses to the drive in time, unless it is aborted or vetoed
            acceleration = min(self._desired, demand - motion.slope)
        else:
            acceleration = min(self._felt(demand - motion.slope), self.response.pending)
        if motion.phase is Phase.LAUNCHING:  # what looked like creep may have been weak brakes
            acceleration = min(acceleration, demand - motion.slope)
        delay = self.response.delay
        if starting.must_stop(view, 2 * delay):  # no crawl is lost, so be early
            acceleration *= 2
        return starting.is_stalling(motion, acceleration, delay)

    def _allowed(
        self,
        demand: float,
        ceiling: float,
        mode: Mode,
        motion: Motion,
        view: View,
        feet: Controls,
        *,
        holding: bool,
    ) -> float:
        """What the guard's `ceiling`, the limiter and wheel-slip control leave of a demand."""
        slope = _slope_term(motion, holding)
        if mode.state.engaged or mode.reaction is not Reaction.FADE:
            demand = min(demand, ceiling + slope)
        demand = self._limiter.limit(demand - slope, self._lead) + slope
        if mode.state is not State.FOLLOWING:
            demand = min(demand, 0.0)
        elif not view.clear:  # no acceleration, but no rolling back either
            demand = min(demand, slope)
        return pedals.yielded(demand, self.command.actuator_demand, feet.vehicle, not holding)

    def _is_pushing(self, motion: Motion) -> bool:
        launching = motion.phase in (Phase.WAITING, Phase.LAUNCHING)
        ends_at = starting.push_ends_at(motion.slope, self._config.max_acceleration)
        slipping = starting.is_slipping(motion)
        return launching and self._may_push and (self.response.pending < ends_at or slipping)

    def _lag_swallows_lead(self, motion: Motion) -> bool:
        """The actuator may be quicker than stated, unless a slip shows that it is not."""
        slips = motion.steady_speed < -starting.LATE_SLIP
        pending = self.response.pending if slips else self.response.soonest
        return pending < starting.push_ends_at(motion.slope, self._config.max_acceleration)

    def _cap(self, mode: Mode, motion: Motion, view: View, ego: Prediction) -> float:
        """The most acceleration that the law may ask for."""
        cap = max(SPEED_CAP_GAIN * (self._config.vmax - SPEED_CAP_MARGIN - ego.speed), -1.0)
        if motion.phase is not Phase.MOVING:  # nothing shows yet that the vehicle answers
            cap = -LAST_DECELERATION if self._stopping else starting.LAUNCH_ACCELERATION
        if mode.state.engaged:
            return min(cap, caution(view.suspects, ego, self._limiter.deceleration))
        return cap

    def _under_way(
        self,
        now: float,
        interval: float,
        mode: Mode,
        motion: Motion,
        view: View,
        feet: Controls,
    ) -> float:
        """The actuator demand that the mode asks for."""
        config, last = self._config, self.command.actuator_demand
        ego = self.response.predict(self.response.steady_speed)
        cap = self._cap(mode, motion, view, ego)
        target, seconds = self._law.target(
            now, self._desired, view.leaders, ego, mode.time_gap, cap
        )
        if mode.state.engaged:
            offset = self.response.compensation(self._desired) + motion.slope
            target = min(self._pedal_map.steadied(now, target + offset, last) - offset, cap)
        desired = approach(interval, self._desired, target, seconds)
        may_go = starting.has_room_to_go(view, motion.speed, config.aim_at_rest)
        self._may_push = self._is_pushing(motion)
        if self._may_push and may_go:
            self._desired = max(desired, starting.ROLLING_ACCELERATION)
            launch = min(starting.LAUNCH_ACCELERATION, config.max_acceleration)
            lead = starting.uphill_lead(motion.slope * config.slope_compensation, launch)
            self._lead = lead if self._lag_swallows_lead(motion) else 0.0
            return launch + lead + motion.slope  # the limiter cuts a lead that would be felt
        if self._may_push:  # the launch is aborted
            desired = min(desired, 0.0)
        self._desired = max(desired, 0.0) if feet.accelerator else desired
        demand = desired + self.response.compensation(desired) + motion.slope
        if motion.phase is Phase.LAUNCHING and motion.slope > 0.0 and desired > 0.0:
            # What looked like creep may have been weak brakes.
            demand = max(demand, desired + motion.slope)
        if mode.state.engaged:
            return demand
        if last > -BRAKE_DEADBAND and self._was_engaged:  # no braking is under way
            return 0.0
        # The brake column of the table in 6.7, and the same after other ends of following.
        if mode.reaction is Reaction.KEEP_BRAKING:
            return min(demand, last) if view.clear else last
        if mode.reaction is Reaction.FADE or not _is_closing_in(view, motion.speed):
            return pedals.faded(last, interval)
        # The law lets go before the last metres; once let go, we could not brake again.
        return min(demand, last if feet.brake else max(last, -LAST_DECELERATION))


def _slope_term(motion: Motion, holding: bool) -> float:
    """At rest a brake demand is a force, to which a hill adds no deceleration."""
    return min(motion.slope, 0.0) if holding and motion.phase is not Phase.MOVING else motion.slope


def _is_closing_in(view: View, speed: float) -> bool:
    """A leader is slower than we are, brakes or stands; or the guard may yet need the brake."""
    return any(
        leader.speed < max(speed, STILL_LEADER) or leader.acceleration < -BRAKING_LEADER
        for leader in view.leaders
    ) or any(
        required_deceleration(one, speed, KEEP) > NEEDED_BRAKING
        for one in view.obstacles
        if not one.ignored
    )
