"""A departure is warned of once, to its side, between the two lines."""

from dataclasses import replace

import numpy as np
import pytest
from lane_drives import (
    CAMERAS,
    CAR,
    LANE,
    NAME,
    TRUCK,
    Feeder,
    one_after_another,
    run,
    run_moves,
    sides_warned,
    warnings_of,
)

from ldws_monitor import LaneDepartureMonitor, Marking, MarkingKind, Reason, State
from proving_ground.judges.lane_limits import LATEST_LINE, earliest_line
from proving_ground.simulation.lane_paint import displaced, missing
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves
from proving_ground.simulation.lane_world import LaneEvent
from proving_ground.simulation.road import Road, Segment


def assert_one_warning_in_time(drive_run, side, kind="car"):
    (warning,) = warnings_of(drive_run)
    assert warning.side == NAME[side]
    assert LATEST_LINE[kind] < warning.distance < earliest_line(warning.rate)
    return warning


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("rate", [0.05, 0.1, 0.4, 0.8, 1.2])
def test_slow_and_fast_drifts_are_warned_of_once_and_in_time(camera, rate):
    for seed, (side, speed) in enumerate([(LEFT, 17.0), (RIGHT, 36.0)]):
        drift = Move(1.0, side * 1.4, rate)
        drive_run = run_moves(drift, speed=speed, camera=CAMERAS[camera], seed=seed)
        assert_one_warning_in_time(drive_run, side)


@pytest.mark.parametrize("seed", range(8))
def test_a_drift_that_starts_at_full_rate_near_the_marking_is_caught(seed):
    drive_run = run_moves(Move(1.0, 1.0, 1.2, ease=0.05), origin=0.4, seed=seed)
    assert_one_warning_in_time(drive_run, LEFT)


@pytest.mark.parametrize("period", [0.01, 0.05, 0.1, 0.2])
def test_the_rate_of_steps_hardly_moves_the_warning(period):
    warning = assert_one_warning_in_time(run_moves(Move(1.0, 1.4, 0.4), period=period), LEFT)
    assert warning.distance == pytest.approx(0.23 - 0.2 * period, abs=0.1)


@pytest.mark.parametrize("rate", [0.3, 0.8, 1.2])
@pytest.mark.parametrize("camera", CAMERAS)
def test_a_departure_under_way_at_the_start_is_caught(rate, camera):
    drive_run = run_moves(Move(-0.1, -1.4, rate, ease=0.1), camera=CAMERAS[camera])
    assert_one_warning_in_time(drive_run, RIGHT)


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("bend", [LEFT, RIGHT])
@pytest.mark.parametrize("speed", [17.0, 28.0])
def test_a_departure_on_entering_a_curve_is_caught(side, bend, speed):
    road = Road([Segment(2 * speed), Segment(1.0, bend / 225)])
    assert_one_warning_in_time(run_moves(Move(1.5, side * 1.4, 0.6), road=road, speed=speed), side)


@pytest.mark.parametrize("rate", [0.2, 0.7])
@pytest.mark.parametrize("speed", [17.0, 22.0])
def test_warnings_at_one_rate_lie_within_15_centimetres(rate, speed):
    runs = [run_moves(Move(1.0, 1.3, rate), after=0, speed=speed, seed=seed) for seed in range(16)]
    assert np.ptp([warnings_of(each)[0].distance for each in runs]) <= 0.15


@pytest.mark.parametrize("camera", CAMERAS)
def test_each_of_several_departures_gets_one_unbroken_warning(camera):
    legs = [(1.3, 0.5, 0.5), (-1.3, 0.6, 0), (1.3, 0.3, 4), (-2.6, 0.7, 0), (1.3, 0.5, 0)]
    drive_run = run_moves(*one_after_another(1.0, *legs), camera=CAMERAS[camera])
    assert sides_warned(drive_run) == ["left", "left", "right"]


@pytest.mark.parametrize("place", [0.7, 0.85, 1.0])
@pytest.mark.parametrize("seed", range(2))
def test_riding_the_threshold_or_the_marking_does_not_chatter(place, seed):
    wobble = [(0.12 * (-1) ** turn, 0.15, 0.5) for turn in range(10)]
    drive_run = run_moves(*one_after_another(1.0, (place - 0.06, 0.3, 0), *wobble), seed=seed)
    assert sides_warned(drive_run) == ["left"]


