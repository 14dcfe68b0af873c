"""A few wrong speeds must neither stop us for nothing nor hide real braking."""

import dataclasses

import pytest
from drives import drive, steady_gap
from scenes import body, nearest, run, stopping

from proving_ground.simulation.traffic import Actor, braking
from proving_ground.stress.following.scene import Label
from proving_ground.stress.signals import Span

GAP = steady_gap(1.5, 10.0)


@pytest.mark.parametrize("keeps_id", [True, False])
@pytest.mark.parametrize("errors", [(None, -2.3), (-0.7, -1.9), (-1.0, -2.0)])
def test_a_wrong_speed_leaves_no_braking_track_behind(errors, keeps_id):
    left = list(errors)

    def glitch(time, seen):
        if time < 2.0 or not left:
            return seen if left or keeps_id else [dataclasses.replace(seen[0], id=77)]
        error = left.pop(0)
        return [dataclasses.replace(seen[0], vx=seen[0].vx + error)] if error else []

    actors = [Actor(gap=GAP, speed=10.0)]
    result = drive(duration=7, speed=10.0, actors=actors, radar={"rewrite": glitch})
    assert result.speed.min() > 9.0
    assert not any(output.take_over_request for output in result.outputs)


@pytest.mark.parametrize("scans", [1, 4])
def test_a_faster_double_just_before_a_blink_does_not_end_a_braking_track(scans):
    def glitch(time, seen):
        wrong_until = 3.59 + 0.05 * scans
        if 3.59 < time < wrong_until:
            return [dataclasses.replace(one, vx=one.vx + 3.0) for one in seen]
        return [] if wrong_until < time < wrong_until + 2.0 else seen

    actors = [Actor(gap=GAP, speed=braking(10.0, 3.0, 3.0))]
    result = drive(duration=10, speed=10.0, actors=actors, radar={"rewrite": glitch}, judged=False)
    assert result.clearance.min() > 2.0


def test_a_rider_who_shows_up_beside_a_braking_one_does_not_stand_for_that_one():
    hidden = body(GAP, stopping(10.0, 3.0, 3.0), -0.4, Label.MOTORCYCLE, blinks=(Span(3.5, 5.5),))
    other = body(GAP + 0.3, 10.0, 0.42, Label.MOTORCYCLE, blinks=(Span(-9.0, 3.5),))
    assert nearest(run(10.0, [hidden, other], 9)) > 2.0
