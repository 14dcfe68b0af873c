"""Whatever a sensor has reported in our path stays an obstacle until there is evidence against."""

from dataclasses import replace

import numpy as np
import pytest
from desk import Desk
from scenes import PLAIN, SENSORS, body, nearest, run, stopping

from lsf_control import Detection, State
from proving_ground.stress.following.scene import Habits, Label, Press, Return, Sensor, Vices
from proving_ground.stress.signals import Span

each_sensor = pytest.mark.parametrize("sensor", SENSORS.values(), ids=SENSORS)
FOREVER = 99.0


@each_sensor
@pytest.mark.parametrize(("start", "seconds"), [(5.0, 0.7), (3.0, 2.0), (4.0, FOREVER)])
def test_a_leader_that_blinks_as_it_stops_is_not_forgotten_for_the_car_beyond(
    start, seconds, sensor
):
    leader = body(14.0, stopping(8.0, 2.0), blinks=(Span(start, start + seconds),))
    trace = run(8.0, [leader, body(30.0, [(1, 8.0), (4, 4.0)])], 11, sensor)
    assert nearest(trace) >= 2.0
    assert trace.state[-1] == "HOLD"


@each_sensor
@pytest.mark.parametrize(
    ("gap", "vices", "driver"),
    [
        (1.9, Vices(), Habits(stray_go=(7.0,))),
        (2.6, Vices(), Habits(stray_go=(7.0,))),
        (1.9, Vices(speed_offset=0.25, yaw_rate_bias=1.0), Habits(stray_go=(12.0,))),
        (1.9, Vices(), Habits(presses=(Press(7.0, 7.2, 0.05, 0.0),))),
    ],
)
def test_no_start_toward_a_rider_who_vanished_at_the_bumper(gap, vices, driver, sensor):
    rider = body(gap, 0.0, [(0, 1.9), (1.5, 0)], Label.MOTORCYCLE, blinks=(Span(2.5, FOREVER),))
    car = body(gap + 3.2, [(4, 0.0), (8, 2.0)])
    trace = run(0.0, [car, rider], 15, sensor, vehicle=vices, driver=driver)
    assert nearest(trace) > gap - 0.1
    assert trace.take_over[trace.t > 7.0].any()


@each_sensor
@pytest.mark.parametrize("depth", [1.3, 3.0, 5.0])
def test_keeps_its_distance_from_a_high_tail_when_only_a_deeper_part_shows(depth, sensor):
    speed = [*stopping(4.5, 1.2, 2.0), (11, 0.0), (12, 0.7), (13, 0.0)]
    hidden = {"returns": (Return(depth, 0.0),), "blinks": (Span(4.0, FOREVER),)}
    lorry = body(8.5, speed, label=Label.TRUCK, **hidden)
    assert nearest(run(4.5, [lorry], 17, sensor, driver=Habits(go_after=0.3))) >= 2.0


@each_sensor
@pytest.mark.parametrize(
    ("seconds", "offset"), [(3.0, 0.0), (6.0, -0.8), (10.0, 0.0), (10.0, -0.6)]
)
def test_stops_for_the_car_that_a_lane_change_uncovers(seconds, offset, sensor):
    leader = body(13.2, 12.0, [(1, 0.0), (1 + seconds, 3.5)])
    stopped = body(23 + 12 * (1 + 0.6 * seconds), offset=offset)
    sensor = replace(sensor, occlusion=True)
    assert nearest(run(12.0, [leader, stopped], 14, sensor, time_gap=1.0)) >= 2.0


@each_sensor
@pytest.mark.parametrize("speed", [4.0, 7.0])
def test_stops_for_the_car_that_a_rider_ahead_filters_past(speed, sensor):
    rider = body(1.7 * speed + 1, speed, [(1, 0.0), (3, 1.75)], Label.MOTORCYCLE)
    trace = run(speed, [rider, body(6.2 * speed + 3, offset=0.25)], 11, sensor)
    assert nearest(trace) >= 2.0


