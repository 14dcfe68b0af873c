"""What drive and brakes must supply in each state, and how they are handed back to the driver."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lsf_control.config import LsfConfig
from lsf_control.faults import Reaction
from lsf_control.intake import Intake
from lsf_control.longitudinal import LongitudinalController
from lsf_control.motion import EgoMotion
from lsf_control.outputs import State
from lsf_control.pedal_map import BRAKE_DEADBAND, PedalMap
from lsf_control.perception import View
from lsf_control.standstill import HoldBrake, Launch

FIRMING_JERK = 2.5  # m/s³, from the eased brake to the hold
FIRMING_PER_SLOPE = 15.0  # 1/s; on a slope there is no time to be gentle
ROLL_BACK_SLOPE = 0.3  # m/s²; on a steeper hill the brake must be on before the wheels stop
RELEASE_JERK = 2.0  # m/s³, 6.5
UNFELT_BRAKING = 0.25  # m/s² that may end at once
FINISHING_BRAKING = 0.3  # m/s² that stay on after a fault while we close in, 6.7
HANDOVER_SECONDS = 0.5  # for the driver's foot to build up the pressure, 6.4.2.1
PEDAL_MAP_TRUST = 0.5  # share of the driver's mapped braking that we count on


@dataclass(slots=True)
class Cycle:
    """What the commander needs to know of one cycle."""

    now: float
    interval: float
    state: State
    reaction: Reaction
    view: View
    time_gap: float
    stopped: bool  # at rest, and no go is waiting to take effect
    go_pending: bool  # at rest, and the driver has said go


class Commander:
    """Keeps `supply`, the acceleration that drive and brakes must give, slope term included."""

    def __init__(
        self, config: LsfConfig, motion: EgoMotion, intake: Intake, pedal_map: PedalMap
    ) -> None:
        self.active = False
        self.supply = 0.0
        self.holding = False
        self.overridden = False  # by the driver's accelerator
        self.controller = LongitudinalController(config, motion)
        self._config = config
        self._motion = motion
        self._intake = intake
        self._pedal_map = pedal_map
        self._hold = HoldBrake(config)
        self._launch: Launch | None = None
        self._launched = False
        self._uphill_brake = math.inf  # the lowest supply while ending a stop on a hill
        self._released_at = math.inf

    @property
    def launching(self) -> bool:
        """The push that follows a go is under way."""
        return self._launch is not None

    def update(self, cycle: Cycle) -> None:
        """Work out this cycle's supply."""
        self._observe(cycle)
        pressed = self._intake.accelerator > self._config.pedal_threshold
        was_holding, self.holding = self.holding, False
        if cycle.go_pending or not was_holding:
            self._uphill_brake = math.inf
        if not (was_holding and (cycle.stopped or cycle.go_pending)):
            self._hold.reset()
        if cycle.state is not State.FOLLOWING:
            self._launch = None
        if cycle.state.engaged:
            self._released_at = math.inf
            self.active, self.supply = True, self._engaged(cycle, pressed)
        elif self.active:
            faulty = cycle.state is State.FAULT
            supply = self._after_fault(cycle, was_holding) if faulty else self._released(cycle)
            self.active = supply < 0.0 and not pressed
            self.supply = supply if self.active else 0.0
            self.holding &= self.active
        throttle = self._pedal_map.throttle(self.supply)
        self.overridden = self.active and pressed and self._intake.accelerator > throttle

    def drop(self) -> None:
        """Command nothing from now on."""
        self.active = self.holding = False
        self.supply = 0.0

    def _observe(self, cycle: Cycle) -> None:
        vehicle = self._intake.vehicle_state
        compensation = self.controller.compensation
        free = self.active and not (self.holding or self.overridden or self.launching)
        interfered = vehicle.abs_active or vehicle.traction_control_active
        in_control = free and cycle.state is State.FOLLOWING and not interfered
        applied = self.supply - self._motion.slope - compensation if free else 0.0
        if not self.active:
            self.controller.response.shortfall = 0.0
        self.controller.observe(cycle.now, cycle.interval, applied, in_control)

    def _engaged(self, cycle: Cycle, accelerator_pressed: bool) -> float:
        vehicle = self._intake.vehicle_state
        supply = self._standing(cycle)
        if supply is None:
            supply = self._driving(cycle)
            if vehicle.abs_active:  # 6.4.2.3
                supply = max(supply, min(self.supply, 0.0))
        if vehicle.traction_control_active or cycle.state is not State.FOLLOWING:  # 6.4.2.4
            supply = min(supply, 0.0)
        if accelerator_pressed:  # 6.4.2.2
            self.holding = False
            return max(supply, 0.0)
        return supply

    def _standing(self, cycle: Cycle) -> float | None:
        """The supply at a standstill or while moving off; None once under way."""
        motion = self._motion
        may_go = self.controller.has_room_to_go(cycle.view)
        if not cycle.go_pending:
            self._launched = False
        if self._launch and (not may_go or self._launch.is_over(cycle.now, motion.steady_speed)):
            self._launch, self._launched = None, may_go
            self.supply = motion.slope + self.controller.restart()
        elif cycle.go_pending and may_go and not (self._launch or self._launched):
            self._launch = Launch(cycle.now, motion.slope if self._config.slope_compensation else 0)
        if self._launch:
            return motion.slope + self._launch.acceleration
        if cycle.state is State.HOLD or cycle.stopped or (cycle.go_pending and not may_go):
            return self._held(cycle)
        return None

    def _driving(self, cycle: Cycle) -> float:
        supply = self.controller.follow(cycle.interval, cycle.view, cycle.time_gap)
        slope = self._motion.slope
        # Never taken back: with unsigned wheel speed, a slip looks like the leader driving off.
        begun = self._uphill_brake < math.inf
        if not (begun or (self.controller.arriving and slope > ROLL_BACK_SLOPE)):
            return supply + slope
        self._uphill_brake = min(self._uphill_brake, self.controller.limiter.growth_floor + slope)
        return max(self._held(cycle), self._uphill_brake)

    def _held(self, cycle: Cycle) -> float:
        self.holding = True
        wanted = self._hold.demand(cycle.interval, self._motion, cycle.go_pending)
        if not self.active:  # taking over from the driver's foot
            return wanted
        jerk = FIRMING_JERK + FIRMING_PER_SLOPE * abs(self._motion.slope)
        start = min(self.supply, 0.0)
        return max(wanted, start - jerk * cycle.interval)

    def _released(self, cycle: Cycle) -> float:
        """Fade the brake out, unless the driver's own braking already covers it."""
        self._released_at = min(self._released_at, cycle.now)
        driver = PEDAL_MAP_TRUST * self._pedal_map.driver_deceleration(self._intake.brake)
        just_released = cycle.now == self._released_at
        if -self.supply <= max(driver, UNFELT_BRAKING if just_released else 0.0):
            return 0.0
        if self._driver_brakes and cycle.now - self._released_at < HANDOVER_SECONDS:
            return self.supply
        return self.supply + RELEASE_JERK * cycle.interval

    def _after_fault(self, cycle: Cycle, was_holding: bool) -> float:
        """The brake column of the table in 6.7."""
        if cycle.reaction is Reaction.GIVE_UP:
            return 0.0
        keep = cycle.reaction is Reaction.KEEP_BRAKING
        if keep and self._driver_brakes:
            return 0.0
        if self._driver_brakes or self._released_at < math.inf:
            return self._released(cycle)
        if was_holding or cycle.stopped:
            return self._held(cycle)
        if self.supply > -BRAKE_DEADBAND:
            return 0.0
        # Blind, we keep the last brake; what a sensor still shows may call for more.
        supply = self._driving(cycle) if cycle.view.target and cycle.view.clear else self.supply
        if keep:
            return min(supply, self.supply)
        # The law lets go before the last metres; once let go, we could not brake again.
        if self.controller.is_closing_in(cycle.view):
            return min(supply, max(self.supply, -FINISHING_BRAKING))
        return supply

    @property
    def _driver_brakes(self) -> bool:
        return self._intake.brake > self._config.pedal_threshold
