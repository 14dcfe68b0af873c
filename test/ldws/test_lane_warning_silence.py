"""What must not be warned of, and what must be although it looks alike."""

import csv
from dataclasses import replace

import pytest
from lane_drives import (
    CAMERAS,
    CAR,
    LANE,
    NAME,
    TRUCK,
    one_after_another,
    run,
    run_moves,
    sides_warned,
)

from ldws_monitor import LaneDepartureMonitor, Marking, Reason, State
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_paint import displaced, missing
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves, wander
from proving_ground.simulation.lane_world import LaneEvent
from proving_ground.simulation.road import Road, Segment

AT_ONCE = 1000.0  # m/s


def signal(side, at, duration):
    return LaneEvent(at, duration, turn_left=side == LEFT, turn_right=side == RIGHT)


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("reach", [0.1, 0.6])
def test_wandering_to_the_earliest_line_is_silent_at_the_earliest_setting(camera, reach):
    bends = Road([Segment(200.0, side / 250) for side in (0, 1, -1, 0, 1, 0)])
    drive_run = run(
        config=replace(CAR, warning_threshold=0.35),
        duration=60.0,
        path=wander(reach, 60.0, seed=1),
        lane_width=2 * (CAR.wheel_edge + 0.75 + reach),
        road=bends,
        camera=CAMERAS[camera],
    )
    assert drive_run.trace.left_distance.min() == pytest.approx(0.75)
    assert sides_warned(drive_run) == []
    assert {output.state for output in drive_run.outputs[40:]} == {State.ACTIVE}


@pytest.mark.parametrize("width", [2.75, 3.0, 3.25])
def test_a_truck_near_the_middle_of_a_narrow_lane_is_left_alone(width):
    drive_run = run(config=TRUCK, duration=40.0, path=wander(0.15, 40.0, 2), lane_width=width)
    assert sides_warned(drive_run) == []


@pytest.mark.parametrize("rate", [0.25, 0.6, 1.2])
@pytest.mark.parametrize("wait", [0.0, 2.0, 4.0])
def test_a_tap_of_the_indicator_covers_that_lane_change(rate, wait):
    for seed, (side, speed) in enumerate([(LEFT, 18.0), (RIGHT, 33.0)]):
        change = Move(2.0 + wait, side * LANE, rate)
        drive_run = run_moves(change, events=[signal(side, 1.0, 1.0)], speed=speed, seed=seed)
        assert sides_warned(drive_run) == []


def test_a_tap_does_not_cover_a_long_drift_from_the_far_side_of_the_lane():
    moves = Move(0.5, -0.45, 0.3), Move(5.5, 2.0, 0.22)
    assert sides_warned(run_moves(*moves, events=[signal(LEFT, 1.0, 1.0)])) == ["left"]


def test_a_blinking_lamp_signal_counts_as_one_signal():
    blinks = [signal(LEFT, 1.0 + 0.7 * blink, 0.35) for blink in range(7)]
    steps = one_after_another(1.5, (LANE, 0.9, 0.5), (1.4, 0.5, 0))
    assert sides_warned(run_moves(*steps, events=blinks)) == ["left"]


@pytest.mark.parametrize("side", [LEFT, RIGHT])
@pytest.mark.parametrize("rate", [0.2, 0.8])
def test_an_indicator_to_the_other_side_does_not_suppress(side, rate):
    drive_run = run_moves(Move(1.0, side * 1.4, rate), events=[signal(-side, 0.0, 99.0)])
    assert sides_warned(drive_run) == [NAME[side]]
    shown = drive_run.at(0.9)
    assert (shown.left_available, shown.right_available) == (side == LEFT, side == RIGHT)


@pytest.mark.parametrize(
    ("events", "start"),
    [([signal(LEFT, 1, 1)], 7.5), ([signal(LEFT, 1, 1), signal(RIGHT, 2, 1)], 3.0)],
    ids=["long ago", "then the other side"],
)
def test_a_tap_that_no_longer_holds_does_not_suppress(events, start):
    assert sides_warned(run_moves(Move(start, 1.4, 0.5), events=events)) == ["left"]


@pytest.mark.parametrize("camera", CAMERAS)
@pytest.mark.parametrize("rate", [0.3, 1.0])
@pytest.mark.parametrize("paint", [None, missing(RIGHT)], ids=["both markings", "one marking"])
def test_markings_that_swap_sides_add_no_warning(camera, rate, paint):
    drive_run = run_moves(Move(1.0, LANE, rate), camera=CAMERAS[camera], paint=paint)
    assert sides_warned(drive_run) == ["left"]


@pytest.mark.parametrize("seed", range(3))
def test_straddling_the_marking_while_its_side_flickers_adds_no_warning(seed):
    dither = [(0.2 * (-1) ** turn, 0.3, 0) for turn in range(7)]
    steps = one_after_another(1.0, (LANE / 2 - 0.1, 0.6, 0), *dither, (LANE / 2, 0.6, 0))
    assert sides_warned(run_moves(*steps, seed=seed)) == ["left"]


