"""The wheel's distance is right wherever the offsets are measured. The geometry here is exact."""

import cmath
import math

import pytest
from lane_drives import LANE, TRUCK, run_moves, warnings_of

from ldws_monitor import LaneDepartureMonitor, Marking, Mount
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_paths import Move
from proving_ground.simulation.road import Road

SPEED = 18.0
MOUNTS = [Mount(), Mount(x=5.9), Mount(x=2.0, y=0.5), Mount(x=3.0, y=-0.3, yaw=0.1)]
NEARLY_STRAIGHT = 1e7


def marking_from(point, facing, radius, has_heading):
    """A circle about the origin, seen along the lateral axis of a frame. Places are complex."""
    centre = -point / facing
    turn = math.copysign(1.0, centre.imag)
    offset = centre.imag - turn * math.sqrt(radius**2 - centre.real**2)
    heading = -turn * math.asin(centre.real / radius)
    return Marking(offset, has_heading=has_heading, heading=heading, curvature=turn / radius)


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize("has_heading", [False, True])
@pytest.mark.parametrize("radius", [NEARLY_STRAIGHT, 250.0, -250.0])
def test_the_distance_is_that_of_the_front_wheel(mount, has_heading, radius):
    monitor, turn, rate = LaneDepartureMonitor(TRUCK), math.copysign(1.0, radius), 0.6
    left_radius, right_radius = abs(radius - LANE / 2), abs(radius + LANE / 2)
    for cycle in range(100):
        now = cycle * 0.02
        # The rear axle spirals to the left, and the body points along its path.
        outward = cmath.exp(1j * SPEED * now / radius)
        rear = abs(radius + 0.8 - rate * now) * outward
        facing = outward * turn * complex(-rate, SPEED) / abs(complex(rate, SPEED))
        camera, looking = (
            rear + complex(mount.x, mount.y) * facing,
            facing * cmath.exp(1j * mount.yaw),
        )
        left = marking_from(camera, looking, left_radius, has_heading)
        right = marking_from(camera, looking, right_radius, has_heading)
        monitor.update_lanes(now, left, right, mount=mount)
        monitor.update_ego(now, SPEED, SPEED / radius)
        monitor.update_switches(now)
        output = monitor.step(now)
    wheel = rear + complex(TRUCK.wheel_base, TRUCK.wheel_edge) * facing
    assert output.left_distance == pytest.approx(turn * (abs(wheel) - left_radius), abs=0.01)
    assert output.rate_of_departure == pytest.approx(rate, abs=0.02)


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize("has_heading", [False, True])
def test_a_noisy_camera_anywhere_warns_where_one_at_the_axle_does(mount, has_heading):
    def distance(**camera):
        scenario = {"config": TRUCK, "lane_width": 4.0, "road": Road.circle(-250)}
        drive_run = run_moves(Move(1.0, 1.2, 0.4), camera=CameraModel(**camera), **scenario)
        (warning,) = warnings_of(drive_run)
        return warning.distance

    assert distance(mount=mount, has_heading=has_heading) == pytest.approx(distance(), abs=0.04)
