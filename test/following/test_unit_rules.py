"""Rules of safety that only the whole follower can keep."""

import pytest
from desk import Desk, following, holding

from lsf_control import Classification, Detection, Reason, State
from lsf_control.safety.guard import TOO_NEAR_DECELERATION


def also_sees(desk, *others):
    def add(stamp, fields):
        return stamp, {"detections": [*fields["detections"], *others]}

    desk.tamper["objects"] = add


def test_go_moves_off_when_nothing_is_in_the_way():
    out = holding().press("go")[-1]
    assert out.state is State.FOLLOWING and out.acceleration > 0.0 and not out.hold


def test_no_go_with_the_brake_down():
    desk = holding()
    desk.pedals["brake"] = 0.1
    outputs = desk.press("go")
    desk.pedals["brake"] = 0.0
    outputs += desk.run(0.1)
    assert all(out.state is State.HOLD and out.hold and out.acceleration < 0.0 for out in outputs)
    assert desk.out.reason is Reason.DRIVER_BRAKE


def test_go_needs_a_clear_view():
    desk = holding()
    desk.gap = None
    desk.run(0.04)
    outputs = desk.press("go")
    assert desk.out.state is State.FOLLOWING and desk.out.target
    assert all(out.hold and out.acceleration < 0.0 for out in outputs)


def test_no_drive_while_the_target_is_unseen():
    desk = following()
    desk.gap = None
    out = desk.run(0.06)[-1]
    assert out.state is State.FOLLOWING and out.acceleration <= 0.0


def test_a_launch_is_aborted_for_a_new_obstacle():
    """At the standstill clearance, where the guard alone would let us go on."""
    desk = holding()
    push = desk.press("go")[-1].acceleration
    also_sees(desk, Detection(2, 3.0, 0.0, 0.0, classification=Classification.PEDESTRIAN))
    noticed = [out for out in desk.run(0.4) if out.target.detection_id == 2]
    assert push > 0.0 and noticed and all(out.acceleration <= 0.0 for out in noticed)
    assert all(out.acceleration < 0.0 and not out.throttle for out in desk.run(0.1))


def test_a_launch_loses_its_drive_as_soon_as_something_is_inside_two_metres():
    desk = holding()
    desk.press("go")
    also_sees(desk, Detection(2, 1.5, 0.0, 0.0))
    noticed = [out for out in desk.run(0.2) if out.clearance < 2.0]
    assert noticed and all(out.acceleration <= 0.0 for out in noticed)


def test_a_launch_loses_its_drive_for_a_person_at_the_edge_who_is_not_the_target():
    desk = holding()
    desk.press("go")
    also_sees(desk, Detection(2, 1.5, 1.4, 0.0, classification=Classification.PEDESTRIAN))
    out = desk.run(0.1)[-1]
    assert out.target.detection_id == 1 and out.acceleration <= 0.0


def test_brakes_when_something_is_too_near_to_range():
    desk = Desk(speed=2.0, gap=8.0).engage()
    assert desk.out.acceleration >= 0.0
    also_sees(desk, Detection(2, 0.0, 0.0, 0.0, range_unknown=True))
    assert desk.run(0.2)[-1].acceleration <= -TOO_NEAR_DECELERATION


@pytest.mark.parametrize(
    ("first", "later", "brakes"),
    [
        (Classification.UNKNOWN, Classification.UNKNOWN, False),
        (Classification.PEDESTRIAN, Classification.PEDESTRIAN, True),
        (Classification.PEDESTRIAN, Classification.UNKNOWN, True),
        (Classification.BICYCLE, Classification.BICYCLE, True),
    ],
)
def test_a_classed_person_is_never_driven_through(first, later, brakes):
    """Something still appears at the leader's tail, as a drain cover would."""
    desk = Desk(speed=6.0, gap=12.0).engage()
    for cycle in range(40):
        distance, classed = 12.0 - 6.0 * 0.02 * cycle, first if cycle < 10 else later
        also_sees(desk, Detection(2, distance, 0.0, -6.0, classification=classed))
        out = desk.run(0.02)[-1]
    assert (out.acceleration < -2.0) is brakes
    assert out.target.detection_id == (2 if brakes else 1)