@pytest.mark.parametrize(
    ("size", "rate_out", "stay", "rate_back"),
    [
        (1.0, 0.5, 0.0, 0.5),
        (2.0, 1.0, 1.0, 1.0),
        (3.0, 2.0, 0.0, 2.0),
        (3.0, 3.0, 2.0, 3.0),
        (1.5, 0.4, 0.0, AT_ONCE),
        (3.0, 1.5, 0.5, AT_ONCE),
        (2.0, AT_ONCE, 0.5, 1.0),
    ],
)
@pytest.mark.parametrize("camera", ["reference", "10 Hz, late"])
def test_a_marking_that_flares_and_returns_is_silent(size, rate_out, stay, rate_back, camera):
    out = Move(1.5, size, rate_out, ease=0.001)
    back = Move(out.end + stay, -size, rate_back, ease=0.001)
    for seed, (side, toward_it, speed) in enumerate([(RIGHT, 0.4, 18), (LEFT, -0.1, 30)]):
        drive_run = run(
            duration=back.end + 1.5,
            speed=speed,
            path=moves(origin=side * toward_it),
            paint=displaced(moves(out, back), side),
            camera=CAMERAS[camera],
            seed=seed,
        )
        assert sides_warned(drive_run) == []


@pytest.mark.parametrize("lost_at", [1.3, 1.5, 1.7])
def test_a_flare_that_begins_while_the_other_marking_blinks_is_silent(lost_at):
    flare = displaced(moves(Move(1.5, 3.0, 2.0, ease=0.001)), RIGHT)
    blink = missing(LEFT, start=lost_at, end=lost_at + 0.5)
    camera = CameraModel(rate=10, lost_share=0.0)
    drive_run = run(duration=4, paint=lambda t, view: blink(t, flare(t, view)), camera=camera)
    assert sides_warned(drive_run) == []


@pytest.mark.parametrize("size", [0.2, 0.4, 0.8, 1.5, 3.0])
@pytest.mark.parametrize(("rate", "origin"), [(30, 0.4), (10, 0.1)])
@pytest.mark.parametrize("sides", [(LEFT,), (LEFT, RIGHT)])
def test_a_spike_of_one_frame_is_silent(size, rate, origin, sides):
    spikes = displaced(lambda t: -size if round(t * rate) % 13 == 0 else 0.0, *sides)
    camera = CameraModel(rate=rate)
    assert not sides_warned(run(duration=8, path=moves(origin=origin), paint=spikes, camera=camera))


@pytest.mark.parametrize("origin", [0.8, 1.2])
def test_starting_on_the_marking_and_moving_off_it_is_silent(origin):
    assert sides_warned(run_moves(Move(0.0, -origin, 0.3), origin=origin)) == []


@pytest.mark.parametrize(
    ("switch", "scenario"),
    [
        ("suppress_on_turn_signal", {"events": [signal(LEFT, 0.0, 99.0)]}),
        ("suppress_on_brake", {"events": [LaneEvent(brake=0.4)]}),
        ("suppress_on_evasion", {"path": moves(Move(1.0, 1.6, 3.0, ease=0.5))}),
    ],
)
def test_each_suppression_can_be_turned_off(switch, scenario):
    scenario = {"duration": 4.5, "path": moves(Move(1.0, 1.4, 0.5)), **scenario}
    assert sides_warned(run(**scenario)) == []
    assert sides_warned(run(config=replace(CAR, **{switch: False}), **scenario)) == ["left"]


@pytest.mark.parametrize("config", [CAR, TRUCK], ids=["car", "truck"])
@pytest.mark.parametrize("seed", range(4))
def test_a_swerve_is_noticed_before_the_wheel_reaches_the_threshold(config, seed):
    swerve = Move(1.0, -2.0, 3.0, ease=0.5)
    drive_run = run_moves(swerve, config=config, lane_width=3.95, seed=seed)
    assert (sides_warned(drive_run), drive_run.at(2.0).reason) == ([], Reason.EVASION)


def test_a_departure_that_goes_on_after_braking_is_warned_of():
    drive_run = run_moves(Move(1.0, 1.4, 0.2), events=[LaneEvent(3.0, 1.0, brake=0.4)])
    assert drive_run.at(4.5).reason is Reason.BRAKING
    assert sides_warned(drive_run) == ["left"]


def test_a_speed_at_the_minimum_does_not_make_the_state_flicker():
    outputs = run(duration=5.0, speed=CAR.min_speed, odometry_noise=5.0).outputs
    assert {output.state for output in outputs[25:]} == {State.ACTIVE}


@pytest.mark.parametrize("rate", [0.5, 1.0, 2.0, 3.0])
def test_a_slow_camera_is_never_trusted(rate):
    drive_run = run_moves(Move(3.0, 1.4, 0.4), camera=CameraModel(rate=rate, lost_share=0.0))
    assert {output.state for output in drive_run.outputs} == {State.INCAPABLE}
    assert drive_run.outputs[-1].reason is Reason.SLOW_DETECTIONS


@pytest.mark.parametrize("steps_per_row", [1, 20])
def test_recordings_at_half_a_hertz_are_incapable_and_say_why(data, steps_per_row):
    recordings = sorted((data / "lanes").glob("*.csv"))
    assert recordings
    for recording in recordings:
        monitor, outputs = LaneDepartureMonitor(), []
        for text in csv.DictReader(recording.read_text().splitlines()):
            row = {name: float(value or 0) for name, value in text.items()}
            left = Marking(row["left_offset"], row["left_confidence"])
            right = Marking(row["right_offset"], row["right_confidence"])
            monitor.update_lanes(row["t"], left, right)
            monitor.update_ego(row["t"], row["speed"], row["yaw_rate"])
            for step in range(steps_per_row):
                now = row["t"] + 0.09 * step
                monitor.update_switches(now)
                outputs.append(monitor.step(now))
        assert {output.state for output in outputs} == {State.INCAPABLE}
        assert not any(output.warn_left or output.warn_right for output in outputs)
        assert {output.reason for output in outputs[steps_per_row:]} == {Reason.SLOW_DETECTIONS}
        assert "a frame every 2.0 s" in outputs[-1].detail