@each_sensor
@pytest.mark.parametrize(("speed", "offset"), [(5.0, 1.2), (11.0, -1.2)])
def test_stops_behind_a_rider_off_centre_with_a_car_beyond(speed, offset, sensor):
    rider = body(1.7 * speed, stopping(speed, 2.0), offset, Label.MOTORCYCLE)
    trace = run(speed, [rider, body(1.7 * speed + 14, speed)], 12, sensor)
    assert nearest(trace) >= 2.0
    assert trace.state[-1] == "HOLD"


@pytest.mark.parametrize("sensor", [*SENSORS.values(), replace(PLAIN, gives_vy=False)])
@pytest.mark.parametrize(("speed", "seconds"), [(2.0, 3.5), (4.0, 3.5), (4.0, 7.0)])
def test_brakes_for_a_person_who_crosses_behind_the_leader(speed, seconds, sensor):
    gap = 1.7 * speed + 2
    person = body(gap + 3 * speed, 0.0, [(3, -1.5), (3 + seconds, 3.0)], Label.PEDESTRIAN)
    trace = run(speed, [body(gap, speed), person], 8, sensor)
    assert nearest(trace) > 0.0
    assert trace.command.min() < -1.0


@pytest.mark.parametrize("label", [Label.UNDER_DRIVABLE, Label.UNKNOWN])
def test_returns_overhead_or_underfoot_do_not_crowd_out_a_car(label):
    leader = body(15.0, 13.0, [(2, 0.0), (4.5, 3.5)])
    last = 140 if label is Label.UNDER_DRIVABLE else 38  # the leader drives over these
    ribs = [body(x, label=label, solid=False) for x in range(18, last, 2)]
    trace = run(13.0, [leader, body(86.0), *ribs], 11, time_gap=1.0)
    assert 2.0 <= nearest(trace) < 3.6


@pytest.mark.parametrize(("rate", "delay"), [(5.0, 0.5), (2.5, 0.1), (10.0, 0.8)])
def test_stops_for_what_only_a_slow_or_late_sensor_sees(rate, delay):
    sensors = Sensor(field_of_view=60.0, blind_range=200.0), Sensor(rate=rate, delay=delay)
    config = {"object_topics": ("blind", "slow"), "objects_timeout": 1.0}
    bodies = [body(14.0, 8.0, [(2, 0.0), (5, 3.5)]), body(70.0)]
    trace = run(8.0, bodies, 16, sensors=sensors, config=config)
    assert nearest(trace) >= 2.0
    assert trace.state[-1] == "HOLD"


@each_sensor
@pytest.mark.parametrize("side", [1.0, -1.0])
def test_stops_for_a_car_with_a_biased_yaw_rate_and_a_turned_radar(side, sensor):
    sensor = replace(sensor, misalignment=2.0 * side, occlusion=True)
    bodies = [body(21.0, 13.0, [(3, 0.0), (6, 3.5)]), body(98.0, offset=-0.4)]
    vices = Vices(yaw_rate_bias=side, speed_scale=1 + 0.05 * side)
    assert nearest(run(13.0, bodies, 13, sensor, vehicle=vices)) >= 2.0


def test_with_still_objects_ignored_it_never_drives_toward_one_and_asks_for_the_driver():
    bodies = [body(16.0, [(0, 8.0), (3, 11.0)], [(1, 0.0), (4, 1.9)]), body(55.0, offset=-0.3)]
    trace = run(8.0, bodies, 5.5, config={"follow_stationary": False})
    assert trace.command[trace.gap(trace.courses[1]) < 20.0].max() <= 0.0
    assert trace.take_over.any()


def test_what_vanished_at_the_bumper_stays_when_we_stop_just_past_its_reckoned_place():
    desk = Desk(speed=1.0, gap=4.0).engage()
    desk.closing = 1.0
    desk.run(2.2)
    desk.gap = None
    desk.run(2.3)
    desk.speed = 0.0
    commands = [desk.out.acceleration] + [out.acceleration for out in desk.run(3.0)]
    assert desk.out.state is State.HOLD
    assert max(np.diff(commands)) < 0.1


@pytest.mark.parametrize("speed", [3.0, 9.0])
def test_does_not_count_on_a_fast_crosser_to_clear_our_path(speed):
    gap = 1.7 * speed + 4
    offset = [(2.0, 5.0), (3.6, -0.8)]
    cyclist = body(3.0 * speed + gap - 3, 0.0, offset, Label.PEDESTRIAN, role="crossing")
    trace = run(speed, [body(gap, speed), cyclist], 8)
    assert nearest(trace) >= 2.0


