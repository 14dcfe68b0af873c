"""The acceleration to ask for while LSF drives: law, guard, the last metre, and the limits."""

from __future__ import annotations

from lsf_control import law
from lsf_control.config import LsfConfig
from lsf_control.limits import BrakeLimiter
from lsf_control.motion import EgoMotion
from lsf_control.numeric import blend, clamp, ramp
from lsf_control.outputs import Target
from lsf_control.perception import View
from lsf_control.response import VehicleResponse

SMOOTHING = 0.025  # s
COMFORTABLE_JERK = 2.2  # m/s³
EASING_JERK = 4.0  # m/s³, off the brake
GUARD_RESPONSE = 0.08  # s
URGENT_JERK = 25.0  # m/s³; 6.5 bounds the mean over a second, not the instant
SPEED_CAP_GAIN = 0.45  # 1/s
SPEED_CAP_MARGIN = 0.02  # m/s under vmax

LEAST_CLEARANCE = 2.0  # m, 6.3.2.1
GIVE = 0.3  # m of the standstill clearance that hard braking and easing off may use
GIVE_DECELERATION = 2.9  # m/s² that we brake before using it
LAST_METRES = 0.75  # s at our speed, short of the stop
STOPPED_LEADER = 0.25  # m/s
BRAKING_LEADER = 0.3  # m/s²
EASED_DECELERATION = 0.53  # m/s² as the wheels stop
EASING = 1.4  # m/s² more per m/s
EASING_ROOM = 0.3  # m that we aim short, since easing off rolls on
FINAL_SPEED = 0.25  # m/s
FINAL_DECELERATION = 0.3  # m/s²
STEEP = (1.0, 2.0)  # m/s² of slope
ARRIVED = 0.5  # m short of the standstill clearance
TOO_NEAR_DECELERATION = 2.0  # m/s²
SHORTFALL_CLEARANCE = (0.8, 0.95)  # share of the set clearance, over which it comes in
SHORTFALL_DEMAND = (-2.5, -0.3)  # m/s², likewise
ROLLING_ACCELERATION = 0.4  # m/s² as a launch ends


