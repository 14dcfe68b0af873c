"""The parameters of the relay to Autoware."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.parameters import Config, parameter


@dataclass(frozen=True, kw_only=True)
class RelayConfig(Config):
    """Every parameter of `Relay`."""

    relay_mode: str = parameter(
        "cautious",
        "While LSF is active, send the more cautious of its and Autoware's longitudinal commands, "
        "or LSF's alone, for when the driver steers.",
        choices=("cautious", "lsf_only"),
    )
    lsf_timeout: float = parameter(
        0.1, "Silence after which LSF counts as lost.", unit="s", within=(0.06, 1.0)
    )
    autoware_timeout: float = parameter(
        0.3, "Silence after which Autoware's command counts as lost.", unit="s", within=(0.1, 1.0)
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
        0.05, "Pedal travel by which the driver takes over from the relay.", within=(0.01, 0.3)
    )
