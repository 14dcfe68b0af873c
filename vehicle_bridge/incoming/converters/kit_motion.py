"""Our own motion from a drive-by-wire kit, which reports speed and yaw rate on separate topics."""

from __future__ import annotations

import math
from typing import Any

from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters.motion import from_speed
from vehicle_bridge.incoming.plain import ConversionError

MAX_AGE = 0.25  # s by which the yaw rate may be older than the speed


class KitMotion:
    """Each speed gives an `Odometry`, with the newest yaw rate."""

    def __init__(self, config: BridgeConfig) -> None:
        self._config = config
        self._yaw_rate = (-math.inf, 0.0)  # when measured, and the value
        self._steering = (-math.inf, 0.0)

    def pacmod_speed(self, message: Any) -> Any:
        """Read `vehicle_speed_rpt`."""
        if self._config.pacmod_speed_flag and not message.vehicle_speed_valid:
            raise ConversionError(
                "the speed is not marked valid; if the firmware has no such flag, "
                "set pacmod_speed_flag to false"
            )
        return self._odometry(message.header.stamp, message.vehicle_speed)

    def pacmod_yaw_rate(self, message: Any) -> None:
        """Read `yaw_rate_rpt`, which only some platforms send."""
        self._yaw_rate = (seconds(message.header.stamp), message.yaw_rate)

    def pacmod_steering(self, message: Any) -> None:
        """Read `steering_rpt`: the steering wheel's angle, whoever turns it."""
        if self._config.steering_ratio:
            angle = message.output / self._config.steering_ratio
            self._steering = (seconds(message.header.stamp), angle)

    def dataspeed_velocity(self, message: Any) -> Any:
        """Read `VehicleVelocity`, where a speed that the vehicle does not measure is NaN."""
        speeds = (message.vehicle_velocity_brake, message.vehicle_velocity_propulsion)
        return self._odometry(message.header.stamp, next(filter(math.isfinite, speeds), math.nan))

    def dataspeed_imu(self, message: Any) -> None:
        """Read the kit's `Imu`, which is in the vehicle's axes whatever its frame is called."""
        self._yaw_rate = (seconds(message.header.stamp), message.angular_velocity.z)

    def _odometry(self, stamp: Any, speed: float) -> Any:
        time = seconds(stamp)
        if abs(time - self._yaw_rate[0]) <= MAX_AGE:
            return from_speed(stamp, speed, self._yaw_rate[1])
        if abs(time - self._steering[0]) <= MAX_AGE and math.isfinite(self._steering[1]):
            curvature = math.tan(self._steering[1]) / self._config.wheel_base
            return from_speed(stamp, speed, speed * curvature)
        raise ConversionError(
            "no yaw rate comes with the speed; a PACMod that reports none needs steering_ratio"
        )
