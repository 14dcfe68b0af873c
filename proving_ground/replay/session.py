"""Both functions over one unbroken stretch of a recording."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ldws_monitor import LaneDepartureMonitor, LdwsOutput
from ldws_monitor.messages import LdwsInputs
from lsf_control import LowSpeedFollower, LsfOutput, State
from lsf_control.ros.messages import LsfInputs
from lsf_ldws_common.channel import InputHealth
from lsf_ldws_common.frames import UnknownFrameError
from lsf_ldws_common.messages import ego_motion
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.feed import Feed, object_names, recorded_frames
from proving_ground.replay.plan import STAND_IN_SWITCHES, Plan
from proving_ground.replay.settings import Settings
from proving_ground.replay.stand_in import Sight, StandIn
from vehicle_bridge.incoming.bridge import Outputs
from vehicle_bridge.incoming.plain import (
    Converted,
    Header,
    PedalState,
    SwitchState,
    Time,
    VehicleState,
)


class Cycle(NamedTuple):
    """One step of the functions that run."""

    time: int  # ns on the bag's clock
    speed: float  # m/s, as recorded
    lsf: LsfOutput | None
    ldws: LdwsOutput | None


class Session:
    """Stands where the two nodes and the stand-in driver stand in a live replay."""

    def __init__(self, plan: Plan, settings: Settings, feed: Feed) -> None:
        self._plan = plan
        self._bridge = feed.bridge
        self._stand_in = StandIn()
        self._sight = Sight()
        self._speed = math.nan
        self._takers: dict[str, list[Callable[[Any], None]]] = {"odometry": [self._note_speed]}
        self._droppers: dict[str, list[Callable[[str, str], None]]] = {}
        self._follower = self._monitor = None
        if "lsf" in plan.functions:
            config = replace(settings.lsf, object_topics=object_names(plan.inputs))
            self._follower = LowSpeedFollower(config)
            lsf = LsfInputs(self._follower, recorded_frames(feed.bag, config, settings.lsf_mounts))
            takers = {name: partial(lsf.objects, source=name) for name in config.object_topics}
            names = ("odometry", "pedals", "switches", "vehicle")
            self._connect(self._follower, {**takers, **{n: getattr(lsf, n) for n in names}})
        if "ldws" in plan.functions:
            self._monitor = LaneDepartureMonitor(settings.ldws)
            frames = recorded_frames(feed.bag, settings.ldws, settings.ldws_mounts)
            ldws = LdwsInputs(self._monitor, frames)
            names = ("lanes", "odometry", "pedals", "switches")
            self._connect(self._monitor, {name: getattr(ldws, name) for name in names})

    def deliver(self, outputs: Outputs) -> None:
        """Hand messages, and the causes of those refused, to the functions that take them."""
        for output in outputs:
            if isinstance(output, Converted):
                for take in self._takers.get(output.topic, ()):
                    take(output.message)
            else:
                for drop in self._droppers.get(output.topic, ()):
                    drop(output.topic, output.cause)

    def step(self, time: int) -> Cycle:
        """Let the stand-in act, and run one cycle."""
        now = time / NANOSECONDS
        self.deliver(self._bridge.tick(now))
        self.deliver(self._controls(now, Header(Time(*divmod(time, NANOSECONDS)))))
        lsf = self._follower.step(now) if self._follower else None
        ldws = self._monitor.step(now) if self._monitor else None
        if lsf:
            good = lsf.state is not State.FAULT or not any(h.problem for h in self.health(now)[0])
            leader_speed = lsf.target.speed if lsf.target else math.nan
            self._sight = Sight(lsf.state, lsf.ready, leader_speed, self._speed, good)
        return Cycle(time, self._speed, lsf, ldws)

    def health(self, now: float) -> list[list[InputHealth]]:
        """The state of the inputs of each function that runs."""
        return [each.health(now) for each in (self._follower, self._monitor) if each]

    def _connect(self, function: Any, takers: dict[str, Any]) -> None:
        for name, take in takers.items():
            self._takers.setdefault(name, []).append(take)
            self._droppers.setdefault(name, []).append(function.drop_input)

    def _note_speed(self, odometry: Any) -> None:
        with contextlib.suppress(UnknownFrameError):
            self._speed = ego_motion(odometry, self._bridge.frames)[0]

    def _controls(self, now: float, header: Header) -> Outputs:
        stood_in, outputs = self._plan.stood_in, Outputs()
        if "pedals" in stood_in:
            outputs.append(Converted("pedals", PedalState(header)))
        if "vehicle" in stood_in:
            outputs.append(Converted("vehicle", VehicleState(header)))
        if "switches" in stood_in:
            switches = SwitchState(header, **self._stand_in.switches(now, self._sight))
            if self._plan.merges_switches:
                return outputs + self._bridge.convert(STAND_IN_SWITCHES.topic, switches, now)
            outputs.append(Converted("switches", switches))
        return outputs
