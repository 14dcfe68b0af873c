"""The markers of the real nodes, on the topics that the RViz configuration names."""

from collections import defaultdict

import pytest
import yaml
from lsf_ldws import msg
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from lsf_ldws_common.ros.marker_publisher import MarkerPublisher
from support import ROOT

pytestmark = pytest.mark.ros

RVIZ = yaml.safe_load((ROOT / "config" / "lsf_ldws.rviz").read_text())["Visualization Manager"]
TOPICS = [shown["Topic"]["Value"] for shown in RVIZ["Displays"] if "Topic" in shown]


@pytest.fixture
def drawn(car):
    """`drawn(group)` gives the markers of that namespace that RViz would show now."""
    newest = {}
    subscriptions = [
        car.node.create_subscription(
            MarkerArray, topic, lambda array, topic=topic: newest.update({topic: array}), 5
        )
        for topic in TOPICS
    ]

    def group(name):
        groups = defaultdict(list)
        for array in newest.values():
            clear, *markers = array.markers
            assert clear.action == Marker.DELETEALL
            assert len({(marker.ns, marker.id) for marker in array.markers}) == len(array.markers)
            for marker in markers:
                assert marker.header.frame_id == RVIZ["Global Options"]["Fixed Frame"]
                groups[marker.ns].append(marker)
        return groups[name]

    yield group
    for subscription in subscriptions:
        car.node.destroy_subscription(subscription)


def sideways(lines):
    return [pytest.approx(line.points[0].y, abs=0.02) for line in lines]


def test_objects_and_target_are_drawn_where_they_are_until_they_go(car, drawn):
    car.inputs["objects"].objects.append(msg.TrackedObject(id=8, x=28.8, y=3.0, width=2.5))
    car.run_until(lambda: len(drawn("objects")) == 2 and drawn("target"), "the markers")
    near, beside = sorted(drawn("objects"), key=lambda marker: marker.pose.position.x)
    assert near.pose.position.x - near.scale.x / 2 == pytest.approx(18.8, abs=0.1)
    assert (beside.pose.position.y, beside.scale.y) == pytest.approx((3.0, 2.5), abs=0.1)
    plate, label = drawn("target")
    assert plate.pose.position.x == pytest.approx(18.8, abs=0.1)
    assert label.text.startswith("15.0 m")
    car.drive(speed=9.0)
    car.run_until(lambda: not drawn("objects") and not drawn("target"), "them to go")


def test_the_path_bends_as_the_vehicle_turns(car, drawn):
    car.drive(speed=10.0)
    car.inputs["odometry"].twist.twist.angular.z = 0.05
    car.run(2.0)
    car.run_until(lambda: drawn("path"), "the path")
    end = drawn("path")[0].points[-1]
    assert end.y == pytest.approx(end.x**2 / (2 * 200), rel=0.2)


def test_the_warning_lines_lie_where_the_standard_puts_them(car, drawn):
    car.inputs["lanes"].left.offset, car.inputs["lanes"].right.offset = 2.0, -1.6
    car.run(2.0)
    car.run_until(lambda: len(drawn("markings")) == 2, "the lines")
    assert sideways(drawn("markings")) == [2.0, -1.6]
    assert sideways(drawn("threshold")) == [1.85, -1.45]
    assert sideways(drawn("earliest_line")) == [1.25, -0.85]
    assert sideways(drawn("latest_line")) == [2.3, -1.9]


def test_nothing_is_drawn_without_a_subscriber_and_a_failed_drawing_does_no_harm(car):
    calls = []

    def draw():
        calls.append(car.now)
        raise ValueError("cannot draw")

    def offered():
        markers.offer(Header(), draw)
        return len(calls) > 1

    markers = MarkerPublisher(car.node, "unwatched")
    for _ in range(15):
        car.tick()
        offered()
    assert not calls
    car.node.create_subscription(MarkerArray, "unwatched", print, 1)
    car.run_until(offered, "a second drawing")
