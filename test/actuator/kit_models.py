"""Two drive-by-wire kits with their drivers, as their messages show them from outside."""

import csv
import math
from functools import cache, partial
from pkgutil import resolve_name

import numpy as np

from support.vehicle_client import as_seconds

OVERRIDE = 0.05  # pedal travel
SPEEDS = (0.0, 1.0, 2.5, 5.0, 14.0)


def coasting(speed):
    """M/s² with no pedal: a car in drive creeps."""
    return max(0.3 - 0.3 * speed, -0.4)


def write_maps(folder):
    """Pedal maps of a made-up car. Returns both paths."""
    effects = {
        "accel_map": lambda pedal, speed: 5.0 * pedal**1.3 / (1 + speed / 30),
        "brake_map": lambda pedal, speed: -8.0 * pedal**1.2,
    }
    for name, effect in effects.items():
        rows = [
            [pedal, *(round(coasting(speed) + effect(pedal, speed), 3) for speed in SPEEDS)]
            for pedal in (0.0, 0.1, 0.2, 0.4, 0.7, 1.0)
        ]
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["default", *SPEEDS], *rows])
    return {name: folder / f"{name}.csv" for name in effects}


class Kit:
    """`step` takes the driver's controls, reports, and returns the acceleration that results."""

    def __init__(self, node):
        self.node, self._publishers = node, {}
        self.enabled = self.latched = self.broken = self.driving = False
        self.now = 0.0
        self.clears = 0  # latched overrides that were cleared

    def report(self, topic, type_name, stamp, **fields):
        """A dotted name is written with two underscores."""
        kind = _message_class(type_name)
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(kind, self.PREFIX + topic, 2)
        message = kind()
        message.header.stamp = stamp
        for name, value in fields.items():
            outer, _, inner = name.partition("__")
            setattr(*((getattr(message, outer), inner) if inner else (message, outer)), value)
        self._publishers[topic].publish(message)

    def listen(self, topic, type_name, take):
        kind = _message_class(type_name)
        self.node.create_subscription(kind, self.PREFIX + topic, take, 1)

    def judge(self, asked, clear, pedals):
        """A pedal latches an override while the kit is asked to work, and only `clear` ends it."""
        pressed = max(pedals.values()) > OVERRIDE
        if clear and self.latched and not pressed:
            self.latched, self.clears = False, self.clears + 1
        self.latched = self.latched or (pressed and asked)
        self.enabled = asked and not (self.latched or self.broken)
        return pressed


class Dataspeed(Kit):
    """Without mode sync: it takes `enable`, and lets go 100 ms after the last command."""

    PREFIX = "/vehicle/"

    def __init__(self, node, **_):
        super().__init__(node)
        self.command, self.heard, self.switched_on = None, -math.inf, False
        self.connect()

    def connect(self):
        self.listen("ulc/cmd", "ds_dbw_msgs/UlcCmd", self.take)
        self.listen("enable", "std_msgs/Empty", lambda _: setattr(self, "switched_on", True))
        self.listen("disable", "std_msgs/Empty", lambda _: setattr(self, "switched_on", False))

    def take(self, command):
        assert not (command.enable_shift or command.enable_shift_park)
        assert not command.enable or command.cmd_type == 2
        self.command, self.heard = command, self.now

    def step(self, stamp, controls, speed, measured, yaw_rate):
        self.now = as_seconds(stamp)
        fresh, was_enabled = self.now - self.heard < 0.11, self.enabled
        asked = fresh and self.command.enable and self.switched_on
        pressed = self.judge(asked, fresh and self.command.clear, controls.pedals)
        if was_enabled and self.latched:
            self.switched_on = False
        self.publish(stamp, controls, measured, yaw_rate, pressed, timeout=not fresh)
        acceleration = self.command.cmd if self.enabled else coasting(speed)
        if self.enabled and self.command.coast_decel:
            acceleration = max(acceleration, coasting(speed))
        self.driving = acceleration > max(coasting(speed), 0.0)
        return acceleration

    def publish(self, stamp, controls, speed, yaw_rate, pressed, timeout):
        pedals, switches = controls.pedals, controls.switches

        def report(topic, name, **fields):
            self.report(topic, f"ds_dbw_msgs/{name}", stamp, **fields)

        flags = {"override_active": pressed, "override_latched": self.latched, "timeout": timeout}
        report("ulc/report", "UlcReport", ready=not self.broken, enabled=self.enabled, **flags)
        report("brake/report", "BrakeReport", percent_input=100.0 * pedals["brake"])
        report("throttle/report", "ThrottleReport", percent_input=100.0 * pedals["accelerator"])
        report("gear/report", "GearReport", gear__value=4)
        report("brake/info", "BrakeInfo")
        speeds = {"vehicle_velocity_brake": speed, "vehicle_velocity_propulsion": speed}
        report("vehicle_velocity", "VehicleVelocity", dir_src=2, **speeds)
        self.report("imu/data_raw", "sensor_msgs/Imu", stamp, angular_velocity__z=yaw_rate)
        buttons = {
            "btn_cc_set_inc": "engage",
            "btn_cc_cncl": "cancel",
            "btn_cc_res": "go",
            "btn_acc_gap_dec": "gap_shorter",
        }
        pressed_buttons = {field: switches.get(name, False) for field, name in buttons.items()}
        pressed_buttons["btn_cc_on" if switches["lsf_on"] else "btn_cc_off"] = True
        report("misc/report", "MiscReport", **pressed_buttons)