@pytest.mark.parametrize(("suppress_repeats", "seconds"), [(True, 3.0), (False, 8.3)])
def test_a_warning_on_the_marking_ends_only_if_repeats_are_suppressed(suppress_repeats, seconds):
    config = replace(CAR, suppress_repeats=suppress_repeats)
    drive_run = run(config=config, duration=10.8, path=moves(Move(1.0, 1.0, 0.5)))
    assert drive_run.trace.warn_left.sum() * 0.02 == pytest.approx(seconds, abs=0.15)


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("seed", range(3))
def test_a_departure_right_after_a_signalled_lane_change_is_caught(side, seed):
    change, drift = one_after_another(1.5, (LANE, 0.9, 0), (side * 1.4, 0.6, 0))
    signal = LaneEvent(1.0, change.end - 1.5, turn_left=True)
    assert_one_warning_in_time(run_moves(change, drift, events=[signal], seed=seed), side)


@pytest.mark.parametrize("unmarked", [LEFT, RIGHT])
@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize(("width", "lost_at"), [(3.5, 0.0), (3.0, 2.0), (3.5, 3.1), (4.2, 3.5)])
def test_one_marking_serves_both_sides(unmarked, side, width, lost_at):
    paint = missing(unmarked, start=lost_at)
    drive_run = run_moves(Move(3.0, side * (width / 2 - 0.4), 0.5), lane_width=width, paint=paint)
    assert assert_one_warning_in_time(drive_run, side).distance == pytest.approx(0.25, abs=0.15)


@pytest.mark.parametrize("width", [2.75, 3.0, 3.25])
def test_a_truck_in_a_narrow_lane_is_warned_of_each_departure(width):
    legs = one_after_another(2.0, (1.1, 0.3, 0), (-1.1, 0.5, 0), (1.1, 0.6, 0))
    warnings = warnings_of(run_moves(*legs, config=TRUCK, lane_width=width))
    assert [warning.side for warning in warnings] == ["left", "left"]
    assert all(-0.4 < warning.distance < 0.2 for warning in warnings)


@pytest.mark.parametrize("side", [LEFT, RIGHT])
def test_a_flare_does_not_hide_a_departure_to_the_other_side(side):
    flare = displaced(moves(Move(1.0, 2.5, 1.5), Move(3.4, -2.5, 1.5)), -side)
    assert_one_warning_in_time(run_moves(Move(3.0, side * 1.4, 0.6), paint=flare), side)


def test_the_curve_allowance_never_passes_the_latest_setting():
    config = replace(CAR, warning_threshold=0.0, curve_allowance=0.4)
    output = run(config=config, duration=1.0, road=Road.circle(250)).outputs[-1]
    assert output.left_threshold == pytest.approx(-0.05, abs=0.02)
    assert output.right_threshold == pytest.approx(0.0, abs=0.02)


def test_the_output_gives_distance_rate_and_time_to_crossing():
    feeder = Feeder()
    assert feeder.run(1.0)[-1].time_to_crossing == np.inf
    output = feeder.run(2.0, rate=-0.25)[-1]
    measured = (output.left_distance, output.right_distance, output.distance)
    assert measured == pytest.approx((1.35, 0.35, 0.35), abs=0.01)
    assert (output.rate_of_departure, output.time_to_crossing) == pytest.approx((0.25, 1.4), 0.03)
    assert feeder.run(2.0, rate=-0.25)[-1].time_to_crossing == 0


@pytest.mark.parametrize(
    "unseen", [Marking(0.9, confidence=0.1), Marking(0.9, kind=MarkingKind.VIRTUAL), None]
)
def test_a_doubtful_or_guessed_marking_counts_as_not_seen(unseen):
    last = Feeder().run(1.0, lanes=lambda stamp, _: [(stamp, {"left": unseen, "right": unseen})])[
        -1
    ]
    assert (last.state, last.reason) == (State.INCAPABLE, Reason.NO_MARKINGS)


def test_it_is_active_within_half_a_second_from_only_the_required_values():
    monitor = LaneDepartureMonitor()
    for cycle in range(5):
        now = cycle * 0.1
        monitor.update_lanes(now, left=Marking(offset=1.7))
        monitor.update_ego(now, speed=20)
        monitor.update_switches(now)
        output = monitor.step(now)
    assert output.state is State.ACTIVE
    assert (output.left_distance, output.right_distance) == pytest.approx((0.8, 0.9))
