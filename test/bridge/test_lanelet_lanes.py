"""Lanes from a Lanelet2 map, through the bridge and the monitor."""

import cmath
import math
import re
import sys

import pytest
from lanelet_maps import (
    AXLE,
    WHEEL,
    distance_inside,
    drawn_bounds,
    drift,
    lanelet,
    odometry_at,
    straight,
    write_map,
)
from pytest import approx

from ldws_monitor import LaneDepartureMonitor, Reason, State
from ldws_monitor.messages import LdwsInputs
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.incoming.bridge import Bridge
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.lanelets import reader
from vehicle_bridge.incoming.lanelets.reader import configured_map, read_map

pytest.importorskip("lanelet2")


@pytest.fixture
def mapped(tmp_path):
    return lambda *lanelets: write_map(tmp_path / "map.osm", *lanelets)


def outputs(path, motion, seconds=0.7, spoil=lambda message: None, **odometry):
    """`motion(t)` gives the rear axle, and optionally the way we face and the yaw rate."""
    config = BridgeConfig(odometry_topic="pose", lanelet_map=str(path))
    bridge = Bridge(config, lane_map=configured_map(config))
    inputs, found = LdwsInputs(LaneDepartureMonitor(), bridge.frames), []
    for cycle in range(round(seconds * 25)):
        now = 100 + cycle / 25
        message = odometry_at(now, *motion(cycle / 25), **odometry)
        spoil(message)
        for converted in bridge.convert("pose", message, now):
            getattr(inputs, converted.topic)(converted.message)
        inputs.monitor.update_switches(now)
        found.append(inputs.monitor.step(now))
    return found


def ahead(start, towards=1):
    return lambda t: (start + 20 * t * towards, towards)


def drifting(side):
    return lambda t: drift(5, 1, 20, side * 0.6, t)


def warned(found):
    return {side for each in found for side in ("left", "right") if getattr(each, f"warn_{side}")}


def distances(output):
    return output.left_distance, output.right_distance


@pytest.mark.parametrize("degrees", [0, 37, 90, 180, -100])
@pytest.mark.parametrize("oncoming", [False, True])
def test_the_sides_are_ours_whichever_way_the_lane_runs(mapped, degrees, oncoming):
    towards = cmath.exp(1j * math.radians(degrees))
    origin, facing = 81_000 + 43_000j, -towards if oncoming else towards
    start = origin + 100 * towards + 0.3j * facing
    last = outputs(mapped(straight(origin, towards=towards)), ahead(start, facing))[-1]
    assert distances(last) == approx((0.55, 1.15), abs=0.005)


@pytest.mark.parametrize("radius", [250, -250])
def test_a_curve_drawn_in_short_lanelets_with_skewed_ends_is_followed(mapped, radius):
    def at(arc, left=0.0):
        return 1j * radius - 1j * (radius - left) * cmath.exp(1j * arc / radius)

    pieces = [
        lanelet(*([at(s + step + left, left) for step in (0, 5, 10)] for left in (1.75, -1.75)))
        for s in range(-10, 100, 10)
    ]
    found = outputs(
        mapped(*pieces), lambda t: (at(20 * t), cmath.exp(20j * t / radius), 20 / radius), 4
    )
    wide = AXLE**2 / (2 * radius)
    assert {each.state for each in found[10:]} == {State.ACTIVE}
    assert all(
        distances(each) == approx((0.85 + wide, 0.85 - wide), abs=0.04) for each in found[10:]
    )


def test_a_lane_change_warns_once_and_goes_on_in_the_next_lane(mapped):
    found = outputs(mapped(straight(), straight(3.5j)), drifting(1), 6.9)
    assert warned(found) == {"left"}
    assert distances(found[-1]) == approx((0.76, 0.94), abs=0.01)


@pytest.mark.parametrize(("side", "expected"), [(1, set()), (-1, {"right"})])
def test_a_virtual_bound_never_warns_and_the_painted_one_does(mapped, side, expected):
    found = outputs(mapped(straight(kinds=("virtual", "road_border"))), drifting(side), 3.5)
    assert warned(found) == expected
    shown = found[15]
    assert (shown.reason, shown.left_available, shown.right_available) == (Reason.UNMARKED, 0, 1)


@pytest.mark.parametrize(
    ("lanelets", "reason"),
    [
        ([straight(turn_direction="straight")], Reason.JUNCTION),
        ([straight(), straight(50 - 50j, width=100, towards=1j)], Reason.JUNCTION),
        ([straight(kinds=("virtual", "virtual"))], Reason.NO_MARKINGS),
        ([straight(50j)], Reason.OFF_MAP),
        ([straight(50j), straight(subtype="crosswalk")], Reason.OFF_MAP),
    ],
)
def test_where_there_is_no_lane_it_is_silent_and_says_why(mapped, lanelets, reason):
    found = outputs(mapped(*lanelets), drifting(1), 3.5)
    assert not warned(found)
    assert {(each.state, each.reason) for each in found[15:]} == {(State.INCAPABLE, reason)}


