"""The guard. Most cases choose an acceleration, and work out on paper the room that it takes."""

import math
import random

import pytest
from pytest import approx

from lsf_control.safety.guard import (
    CERTAIN_SHARE,
    CLOSING_NOISE,
    DOUBTFUL_SHARE,
    FALLING_BACK,
    KEEP,
    LEAST_ROOM,
    MOVING_MARGIN,
    ONCOMING_DECELERATION,
    REACTION,
    SCREENED_SHARE,
    TOO_NEAR_DECELERATION,
    UNNOTICED_BRAKING,
    Prediction,
    allowed_acceleration,
    guard,
    required_deceleration,
)
from lsf_control.scene.view import Obstacle

BRAKING, LIMIT = 4.0, 5.0


def taken(closing, acceleration, braking=BRAKING):
    """The metres by which we close in, through the reaction and the braking."""
    reacting = closing * REACTION + acceleration * REACTION**2 / 2
    return reacting + (closing + acceleration * REACTION) ** 2 / (2 * braking)


def still(clearance, **fields):
    return Obstacle(clearance, 0.0, 0.0, **fields)


def verdict(speed, *obstacles, too_near=False, limit=LIMIT):
    return guard(obstacles, too_near, Prediction(0.0, speed, 0.0), limit)


def allowed(speed, *ahead):
    return allowed_acceleration(Obstacle(*ahead), speed, BRAKING)


def test_allows_what_ends_at_the_kept_distance_from_a_still_obstacle():
    for speed, chosen in ((10.0, -3.0), (10.0, 1.0), (0.0, 0.5), (0.5, -1.0), (2.0, -6.0)):
        assert allowed(speed, KEEP + taken(speed, chosen), 0.0, 0.0) == approx(chosen)


def test_a_still_obstacle_stays_still_whatever_its_acceleration_reads():
    for reading in (-2.0, 2.0):
        assert allowed(5.0, KEEP + taken(5.0, -1.0), 0.0, reading) == approx(-1.0)
        assert allowed(0.5, KEEP - 1.0, 0.0, reading) == allowed(0.5, KEEP - 1.0, 0.0, 0.0)


def test_with_no_room_to_react_it_asks_for_the_braking_that_stops_in_time():
    room = 0.9 * 3.0 * REACTION / 2
    assert allowed(3.0, KEEP + room, 0.0, 0.0) == approx(-9.0 / (2 * room))
    assert allowed(0.5, KEEP - 1.0, 0.0, 0.0) == approx(-0.25 / (2 * LEAST_ROOM))
    assert allowed(0.0, KEEP - 1.0, 0.0, 0.0) == 0.0


def test_inside_the_kept_distance_we_may_only_follow_a_leader_that_draws_away():
    assert allowed(1.0, KEEP - 0.2, 1.0, 0.0) == 0.0
    for clearance in (KEEP - 0.2, KEEP - 0.01, KEEP):
        assert allowed(1.0, clearance, 1.2, 0.0) == approx(0.04 / (2 * LEAST_ROOM))


def test_keeps_a_margin_behind_a_moving_leader_and_does_not_count_on_its_speeding_up():
    for speed, its_speed, its_acceleration in ((10.0, 4.0, 0.0), (10.0, 4.0, 1.5), (4.0, 0.5, 0.0)):
        clearance = KEEP + MOVING_MARGIN * its_speed + taken(speed - its_speed, -1.0)
        assert allowed(speed, clearance, its_speed, its_acceleration) == approx(-1.0)


def test_the_margin_takes_at_most_half_of_the_room():
    for closing, chosen in ((2.0, -1.0), (0.5, 0.5), (-0.2, 2.0)):
        clearance = KEEP + 2 * taken(closing, chosen)
        assert allowed(10.0 + closing, clearance, 10.0, 0.0) == approx(chosen)


def test_a_leader_that_stops_first_counts_where_it_will_stand():
    for speed, its_speed, its_braking, its_way in ((10.0, 6.0, 3.0, 6.0), (8.0, 8.0, 8.0, 4.0)):
        clearance = KEEP + taken(speed, -1.0) - its_way
        assert allowed(speed, clearance, its_speed, -its_braking) == approx(-1.0)


@pytest.mark.parametrize(("its_braking", "ours_over_its"), [(0.5, 3.5), (2.0, 2.0), (3.5, 1.0)])
def test_a_leader_that_we_reach_while_it_brakes_takes_its_braking_from_ours(
    its_braking, ours_over_its
):
    """What is left of ours counts as a quarter at the least."""
    room = taken(1.0, -0.5, ours_over_its)
    assert allowed(21.0, KEEP + 2 * room, 20.0, -its_braking) == approx(-0.5 - its_braking)


