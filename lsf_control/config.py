"""The parameters of low speed following."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.parameters import ParameterError, parameter

LEAST_AIM = 2.5  # m; a stop can end 0.4 m nearer than aimed
_GAP_CLAUSE = "ISO 22178 6.3.2.1"
_LIMITS_CLAUSE = "ISO 22178 6.5"


def _timeout(default: float, what: str) -> float:
    return parameter(
        default, f"Age of the newest good {what} that is a fault.", unit="s", within=(0.1, 2.0)
    )


@dataclass(frozen=True, kw_only=True)
class LsfConfig(VehicleDimensions):
    """Every parameter of `LowSpeedFollower`. A value outside the standard is refused."""

    system_type: int = parameter(
        2,
        "1 follows only the vehicle it had at activation; 2 also changes target by itself.",
        choices=(1, 2),
        clause="ISO 22178 5",
    )
    hold_enabled: bool = parameter(
        True, "Keep the vehicle still after a stop, until the driver's go. Needs vmin 0."
    )
    vmax: float = parameter(
        13.9, "Highest operating speed.", unit="m/s", within=(5.0, 13.9), clause=_LIMITS_CLAUSE
    )
    vmin: float = parameter(
        0.0, "Lowest operating speed.", unit="m/s", within=(0.0, 1.39), clause=_LIMITS_CLAUSE
    )
    time_gap: float = parameter(
        1.5, "Time gap after switching on.", unit="s", within=(1.0, 3.0), clause=_GAP_CLAUSE
    )
    time_gap_min: float = parameter(
        1.0, "Shortest selectable time gap.", unit="s", within=(1.0, 3.0), clause=_GAP_CLAUSE
    )
    time_gap_max: float = parameter(
        2.0, "Longest selectable time gap.", unit="s", within=(1.0, 3.0), clause=_GAP_CLAUSE
    )
    time_gap_step: float = parameter(
        0.25, "Change per press of a gap button.", unit="s", within=(0.05, 1.0)
    )
    weather_gap_extension: float = parameter(
        0.5,
        "Added to the time gap while the vehicle reports adverse weather.",
        unit="s",
        within=(0.0, 1.0),
        clause="ISO 22178 6.4.2.5",
    )
    standstill_clearance: float = parameter(
        3.0,
        f"Set clearance at rest. Under {LEAST_AIM} m, LSF aims for that, to stay over 2 m.",
        unit="m",
        within=(2.0, 8.0),
        clause=_GAP_CLAUSE,
    )
    follow_stationary: bool = parameter(
        True, "Objects already still or slow when first seen can be targets (ISO 22178 6.2.2)."
    )
    max_acceleration: float = parameter(
        2.0, "Most that LSF accelerates.", unit="m/s²", within=(0.5, 2.5), clause=_LIMITS_CLAUSE
    )
    hold_deceleration: float = parameter(
        2.0,
        "Brake demand in hold; a slope or any creeping raises it.",
        unit="m/s²",
        within=(1.0, 4.0),
    )
    actuator_delay: float = parameter(
        0.4, "Dead time plus lag of drive and brakes.", unit="s", within=(0.0, 1.5)
    )
    slope_compensation: bool = parameter(
        True, "Add the slope term. Turn off if the vehicle closes its own acceleration loop."
    )
    full_throttle_acceleration: float = parameter(
        4.0, "Pedal map: acceleration at throttle 1.", unit="m/s²", within=(0.5, 12.0)
    )
    full_brake_deceleration: float = parameter(
        9.0, "Pedal map: deceleration at brake 1.", unit="m/s²", within=(4.0, 12.0)
    )
    coast_deceleration: float = parameter(
        0.0, "Pedal map: deceleration with neither pedal.", unit="m/s²", within=(0.0, 1.0)
    )
    pedal_threshold: float = parameter(
        0.02, "Pedal travel that counts as a press.", within=(0.0, 0.1), clause="ISO 22178 6.3.5"
    )
    object_topics: tuple[str, ...] = parameter(
        ("objects",), "One topic per ranging sensor. Each of them must stay healthy."
    )
    objects_timeout: float = _timeout(0.5, "scan")
    odometry_timeout: float = _timeout(0.3, "odometry sample")
    pedals_timeout: float = _timeout(0.5, "pedal sample")
    switches_timeout: float = _timeout(0.5, "switch sample")
    vehicle_timeout: float = _timeout(0.5, "vehicle state")

    @property
    def aim_at_rest(self) -> float:
        """The clearance to stop at."""
        return max(self.standstill_clearance, LEAST_AIM)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.time_gap_min <= self.time_gap <= self.time_gap_max:
            raise ParameterError(
                f"time_gap is {self.time_gap}, but must lie between time_gap_min "
                f"({self.time_gap_min}) and time_gap_max ({self.time_gap_max}) ({_GAP_CLAUSE})"
            )
        if self.hold_enabled and self.vmin > 0:
            raise ParameterError(
                f"vmin is {self.vmin}, but must be 0 while hold_enabled is true (ISO 22178 6.3.4)"
            )
        topics = self.object_topics
        if not topics or not all(topics) or len(set(topics)) < len(topics):
            raise ParameterError(
                f"object_topics is {list(topics)}, but must name one or more topics, each once"
            )
