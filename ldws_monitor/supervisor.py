"""Whether lane departure warning can work at all (PNST 386-2019 3.3.1)."""

from __future__ import annotations

import math
from typing import NamedTuple

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Absence
from ldws_monitor.lane_tracker import Lane
from ldws_monitor.outputs import Reason, State
from ldws_monitor.reception import Reception
from lsf_ldws_common.channel import FUTURE_TOLERANCE

LONGEST_CYCLE = 1.0  # s
TIMING_SHOWN = 0.5  # s
SELF_TEST_TIME = 0.5  # s in which a lane not yet found is no news
_NO_LANE: dict[Absence | None, tuple[Reason, str]] = {
    Absence.UNMARKED: (Reason.NO_MARKINGS, "lanes: the map has no markings here"),
    Absence.JUNCTION: (Reason.JUNCTION, "lanes: in a junction"),
    Absence.OFF_MAP: (Reason.OFF_MAP, "lanes: off the map, or across its lanes"),
    Absence.UNCERTAIN_POSE: (Reason.POSE, "lanes: our pose is more uncertain than max_pose_error"),
    Absence.NO_POSE: (Reason.POSE, "lanes: neither odometry nor /tf gives our pose on the map"),
}


class Outage(NamedTuple):
    """Why no warning can be given."""

    state: State
    reason: Reason
    detail: str = ""


class Supervisor:
    """Watches the clock, the switch and the inputs."""

    def __init__(self) -> None:
        self.now = -math.inf
        self.switched_on = False
        self.internal_failure = ""
        self._started = math.inf
        self._timing_problem = ""
        self._timing_until = -math.inf

    def tick(self, now: float) -> bool:
        """Advance the clock. True if it has stepped back, so that every stored time is void."""
        span = now - self.now
        stepped_back = span < -FUTURE_TOLERANCE
        if not math.isfinite(self.now):
            self._started = now
        elif stepped_back or span > LONGEST_CYCLE:
            self._started = now
            self._timing_until = now + TIMING_SHOWN
            self._timing_problem = (
                f"the clock stepped back {-span:.1f} s"
                if stepped_back
                else f"{span:.1f} s between cycles: the loop stalled or the clock stepped forward"
            )
        self.now = now if stepped_back else max(now, self.now)
        return stepped_back

    def switch(self, switched_on: bool) -> None:
        """Take the switch's position. Switching off clears an internal failure."""
        if self.switched_on and not switched_on:
            self.internal_failure = ""
        self.switched_on = switched_on

    def outage(self, inputs: Reception, lane: Lane | None, config: LdwsConfig) -> Outage | None:
        """The most serious thing that keeps it from warning; None if nothing does."""
        if not self.switched_on and inputs.switches.latest is not None:
            return Outage(State.OFF, Reason.SWITCHED_OFF)
        if self.internal_failure:
            return Outage(State.FAILED, Reason.INTERNAL, self.internal_failure)
        problem, lasted = inputs.stalest(self.now, self._started)
        if lasted > config.failure_time:
            return Outage(State.FAILED, Reason.INPUT, problem)
        if not self.switched_on:
            return Outage(State.OFF, Reason.SELF_TEST, inputs.switches.problem(self.now))
        if inputs.lanes.latest is not None and inputs.lanes.latest.sensor_fault:
            return Outage(State.FAILED, Reason.SENSOR, "lanes: the camera reports a fault")
        reason, detail = self._incapability(inputs, problem, lane, config)
        return None if reason is Reason.NONE else Outage(State.INCAPABLE, reason, detail)

    def _incapability(
        self, inputs: Reception, problem: str, lane: Lane | None, config: LdwsConfig
    ) -> tuple[Reason, str]:
        if slow_period := inputs.slow_period:
            return Reason.SLOW_DETECTIONS, (
                f"lanes: a frame every {slow_period:.1f} s is too slow to time a warning"
            )
        if self.now < self._timing_until:
            return Reason.TIMING, self._timing_problem
        if (problem or lane is None) and self.now - self._started < SELF_TEST_TIME:
            return Reason.SELF_TEST, problem or "looking for the lane"
        if problem:
            return Reason.INPUT, problem
        left, right = inputs.absences
        if left and right:
            return _NO_LANE[max(left, right)]
        if lane is None:
            return Reason.NO_MARKINGS, "lanes: no marking is seen steadily"
        if not (lane.both_seen or config.use_default_lane_width):
            return Reason.ONE_MARKING, "lanes: only one marking is seen"
        return Reason.NONE, ""
