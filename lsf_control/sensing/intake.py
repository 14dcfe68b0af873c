"""The inputs of low speed following: queued as they come, and read once a cycle."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from lsf_control.config import LsfConfig
from lsf_control.inputs import Ego, LaneShape, Pedals, Switches, Vehicle
from lsf_control.outputs import Fault
from lsf_control.sensing.ranging import RangingSensor
from lsf_ldws_common.channel import InputChannel, InputHealth

BUTTONS = ("engage", "cancel", "go", "gap_longer", "gap_shorter")
LANES_TIMEOUT = 0.5  # s after which LSF does without them


@dataclass(slots=True)
class Controls:
    """The driver's controls and the vehicle's state in one cycle."""

    switched_on: bool = False
    switched_off: bool = False  # neither, until the switches are heard from
    cancel: bool = False
    pressed: list[str] = field(default_factory=list)  # the buttons that went down in this cycle
    accelerator: float = 0.0  # travel; 0 unless it counts as a press
    brake: float = 0.0
    pedals_current: bool = True  # no sample is overdue; else the foot may have lifted since
    vehicle: Vehicle = field(default_factory=Vehicle)


class Intake:
    """Every input's channel."""

    def __init__(self, config: LsfConfig) -> None:
        self.sensors = {
            name: RangingSensor(name, config.objects_timeout) for name in config.object_topics
        }
        self.odometry: InputChannel[Ego] = InputChannel("odometry", config.odometry_timeout)
        self.pedals: InputChannel[Pedals] = _levels("pedals", config.pedals_timeout)
        self.switches: InputChannel[Switches] = _levels("switches", config.switches_timeout)
        self.vehicle: InputChannel[Vehicle] = _levels("vehicle", config.vehicle_timeout)
        self.lanes: InputChannel[LaneShape] = InputChannel("lanes", LANES_TIMEOUT)
        self._required: tuple[InputChannel[Any], ...] = (
            self.odometry,
            self.pedals,
            self.switches,
            self.vehicle,
        )
        self._threshold = config.pedal_threshold
        self._controls = Controls()

    def channel(self, name: str) -> InputChannel[Any]:
        """The channel of a required input, by its topic."""
        channels = [*(sensor.channel for sensor in self.sensors.values()), *self._required]
        for channel in channels:
            if channel.name == name:
                return channel
        known = ", ".join(channel.name for channel in channels)
        raise ValueError(f"unknown input {name!r}; the inputs are {known}")

    def read_controls(self, now: float) -> Controls:
        """The driver's controls and the vehicle's state, brought up to date."""
        controls = self._controls
        self._read_switches(now)
        samples = self.pedals.drain(now)
        latest, controls.pedals_current = self.pedals.latest, self.pedals.is_current(now)
        if latest is None or self.pedals.problem(now):
            controls.accelerator = controls.brake = 0.0
        else:
            # A tap that begins and ends between two cycles still counts.
            brake = max(pedals.brake for _, pedals in samples) if samples else latest.brake
            controls.brake = brake * (brake > self._threshold)
            controls.accelerator = latest.accelerator * (latest.accelerator > self._threshold)
        for _, vehicle in self.vehicle.drain(now):
            controls.vehicle = vehicle
        return controls

    def read_lane(self, now: float) -> LaneShape | None:
        """The lane's course, while a camera reports it."""
        self.lanes.drain(now)
        return self.lanes.latest if now - self.lanes.stamp <= LANES_TIMEOUT else None

    def problem(self, now: float) -> tuple[Fault, str]:
        """The inputs that cannot be used, as a fault and in words."""
        sensors = [problem for sensor in self.sensors.values() if (problem := sensor.problem(now))]
        others = [problem for channel in self._required if (problem := channel.problem(now))]
        fault = Fault.SENSOR if sensors else Fault.INPUT if others else Fault.NONE
        return fault, "; ".join(sensors + others)

    def health(self, now: float) -> list[InputHealth]:
        """Each required input's state, for diagnostics."""
        sensors = [sensor.health(now) for sensor in self.sensors.values()]
        return sensors + [channel.health(now) for channel in self._required]

    def forget(self) -> None:
        """Start afresh after the clock has stepped back."""
        for sensor in self.sensors.values():
            sensor.forget()
        for channel in (*self._required, self.lanes):
            channel.forget()

    def _read_switches(self, now: float) -> None:
        # With no earlier sample, a button that is down may be stuck: it is no press.
        controls, before = self._controls, self.switches.latest
        controls.pressed = []
        switched_off = False
        for _, switches in self.switches.drain(now):
            if before is not None and switches != before:
                controls.pressed += [
                    name for name in BUTTONS if getattr(switches, name) > getattr(before, name)
                ]
                switched_off |= before.lsf_on and not switches.lsf_on
            before = switches
        if before is not None:
            controls.switched_on = before.lsf_on and not switched_off
            controls.switched_off = not controls.switched_on
            controls.cancel = before.cancel or "cancel" in controls.pressed


def _levels(name: str, timeout: float) -> InputChannel[Any]:
    return InputChannel(name, timeout, allow_repeats=True)
