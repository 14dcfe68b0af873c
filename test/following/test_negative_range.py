import pytest

from lsf_control import Detection, LowSpeedFollower, LsfConfig, State


@pytest.mark.parametrize("onset", range(40, 46))
def test_a_target_that_stays_behind_us_is_a_fault_although_its_track_ends_first(onset):
    follower = LowSpeedFollower(LsfConfig())
    for cycle in range(80):
        now = 1000.0 + 0.05 * cycle
        follower.update_objects(now, [Detection(id=7, x=6.0 if cycle < onset else -9.0, y=0, vx=0)])
        follower.update_ego(now, speed=9.0)
        follower.update_pedals(now)
        follower.update_switches(now, lsf_on=True, engage=cycle == 20)
        follower.update_vehicle(now)
        output = follower.step(now)
    assert output.state is State.FAULT and "negative range" in output.fault_detail
