"""The other side of the guard: no braking for what is not in our way."""

import cmath
import math
from dataclasses import replace

import pytest
from desk import Desk
from scenes import PLAIN, SENSORS, body, run

from ldws_monitor import Marking
from lsf_control import Classification, Detection
from proving_ground.stress.following.scene import Bend, Habits, Label, Return, Sensor, Vices
from proving_ground.stress.signals import Span

NO_BRAKING = -0.5  # m/s²


def followed(trace):
    return {out.target and out.target.detection_id for out in trace.outputs[75:]}


@pytest.mark.parametrize("speed", [4.0, 12.5])
@pytest.mark.parametrize(
    ("sensor", "vices", "blinks"),
    [
        (replace(PLAIN, occlusion=True), Vices(speed_scale=1.05), ()),
        (PLAIN, Vices(speed_scale=0.95), ()),
        (replace(PLAIN, gives_vy=False), Vices(), ()),
        (PLAIN, Vices(), (Span(2.9, 3.2),)),
    ],
)
def test_drives_over_a_drain_cover_after_the_leader(speed, sensor, vices, blinks):
    gap = 1.65 * speed + 1
    cover = body(gap + 3 * speed, label=Label.UNKNOWN, solid=False)
    trace = run(speed, [body(gap, speed, blinks=blinks), cover], 6, sensor, vehicle=vices)
    assert trace.command.min() > NO_BRAKING


@pytest.mark.parametrize("sensor", SENSORS.values(), ids=SENSORS)
@pytest.mark.parametrize(("speed", "side"), [(4.0, 1.0), (12.0, 1.0), (12.0, -1.0)])
def test_passes_parked_rows_with_a_biased_yaw_rate_and_a_turned_radar(speed, side, sensor):
    rows = [body(x, offset=offset) for x in range(10, 110, 12) for offset in (-3.0, 3.2)]
    sensor, vices = replace(sensor, misalignment=2.0 * side), Vices(yaw_rate_bias=side)
    trace = run(
        speed, [body(2.2 * speed + 1, speed), *rows], 6, sensor, time_gap=2.0, vehicle=vices
    )
    assert followed(trace) == {10}
    assert trace.command.min() > NO_BRAKING


@pytest.mark.parametrize(("radius", "speed"), [(125.0, 11.0), (-60.0, 9.0), (30.0, 6.0)])
def test_oncoming_traffic_in_an_s_bend_is_never_the_target(radius, speed):
    length = 0.8 * abs(radius)
    bends = (Bend(25.0, length, radius), Bend(25.0 + length, length, -radius))
    oncoming = [body(x, -speed, 3.0) for x in range(50, 350, 27)]
    leader = body(1.7 * speed, speed)
    trace = run(speed, [leader, *oncoming], round((35 + 2 * length) / speed), bends=bends)
    assert followed(trace) == {10}
    assert trace.command.min() > NO_BRAKING


def test_brakes_for_oncoming_traffic_that_is_really_in_our_lane():
    desk = Desk(speed=8.0, gap=45.0).engage()
    desk.gap, desk.closing = 44.0, 14.0
    assert min(out.acceleration for out in desk.run(1.5)) < -2.0


def test_stops_braking_for_what_is_seen_to_leave_the_path():
    trace = run(11.0, [body(48.0, offset=[(0.8, 0.0), (1.4, 2.8)], solid=False)], 3.5)
    assert trace.command[trace.t < 1.2].min() < -1.0
    assert trace.command[trace.t > 2.4].min() > NO_BRAKING


@pytest.mark.parametrize(("across", "gap"), [(10.0, 11.0), (5.0, 24.0)])
def test_lets_a_rider_cross_who_cannot_stop_in_our_path_or_is_far_enough_off(across, gap):
    course = [(0.0, 3 * across), (8.0, -5 * across)]
    rider = body(24.0 + gap, 0.0, course, Label.MOTORCYCLE)
    assert run(8.0, [body(17.0, 8.0), rider], 6, time_gap=2.0).command.min() > NO_BRAKING


