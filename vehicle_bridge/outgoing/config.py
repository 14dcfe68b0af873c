"""The parameters of the relay to Autoware and of the actuator."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.parameters import Config, ParameterError, parameter

ACTUATORS = ("generic", "dataspeed", "pacmod")


@dataclass(frozen=True, kw_only=True)
class WatchdogConfig(Config):
    """Every parameter of `Watchdog`."""

    lsf_timeout: float = parameter(
        0.1, "Silence after which LSF counts as lost.", unit="s", within=(0.06, 1.0)
    )
    stop_deceleration: float = parameter(
        1.5,
        "Least braking once a command is lost; harder braking under way is kept.",
        unit="m/s²",
        within=(0.0, 3.5),
        clause="ISO 22178 6.5",
    )
    relay_jerk: float = parameter(
        2.0,
        "How fast that braking builds up and is let off.",
        unit="m/s³",
        within=(0.5, 2.5),
        clause="ISO 22178 6.5",
    )
    take_over_travel: float = parameter(
        0.05, "Pedal travel by which the driver takes over.", within=(0.01, 0.3)
    )


@dataclass(frozen=True, kw_only=True)
class RelayConfig(WatchdogConfig):
    """Every parameter of `Relay`."""

    relay_mode: str = parameter(
        "cautious",
        "While LSF is active, send the more cautious of its and Autoware's longitudinal commands, "
        "or LSF's alone, for when the driver steers.",
        choices=("cautious", "lsf_only"),
    )
    autoware_timeout: float = parameter(
        0.3, "Silence after which Autoware's command counts as lost.", unit="s", within=(0.1, 1.0)
    )


@dataclass(frozen=True, kw_only=True)
class ActuatorConfig(WatchdogConfig):
    """Every parameter of `actuator_node` and its standby."""

    actuator: str = parameter("generic", "What is commanded.", choices=ACTUATORS)
    kit_namespace: str = parameter(
        "", "Of the kit's driver, if not /vehicle for Dataspeed or /pacmod for PACMod."
    )
    kit_timeout: float = parameter(
        0.4, "Longest that the kit may take to report that it obeys.", unit="s", within=(0.1, 2.0)
    )
    accel_map: str = parameter("", "PACMod: Autoware's accel_map.csv of this vehicle.")
    brake_map: str = parameter("", "PACMod: its brake_map.csv.")
    full_brake_deceleration: float = parameter(
        9.0, "Generic: deceleration at brake 1, as for LSF.", unit="m/s²", within=(4.0, 12.0)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.actuator == "pacmod" and not (self.accel_map and self.brake_map):
            raise ParameterError("actuator is pacmod, which needs both accel_map and brake_map")
