"""A new or deepening departure warns; staying put does not."""

import pytest
from lane_drives import CAR, TRUCK, one_after_another, run_moves, sides_warned, warnings_of

from proving_ground.judges.lane_limits import LATEST_LINE
from proving_ground.simulation.lane_paint import displaced
from proving_ground.simulation.lane_paths import LEFT, RIGHT
from proving_ground.simulation.lane_world import LaneEvent

ROOM = 0.85  # m beside a wheel of the car, in the lane's middle


def visits(*places, side=LEFT):
    """Moves of the wheel to each (distance, rate, pause) in turn."""
    starts = [ROOM, *(distance for distance, _, _ in places)]
    legs = [(side * (at - to), *rest) for at, (to, *rest) in zip(starts, places, strict=False)]
    return one_after_another(1.0, *legs)


@pytest.mark.parametrize(
    ("first", "stay"), [(0.1, 0.12), (0.0, 0.02), (-0.1, 0.22), (-0.5, 0.1), (-0.5, 0.3)]
)
@pytest.mark.parametrize(("pause", "rate", "side"), [(2.5, 0.8, LEFT), (6.0, 0.15, RIGHT)])
def test_leaving_after_a_stay_at_the_marking_is_warned_of_in_time(first, stay, pause, rate, side):
    steps = visits((first, 0.5, 0), (stay, 0.5, pause), (-0.6, rate, 0), side=side)
    _, second = warnings_of(run_moves(*steps))
    assert -0.3 < second.distance < stay


@pytest.mark.parametrize("stay", [-0.1, -0.3])
def test_a_departure_that_deepens_from_beyond_the_marking_is_warned_of(stay):
    _, second = warnings_of(run_moves(*visits((stay, 0.5, 4.0), (-0.84, 0.4, 0))))
    assert stay - 0.45 < second.distance < stay - 0.1


@pytest.mark.parametrize("stay", [0.1, -0.1, -0.5])
def test_staying_put_is_silent_also_after_off_and_on(stay):
    off = LaneEvent(7.0, 1.0, ldws_on=False)
    assert sides_warned(run_moves(*visits((stay, 0.5, 0)), after=12, events=[off])) == ["left"]


def test_after_off_and_on_a_departure_from_the_marking_is_warned_of():
    steps = visits((0.05, 0.5, 4.0), (-0.6, 0.4, 0))
    _, second = warnings_of(run_moves(*steps, events=[LaneEvent(4.0, 1.0, ldws_on=False)]))
    assert -0.3 < second.distance < 0


def test_a_truck_that_comes_back_and_leaves_again_is_warned_by_its_own_latest_line():
    width = 3.5 + 2 * (TRUCK.wheel_edge - CAR.wheel_edge)
    steps = visits((-1.0, 0.6, 0), (-0.4, 0.5, 1.0), (-1.15, 0.5, 0))
    _, second = warnings_of(run_moves(*steps, config=TRUCK, lane_width=width))
    assert -1.0 < second.distance < -0.4


@pytest.mark.parametrize(
    ("config", "creep", "stay", "pause", "rate"),
    [
        (TRUCK, 0.1, -0.3, 1.5, 0.2),
        (TRUCK, 0.15, -0.45, 1.0, 0.8),
        (TRUCK, 0.05, -0.1, 2.5, 1.2),
        (CAR, 0.04, 0.0, 1.5, 0.4),
    ],
)
def test_leaving_after_a_slow_drift_and_a_short_pause_is_warned_of_in_time(
    config, creep, stay, pause, rate
):
    width = 3.5 + 2 * (config.wheel_edge - CAR.wheel_edge)
    latest = LATEST_LINE[config.vehicle_kind]
    steps = visits((0.3, 0.4, 0), (stay, creep, pause), (latest - 0.2, rate, 0))
    _, second = warnings_of(run_moves(*steps, config=config, lane_width=width))
    assert latest < second.distance < stay


def test_a_small_step_during_a_stay_does_not_use_up_the_next_warning():
    width = 3.5 + 2 * (TRUCK.wheel_edge - CAR.wheel_edge)
    steps = visits((0.12, 0.12, 2.0), (0.0, 0.2, 2.5), (-1.2, 0.9, 0))
    _, second = warnings_of(run_moves(*steps, config=TRUCK, lane_width=width))
    assert -1.0 < second.distance < 0.0


@pytest.mark.parametrize("rate", [0.1, 0.2, 0.4])
def test_a_truck_that_drifts_steadily_past_its_latest_line_is_warned_once(rate):
    width = 3.5 + 2 * (TRUCK.wheel_edge - CAR.wheel_edge)
    steps = visits((-1.15, rate, 0))
    assert sides_warned(run_moves(*steps, config=TRUCK, lane_width=width)) == ["left"]


def test_leaving_after_a_signalled_stay_at_the_marking_is_a_first_departure():
    steps = visits((-0.05, 0.3, 6.0), (-0.7, 0.4, 0))
    (warning,) = warnings_of(run_moves(*steps, events=[LaneEvent(0.0, 5.0, turn_left=True)]))
    assert -0.24 < warning.distance < -0.05


def test_a_flare_that_ends_beside_the_wheel_does_not_use_up_the_warning():
    flare = displaced(lambda t: min(max(t - 1.0, 0.0), 1.6) * (t < 4.0), LEFT)
    steps = visits((0.1, 0.25, 1.5), (-0.5, 0.2, 0))
    assert -0.3 < warnings_of(run_moves(*steps, paint=flare))[-1].distance < 0.1
