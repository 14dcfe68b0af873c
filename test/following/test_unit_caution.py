"""Caution. Each case chooses the braking that a stop needs, and works out the room for it."""

import math

from pytest import approx

from lsf_control.safety.caution import EASING, FADE, URGENT, WALKING, WALKING_GAIN, caution
from lsf_control.safety.guard import KEEP, Prediction
from lsf_control.scene.view import Obstacle

SPEED, LIMIT = 10.0, 4.0
NOW = Prediction(0.0, SPEED, 0.0)


def needing(share, further=0.0):
    return Obstacle(KEEP + further + SPEED**2 / (2 * share * LIMIT), 0.0, 0.0)


def test_allows_anything_without_a_suspect():
    assert caution([], NOW, LIMIT) == math.inf


def test_drive_fades_out_as_a_stop_gets_urgent():
    assert caution([needing(URGENT - 0.1)], NOW, LIMIT) == approx(0.1 * FADE)
    assert caution([needing(URGENT)], NOW, LIMIT) == approx(0.0)


def test_never_asks_for_more_than_slight_slowing():
    assert caution([needing(2.0)], NOW, LIMIT) == -EASING


def test_lets_us_move_off_past_what_is_close_beside_us():
    beside = Obstacle(1.0, 0.0, 0.0)
    assert caution([beside], Prediction(0.0, WALKING - 0.5, 0.0), LIMIT) == 0.5 * WALKING_GAIN


def test_the_most_urgent_suspect_counts():
    far, near = needing(URGENT / 2), needing(URGENT)
    assert caution([far, near, far], NOW, LIMIT) == approx(0.0)


def test_counts_the_way_driven_before_a_command_takes_effect():
    late = Prediction(0.5, SPEED, 5.0)
    assert caution([needing(URGENT, further=5.0)], late, LIMIT) == approx(0.0)


def test_one_that_keeps_our_pace_is_no_cause():
    late = Prediction(0.5, SPEED, 5.0)
    assert caution([Obstacle(4.0, SPEED, 0.0)], late, LIMIT) == approx(URGENT * FADE)
