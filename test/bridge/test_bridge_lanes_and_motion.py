"""Lane markings come out left positive, and every form of motion as odometry."""

import math

import pytest
from bridge_messages import Constant, header, odometry, pose, twist
from pytest import approx

from lsf_ldws_common.messages import ego_motion
from vehicle_bridge.incoming.plain import MarkingKind


def lane(offset, **changes):
    return {
        "quality": Constant("LANE_QUALITY_9", 12),
        "marker_kind": Constant("LANE_MARKER_DASHED", 5),
        "curve_model_kind": Constant("LANE_CURVE_MODEL_PARABOLIC", 4),
        "marker_offset": offset,
        "heading_angle": 0.01,
        "curvature": 0.002,
        "marker_width": 0.15,
        **changes,
    }


def models(left, right):
    return {"header": header(frame="camera"), "left_lane": left, "right_lane": right}


def line(offset, at=0.0, **changes):
    return {
        "header": header(at, "mobileye"),
        "quality": Constant("LANE_CONFIDENCE_HIGH", 3),
        "lane_type": Constant("LANE_TYPE_SOLID", 1),
        "position_parameter_c0": offset,
        "heading_angle_parameter_c1": 0.02,
        "curvature_parameter_c2": 0.001,
        "marking_width": 0.125,
        **changes,
    }


@pytest.mark.parametrize(("setting", "sign"), [("left_positive", 1), ("right_positive", -1)])
def test_the_sign_of_lane_models_turns_offset_heading_and_curvature(bench, setting, sign):
    rig = bench("lane_models", lane_models_sign=setting)
    lanes = rig.send("lane_models", models(lane(sign * 1.6), lane(sign * -1.9)))["lanes"]
    assert (lanes.left.offset, lanes.right.offset, lanes.header.frame_id) == (1.6, -1.9, "camera")
    assert (lanes.left.heading, lanes.left.curvature) == (sign * 0.01, sign * 0.002)
    assert (lanes.left.confidence, lanes.left.has_heading) == (1.0, True)
    assert lanes.left.kind == MarkingKind.DASHED


@pytest.mark.parametrize(
    "changes",
    [
        {"quality": Constant("LANE_QUALITY_INVALID", 0)},
        {"quality": Constant("LANE_QUALITY_NOT_AVAILABLE", 2)},
        {"marker_kind": Constant("LANE_MARKER_NONE", 3)},
    ],
)
def test_a_lane_model_without_a_measurement_is_not_seen(bench, changes):
    lanes = bench("lane_models").send("lane_models", models(lane(0.0, **changes), lane(-1.9)))
    assert (lanes["lanes"].left.confidence, lanes["lanes"].right.confidence) == (0.0, 1.0)


def test_a_wrong_sign_is_refused_and_the_parameter_named(bench):
    refusal = bench("lane_models").send("lane_models", models(lane(-1.6), lane(1.9)))
    assert "lane_models_sign" in refusal["lanes"]


def test_mobileye_lines_are_paired_and_mirrored_and_c2_is_half_the_curvature(bench):
    rig = bench("mobileye_left", "mobileye_right", lanes_frame="front_axle")
    assert rig.send("mobileye_left", line(-1.6)) == {}
    poor = line(1.9, 0.002, quality=Constant("LANE_CONFIDENCE_LOW", 1))
    lanes = rig.send("mobileye_right", poor)["lanes"]
    assert (lanes.left.offset, lanes.right.offset) == (1.6, -1.9)
    assert (lanes.left.heading, lanes.left.curvature) == approx((-math.atan(0.02), -0.002))
    assert (lanes.left.kind, lanes.header.frame_id) == (MarkingKind.SOLID, "front_axle")
    assert lanes.right.confidence < 0.3 < lanes.left.confidence


def test_an_old_mobileye_line_is_never_paired_with_a_new_one(bench):
    rig = bench("mobileye_left", "mobileye_right")
    rig.send("mobileye_left", line(-1.6))
    assert [rig.send("mobileye_right", line(1.9, at), at) for at in (0.1, 0.2)] == [{}, {}]
    assert rig.send("mobileye_left", line(-1.5, 0.2), 0.2)["lanes"].left.offset == 1.5


REPORT = {"longitudinal_velocity": -2.0, "lateral_velocity": 0.0, "heading_rate": 0.25}


@pytest.mark.parametrize(
    ("kind", "fields", "grade"),
    [
        ("odometry", odometry(0.0, -2.0, 0.25, pose(pitch=-math.atan(0.1))), 0.1),
        ("twist", {"header": header(), "twist": twist(-2.0, yaw_rate=0.25)}, 0.0),
        ("twist_with_covariance", {"header": header(), "twist": {"twist": twist(-2, 0, 0.25)}}, 0),
        ("velocity_report", {"header": header(), **REPORT}, 0.0),
    ],
)
def test_each_form_of_motion_gives_signed_speed_yaw_rate_and_grade(bench, kind, fields, grade):
    rig = bench(kind)
    motion = ego_motion(rig.send(kind, fields)["odometry"], rig.bridge.frames)
    assert motion == approx((-2.0, 0.25, grade))
