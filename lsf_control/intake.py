"""The inputs of low speed following: queued as they come, and read once a cycle."""

from __future__ import annotations

from typing import Any

from lsf_control.config import LsfConfig
from lsf_control.inputs import Ego, Pedals, Switches, Vehicle
from lsf_control.outputs import Fault
from lsf_control.ranging import RangingSensor
from lsf_ldws_common.channel import InputChannel, InputHealth

BUTTONS = ("engage", "cancel", "go", "gap_longer", "gap_shorter")


class Intake:
    """Every input's channel, and the driver's controls as of this cycle."""

    def __init__(self, config: LsfConfig) -> None:
        self.sensors = {
            name: RangingSensor(name, config.objects_timeout) for name in config.object_topics
        }
        self.odometry: InputChannel[Ego] = InputChannel("odometry", config.odometry_timeout)
        self.pedals: InputChannel[Pedals] = _levels("pedals", config.pedals_timeout)
        self.switches: InputChannel[Switches] = _levels("switches", config.switches_timeout)
        self.vehicle: InputChannel[Vehicle] = _levels("vehicle", config.vehicle_timeout)
        self._channels: tuple[InputChannel[Any], ...] = (
            self.odometry,
            self.pedals,
            self.switches,
            self.vehicle,
        )
        self.pressed: list[str] = []  # the buttons that went down in this cycle
        self.switched_on = False
        self.switched_off = False  # neither, until the switches are heard from
        self.cancel_held = False
        self.accelerator = 0.0
        self.brake = 0.0
        self.vehicle_state = Vehicle()

    def channel(self, name: str) -> InputChannel[Any]:
        """The channel of an input, by its topic."""
        channels = [*(sensor.channel for sensor in self.sensors.values()), *self._channels]
        for channel in channels:
            if channel.name == name:
                return channel
        known = ", ".join(channel.name for channel in channels)
        raise ValueError(f"unknown input {name!r}; the inputs are {known}")

    def read_controls(self, now: float) -> None:
        """Bring the driver's controls and the vehicle's state up to date."""
        self._read_switches(now)
        samples = self.pedals.drain(now)
        latest = self.pedals.latest
        if latest is None or self.pedals.problem(now):
            self.accelerator = self.brake = 0.0
        else:
            self.accelerator = latest.accelerator
            # A tap that begins and ends between two cycles still counts.
            self.brake = max(pedals.brake for _, pedals in samples) if samples else latest.brake
        for _, vehicle in self.vehicle.drain(now):
            self.vehicle_state = vehicle

    def problem(self, now: float) -> tuple[Fault, str]:
        """The inputs that cannot be used, as a fault and in words."""
        sensors = [problem for sensor in self.sensors.values() if (problem := sensor.problem(now))]
        others = [problem for channel in self._channels if (problem := channel.problem(now))]
        fault = Fault.SENSOR if sensors else Fault.INPUT if others else Fault.NONE
        return fault, "; ".join(sensors + others)

    def health(self, now: float) -> list[InputHealth]:
        """Each input's state, for diagnostics."""
        sensors = [sensor.health(now) for sensor in self.sensors.values()]
        return sensors + [channel.health(now) for channel in self._channels]

    def forget(self) -> None:
        """Start afresh after the clock has stepped back."""
        for sensor in self.sensors.values():
            sensor.forget()
        for channel in self._channels:
            channel.forget()

    def _read_switches(self, now: float) -> None:
        # With no earlier sample, a button that is down may be stuck: it is no press.
        before = self.switches.latest
        self.pressed = []
        switched_off = False
        for _, switches in self.switches.drain(now):
            if before is not None and switches != before:
                self.pressed += [
                    name for name in BUTTONS if getattr(switches, name) > getattr(before, name)
                ]
                switched_off |= before.lsf_on and not switches.lsf_on
            before = switches
        if before is not None:
            self.switched_on = before.lsf_on and not switched_off
            self.switched_off = not self.switched_on
            self.cancel_held = before.cancel


def _levels(name: str, timeout: float) -> InputChannel[Any]:
    return InputChannel(name, timeout, allow_repeats=True)
