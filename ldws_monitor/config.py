"""The parameters of lane departure warning."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.parameters import ParameterError, parameter

_CLASS_CLAUSE = "PNST 386-2019 3.2"
_LINES_CLAUSE = "PNST 386-2019 3.3.2"

# The ends of the threshold's range keep clear of the lines of 3.3.2 by what noise and lag can add.
EARLIEST_THRESHOLD = 0.35  # m
LATEST_THRESHOLD = {"car": -0.05, "truck": -0.6}  # m
CLASS_SPEED = {1: 20.0, 2: 17.0}  # m/s from which each class must work


def _timeout(default: float, what: str) -> float:
    return parameter(
        default, f"Age of the newest good {what} that is too old.", unit="s", within=(0.1, 2.0)
    )


@dataclass(frozen=True, kw_only=True)
class LdwsConfig(VehicleDimensions):
    """Every parameter of `LaneDepartureMonitor`. A value outside the standard is refused."""

    system_class: int = parameter(
        2,
        "1 must work from 20 m/s and on radii from 500 m; 2 from 17 m/s and 250 m.",
        choices=(1, 2),
        clause=_CLASS_CLAUSE,
    )
    vehicle_kind: str = parameter(
        "car",
        "Sets the latest warning line. Buses count as trucks.",
        choices=("car", "truck"),
        clause=_LINES_CLAUSE,
    )
    warning_threshold: float = parameter(
        0.15,
        "Wheel to marking at which a slow drift is warned of; negative is past the marking. "
        "No lower than -0.05 for a car. May change while driving.",
        unit="m",
        within=(min(LATEST_THRESHOLD.values()), EARLIEST_THRESHOLD),
        clause=_LINES_CLAUSE,
    )
    curve_allowance: float = parameter(
        0.1,
        "The warning comes up to this much later on the inside of a curve.",
        unit="m",
        within=(0.0, 0.4),
    )
    min_speed: float = parameter(
        16.0,
        "Speed from which it warns. At most 17 in class 2.",
        unit="m/s",
        within=(0.0, max(CLASS_SPEED.values())),
        clause=_CLASS_CLAUSE,
    )
    warning_duration: float = parameter(
        3.0, "Longest warning while repeats are suppressed.", unit="s", within=(1.0, 10.0)
    )
    suppress_repeats: bool = parameter(
        True, "End a warning after warning_duration even if the wheel stays on the marking."
    )
    suppress_on_turn_signal: bool = parameter(True, "No warning to the side that is signalled.")
    turn_signal_hold: float = parameter(
        5.0, "A lane change may begin this long after the signal.", unit="s", within=(1.0, 10.0)
    )
    suppress_on_brake: bool = parameter(True, "No warning while the driver brakes.")
    brake_threshold: float = parameter(
        0.1, "Brake pedal travel that counts as braking.", within=(0.01, 0.9)
    )
    suppress_on_evasion: bool = parameter(True, "No warning during a swerve.")
    evasion_acceleration: float = parameter(
        3.5, "Sudden lateral acceleration that is a swerve.", unit="m/s²", within=(2.0, 8.0)
    )
    use_default_lane_width: bool = parameter(
        True, "With one marking, place the other a lane width away. If false, be incapable."
    )
    default_lane_width: float = parameter(
        3.5, "Lane width until one has been measured.", unit="m", within=(2.5, 5.0)
    )
    min_confidence: float = parameter(
        0.3, "A marking with less confidence counts as not seen.", within=(0.01, 1.0)
    )
    lane_noise: float = parameter(
        0.03, "Standard deviation of the camera's offsets.", unit="m", within=(0.01, 0.1)
    )
    lanes_timeout: float = _timeout(0.9, "marking")
    odometry_timeout: float = _timeout(0.5, "odometry sample")
    switches_timeout: float = _timeout(1.0, "switch sample")
    pedals_timeout: float = _timeout(0.5, "pedal sample")
    failure_time: float = parameter(
        3.0,
        "An input without a good sample for this long is a failure, no longer a passing condition.",
        unit="s",
        within=(2.0, 10.0),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.warning_threshold < self.latest_threshold:
            raise ParameterError(
                f"warning_threshold is {self.warning_threshold}, but must be at least "
                f"{self.latest_threshold} m for a {self.vehicle_kind} ({_LINES_CLAUSE})"
            )
        if self.min_speed > CLASS_SPEED[self.system_class]:
            raise ParameterError(
                f"min_speed is {self.min_speed}, but must be at most "
                f"{CLASS_SPEED[self.system_class]} m/s in class {self.system_class} "
                f"({_CLASS_CLAUSE})"
            )

    @property
    def latest_threshold(self) -> float:
        """The latest setting of `warning_threshold` for this kind of vehicle."""
        return LATEST_THRESHOLD[self.vehicle_kind]
