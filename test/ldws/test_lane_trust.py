"""Families of cameras that report something else than the lane's boundary."""

import random
from dataclasses import replace

import numpy as np
import pytest
from lane_drives import CAMERAS, LANE, NAME, Feeder, run, run_moves, sides_warned, warnings_of

from ldws_monitor import Marking, State
from proving_ground.simulation.lane_camera import PERFECT_CAMERA, CameraModel
from proving_ground.simulation.lane_paint import displaced, missing
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves

SOME_CAMERAS = pytest.mark.parametrize("camera", ["reference", "10 Hz, late"])


def assert_warned_in_time(drive_run, side):
    (warning,) = warnings_of(drive_run)
    assert warning.side == NAME[side]
    assert -0.3 < warning.distance < 0.5


def seams(size, seconds, *sides):
    return displaced(lambda t: -size if t > 1.5 and t % 1.7 < seconds else 0.0, *sides)


@SOME_CAMERAS
@pytest.mark.parametrize("size", [0.5, 0.8, 1.4])
@pytest.mark.parametrize("seconds", [0.1, 0.3, 0.55])
def test_a_seam_inside_one_marking_is_silent(camera, size, seconds):
    paint, path = seams(size, seconds, RIGHT), moves(origin=-0.2)
    assert not sides_warned(run(duration=6, path=path, paint=paint, camera=CAMERAS[camera]))


@pytest.mark.parametrize("other", [missing(RIGHT), seams(-0.8, 0.3, RIGHT)], ids=["lost", "too"])
def test_a_short_jump_is_silent_without_a_marking_to_belie_it(other):
    seam, camera = seams(0.8, 0.3, LEFT), CameraModel(lost_share=0.0)
    assert not sides_warned(run(duration=6, paint=lambda t, v: other(t, seam(t, v)), camera=camera))


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("start", [1.8, 2.2, 2.6])
def test_seams_do_not_hide_a_drift(side, start):
    assert_warned_in_time(
        run_moves(Move(start, side * 1.4, 0.6), paint=seams(0.8, 0.3, LEFT)), side
    )


def test_a_lane_that_truly_narrows_is_believed_within_a_second():
    paint = displaced(lambda t: -0.5 * (t > 2), LEFT)
    output = run(duration=3, paint=paint).outputs[-1]
    assert (output.left_distance, output.right_distance) == pytest.approx((0.35, 0.85), abs=0.08)


def test_a_marking_that_closes_in_on_a_steady_vehicle_is_warned_of():
    assert sides_warned(run(duration=5, paint=displaced(moves(Move(1, -1.2, 0.4)), LEFT))) == [
        "left"
    ]


@SOME_CAMERAS
@pytest.mark.parametrize("rate", [0.3, 0.9])
@pytest.mark.parametrize(
    ("size", "out", "back"), [(3.3, 999, 0.8), (1.4, 999, 0.3), (1.5, 1.5, 0.5)]
)
def test_a_taper_does_not_delay_the_warning_of_the_other_side(camera, rate, size, out, back):
    taper = displaced(moves(Move(1.5, size, out, 0.001), Move(2.5, -size, back, 0.001)), RIGHT)
    drive_run = run_moves(Move(2.5, 1.4, rate), paint=taper, camera=CAMERAS[camera])
    assert_warned_in_time(drive_run, LEFT)


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("width", [3.0, 3.75])
@pytest.mark.parametrize(("start", "rate"), [(1.5, 999), (3.4, 999), (1.0, 2.0)])
def test_the_width_stands_in_for_a_skipped_marking(side, width, start, rate):
    paint = displaced(moves(Move(start, width, rate, 0.001)), LEFT)
    drift = Move(3.0, side * (width / 2 - 0.4), 0.5)
    assert_warned_in_time(run_moves(drift, paint=paint, lane_width=width), side)


def test_a_marking_skipped_from_the_start_is_placed_by_the_default_width():
    assert_warned_in_time(
        run_moves(Move(1.5, 1.4, 0.5), paint=displaced(lambda t: LANE, LEFT)), LEFT
    )


def test_with_both_markings_skipped_it_is_incapable():
    paint = displaced(lambda t: LANE * (t > 1), LEFT, RIGHT)
    assert run(duration=2.5, paint=paint).outputs[-1].state is State.INCAPABLE


@pytest.mark.parametrize("seed", range(6))
def test_stray_frames_while_the_lane_is_lost_and_found_are_silent(seed):
    chance, feeder = random.Random(seed), Feeder()

    def stray(stamp, sample):
        middle = chance.uniform(-1.5, 1.5)
        seen = {"left": Marking(middle + LANE / 2), "right": Marking(middle - LANE / 2)}
        return [(stamp, seen if chance.random() < 0.15 else {})]

    outputs = feeder.run(1.0) + feeder.run(2.0, lanes=stray) + feeder.run(1.5)
    assert not any(output.warn_left or output.warn_right for output in outputs)
    assert feeder.warns_in_time()


def test_the_yaw_rate_and_the_heading_each_reduce_the_lag_of_a_fast_drift():
    def lag(camera, swing):
        path = moves(Move(1.5, 1.4, 1.2))
        # Markings that move by themselves are the same drift without any steering.
        unsteered = {
            "paint": lambda t, v: v._replace(left=v.left - path(t), right=v.right - path(t))
        }
        drive_run = run(duration=2.3, camera=camera, **({"path": path} if swing else unsteered))
        estimates = np.array([output.left_distance for output in drive_run.outputs])
        return np.nanmax(estimates - [0.85 - path(t) for t in drive_run.trace.t])

    with_heading = replace(PERFECT_CAMERA, has_heading=True)
    assert (
        2 * lag(with_heading, True) < lag(PERFECT_CAMERA, True) < 0.8 * lag(PERFECT_CAMERA, False)
    )


@pytest.mark.parametrize(("bias", "noise"), [(0.0, 0.0), (0.03, 0.0), (-0.03, 0.01)])
def test_a_wrong_heading_does_not_move_the_warning(bias, noise):
    chance, feeder = random.Random(0), Feeder()

    def turned(stamp, sample):
        def turn(marking):
            return replace(marking, has_heading=True, heading=chance.gauss(bias, noise))

        return [(stamp, {side: turn(marking) for side, marking in sample.items()})]

    outputs = feeder.run(2.0, lanes=turned) + feeder.run(2.0, rate=0.5, lanes=turned)
    first = next(cycle for cycle, output in enumerate(outputs) if output.warn_left)
    assert 0.85 - 0.01 * (first - 99) == pytest.approx(0.22, abs=0.08)


@pytest.mark.parametrize("noise", [0.06, 0.1, 0.15, 0.2, 0.3])
@pytest.mark.parametrize("correlation", [0.0, 0.73])
def test_a_camera_far_noisier_than_declared_warns_or_says_that_it_cannot(noise, correlation):
    camera = CameraModel(noise=noise, correlation=correlation)
    drive_run = run_moves(Move(4.0, 1.15, 0.5), after=0, camera=camera)
    assert "left" in sides_warned(drive_run) or not drive_run.outputs[-1].left_available


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("rate", [0.7, 1.5])
def test_a_flare_from_under_the_wheel_does_not_warn_of_the_other_side(side, rate):
    flare, path = displaced(moves(Move(2.0, 3.2, rate)), side), moves(origin=side * 1.1)
    assert not sides_warned(run(duration=7, path=path, paint=flare, lane_width=3.8))
