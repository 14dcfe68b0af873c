"""The vehicle's size, under Autoware's parameter names."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.parameters import Config, parameter

# The rest of Autoware's vehicle file: accepted so that it loads as it is, and not used.
UNUSED_AUTOWARE_PARAMETERS = ("wheel_radius", "rear_overhang", "max_steer_angle")


@dataclass(frozen=True, kw_only=True)
class VehicleDimensions(Config):
    """Lengths from `base_link`, the middle of the rear axle."""

    wheel_base: float = parameter(2.8, "Rear axle to front axle.", unit="m", within=(0.5, 12.0))
    front_overhang: float = parameter(
        1.0, "Front axle to front bumper.", unit="m", within=(0.0, 4.0)
    )
    wheel_tread: float = parameter(
        1.6, "Between the centres of the front wheels.", unit="m", within=(0.5, 3.0)
    )
    wheel_width: float = parameter(0.2, "Width of a front tyre.", unit="m", within=(0.05, 1.0))
    left_overhang: float = parameter(
        0.1, "Centre of the left wheels to the left side.", unit="m", within=(0.0, 1.0)
    )
    right_overhang: float = parameter(
        0.1, "Centre of the right wheels to the right side.", unit="m", within=(0.0, 1.0)
    )
    vehicle_height: float = parameter(
        4.0,
        "Road to the highest point, with load and sensors. The default is a lorry's, so that an "
        "unset height errs toward braking. 0 is unknown: nothing passes overhead.",
        unit="m",
        within=(0.0, 10.0),
    )

    @property
    def front_bumper(self) -> float:
        """Metres from `base_link` forward to the front bumper."""
        return self.wheel_base + self.front_overhang

    @property
    def wheel_edge(self) -> float:
        """Metres from the centre line to the outer side of a front wheel."""
        return (self.wheel_tread + self.wheel_width) / 2

    @property
    def width(self) -> float:
        """Metres across the body or the wheels, whichever is wider."""
        body = self.wheel_tread + self.left_overhang + self.right_overhang
        return max(body, 2 * self.wheel_edge)
