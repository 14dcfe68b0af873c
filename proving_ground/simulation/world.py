"""A scenario, and the world that plays it one period at a time."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass, field

from proving_ground.simulation.driver import Controls, Driver, DriverScript
from proving_ground.simulation.radar import Radar, RadarModel, Scan
from proving_ground.simulation.road import Road
from proving_ground.simulation.traffic import Actor, Body, Traffic
from proving_ground.simulation.vehicle import Vehicle, VehicleModel

RATE = 50  # Hz, of the simulation, the odometry and the commands
PERIOD = 1 / RATE


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One drive. At time zero we have `speed`, and each actor is at its `gap`."""

    duration: float  # s
    speed: float = 0.0  # m/s
    actors: Sequence[Actor] = ()
    road: Road = field(default_factory=Road)
    driver: DriverScript = field(default_factory=DriverScript)
    vehicle: VehicleModel = field(default_factory=VehicleModel)
    sensors: Sequence[RadarModel] = (RadarModel(),)
    warm_up: float = 1.0  # s of steady driving before time zero, for the self-test and tracking


@dataclass(slots=True)
class Readings:
    """What reaches LSF in one period."""

    scans: list[Scan]
    odometry: tuple[float, float, float]  # speed, yaw rate, grade
    controls: Controls


class World:
    """Call `sense`, run LSF on the readings, then call `advance` with its command."""

    def __init__(self, scenario: Scenario, seed: int = 0) -> None:
        self._tick = -round(scenario.warm_up * RATE)
        self.time = self._tick / RATE
        self.vehicle = Vehicle(
            scenario.vehicle,
            scenario.road,
            PERIOD,
            speed=scenario.speed,
            position=scenario.speed * self.time,
        )
        self.traffic = Traffic(scenario.actors, scenario.road, self.time)
        self.leader: Body | None = None  # truly nearest in our path, as of the last `sense`
        self._driver = Driver(scenario.driver)
        self._radars = [
            Radar(model, random.Random(f"{seed} {model.source}"), self.time)
            for model in scenario.sensors
        ]
        self._odometry_noise = random.Random(f"{seed} odometry")
        self._pedals = {"accelerator": 0.0, "brake": 0.0}

    def sense(self, *, engaged: bool, holding: bool) -> Readings:
        """This period's inputs, given what LSF last showed the driver."""
        vehicle = self.vehicle
        self.leader = self.traffic.leader(vehicle.position, vehicle.model.width)
        controls = self._driver.act(
            self.time,
            engaged=engaged,
            holding=holding,
            speed=vehicle.speed,
            leader_speed=self.leader.speed if self.leader else 0.0,
        )
        self._pedals = controls.pedals
        scans = [
            scan
            for radar in self._radars
            for scan in radar.poll(self.time, vehicle, self.traffic)
            if scan.source not in controls.silent
        ]
        return Readings(scans, vehicle.odometry(self._odometry_noise), controls)

    def advance(self, command: float | None) -> None:
        """Move on by one period. `command` is LSF's acceleration, or None while it is inactive."""
        if self._driver.handed_over or command is not None or any(self._pedals.values()):
            self.vehicle.step(self.vehicle.demand(command, **self._pedals))
        else:
            self.vehicle.step(self.vehicle.steady_demand())
        self._tick += 1
        self.time = self._tick / RATE
        self.traffic.advance(self.time)
