"""Both functions over one unbroken stretch of a recording."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ldws_monitor import LaneDepartureMonitor
from ldws_monitor.markers import lane_shapes
from ldws_monitor.messages import LdwsInputs
from lsf_control import LowSpeedFollower, LsfOutput, State
from lsf_control.ros.markers import following_shapes
from lsf_control.ros.messages import LsfInputs
from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.frames import BASE_LINK
from lsf_ldws_common.messages import ego_motion
from lsf_ldws_common.shapes import Shape
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.closed_loop.recorded_drive import RecordedDrive
from proving_ground.replay.closed_loop.sensors import SimulatedSensors
from proving_ground.replay.closed_loop.vehicle import SimulatedVehicle
from proving_ground.replay.cycle import PERIOD, PERIOD_SECONDS, Cycle, Simulated
from proving_ground.replay.feed import Feed, object_names
from proving_ground.replay.plan import STAND_IN_SWITCHES, Plan
from proving_ground.replay.settings import Settings
from proving_ground.replay.stand_in import Sight, StandIn
from proving_ground.replay.transforms import recorded_frames
from vehicle_bridge.incoming.bridge import Outputs
from vehicle_bridge.incoming.plain import (
    Converted,
    Header,
    PedalState,
    Refused,
    SwitchState,
    Time,
    VehicleState,
)

RECORDED_MOTION = "recorded/motion"  # the recorded odometry, beside the simulated
_REPEAT_PERIOD = 4 * PERIOD  # under the shortest timeout that an input may have

Tap = Callable[[int, str, Any], None]  # takes the time in ns, our topic and an input message


class _Inlet:
    """Hands messages, and the causes of those refused, to one function."""

    def __init__(self, function: Any, takers: dict[str, Callable[[Any], None]]) -> None:
        self._function = function
        self._takers = takers

    def give(self, output: Converted | Refused) -> None:
        if take := self._takers.get(output.topic):
            if isinstance(output, Converted):
                take(output.message)
            else:
                self._function.drop_input(output.topic, output.cause)


class Session:
    """Stands where the two nodes and the stand-in driver stand in a live replay."""

    def __init__(
        self,
        plan: Plan,
        settings: Settings,
        feed: Feed,
        drive: RecordedDrive | None = None,
        tap: Tap | None = None,
    ) -> None:
        """With `drive`, LSF is in a simulated vehicle. LDWS always stays in the recorded one."""
        self._plan = plan
        self._settings = settings
        self._bridge = feed.bridge
        self._tap = tap
        self._stand_in = StandIn()
        self._sight = Sight()
        self._speed = math.nan
        self._output = LsfOutput()
        self._repeat_at = 0
        self._levels: dict[str, bool] = {}  # the stand-in's switches, as last sent
        self._follower = self._monitor = self._vehicle = self._sensors = None
        self._lsf = self._ldws = _Inlet(None, {})
        if "lsf" in plan.functions:
            config = replace(settings.lsf, object_topics=object_names(plan.inputs))
            self._follower = LowSpeedFollower(config)
            frames = recorded_frames(feed.bag, config, settings.lsf_mounts)
            lsf = LsfInputs(self._follower, frames)
            takers: dict[str, Any] = {
                n: partial(lsf.objects, source=n) for n in config.object_topics
            }
            names: tuple[str, ...] = ("odometry", "pedals", "switches", "vehicle", "lanes")
            self._lsf = _Inlet(self._follower, takers | {n: getattr(lsf, n) for n in names})
            if drive:
                self._vehicle = SimulatedVehicle(drive, config, PERIOD_SECONDS)
                self._sensors = SimulatedSensors(self._vehicle, config, frames)
        if "ldws" in plan.functions:
            self._monitor = LaneDepartureMonitor(settings.ldws)
            frames = recorded_frames(feed.bag, settings.ldws, settings.ldws_mounts)
            ldws = LdwsInputs(self._monitor, frames)
            names = ("lanes", "odometry", "pedals", "switches")
            self._ldws = _Inlet(self._monitor, {name: getattr(ldws, name) for name in names})

    def deliver(self, time: int, outputs: Outputs) -> None:
        """Hand what has arrived to the functions that take it."""
        for output in outputs:
            if self._monitor:
                self._ldws.give(output)
            if isinstance(output, Refused):
                if output.topic != "lanes":  # LSF can do without them
                    self._lsf.give(output)
                continue
            is_motion = output.topic == "odometry"
            if is_motion:
                self._note_speed(output.message)
            if sensed := self._sensors.sensed(output) if self._sensors else output:
                self._give_lsf(time, sensed)
            elif self._tap:
                self._tap(time, RECORDED_MOTION if is_motion else output.topic, output.message)

    def step(self, time: int) -> Cycle:
        """Let the stand-in act, and run one cycle."""
        now = time / NANOSECONDS
        self.deliver(time, self._controls(time))
        simulated = self._simulate(time)
        lsf = self._follower.step(now) if self._follower else None
        ldws = self._monitor.step(now) if self._monitor else None
        if lsf:
            good = lsf.state is not State.FAULT or not any(h.problem for h in self.health(now)[0])
            leader_speed = lsf.target.speed if lsf.target else math.nan
            # A simulated vehicle waits for its own target, whatever the recorded one does.
            speed = 0.0 if simulated and lsf.target else self._speed
            left_behind = bool(self._vehicle and self._vehicle.left_behind)
            self._sight = Sight(lsf.state, lsf.ready, leader_speed, speed, good, left_behind)
            self._output = lsf
        return Cycle(time, self._speed, lsf, ldws, simulated)

    def health(self, now: float) -> list[list[InputHealth]]:
        """The state of the inputs of each function that runs."""
        return [each.health(now) for each in (self._follower, self._monitor) if each]

    def shapes(self, cycle: Cycle) -> dict[str, list[Shape]]:
        """What each function that runs would draw of the cycle that has just run."""
        shapes: dict[str, list[Shape]] = {}
        if self._follower and cycle.lsf:
            shapes["lsf"] = list(following_shapes(self._follower, cycle.lsf))
        if cycle.ldws:
            shapes["ldws"] = list(lane_shapes(cycle.ldws, self._settings.ldws))
        return shapes

    def _give_lsf(self, time: int, converted: Converted) -> None:
        self._lsf.give(converted)
        if self._tap:
            self._tap(time, converted.topic, converted.message)

    def _simulate(self, time: int) -> Simulated | None:
        if not (self._vehicle and self._sensors):
            return None
        now, drive = time / NANOSECONDS, self._vehicle.drive
        place = self._vehicle.advance(now, self._output)
        if drive.covers(now):
            self._give_lsf(time, self._sensors.odometry(_stamp(time), place))
        return Simulated(
            place, drive.road.grade(place.distance), self._levels["go"], self._sensors.touching
        )

    def _note_speed(self, odometry: Any) -> None:
        if odometry.child_frame_id in ("", BASE_LINK):
            self._speed = odometry.twist.twist.linear.x
        elif odometry.child_frame_id in self._bridge.frames:
            self._speed = ego_motion(odometry, self._bridge.frames)[0]

    def _controls(self, time: int) -> Outputs:
        """Like a vehicle's bus, the stand-in sends a change at once and else repeats itself."""
        now, stood_in = time / NANOSECONDS, self._plan.stood_in
        outputs: Outputs = []
        levels = self._stand_in.switches(now, self._sight) if "switches" in stood_in else {}
        if time < self._repeat_at and levels == self._levels:
            return outputs
        self._repeat_at, self._levels = time + _REPEAT_PERIOD, levels
        header = Header(_stamp(time))
        if "pedals" in stood_in:
            outputs.append(Converted("pedals", PedalState(header)))
        if "vehicle" in stood_in:
            outputs.append(Converted("vehicle", VehicleState(header)))
        if levels:
            switches = SwitchState(header, **levels)
            if self._plan.merges_switches:
                return outputs + self._bridge.convert(STAND_IN_SWITCHES.topic, switches, now)
            outputs.append(Converted("switches", switches))
        return outputs


def _stamp(time: int) -> Time:
    return Time(*divmod(time, NANOSECONDS))
