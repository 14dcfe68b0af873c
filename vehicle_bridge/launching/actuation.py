"""What `actuator:=KIT` changes in a launch."""

from __future__ import annotations

import dataclasses

from lsf_control.config import LsfConfig
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.launching.stack import Stack, existing_file, full_name
from vehicle_bridge.outgoing.config import ACTUATORS, ActuatorConfig
from vehicle_bridge.outgoing.kits.kit import make_kit

ACTUATOR, STANDBY = "actuator_node", "actuator_standby"
ACTUATOR_ARGUMENTS = {
    "actuator": ("", f"Command the vehicle through actuator_node: {', '.join(ACTUATORS)}."),
    "accel_map": ("", "For actuator:=pacmod, Autoware's accel_map.csv of this vehicle."),
    "brake_map": ("", "For actuator:=pacmod, its brake_map.csv."),
}


def add_actuator(stack: Stack) -> None:
    """Check the actuator's settings, also in shadow mode, and put it between LSF and the kit."""
    settings, kit = stack.settings, stack.settings["actuator"]
    if kit not in ACTUATORS:
        raise ParameterError(f"actuator is {kit!r}, but must be {' or '.join(ACTUATORS)}")
    outputs = {f"vehicle/{name}": settings[f"{name}_topic"] for name in ("command", "brake_light")}
    for topic in outputs.values():
        if full_name(topic, stack.namespace) in map(
            stack.resolved, ("lsf/command", "lsf/brake_light")
        ):
            raise ParameterError(f"{topic} is LSF's own topic, so the actuator cannot send on it")
    maps = [name for name in ("accel_map", "brake_map") if settings[name]]
    values: dict[str, object] = {name: existing_file(name, settings[name]) for name in maps}
    values["actuator"] = kit
    values["full_brake_deceleration"] = stack.config("lsf_node", LsfConfig).full_brake_deceleration
    stack.adjust(ACTUATOR, values, **outputs)
    stack.add_watchdog(ACTUATOR)
    config = stack.config(ACTUATOR, ActuatorConfig)
    make_kit(config)
    stack.adjust(STANDBY, dataclasses.asdict(config), **outputs)
    if kit != "generic":  # Dataspeed closes its own acceleration loop, and pedal maps do not
        stack.adjust("lsf_node", {"slope_compensation": kit == "pacmod"})
    if stack.is_on("actuate"):
        stack.adjust("lsf_node", {}, switches="actuator/switches", vehicle="actuator/vehicle")