class Pacmod(Kit):
    """Its driver repeats the last command for ever. The car behaves as its maps say."""

    PREFIX = "/pacmod/"
    BUTTONS = (("cancel", 1), ("gap_shorter", 3), ("engage", 4), ("go", 5))

    def __init__(self, node, accel_map, brake_map):
        super().__init__(node)
        self.commands, self._switched_on, self._toggling_until = {}, True, -math.inf
        self._maps = {"accel": _read(accel_map), "brake": _read(brake_map)}
        self.connect()

    def connect(self):
        for system in self._maps:
            self.listen(f"{system}_cmd", "pacmod3_msgs/SystemCmdFloat", partial(self.take, system))

    def take(self, system, command):
        assert not command.ignore_overrides and 0.0 <= command.command <= 1.0
        self.commands[system] = command

    def step(self, stamp, controls, speed, measured, yaw_rate):
        self.now = as_seconds(stamp)
        commands = self.commands.values()
        asked = sum(command.enable for command in commands) == len(self._maps)
        self.judge(asked, any(command.clear_override for command in commands), controls.pedals)
        self.publish(stamp, controls, abs(measured), yaw_rate)
        throttle, brake = (self.commands[s].command if self.enabled else 0.0 for s in self._maps)
        self.driving = throttle > 0
        speeds, pedals, rows = self._maps["brake" if brake else "accel"]
        column = [np.interp(speed, speeds, row) for row in rows]
        return float(np.interp(brake or throttle, pedals, column))

    def button(self, controls):
        if controls.switches["lsf_on"] != self._switched_on:
            self._switched_on = controls.switches["lsf_on"]
            self._toggling_until = self.now + 0.1
        if self.now < self._toggling_until:
            return 6
        return next((code for name, code in self.BUTTONS if controls.switches.get(name)), 0)

    def publish(self, stamp, controls, speed, yaw_rate):
        def report(topic, name, **fields):
            self.report(f"{topic}_rpt", f"pacmod3_msgs/{name}", stamp, **fields)

        flags = {"enabled": self.enabled, "override_active": self.latched}
        for system, pedal in (("accel", "accelerator"), ("brake", "brake")):
            report(system, "SystemRptFloat", manual_input=controls.pedals[pedal], **flags)
        report("shift", "SystemRptInt", output=3)
        report("turn", "SystemRptInt", manual_input=1, output=1)
        report("cruise_control_buttons", "SystemRptInt", manual_input=self.button(controls))
        report("vehicle_speed", "VehicleSpeedRpt", vehicle_speed=speed, vehicle_speed_valid=True)
        report("yaw_rate", "YawRateRpt", yaw_rate=yaw_rate)


@cache
def _message_class(type_name):
    return resolve_name(type_name.replace("/", ".msg:"))


def _read(path):
    table = np.genfromtxt(path, delimiter=",")
    return table[0, 1:], table[1:, 0], table[1:, 1:]


KITS = {"dataspeed": Dataspeed, "pacmod": Pacmod}
