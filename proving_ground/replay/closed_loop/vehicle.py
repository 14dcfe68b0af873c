"""Our vehicle on the recorded path: driven by LSF while that is active, and else by a driver."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

from lsf_control import LsfConfig, LsfOutput
from proving_ground.replay.closed_loop.recorded_drive import RecordedDrive, interpolate
from proving_ground.simulation.vehicle import Vehicle, VehicleModel

MEMORY = 2.5  # s, over the longest objects_timeout
LEFT_BEHIND = 50.0  # m behind the recorded vehicle; the driver takes over, and halves it
# The driver returns to the recorded vehicle's place with two poles at -1 / (2 × response).
DRIVER_RESPONSE = 1.0  # s
DRIVER_SPEED_MARGIN = 2.0  # m/s over or under the recorded speed
DRIVER_EFFORT = (-4.0, 1.5)  # m/s² beyond the recorded acceleration


class Place(NamedTuple):
    """Both vehicles at one time, as distances along the road and speeds."""

    distance: float
    speed: float
    recorded_distance: float
    recorded_speed: float

    @property
    def lead(self) -> float:
        """Metres that we are ahead of the recorded vehicle."""
        return self.distance - self.recorded_distance


class SimulatedVehicle:
    """Until LSF first acts it moves exactly as the recorded one."""

    def __init__(self, drive: RecordedDrive, config: LsfConfig, period: float) -> None:
        self.drive = drive
        self.left_behind = False
        self._model = vehicle_model(config)
        self._period = period
        self._body: Vehicle | None = None
        self._times: deque[float] = deque(maxlen=round(MEMORY / period))
        self._leads, self._speeds = self._times.copy(), self._times.copy()

    def advance(self, now: float, output: LsfOutput) -> Place:
        """Move on by one period, to `now`, under the last cycle's command."""
        distance, speed = self.drive.distance(now), self.drive.speed(now)
        if (body := self._body) is None:
            road = self.drive.road
            body = Vehicle(self._model, road, self._period, speed=speed, position=distance)
            self._body = body
        elif output.active:
            body.step(body.demand(output.acceleration))
        else:
            self._drive_by_hand(body, distance, speed)
        place = Place(body.position, body.speed, distance, speed)
        self.left_behind = -place.lead > LEFT_BEHIND / (2 if self.left_behind else 1)
        self._times.append(now)
        self._leads.append(place.lead)
        self._speeds.append(body.speed)
        return place

    def at(self, time: float) -> Place:
        """Where both vehicles were at a scan's stamp."""
        distance, speed = self.drive.distance(time), self.drive.speed(time)
        if not self._times:
            return Place(distance, speed, distance, speed)
        ours = interpolate(self._times, self._speeds, time)
        lead = interpolate(self._times, self._leads, time)
        lead += (ours - speed) * max(time - self._times[-1], 0.0)
        return Place(distance + lead, ours, distance, speed)

    def _drive_by_hand(self, body: Vehicle, distance: float, speed: float) -> None:
        lead, surplus = self._leads[-1], body.speed - self.drive.speed(self._times[-1])
        wanted = math.copysign(min(abs(lead) / (4 * DRIVER_RESPONSE), DRIVER_SPEED_MARGIN), -lead)
        least, most = DRIVER_EFFORT
        surplus += min(max((wanted - surplus) / DRIVER_RESPONSE, least), most) * self._period
        ours = max(speed + surplus, min(speed, 0.0))
        # Drive and brakes do what this motion takes, so that LSF takes over from a true state.
        body.step(body.steady_demand() + (ours - body.speed) / self._period)
        body.speed, body.position = ours, distance + lead + (ours - speed) * self._period


def vehicle_model(config: LsfConfig) -> VehicleModel:
    """`actuator_delay` parts into dead time and lag as on the reference vehicle."""
    reference = VehicleModel()
    scale = config.actuator_delay / (reference.dead_time + reference.lag)
    return VehicleModel(
        dead_time=reference.dead_time * scale,
        lag=reference.lag * scale,
        front_bumper=0.0,  # so that its position is that of the rear axle, as the path's is
        compensates_slope=not config.slope_compensation,
    )
