"""Detections without ids or velocities get both."""

import math
import random

import pytest
from bridge_messages import (
    Bench,
    autoware_object,
    detections,
    objects,
    odometry,
    plain_message,
    pose,
    xyz,
)
from pytest import approx

from lsf_control.inputs import Classification


def drive(rig, places_at, scans, speed=10.0, yaw_rate=0.0, noise=0.0, start=0.0, **fields):
    """The objects of each 10 Hz scan; `places_at(t)` gives centres in our frame."""
    chance, lists = random.Random(1), []
    for at in (start + step / 10 for step in range(scans)):
        rig.send("odometry", odometry(at, speed, yaw_rate), at)
        places = [
            pose(x + chance.gauss(0, noise), y + chance.gauss(0, noise), *yaw)
            for x, y, *yaw in places_at(at)
        ]
        chance.shuffle(places)
        listed = rig.send("detections", detections(places, at, **fields), at)["objects"]
        lists.append(sorted(listed.objects, key=lambda found: found.y))
    return lists


@pytest.fixture
def rig(bench):
    return bench("detections", "odometry")


def test_three_lanes_of_traffic_keep_their_ids_and_get_their_speeds(rig):
    lists = drive(
        rig, lambda t: [(40 - 10 * t, -3.5), (25 - t, 0), (90 - 25 * t, 3.5)], 30, noise=0.1
    )
    assert lists[:2] == [[], []]
    assert len({tuple(found.id for found in listed) for listed in lists[2:]}) == 1
    assert [found.vx for found in lists[-1]] == approx([-10, -1, -25], abs=0.6)


def test_a_parked_car_stays_parked_while_we_turn(rig):
    def parked(t):
        yaw, radius = 0.2 * t, 50.0
        dx, dy = 40 - radius * math.sin(yaw), 10 - radius * (1 - math.cos(yaw))
        return [
            (dx * math.cos(yaw) + dy * math.sin(yaw), dy * math.cos(yaw) - dx * math.sin(yaw), -yaw)
        ]

    [found] = drive(rig, parked, 15, yaw_rate=0.2)[-1]
    assert (found.vx, found.vy) == approx((-10.0, 0.0), abs=0.01)


def test_the_speed_of_a_leader_braking_hard_lags_by_under_a_quarter_second(rig):
    [found] = drive(rig, lambda t: [(40 - 2.5 * t * t, 0)], 21)[-1]
    assert found.vx == approx(-10.0, abs=5 * 0.25)


def test_a_car_that_blinks_out_comes_back_under_its_id(rig):
    lists = drive(rig, lambda t: [] if 0.95 < t < 1.25 else [(30 - t, 0)], 15)
    assert lists[10] == []
    assert lists[13][0].id == lists[9][0].id


def test_a_box_for_two_scans_beside_the_leader_is_never_reported(rig):
    lists = drive(rig, lambda t: [(30, 0), *([(28.5, 0.3)] if 0.95 < t < 1.15 else [])], 20)
    assert {(found.id, round(found.vx, 1)) for listed in lists for found in listed} == {
        (lists[2][0].id, 0.0)
    }


@pytest.mark.parametrize(("period", "delay"), [(0.1, 0.5), (0.1, 1.9), (0.7, 0.1), (1.0, 0.8)])
def test_a_late_or_slow_detector_is_tracked_while_we_brake(rig, period, delay):
    found = []
    for step in range(250):  # at 50 Hz, braking from 10 m/s toward a car parked 60 m ahead
        now = step / 50
        rig.send("odometry", odometry(now, 10 - now), now)
        at = now - delay
        if at >= 0 and round(at * 50) % round(period * 50) == 0:
            scan = detections([pose(60 - 10 * at + at * at / 2)], at)
            found += [(each, at) for each in rig.send("detections", scan, now)["objects"].objects]
    assert len({each.id for each, _ in found}) == 1
    assert [each.vx for each, _ in found] == approx([at - 10 for _, at in found], abs=0.05)


@pytest.mark.parametrize(("class_id", "classes"), [(1, "car,person"), ("person", "")])
def test_ros_1_and_foxy_give_class_and_score_in_the_result_itself(class_id, classes):
    rig = Bench(plain_message, ["detections", "odometry"], {"detection_classes": classes})
    for at in (0.0, 0.1, 0.2):
        rig.send("odometry", odometry(at), at)
        scan = detections([pose(30)], at, "/base_link")
        scan["detections"][0]["results"] = [{"id": class_id, "score": 0.8}]
        listed = rig.send("detections", scan, at)["objects"]
    assert listed.objects[0].classification == Classification.PEDESTRIAN


def test_the_boxes_of_ros_1_autoware_are_tracked():
    rig = Bench(plain_message, ["autoware_ai_objects", "odometry"], {})
    for at in (0.0, 0.1, 0.2, 0.3):
        rig.send("odometry", odometry(at, 10.0), at)
        box = {"label": "car", "score": 0.0, "pose": pose(30 - 2 * at), "dimensions": xyz(4, 2, 1)}
        listed = rig.send("autoware_ai_objects", objects([box], at), at)["objects"]
    [found] = listed.objects
    assert (found.x, found.vx, found.classification) == approx((27.4, -2.0, 1), abs=0.05)


def test_a_second_lap_gives_what_the_first_gave(rig):
    laps = [drive(rig, lambda t: [(30 - t, 0)], 12, noise=0.1) for _ in range(2)]
    assert laps[0] == laps[1] != []


@pytest.mark.parametrize(
    ("label", "classes", "expected"),
    [
        ("Car", "", Classification.CAR),
        ("person", "", Classification.PEDESTRIAN),
        ("1", "", Classification.UNKNOWN),
        ("2", "car, pedestrian, cyclist", Classification.BICYCLE),
    ],
)
def test_class_ids_are_words_or_numbers_with_names(bench, label, classes, expected):
    rig = bench("detections", "odometry", detection_classes=classes)
    assert drive(rig, lambda t: [(30, 0)], 3, label=label)[-1][0].classification == expected


def test_boxes_under_the_least_score_are_left_out(bench):
    rig = bench("detections", "odometry", min_detection_score=0.5)
    assert drive(rig, lambda t: [(30, 0)], 5, score=0.4)[-1] == []


@pytest.mark.parametrize(("x", "at", "cause"), [(math.nan, 0.3, "not finite"), (30, 0.2, "frozen")])
def test_a_bad_scan_is_refused_and_the_tracks_live_on(rig, x, at, cause):
    [before] = drive(rig, lambda t: [(30, 0)], 3)[-1]
    assert cause in rig.send("detections", detections([pose(x)], at), 0.3)["objects"]
    assert drive(rig, lambda t: [(30, 0)], 1, start=0.4)[0][0].id == before.id


def test_autowares_detections_without_a_twist_are_not_taken_as_standing(bench):
    rig = bench("detected_objects", "odometry")
    for at in (0.0, 0.1, 0.2, 0.3):
        rig.send("odometry", odometry(at, 10.0), at)
        scan = objects([autoware_object("detected_objects", pose(30))], at)
        listed = rig.send("detected_objects", scan, at)["objects"]
    assert listed.objects[0].vx == approx(0.0, abs=0.05)