def test_a_leader_that_the_allowed_drive_would_reach_while_it_brakes_counts_as_moving():
    """Level with it at 10 m/s, we would gain on it at 4 + 2 m/s². It stands after 5 s and 25 m."""
    reached = (BRAKING + 2.0) * REACTION * 5.0 / 2
    assert allowed(10.0, KEEP + 2 * taken(0.0, 1.0, 2.0), 10.0, -2.0) == approx(-1.0)
    for room, moving in ((reached - 0.01, True), (reached + 0.01, False)):
        at_rest = allowed(10.0, KEEP + room + 25.0, 0.0, 0.0)
        assert (allowed(10.0, KEEP + room, 10.0, -2.0) < at_rest - 1e-6) is moving


def test_never_allows_more_than_stops_us_behind_a_leader_that_we_do_not_close_in_on():
    draw = random.Random(4).uniform
    for _ in range(100):
        speed, room, its_braking = draw(0.5, 13.9), draw(0.0, 1.0), draw(0.5, 8.0)
        at_rest = allowed(speed, KEEP + room + speed**2 / (2 * its_braking), 0.0, 0.0)
        assert allowed(speed, KEEP + room, speed, -its_braking) < at_rest + 1e-6


@pytest.mark.parametrize(("its_speed", "counted"), [(-0.5, 0.5), (-6.0, 1.0)])
def test_an_oncoming_vehicle_is_expected_to_brake_to_a_walk(its_speed, counted):
    its_way = its_speed**2 / (2 * ONCOMING_DECELERATION)
    clearance = KEEP + its_way + taken(5.0 + counted, -1.0)
    assert allowed(5.0, clearance, its_speed, 0.0) == approx(-1.0)


def test_the_required_deceleration_is_that_of_the_textbook():
    for speed, ahead, expected in (
        (10.0, (12.0, 0.0, 0.0), 5.0),  # 100 / (2 · 10)
        (10.0, (8.0, 4.0, 0.0), 3.0),  # 36 / (2 · 6)
        (1.0, (2.25, 0.5, 0.0), 0.5),  # 0.25 / (2 · 0.25)
        (4.0, (8.0, 10.0, 0.0), 0.0),
        (10.0, (16.0, 6.0, -3.0), 2.5),  # it stands after 6 m: 100 / (2 · 20)
        (10.0, (6.5, 6.0, -3.0), 100 / 21),  # it stands just before we would reach it
        (10.0, (5.5, 6.0, -3.0), 3.0 + 16 / 7),  # and just after
        (12.0, (6.0, 10.0, -1.0), 1.5),  # 1 + 4 / (2 · 4)
        (10.5, (2.5, 10.0, -1.0), 1.25),  # 1 + 0.25 / (2 · 0.5)
        (6.0, (5.0, 6.0, -3.0), 2.0),  # 36 / (2 · 9)
        (6.0, (1.0, 6.0, -3.0), 3.6),  # too near, but not closing in: 36 / (2 · 5)
        (1.0, (1.0, 0.0, 0.0), 1 / (2 * LEAST_ROOM)),
        (1.0, (1.0, 1.0, -2.0), 1 / (2 * LEAST_ROOM)),
    ):
        assert required_deceleration(Obstacle(*ahead), speed, 2.0) == approx(expected), ahead


def test_an_empty_road_sets_no_limit():
    ceiling, exceeded = verdict(10.0)
    assert ceiling == math.inf and exceeded is False


def test_brakes_for_what_is_too_near_to_range_and_harder_if_another_needs_it():
    assert verdict(1.0, still(50.0), too_near=True) == (-TOO_NEAR_DECELERATION, False)
    assert verdict(10.0, still(12.0), too_near=True).ceiling < -LIMIT


@pytest.mark.parametrize(
    ("fields", "share"),
    [
        ({"certainty": 1.0}, CERTAIN_SHARE),
        ({"certainty": 0.25}, 0.25 * CERTAIN_SHARE + 0.75 * DOUBTFUL_SHARE),
        ({"screened": True}, SCREENED_SHARE),
    ],
)
def test_counts_on_more_of_the_brakes_for_what_is_less_certain(fields, share):
    obstacle = still(KEEP + taken(10.0, -1.0, share * LIMIT), **fields)
    assert verdict(10.0, obstacle).ceiling == approx(-1.0)


def test_judges_from_the_end_of_the_actuators_delay():
    then = KEEP + taken(10.0, -1.0, CERTAIN_SHARE * LIMIT)
    ahead = Obstacle(then + 5.0 - 2.0, 4.0, -4.0)  # in 0.5 s we drive 5 m; it stands after 2 m
    assert guard([ahead], False, Prediction(0.5, 10.0, 5.0), LIMIT).ceiling == approx(-1.0)


