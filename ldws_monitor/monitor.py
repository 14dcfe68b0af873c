"""Lane departure warning: inputs in at their own rates, one decision out per step."""

from __future__ import annotations

import dataclasses
import math

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Ego, Marking, Mount, Switches, outside_unit_range
from ldws_monitor.lane_tracker import LEFT, RIGHT, LaneTracker
from ldws_monitor.motion import Motion
from ldws_monitor.outputs import LdwsOutput, Reason, State
from ldws_monitor.reception import Reception
from ldws_monitor.side import Side
from ldws_monitor.summary import summarise
from ldws_monitor.supervisor import Supervisor
from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.parameters import ParameterError

BRAKE_HOLD = 1.0  # s


class LaneDepartureMonitor:
    """The `update_` methods only queue a sample with the time it was measured; `step` decides."""

    def __init__(self, config: LdwsConfig | None = None) -> None:
        self._config = config or LdwsConfig()
        self._inputs = Reception(self._config)
        self._supervisor = Supervisor()
        self._working = False
        self._start_afresh()

    @property
    def config(self) -> LdwsConfig:
        """The parameters in force."""
        return self._config

    def reconfigure(self, config: LdwsConfig) -> None:
        """Change parameters. While it is able to warn, only the threshold may change."""
        changed = [
            name
            for name, value in dataclasses.asdict(config).items()
            if value != getattr(self._config, name) and name != "warning_threshold"
        ]
        if changed and self._working:
            raise ParameterError(f"{changed[0]} cannot change while lane warning is active")
        self._config = config
        if changed:
            self._inputs.configure(config)
            self._start_afresh()

    def update_lanes(
        self,
        stamp: float,
        left: Marking | None = None,
        right: Marking | None = None,
        *,
        mount: Mount | None = None,
        sensor_fault: bool = False,
    ) -> None:
        """One camera frame. The offsets are at the front axle, unless `mount` says otherwise."""
        self._inputs.put_frame(stamp, (left, right), mount or self._front_axle, sensor_fault)

    def update_ego(self, stamp: float, speed: float, yaw_rate: float = 0.0) -> None:
        """Our speed in m/s and yaw rate in rad/s, left positive."""
        ego = Ego(float(speed), float(yaw_rate))
        if cause := ego.implausible():
            self._inputs.odometry.drop(cause)
        else:
            self._inputs.odometry.put(stamp, ego)

    def update_switches(
        self, stamp: float, ldws_on: bool = True, turn_left: bool = False, turn_right: bool = False
    ) -> None:
        """The on switch and the turn signals."""
        self._inputs.switches.put(stamp, Switches(bool(ldws_on), bool(turn_left), bool(turn_right)))

    def update_pedals(self, stamp: float, accelerator: float = 0.0, brake: float = 0.0) -> None:
        """The driver's pedals, 0 to 1. Optional, and only the brake is used."""
        if cause := outside_unit_range("brake", brake):
            self._inputs.pedals.drop(cause)
        else:
            self._inputs.pedals.put(stamp, brake)

    def drop_input(self, name: str, cause: str) -> None:
        """Note that a sample of lanes, odometry, switches or pedals could not be converted."""
        self._inputs.channels[name].drop(cause)

    def fail(self, detail: str) -> None:
        """Show a failure until the driver switches off, such as after an exception in a cycle."""
        self._supervisor.internal_failure = detail or "internal failure"
        self._start_afresh()

    def health(self, now: float) -> list[InputHealth]:
        """The state of each input, for diagnostics."""
        return self._inputs.health(now)

    def step(self, now: float) -> LdwsOutput:
        """Take in what has arrived, and decide the state and the warnings at `now`."""
        if not math.isfinite(now):
            return LdwsOutput(State.INCAPABLE, Reason.TIMING, f"the time is {now}")
        if self._supervisor.tick(float(now)):
            self._inputs.forget()
            self._start_afresh()
        now = self._supervisor.now
        self._take_in(now)
        lane = self._tracker.lane(now)
        outage = self._supervisor.outage(self._inputs, lane, self._config)
        self._working = outage is None
        if outage is None and lane is not None:
            muted_by = self._muted_by(now)
            for side, absent in zip((self._left, self._right), self._inputs.absences, strict=True):
                reason = Reason.UNMARKED if absent and muted_by is Reason.NONE else muted_by
                side.step(now, lane, self._motion.curvature, reason, self._config)
            return summarise(self._left, self._right)
        self._left.pause()
        self._right.pause()
        return LdwsOutput(*outage or ())

    def _start_afresh(self) -> None:
        self._front_axle = Mount(x=self._config.wheel_base)
        self._motion = Motion(self._config)
        self._tracker = LaneTracker(self._config)
        self._left, self._right = Side(LEFT), Side(RIGHT)
        self._braking_until = -math.inf

    def _take_in(self, now: float) -> None:
        inputs = self._inputs
        for stamp, ego in inputs.odometry.drain(now):
            self._motion.update(stamp, ego)
        for stamp, frame in inputs.frames(now):
            self._tracker.update(stamp, frame, self._motion)
        for stamp, brake in inputs.pedals.drain(now):
            if brake >= self._config.brake_threshold:
                self._braking_until = stamp + BRAKE_HOLD
        for _, switches in inputs.switches.drain(now):
            self._supervisor.switch(switches.ldws_on)
            for side, this, other in (
                (self._left, switches.turn_left, switches.turn_right),
                (self._right, switches.turn_right, switches.turn_left),
            ):
                if this:
                    side.signal.light(now, self._config.turn_signal_hold)
                elif other:
                    side.signal.withdraw()

    def _muted_by(self, now: float) -> Reason:
        if not self._motion.fast_enough:
            return Reason.LOW_SPEED
        if self._config.suppress_on_brake and now <= self._braking_until:
            return Reason.BRAKING
        if self._config.suppress_on_evasion and now <= self._motion.swerving_until:
            return Reason.EVASION
        return Reason.NONE
