"""Drive a lane scenario past a monitor, and record the truth beside what it says."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ldws_monitor import LaneDepartureMonitor, LdwsOutput
from proving_ground.judges.lane_trace import LaneTrace
from proving_ground.simulation.lane_world import LaneEvent, LaneScenario, LaneWorld


@dataclass(frozen=True)
class LaneRun:
    """The trace for the judges, and the monitor's output for each of its entries."""

    trace: LaneTrace
    outputs: list[LdwsOutput]

    def at(self, time: float) -> LdwsOutput:
        """The output of the first cycle from this time on."""
        return self.outputs[int(np.searchsorted(self.trace.t, time))]


def cycles(
    world: LaneWorld, monitor: LaneDepartureMonitor
) -> Iterator[tuple[LaneEvent, LdwsOutput]]:
    """Each cycle's controls and output. Until the next is asked for, `world` holds its truth."""
    mount = world.scenario.camera.mount
    while (now := world.time) <= world.scenario.duration:
        frames, speed, yaw_rate, controls = world.sense()
        if controls.silent != "lanes":
            for frame in frames:
                monitor.update_lanes(*frame, mount=mount, sensor_fault=controls.sensor_fault)
        if controls.silent != "odometry":
            monitor.update_ego(now, speed, yaw_rate)
        if controls.silent != "switches":
            monitor.update_switches(now, controls.ldws_on, controls.turn_left, controls.turn_right)
        if controls.silent != "pedals":
            monitor.update_pedals(now, brake=controls.brake)
        yield controls, monitor.step(now)
        world.advance()


def drive(scenario: LaneScenario, monitor: LaneDepartureMonitor, seed: int = 0) -> LaneRun:
    """Run the whole scenario, on a vehicle with the monitor's dimensions."""
    world = LaneWorld(scenario, monitor.config, seed)
    rows, outputs = [], []
    for controls, output in cycles(world, monitor):
        truth = (world.time, *world.markings(world.time), world.curvature)
        rows.append((*truth, controls.turn_left, controls.turn_right, controls.brake))
        outputs.append(output)
    t, left, right, curvature, turn_left, turn_right, brake = np.array(rows).T
    trace = LaneTrace(
        t=t,
        speed=np.full(len(t), float(scenario.speed)),
        left_distance=left - monitor.config.wheel_edge,
        right_distance=-right - monitor.config.wheel_edge,
        warn_left=np.array([output.warn_left for output in outputs]),
        warn_right=np.array([output.warn_right for output in outputs]),
        state=np.array([output.state.value for output in outputs]),
        curvature=curvature,
        turn_left=turn_left > 0,
        turn_right=turn_right > 0,
        brake_pedal=brake,
    )
    return LaneRun(trace, outputs)