@pytest.mark.parametrize("shown", [1.0, 0.0, -UNNOTICED_BRAKING])
def test_allows_for_braking_that_does_not_show_yet(shown):
    its_way = 2.0**2 / (2 * UNNOTICED_BRAKING)
    ahead = Obstacle(KEEP + taken(10.0, -1.0, CERTAIN_SHARE * LIMIT) - its_way, 2.0, shown)
    assert guard([ahead], False, Prediction(0.0, 10.0, 0.0), LIMIT).ceiling == approx(-1.0)


def test_keeping_pace_we_only_fall_back_gently_unless_the_obstacle_shows_braking():
    def ceiling(speed, acceleration=0.0):
        ahead = Obstacle(KEEP + 0.02, 1.5, acceleration)
        return guard([ahead], False, Prediction(0.6, speed, 0.6 * speed), LIMIT).ceiling

    assert ceiling(1.5) == -FALLING_BACK
    assert ceiling(1.5, -2.0) < -2.0
    assert ceiling(1.5 + CLOSING_NOISE) < -2.0


def test_the_worst_obstacle_decides_in_any_order():
    near, far = still(8.0), still(60.0)
    assert verdict(10.0, near, far) == verdict(10.0, far, near) == verdict(10.0, near)


def test_asks_for_the_driver_when_the_limit_cannot_keep_two_metres():
    for speed, clearance, exceeded in (
        (10.0, 12.0, False),  # exactly 5 m/s²
        (10.0, 11.9, True),
        (CLOSING_NOISE, 1.0, False),
        (CLOSING_NOISE + 0.01, 1.0, True),
    ):
        limit = LIMIT if speed > 1.0 else 0.01
        assert verdict(speed, still(clearance), limit=limit).exceeds_braking_limit is exceeded


def test_forbids_drive_once_over_half_the_limit_is_required():
    """From 10 m/s, 2.5 m/s² take 20 m."""
    assert verdict(10.0, still(22.0, screened=True)).ceiling > 1.0
    assert verdict(10.0, still(21.9, screened=True)).ceiling == 0.0


def test_an_ignored_obstacle_forbids_drive_but_is_not_braked_for():
    assert verdict(10.0, still(12.0, ignored=True)).ceiling == 0.0
    assert verdict(10.0, still(60.0, ignored=True)) == verdict(10.0, still(60.0))


def least_clearance(ahead, speed, acceleration, braking, steps=10):
    """Drive it: `acceleration` for the reaction time, then `braking` until we stand."""
    step, clearance, its_speed = REACTION / steps, ahead.clearance, ahead.speed
    least, count = clearance, 0

    def advance(speed, acceleration):
        seconds = min(step, speed / -acceleration) if acceleration < 0.0 else step
        return speed * seconds + acceleration * seconds**2 / 2, max(speed + acceleration * step, 0)

    while count < steps or speed > 0.0:
        ours, speed = advance(speed, acceleration if count < steps else -braking)
        its, its_speed = advance(its_speed, ahead.acceleration)
        clearance += its - ours
        least, count = min(least, clearance), count + 1
    return least


def test_driving_what_it_allows_ends_at_the_kept_distance_from_a_still_obstacle():
    draw = random.Random(1).uniform
    for _ in range(30):
        speed, braking = draw(0.0, 13.9), draw(2.5, 5.0)
        ahead = still(KEEP + draw(LEAST_ROOM, 30.0))
        most = allowed_acceleration(ahead, speed, braking)
        assert least_clearance(ahead, speed, most, braking) == approx(KEEP), (ahead, speed)


def test_driving_what_it_allows_keeps_the_distance_from_a_steady_leader():
    draw = random.Random(2).uniform
    for _ in range(30):
        speed, braking = draw(0.0, 13.9), draw(2.5, 5.0)
        ahead = Obstacle(KEEP + draw(2 * LEAST_ROOM, 10.0), draw(0.0, speed + 1.0), 0.0)
        most = allowed_acceleration(ahead, speed, braking)
        assert least_clearance(ahead, speed, most, braking) > KEEP - 1e-6, (ahead, speed)


def least_clearance_behind_braking_leaders(rooms):
    draw, least = random.Random(3).uniform, math.inf
    for _ in range(60):
        speed, braking = draw(3.0, 13.9), draw(2.5, 5.0)
        its_speed, its_braking = speed + draw(-1.0, 0.5), draw(0.1, 0.75) * braking
        ahead = Obstacle(KEEP + draw(*rooms), its_speed, -its_braking)
        most = min(allowed_acceleration(ahead, speed, braking), 2.5)  # `max_acceleration` at most
        least = min(least, least_clearance(ahead, speed, most, braking))
    return least


def test_driving_what_it_allows_keeps_the_distance_from_a_braking_leader():
    assert least_clearance_behind_braking_leaders(rooms=(3.0, 10.0)) > KEEP - 1e-6


def test_driving_what_it_allows_keeps_the_distance_close_behind_a_braking_leader():
    assert least_clearance_behind_braking_leaders(rooms=(0.1, 1.5)) > KEEP - 1e-6