@pytest.mark.parametrize(("field_of_view", "gap"), [(60.0, 0.7), (45.0, 1.0), (30.0, 2.0)])
def test_a_person_who_has_walked_across_and_out_of_view_does_not_block_go(field_of_view, gap):
    person = body(gap, 0.0, [(0, 3.0), (6, -5.4)], Label.PEDESTRIAN)
    sensor, driver = Sensor(field_of_view=field_of_view), Habits(stray_go=(7.0,))
    trace = run(0.0, [body(3.2, [(6, 0.0), (9, 3.0)]), person], 10, sensor, driver=driver)
    assert trace.speed[-1] > 1.0


@pytest.mark.parametrize("grade", [0.0, 0.08])
def test_one_lost_scan_does_not_abort_a_launch(grade):
    leader = body(4.0, [(0, 0.0), (3, 4.0)], blinks=(Span(1.2, 1.25),))
    assert run(0.0, [leader], 4, grade=grade, driver=Habits(stray_go=(1.0,))).speed[-1] > 1.0


@pytest.mark.parametrize("speed", [2.9, 3.0, 3.1, 3.2])
def test_drives_over_a_drain_cover_after_a_leader_whose_tail_has_blinked(speed):
    leader = body(6.0, speed, returns=(Return(2.0, 0.0),), blinks=(Span(1.0, 1.3),))
    cover = body(18.0, label=Label.UNKNOWN, solid=False)
    assert run(speed, [leader, cover], 7, Sensor(occlusion=True)).command.min() > NO_BRAKING


@pytest.mark.parametrize("speed", [0.8, 1.5])
def test_falls_back_gently_from_a_steady_crawler_that_is_too_near(speed):
    trace = run(speed, [body(2.6, speed)], 6, time_gap=1.0, config={"actuator_delay": 0.6})
    assert trace.command.min() > NO_BRAKING and trace.state[-1] == "FOLLOWING"


@pytest.mark.parametrize("sensor", [Sensor(), replace(PLAIN, gives_vy=False)])
def test_keeps_up_with_a_leader_that_drives_over_one_drain_cover_after_another(sensor):
    covers = [body(40.0 + 25 * n, label=Label.UNKNOWN, solid=False) for n in range(10)]
    assert run(12.0, [body(19.8, 12.0), *covers], 20, sensor).speed.min() > 11.0


@pytest.mark.parametrize("radius", [80, 110])
def test_the_search_for_a_target_does_not_chase_a_faster_car_in_the_next_lane(radius):
    turning_off, faster = body(9.0, 5.0, [(1, 0), (3, 4)]), body(17.0, 7.0, -3.3)
    assert run(5.0, [turning_off, faster], 8, bends=(Bend(22, 80, radius),)).speed.max() < 6.0


def seen_from(desk, *objects):
    desk.tamper["objects"] = lambda stamp, _: (stamp, {"detections": objects})


def test_nothing_across_a_turning_circle_counts():
    def at(arc):
        place = 30j - 30j * cmath.exp(1j * arc / 30)
        return place.real - 3.8, place.imag

    desk, turn = Desk(speed=5.0), 16 / 30
    desk.tamper["odometry"] = lambda stamp, fields: (stamp, fields | {"yaw_rate": 5 / 30})
    leader = Detection(1, *at(16), 5 * math.cos(turn) - 5, 5 * math.sin(turn))
    seen_from(desk, leader, Detection(2, *at(80), -5.0, classification=Classification.CAR))
    outputs = desk.engage().run(1.0)
    assert {out.target.detection_id for out in outputs} == {1}
    assert outputs[-1].clearance == pytest.approx(12.2, abs=0.3)


@pytest.mark.parametrize(
    ("marking", "target"),
    [
        (Marking(1.7, has_heading=True, curvature=0.006), 2),
        (Marking(1.7, has_heading=True, curvature=0.006, confidence=0.1), 1),
        (Marking(1.7, has_heading=True, curvature=math.nan), 1),
        (Marking(1.7), 1),
        (None, 1),
    ],
)
def test_markings_that_can_be_trusted_tell_which_car_is_in_our_lane(marking, target):
    desk = Desk(speed=8.0)
    seen_from(desk, Detection(1, 33.0, -0.2, 0.0), Detection(2, 32.0, 3.3, 0.0))
    for _ in range(10):
        desk.follower.update_lanes(desk.now, left=marking)
        desk.run(0.1)
    assert desk.out.ready
    assert desk.out.target.detection_id == target
