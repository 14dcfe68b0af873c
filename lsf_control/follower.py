"""Low speed following as a library: feed it inputs, and step it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from lsf_control.config import LsfConfig
from lsf_control.control.commander import Command, Commander
from lsf_control.control.following import set_clearance
from lsf_control.control.pedal_map import PedalMap
from lsf_control.inputs import Detection, Ego, LaneLine, LaneShape, Pedals, Switches, Vehicle
from lsf_control.modes.faults import FaultMonitor
from lsf_control.modes.supervisor import Mode, Supervisor
from lsf_control.outputs import Fault, LsfOutput, Reason, Scene, State
from lsf_control.scene.arc import Arc
from lsf_control.scene.perception import Perception
from lsf_control.scene.view import View
from lsf_control.sensing.ego import EgoMotion, Motion
from lsf_control.sensing.intake import Controls, Intake
from lsf_control.sensing.standstill import Phase, SpeedCheck, Standstill
from lsf_ldws_common.channel import InputHealth

STALL_SECONDS = 0.5  # between two steps
CLOCK_JITTER = 0.02  # s that the clock may slip back unremarked
LONGEST_INTERVAL = 0.2  # s; ramps advance no further in one step
TAKE_OVER_SECONDS = 1.5  # that a take-over request outlasts its cause
SPEED_PREVIEW = 0.5  # s ahead, for `target_speed`


class LowSpeedFollower:
    """ISO 22178 low speed following. Stamps and `now` are seconds on one clock.

    The `update_` methods only queue; `step` judges what has come and notices what has not.
    """

    def __init__(self, config: LsfConfig | None = None) -> None:
        self._now = -math.inf
        self._faults = FaultMonitor()
        self._build(config or LsfConfig())

    @property
    def config(self) -> LsfConfig:
        """The parameters in force."""
        return self._config

    def update_objects(
        self,
        stamp: float,
        detections: Iterable[Detection],
        source: str | None = None,
        sensor_fault: bool = False,
    ) -> None:
        """One scan of the sensor `source`, which is one of `object_topics` (default: the first)."""
        topics = self._config.object_topics
        if source is not None and source not in topics:
            raise ValueError(f"source {source!r} is not in object_topics {list(topics)}")
        self._intake.sensors[source or topics[0]].put(stamp, detections, sensor_fault)

    def update_ego(
        self, stamp: float, speed: float, yaw_rate: float = 0.0, grade: float = 0.0
    ) -> None:
        """Our own motion. `grade` is rise over run."""
        ego = Ego(float(speed), float(yaw_rate), float(grade))
        if flaw := ego.implausible():
            self._intake.odometry.drop(flaw)
        else:
            self._intake.odometry.put(stamp, ego)

    def update_pedals(self, stamp: float, accelerator: float = 0.0, brake: float = 0.0) -> None:
        """The driver's pedal travel, 0 to 1."""
        pedals = Pedals(float(accelerator), float(brake))
        if flaw := pedals.implausible():
            self._intake.pedals.drop(flaw)
        else:
            self._intake.pedals.put(stamp, pedals)

    def update_switches(
        self,
        stamp: float,
        lsf_on: bool = False,
        engage: bool = False,
        cancel: bool = False,
        go: bool = False,
        gap_longer: bool = False,
        gap_shorter: bool = False,
    ) -> None:
        """The on switch, and each button for as long as it is held."""
        levels = map(bool, (lsf_on, engage, cancel, go, gap_longer, gap_shorter))
        self._intake.switches.put(stamp, Switches(*levels))

    def update_vehicle(self, stamp: float, **fields: Any) -> None:
        """The fields of `VehicleState`; those left out are healthy."""
        self._intake.vehicle.put(stamp, Vehicle(**fields))

    def update_lanes(
        self, stamp: float, left: LaneLine | None = None, right: LaneLine | None = None
    ) -> None:
        """Optional: the markings at the front axle. Those with a heading show the road ahead."""
        if shape := LaneShape.of(left, right):
            self._intake.lanes.put(stamp, shape)

    def drop_input(self, name: str, cause: str) -> None:
        """A sample of this input could not be converted. If that lasts, the fault names `cause`."""
        self._intake.channel(name).drop(cause)

    def fail(self, fault: Fault, detail: str) -> None:
        """Latch a fault that was found outside the logic."""
        self._faults.latch(fault, detail)

    def reconfigure(self, config: LsfConfig) -> None:
        """Take new parameters and run the self-test again. A latched fault stays."""
        if self._commander.command.active:
            raise RuntimeError("parameters cannot change while LSF is active")
        self._build(config)
        if not self._faults.latched:
            self._faults.reset()

    def health(self, now: float) -> list[InputHealth]:
        """Each input's state as of the last step."""
        return self._intake.health(now)

    def scene(self) -> Scene:
        """The tracks and the path as of the last scan."""
        return self._perception.scene()

    def step(self, now: float) -> LsfOutput:
        """Run one cycle, 50 times a second."""
        now, interval = self._tick(float(now))
        faults, supervisor = self._faults, self._supervisor
        controls = self._intake.read_controls(now)
        motion = self._sense_motion(now, interval, controls)
        view = self._sense_scene(now)
        if controls.switched_on:
            faults.update(now, controls.vehicle, *self._intake.problem(now))
        elif controls.switched_off:
            faults.reset()
        mode = supervisor.update(
            now, controls, motion, view, faults.self_test_passed, faults.reaction
        )
        if mode.go:
            self._standstill.go()
            motion = motion._replace(phase=self._standstill.phase)
        command = self._commander.update(now, interval, mode, motion, view, controls)
        if command.needs_driver:
            supervisor.request_take_over(now + TAKE_OVER_SECONDS)
        return self._output(now, mode, motion, view, command)

    def _build(self, config: LsfConfig) -> None:
        self._config = config
        self._intake = Intake(config)
        self._speed_check = SpeedCheck()
        self._ego = EgoMotion()
        self._standstill = Standstill()
        self._perception = Perception(config)
        self._supervisor = Supervisor(config)
        self._commander = Commander(config)
        self._pedal_map = PedalMap(config)

    def _tick(self, now: float) -> tuple[float, float]:
        """Check the clock; returns the time to use and the interval for ramps."""
        interval = now - self._now
        if not math.isfinite(now):
            self._faults.latch(Fault.TIMING, f"clock: the time is {now}")
            return max(self._now, 0.0), 0.0
        if interval < -CLOCK_JITTER:
            self._start_over(f"clock: stepped back {-interval:.1f} s")
        elif interval > STALL_SECONDS and self._commander.command.active:
            detail = f"clock: {interval:.1f} s between cycles; the loop stalled or the clock jumped"
            self._faults.latch(Fault.TIMING, detail)
        elif interval < 0.0:
            return self._now, 0.0
        self._now = now
        return now, min(max(interval, 0.0), LONGEST_INTERVAL)

    def _start_over(self, detail: str) -> None:
        """Nothing stamped by the old clock can be compared with what comes now."""
        if self._commander.command.active:
            self._faults.latch(Fault.TIMING, detail)
        elif not self._faults.latched:
            self._faults.reset()
            self._supervisor = Supervisor(self._config)
        self._intake.forget()
        self._ego.forget()
        self._perception = Perception(self._config)

    def _sense_motion(self, now: float, interval: float, controls: Controls) -> Motion:
        ego, standstill, last = self._ego, self._standstill, self._commander.command
        self._speed_check.enforced = last.active
        for stamp, sample in self._intake.odometry.drain(now, self._speed_check):
            ego.update(
                stamp, sample, standstill.checked(sample.speed), self._perception.yaw_rate_bias
            )
        if ego.known:
            standstill.update(
                interval,
                ego.reading,
                ego.steady_reading,
                acceleration=self._commander.response.acceleration,
                driving=last.driving,
                held=last.active and not controls.accelerator,
            )
        speed = max(0.0, standstill.checked(ego.reading))
        return Motion(speed, ego.steady_reading, ego.slope, standstill.phase)

    def _sense_scene(self, now: float) -> View:
        ego, perception, engaged = self._ego, self._perception, self._supervisor.state.engaged
        lane, current = self._intake.read_lane(now), set()
        for name, sensor in self._intake.sensors.items():
            for stamp, scan in sensor.drain(now, perception.target_id_of(name)):
                if ego.known:
                    pose, due = ego.pose_at(stamp), now + sensor.channel.period
                    arc = Arc(ego.curvature, self._config.front_bumper, ego.steering)
                    perception.absorb(name, scan, pose, arc, lane, due, engaged)
            if sensor.channel.is_current(now):
                current.add(name)
            elif sensor.problem(now):
                perception.lose_sensor(name)
        if not ego.known:
            return View()
        launching = self._standstill.phase is Phase.LAUNCHING
        return perception.view(now, ego.travelled_at(now), current, launching)

    def _output(
        self, now: float, mode: Mode, motion: Motion, view: View, command: Command
    ) -> LsfOutput:
        config, supervisor, pedal_map = self._config, self._supervisor, self._pedal_map
        state, active, demand = mode.state, command.active, command.actuator_demand
        acceleration, over_ground = demand, demand - motion.slope
        throttle = pedal_map.throttle(demand) if active else 0.0
        if active and not (config.slope_compensation or command.holding):
            acceleration = max(over_ground, 0.0) if command.overridden else over_ground
        if state is not State.FOLLOWING:
            acceleration, throttle = min(acceleration, 0.0), 0.0
        moving = active and not command.holding
        return LsfOutput(
            state=state,
            active=active,
            acceleration=acceleration,
            throttle=throttle,
            brake=pedal_map.brake(now, demand),
            hold=command.holding,
            controls_drive=state.engaged and not command.overridden,
            controls_brake=active and not command.overridden,
            target_speed=max(0.0, motion.speed + over_ground * SPEED_PREVIEW) if moving else 0.0,
            brake_light=pedal_map.brake_light(now),
            ready=state is State.STANDBY and supervisor.objection is Reason.NONE,
            blocked_by=self._blocked_by(now),
            target_detected=view.target is not None or view.present,
            target=view.target,
            time_gap=mode.time_gap,
            set_clearance=set_clearance(config.aim_at_rest, mode.time_gap, motion.speed),
            fault=self._faults.fault,
            fault_detail=self._faults.detail,
            reason=supervisor.reason,
            take_over_request=supervisor.take_over_requested(now),
            driver_override=command.overridden,
        )

    def _blocked_by(self, now: float) -> str:
        objection = self._supervisor.objection
        if objection is Reason.NONE:
            return ""
        if objection is Reason.FAULT:
            return f"fault ({self._faults.detail}); switch off and on"
        if objection is Reason.SELF_TEST:
            problems = self._intake.problem(now)[1]
            if self._intake.pedals.latest is None:
                problems += "; LSF needs a source for the driver's brake pedal"
            return problems or objection.words
        if objection is Reason.SWITCHED_OFF:
            return self._intake.switches.problem(now) or objection.words
        return objection.words
