"""Drive one scene with LSF in the loop."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from lsf_control import LowSpeedFollower, LsfConfig, State
from proving_ground.simulation.closed_loop import EPOCH
from proving_ground.simulation.vehicle import SPEED_NOISE, YAW_RATE_NOISE
from proving_ground.stress.following.driver import Controls, Driver
from proving_ground.stress.following.scene import Scene, Setup
from proving_ground.stress.following.sensor import LaneCamera, RangingSensor
from proving_ground.stress.following.trace import Sighting, Trace
from proving_ground.stress.following.vehicle import Vehicle
from proving_ground.stress.following.world import course_of, cycle_times, road_of

_CONTROLS_EVERY = 4  # cycles, and at each change
_ENGAGE_BY = 1.0  # s
_AFTERMATH = 2.5  # s that are simulated after the driver has begun to brake
_COLUMNS = ("position", "speed", "slope", "yaw_rate", "demand", "command", "accelerator", "brake")


def setup_of(config: LsfConfig) -> Setup:
    """The parameters that scenes and judges depend on."""
    return Setup(**{field.name: getattr(config, field.name) for field in fields(Setup)})


def drive(
    scene: Scene, config: LsfConfig, build: Callable[[LsfConfig], Any] = LowSpeedFollower
) -> Trace:
    """Run the follower that `build` makes, from the warm-up until the driver has taken over."""
    setup, follower = setup_of(config), build(config)
    t, road = cycle_times(scene.duration), road_of(scene)
    courses = [course_of(actor, t) for actor in scene.actors]
    sightings: dict[tuple[int, int], list[Sighting]] = {}
    sensors = [
        (topic, RangingSensor(model, road, courses, sightings, f"{scene.seed} {topic}"))
        for topic, model in zip(setup.object_topics, scene.sensors, strict=True)
    ]
    vehicle, driver = Vehicle(scene, setup), Driver(scene, setup, courses)
    gauss, bias = random.Random(scene.seed).gauss, math.radians(scene.vehicle.yaw_rate_bias)
    bumper = setup.front_bumper
    # Older followers, against which the search is proven, have no such input.
    has_camera = scene.lane_camera and hasattr(follower, "update_lanes")
    camera = LaneCamera(road, bumper - setup.front_overhang, scene.seed) if has_camera else None
    rows, outputs, sent, holding = [], [], None, False
    for cycle, time in enumerate(t.tolist()):
        now, position, speed = EPOCH + time, vehicle.position, vehicle.speed
        for topic, sensor in sensors:
            if scan := sensor.poll(cycle, time, position, speed, bumper):
                follower.update_objects(EPOCH + scan[0], scan[1], source=topic)
        if camera and not cycle % _CONTROLS_EVERY:
            follower.update_lanes(now, **camera.markings(position - setup.front_overhang))
        yaw_rate = gauss(speed * road.curvature(position - bumper) + bias, YAW_RATE_NOISE)
        wheels = vehicle.wheel_speed(time, gauss(0.0, SPEED_NOISE))
        follower.update_ego(now, speed=wheels, yaw_rate=yaw_rate, grade=vehicle.grade)
        controls = driver.controls(cycle, time, position, holding)
        if controls != sent or not cycle % _CONTROLS_EVERY:
            sent = controls
            accelerator, brake, go, engage, longer, shorter = controls
            follower.update_pedals(now, accelerator=accelerator, brake=brake)
            follower.update_switches(
                now, lsf_on=True, engage=engage, go=go, gap_longer=longer, gap_shorter=shorter
            )
            follower.update_vehicle(now, traction_control_active=vehicle.slips(time))
        out = follower.step(now)
        holding, command = out.state is State.HOLD, out.acceleration if out.active else 0.0
        if out.active and not setup.slope_compensation and (speed or command > 0):
            command += vehicle.slope
        driver.notice(time, out.state.engaged, command - vehicle.slope, speed)
        demand = _demand(setup, command, controls) if driver.has_engaged else None
        asked = math.nan if demand is None else demand
        rows.append((position, speed, vehicle.slope, yaw_rate, asked, command, *controls[:3]))
        outputs.append(out)
        vehicle.step(demand)
        if time > (driver.brakes_at + _AFTERMATH if driver.has_engaged else _ENGAGE_BY):
            break
    table = np.array(rows).T
    return Trace(
        scene=scene,
        setup=setup,
        courses=courses,
        sightings=sightings,
        outputs=outputs,
        t=t[: len(rows)],
        state=np.array([out.state.name for out in outputs]),
        take_over=np.array([out.take_over_request for out in outputs]),
        go=table[-1] > 0,
        **dict(zip(_COLUMNS, table, strict=False)),
    )


def _demand(setup: Setup, command: float, controls: Controls) -> float:
    """Drive and brakes each obey the greater of LSF's command and the driver's pedal."""
    if not (controls.accelerator or controls.brake):
        return command
    drive = max(command, controls.accelerator * setup.full_throttle_acceleration)
    return drive - max(-command, controls.brake * setup.full_brake_deceleration)