def test_a_junction_ends_a_drift_at_once_and_the_lane_is_found_after_it(mapped):
    pieces = straight(0, 35), straight(35, 30, turn_direction="straight"), straight(65 + 1.5j)
    found = outputs(mapped(*pieces), drifting(1), 4.0)
    assert not warned(found)
    assert (found[40].reason, found[-1].state) == (Reason.JUNCTION, State.ACTIVE)


def test_merging_lanes_do_not_warn_of_the_bound_inside_the_other(mapped):
    assert not warned(
        outputs(mapped(straight(), straight(0.8j), straight(-0.8j)), drifting(1), 2.9)
    )


@pytest.mark.parametrize(("height", "left"), [(0.0, 0.85), (6.5, 1.35), (-90.0, 0.85)])
def test_height_chooses_between_a_road_and_the_one_above_it(mapped, height, left):
    over = straight(10 - 50j, width=30, towards=1j, height=12.0)
    path = mapped(straight(), straight(0.5j, height=6.0), over)
    assert outputs(path, ahead(5 + 0j), height=height)[-1].left_distance == approx(left)


@pytest.mark.parametrize(
    ("entries", "reason"),
    [
        ({7: 0.01}, Reason.NONE),
        ({0: 4.0}, Reason.NONE),
        ({7: 0.09}, Reason.POSE),
        ({35: 0.01}, Reason.POSE),
        ({7: math.nan}, Reason.POSE),
        ({7: -1.0}, Reason.POSE),
    ],
)
def test_only_uncertainty_across_the_lane_makes_it_incapable(mapped, entries, reason):
    def spoil(message):
        message.pose.covariance = [entries.get(index, 0.0) for index in range(36)]

    last = outputs(mapped(straight()), ahead(5 + 0j), spoil=spoil)[-1]
    assert last.reason is reason
    assert ("max_pose_error" in last.detail) == (reason is Reason.POSE)


@pytest.mark.parametrize(("frame", "start"), [("odom", 5 + 0j), ("", 5 + 0j), ("map", math.nan)])
def test_a_pose_that_is_not_on_the_map_is_never_taken_for_one(mapped, frame, start):
    last = outputs(mapped(straight()), ahead(start), frame=frame)[-1]
    assert (last.state, last.reason) == (State.INCAPABLE, Reason.POSE)


def test_latitudes_are_projected_as_the_file_beside_the_map_says(data, tmp_path):
    town, path = data / "maps" / "town.osm", tmp_path / "town.osm"
    path.write_text(re.sub(r'<tag k="local_[xy]"[^>]*>', "", town.read_text()))
    with pytest.raises(ParameterError, match=r"no local_x.*map_projector_info\.yaml"):
        read_map(path)
    (tmp_path / "map_projector_info.yaml").write_text("projector_type: MGRS\n")
    left, right = drawn_bounds(town, 124)
    towards = (left[6] - left[4]) / abs(left[6] - left[4])
    motion = ahead(left[4] - 1.5j * towards, towards)
    expected = distances(outputs(town, motion)[-1])
    assert sum(expected) == approx(
        distance_inside(left[6], right, towards, -1) - 2 * WHEEL, abs=0.1
    )
    assert distances(outputs(path, motion)[-1]) == approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: "", "No document element"),
        (lambda text: text[:-40], "parsing"),
        (lambda text: "<html/>", "no lanelet"),
        (lambda text: text.replace('v="road"', 'v="walkway"'), "no lanelet"),
        (lambda text: text.replace('ref="1000001"', 'ref="7"'), "damaged"),
        (lambda text: text.replace('<nd ref="2"/>', '<nd ref="99"/>'), "damaged"),
        (lambda text: text.replace('v="200.0"', 'v="nan"'), "not a finite number"),
        (lambda text: text.replace('v="200.0"', 'v="far"'), "far"),
    ],
)
def test_a_bad_map_is_refused_with_its_name_and_the_cause(mapped, spoil, words):
    path = mapped(straight())
    path.write_text(spoil(path.read_text()))
    with pytest.raises(ParameterError, match=f"map.osm: .*{words}"):
        read_map(path)


def test_a_missing_or_huge_map_and_a_missing_library_are_named(mapped, tmp_path, monkeypatch):
    with pytest.raises(ParameterError, match="No such file"):
        read_map(tmp_path / "absent.osm")
    with (huge := tmp_path / "huge.osm").open("wb") as file:
        file.truncate(2 * reader.LARGEST_FILE)
    with pytest.raises(ParameterError, match="200 MB, and 100 MB is the most"):
        read_map(huge)
    monkeypatch.setitem(sys.modules, "lanelet2", None)
    with pytest.raises(ParameterError, match="pip install lanelet2"):
        read_map(mapped(straight()))


def test_a_map_and_a_camera_are_not_mixed():
    with pytest.raises(ParameterError, match="lanelet_map and lane_models_topic"):
        Bridge(BridgeConfig(lanelet_map="map.osm", lane_models_topic="camera"))
