"""A kit's speed and yaw rate become our odometry, and that feeds a radar."""

import itertools
import math

import pytest
from bridge_messages import header, xyz
from pytest import approx

from lsf_ldws_common.messages import ego_motion
from vehicle_bridge.incoming.radar_feed import RadarFeed

PACMOD = ("pacmod_speed", "pacmod_yaw_rate", "pacmod_steering")


def pacmod_speed(rig, at=0.0, valid=True):
    report = {"header": header(at, "pacmod"), "vehicle_speed": 7.0, "vehicle_speed_valid": valid}
    out = rig.send("pacmod_speed", report, at)["odometry"]
    return out if isinstance(out, str) else ego_motion(out, rig.bridge.frames)[:2]


def test_pacmods_yaw_rate_joins_its_speed_until_it_falls_silent(bench):
    rig = bench(*PACMOD)
    assert rig.send("pacmod_yaw_rate", {"header": header(), "yaw_rate": 0.1}) == {}
    assert pacmod_speed(rig, 0.03) == approx((7.0, 0.1))
    assert "no yaw rate" in pacmod_speed(rig, 0.3)


def test_a_pacmod_without_a_yaw_rate_needs_the_steering_ratio(bench):
    rigs = [bench(*PACMOD, steering_ratio=ratio) for ratio in (0.0, 15.0)]
    for rig in rigs:
        rig.send("pacmod_steering", {"header": header(), "output": 1.5})
    assert "steering_ratio" in pacmod_speed(rigs[0])
    assert pacmod_speed(rigs[1]) == approx((7.0, 7.0 * math.tan(0.1) / 2.8))


def test_a_speed_not_marked_valid_is_refused_unless_the_firmware_has_no_mark(bench):
    rigs = [bench(*PACMOD, pacmod_speed_flag=flag) for flag in (True, False)]
    for rig in rigs:
        rig.send("pacmod_yaw_rate", {"header": header(), "yaw_rate": 0.0})
    assert "pacmod_speed_flag" in pacmod_speed(rigs[0], valid=False)
    assert pacmod_speed(rigs[1], valid=False) == (7.0, 0.0)


@pytest.mark.parametrize(("wheels", "speed"), [(-3.0, -3.0), (math.nan, 4.0)])
def test_dataspeeds_speed_is_the_wheels_or_else_the_drivetrains(bench, wheels, speed):
    rig = bench("dataspeed_velocity", "dataspeed_imu")
    imu = {"header": header(frame="base_footprint"), "angular_velocity": xyz(math.nan, 0, 0.25)}
    rig.send("dataspeed_imu", imu)
    speeds = {"vehicle_velocity_brake": wheels, "vehicle_velocity_propulsion": 4.0}
    odometry = rig.send("dataspeed_velocity", {"header": header(), **speeds})["odometry"]
    assert ego_motion(odometry, rig.bridge.frames) == (speed, 0.25, 0.0)


@pytest.mark.parametrize("rate", [10, 30, 50, 100, 400])
def test_the_radar_is_fed_at_10_to_50_hz_with_acceleration_and_steering(rate):
    feed = RadarFeed(wheel_base=2.8)
    times = (step / rate for step in range(rate))
    sent = [(at, motion) for at in times if (motion := feed.update(at, 10 - 2 * at, 0.1))]
    assert all(0.02 < b - a < 0.101 for (a, _), (b, _) in itertools.pairwise(sent))
    speed = 10 - 2 * sent[-1][0]
    assert sent[-1][1] == approx((speed, 0.1, -2.0, speed / 10, math.atan(0.28 / speed)))


def test_at_rest_a_gyros_noise_does_not_steer():
    assert RadarFeed(2.8).update(0.0, 0.001, 0.01).steering_angle == 0.0