def test_no_start_toward_a_person_who_was_crossing_when_last_seen_at_the_bumper():
    person = body(1.0, 0.0, [(0, 2.5), (3, -0.6)], Label.PEDESTRIAN, blinks=(Span(1.6, FOREVER),))
    car = body(4.0, [(3, 0.0), (6, 3.0)])
    assert run(0.0, [car, person], 9, driver=Habits(stray_go=(7.0,))).speed.max() == 0.0


def test_no_drive_while_a_runner_crosses_before_the_leader():
    runner = body(3.0, 0.0, [(0.0, 10.0), (8.0, -10.0)], Label.PEDESTRIAN)
    trace = run(0.0, [body(5.0, [(1, 0.0), (4, 3.0)]), runner], 5, driver=Habits(stray_go=(3.8,)))
    assert trace.command[abs(trace.courses[1].offset) < 0.9].max() <= 0.0


def test_a_hidden_rider_is_not_handed_to_a_parked_one_beside_our_path():
    rider = body(40.0, 0.0, 0.7, Label.MOTORCYCLE, blinks=(Span(2.5, FOREVER),))
    parked = body(41.5, 0.0, 1.9, Label.MOTORCYCLE)
    assert nearest(run(8.0, [rider, parked], 9)) >= 2.0


@each_sensor
@pytest.mark.parametrize("seconds", [4.0, 8.0])
def test_further_returns_on_the_leader_do_not_make_its_lane_change_a_bend(seconds, sensor):
    returns = (Return(1.5, 0.0), Return(3.0, 0.2))
    leader = body(15.0, 13.0, [(1, 0.0), (1 + seconds, 3.5)], returns=returns)
    stopped = body(27 + 13 * (1 + 0.6 * seconds), offset=-0.3)
    assert nearest(run(13.0, [leader, stopped], 12, sensor, time_gap=1.0)) >= 2.5


@pytest.mark.parametrize("offset", [0.7, 0.85])
def test_a_rider_who_brushes_past_an_unclassed_person_has_not_driven_over_that_one(offset):
    rider = body(7.0, 6.0, label=Label.MOTORCYCLE)
    trace = run(6.0, [rider, body(22.0, 0.0, offset, Label.PEDESTRIAN)], 7, PLAIN, time_gap=1.0)
    assert nearest(trace) >= 2.0


def test_braking_that_went_on_through_a_blink_is_known_as_soon_as_it_ends():
    leader = body(26.0, stopping(13.0, 4.0), blinks=(Span(1.1, 2.0),))
    trace = run(13.0, [leader], 3, time_gap=2.0)
    after = [out.target.acceleration for out in np.array(trace.outputs)[trace.t > 2.15][:10]]
    assert max(after) < -2.5


def test_the_side_speed_of_a_cut_in_does_not_count_as_drawing_away():
    trace = run(4.0, [body(20.0, 4.0), body(8.0, 3.0, [(0.5, 3.5), (3.5, 0.0)])], 3.5)
    speeds = [out.target.speed for out in trace.outputs if out.target and out.clearance < 10.0]
    assert np.mean(speeds) == pytest.approx(3.0, abs=0.08)


def test_something_too_near_to_range_at_speed_gets_full_braking_and_the_driver():
    desk = Desk(speed=12.0, gap=22.0).engage()
    seen = [Detection(1, 22.0, 0.0, 0.0), Detection(2, 0.0, 0.3, 0.0, range_unknown=True)]
    desk.tamper["objects"] = lambda stamp, _: (stamp, {"detections": seen})
    out = desk.run(0.2)[-1]
    assert out.acceleration < -3.5 and out.take_over_request


def test_has_eased_off_when_the_leader_swerves_late_round_an_unclassed_car():
    swerving = body(12.8, 12.0, [(1.8, 0.0), (3.5, 3.4)])
    assert nearest(run(12.0, [swerving, body(50.0)], 9, PLAIN, time_gap=1.0)) > 2.8
