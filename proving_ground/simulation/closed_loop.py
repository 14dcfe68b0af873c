"""Drive a scenario with a controller in the loop."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lsf_control.outputs import LsfOutput, State
from proving_ground.judges.trace import Floats, Other, Trace
from proving_ground.simulation.world import Readings, Scenario, World

if TYPE_CHECKING:
    from lsf_control import LowSpeedFollower

EPOCH = 1000.0  # s on the controller's clock at time zero, so that no stamp is zero or negative
_ABSENT = (math.nan, math.nan, math.nan)
_OTHER_SYSTEMS = ("abs_active", "acc_active", "emergency_braking_active")


@dataclass(frozen=True, kw_only=True)
class Run(Trace):
    """A simulated trace: nothing is missing, and positions and speeds are the true ones."""

    brake: Floats
    clearance: Floats
    leader_speed: Floats
    time_gap: Floats
    position: Floats  # m along the road
    acceleration: Floats  # m/s²
    outputs: list[LsfOutput]

    def shown(self, name: str) -> NDArray[Any]:
        """Any field of the controller's output, such as `take_over_request`, as an array."""
        return np.array([getattr(output, name) for output in self.outputs])

    @property
    def followed(self) -> NDArray[np.int_]:
        """The id that the sensor gave the controller's target; 0 without one."""
        return np.array([out.target.detection_id if out.target else 0 for out in self.outputs])


def simulate(scenario: Scenario, controller: LowSpeedFollower, seed: int = 0) -> Run:
    """Run from the warm-up to the scenario's end. The trace starts at time zero."""
    world = World(scenario, seed)
    output = LsfOutput()
    rows, outputs = [], []
    while world.time <= scenario.duration:
        readings = world.sense(engaged=output.state.engaged, holding=output.state is State.HOLD)
        _feed(controller, EPOCH + world.time, readings)
        output = controller.step(EPOCH + world.time)
        if world.time >= 0:
            rows.append(_truth(world, readings))
            outputs.append(output)
        world.advance(output.acceleration if output.active else None)
    return _run(scenario, np.array(rows), outputs)


def _feed(controller: LowSpeedFollower, now: float, readings: Readings) -> None:
    controls = readings.controls
    for scan in readings.scans:
        controller.update_objects(EPOCH + scan.time, scan.detections, source=scan.source)
    if "odometry" not in controls.silent:
        speed, yaw_rate, grade = readings.odometry
        controller.update_ego(now, speed=speed, yaw_rate=yaw_rate, grade=grade)
    if "pedals" not in controls.silent:
        controller.update_pedals(now, **controls.pedals)
    if "switches" not in controls.silent:
        controller.update_switches(now, **controls.switches)
    if "vehicle" not in controls.silent:
        controller.update_vehicle(now, **controls.vehicle)


_COLUMNS = (
    *("t", "position", "speed", "acceleration", "yaw_rate", "grade", "braking"),
    *("clearance", "leader_speed", "accelerator", "brake_pedal", "go", "other_system"),
)


def _truth(world: World, readings: Readings) -> list[float]:
    """The values of `_COLUMNS`, then gap, offset and speed of each actor."""
    own, leader, controls = world.vehicle, world.leader, readings.controls
    row = [world.time, own.position, own.speed, own.acceleration, own.yaw_rate, own.grade]
    row.append(own.braking)
    row += (leader.position - own.position, leader.speed) if leader else (math.nan, math.nan)
    row += controls.pedals["accelerator"], controls.pedals["brake"], controls.switches["go"]
    row.append(any(map(controls.vehicle.get, _OTHER_SYSTEMS)))
    for body in world.traffic.bodies:
        row += (body.position - own.position, body.offset, body.speed) if body.present else _ABSENT
    return row


def _run(scenario: Scenario, rows: Floats, outputs: list[LsfOutput]) -> Run:
    columns: dict[str, Any] = dict(zip(_COLUMNS, rows.T, strict=False))
    for flag in ("go", "other_system"):
        columns[flag] = columns[flag].astype(bool)
    if scenario.vehicle.compensates_slope:
        columns["grade"] = None
    paths = rows.T[len(_COLUMNS) :].reshape(-1, len(_ABSENT), len(rows))
    return Run(
        **columns,
        state=np.array([output.state.value for output in outputs]),
        active=np.array([output.active for output in outputs]),
        command=np.array([output.acceleration for output in outputs]),
        brake=np.array([output.brake for output in outputs]),
        brake_light=np.array([output.brake_light for output in outputs]),
        time_gap=np.array([output.time_gap for output in outputs]),
        others={
            index + 1: Other(gap, offset, speed, scenario.actors[index].width)
            for index, (gap, offset, speed) in enumerate(paths)
        },
        outputs=outputs,
    )