class LongitudinalController:
    """Works in acceleration over ground: the slope term is not in here."""

    def __init__(self, config: LsfConfig, motion: EgoMotion) -> None:
        self.demand = 0.0
        self.compensation = 0.0  # added to the demand for what the vehicle loses
        self.overwhelmed = False  # 6.5 does not allow the braking that is needed
        self.arriving = False  # the stop behind a still leader is all but done
        self.response = VehicleResponse(config.actuator_delay)
        self._config = config
        self._motion = motion
        self.limiter = BrakeLimiter()

    def observe(self, now: float, interval: float, applied: float, in_control: bool) -> None:
        """Start a cycle, in any state. `applied` is what the last one really asked for."""
        self.demand = applied
        self.compensation = 0.0
        self.overwhelmed = self.arriving = False
        self.response.update(interval, applied, self._motion.speed, in_control)
        self.limiter.update(now, self._motion.speed, applied)

    def follow(self, interval: float, view: View, time_gap: float) -> float:
        """This cycle's demand, with what the vehicle is known to lose added."""
        config = self._config
        speed = max(0.0, self._motion.speed)
        coming = max(0.0, speed + self.response.acceleration * self.response.delay)
        wish = min(
            config.max_acceleration,
            max(SPEED_CAP_GAIN * (config.vmax - SPEED_CAP_MARGIN - coming), -1.0),
        )
        ceiling = law.GUARD_SLACK
        for leader in (view.target or view.lost, view.beyond):
            if leader is not None:
                leader_wish, leader_ceiling = self._behind(leader, speed, coming, time_gap)
                wish, ceiling = min(wish, leader_wish), min(ceiling, leader_ceiling)
        if view.too_near:
            wish = min(wish, -TOO_NEAR_DECELERATION)
        demand = self._approach(interval, wish, ceiling)
        self.compensation = self._compensation(demand, view.target, time_gap)
        demand += self.compensation
        if not view.clear:
            demand = min(demand, 0.0)
        return clamp(demand, min(self.limiter.floor, 0.0), config.max_acceleration)

    def forget(self) -> None:
        """Drop the limiter's history after the clock has stepped back."""
        self.limiter = BrakeLimiter()

    def restart(self) -> float:
        """Take over from a launch; returns the demand to go on from."""
        self.demand = self.response.acceleration = ROLLING_ACCELERATION
        return self.demand

    def has_room_to_go(self, view: View) -> bool:
        """At a standstill: the leader is moving off, or has left a gap worth closing."""
        if view.target is None or not view.clear:
            return False
        spare = view.target.clearance - self._config.aim_at_rest
        leaving = view.target.speed > STOPPED_LEADER and spare > -GIVE
        return leaving or spare > ARRIVED

    def is_closing_in(self, view: View) -> bool:
        """Something ahead is slower than we are, or is braking, or stands."""
        speed = max(self._motion.speed, STOPPED_LEADER)
        return any(
            leader.speed < speed or leader.acceleration < -BRAKING_LEADER
            for leader in (view.target, view.beyond)
            if leader is not None
        )

    def _behind(
        self, leader: Target, speed: float, coming: float, time_gap: float
    ) -> tuple[float, float]:
        """What the law wishes behind one leader, and the most that the guard allows."""
        config = self._config
        motion = (leader, speed, self.response.acceleration, self.response.delay)
        standstill = config.aim_at_rest
        comfortable = law.needed_deceleration(*motion, standstill + EASING_ROOM)
        firm = law.needed_deceleration(*motion, standstill - GIVE)
        if firm > self.limiter.deceleration:
            least = law.needed_deceleration(*motion, LEAST_CLEARANCE)
            self.overwhelmed |= least > self.limiter.deceleration
        eased = min(EASED_DECELERATION + EASING * coming, GIVE_DECELERATION)
        needed = max(firm, min(comfortable, eased))
        wanted = law.set_clearance(standstill, time_gap, speed)
        wish = law.smooth_acceleration(
            leader,
            speed,
            self.response.acceleration,
            time_gap=time_gap,
            wanted=wanted,
            needed=needed,
            most=config.max_acceleration,
        )
        # On a steep hill the brakes need a head start, or we would roll back.
        head_start = self.response.delay * ramp(self._motion.slope, *STEEP)
        if leader.speed + min(0.0, leader.acceleration) * head_start < STOPPED_LEADER:
            remaining = leader.clearance - standstill
            if remaining < LAST_METRES * speed:
                wish = min(wish, -needed)
            final_speed = FINAL_SPEED + max(0.0, self._motion.slope) * self.response.delay
            if speed < final_speed and remaining < ARRIVED + speed:
                self.arriving = True
                wish = min(wish, -FINAL_DECELERATION)
        return wish, law.guard_ceiling(needed)

    def _compensation(self, demand: float, target: Target | None, time_gap: float) -> float:
        """A learnt shortfall may be wrong, so it neither weakens braking nor pushes us closer."""
        shortfall = self.response.shortfall
        if shortfall <= 0.0 or target is None:
            return min(shortfall, 0.0)
        wanted = law.set_clearance(self._config.aim_at_rest, time_gap, self._motion.speed)
        room = ramp(target.clearance / wanted, *SHORTFALL_CLEARANCE)
        return shortfall * room * ramp(demand, *SHORTFALL_DEMAND)

    def _approach(self, interval: float, wish: float, ceiling: float) -> float:
        """Move the demand gently toward the wish, or quickly down to the guard's ceiling."""
        demand = self.demand
        fall = COMFORTABLE_JERK * interval
        rise = EASING_JERK * interval if demand < 0.0 else fall
        smooth = clamp((wish - demand) * blend(interval, SMOOTHING), -fall, rise)
        guarded = max((ceiling - demand) * blend(interval, GUARD_RESPONSE), -URGENT_JERK * interval)
        return demand + min(smooth, guarded)
