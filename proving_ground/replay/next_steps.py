"""What to do with a bag that holds raw data where replay needs objects, lanes or odometry."""

from __future__ import annotations

import re
from collections.abc import Collection

from proving_ground.bags.reader import Bag

_AGAIN = "and record that with this bag's other topics"
_TOPICS_NAMED = 3

# The inputs it would give, a pattern of type names, what such a topic holds, and the step.
_STEPS = (
    (
        ("objects", "odometry", "lanes"),
        r"/(can_msgs|ros2_socketcan_msgs|dataspeed_can_msgs)/|/Can(Fd)?(Frame|Message)",
        "raw CAN frames",
        "play the bag into the ROS driver of that radar, camera or vehicle, which decodes them "
        f"into objects, lanes or speed, {_AGAIN}",
    ),
    (
        ("objects",),
        r"/(Velodyne|Pandar|Robosense|Ouster)\w*(Scan|Packets?)$|/ouster\w*/",
        "raw lidar packets",
        "play the bag into the lidar's driver and a detector, such as Autoware's CenterPoint, "
        f"which publishes DetectedObjects, {_AGAIN}",
    ),
    (
        ("objects",),
        r"Packets?(Msg)?$",
        "raw sensor packets",
        "play the bag into the sensor's driver (Nebula, for Continental radars, with "
        f"launch_hw:=false), which publishes RadarTracks, {_AGAIN}",
    ),
    (
        ("objects",),
        r"/(PointCloud2?|LaserScan|RadarScan)$",
        "points, not objects",
        "play the bag into a detector or a clustering node that publishes DetectedObjects or "
        f"Detection3DArray, {_AGAIN}",
    ),
    (
        ("objects", "lanes"),
        r"/(Compressed)?Image$",
        "camera images",
        f"play the bag into a detector of 3D objects or of lane markings, {_AGAIN}",
    ),
    (
        ("objects",),
        r"/\w*(Object|Track|Detection|Obstacle)\w*$",
        "objects of a type that no converter reads",
        f"republish them as lsf_ldws/ObjectList (see docs/topics.md), {_AGAIN}",
    ),
    (
        ("odometry",),
        r"/(NavSatFix|Imu|PoseStamped|PoseWithCovarianceStamped)$",
        "position or inertial data, but no speed",
        "play the bag into a state estimator that publishes Odometry, such as robot_localization, "
        + _AGAIN,
    ),
)
_OTHERWISE = {
    "objects": "record the drive again with the output of a radar driver or an object detector",
    "lanes": "with our pose in a Lanelet2 map, --lanelet-map gives the lanes",
    "odometry": "record the drive again with the vehicle's speed, or with /tf from a fixed frame "
    "to base_link",
}


def next_steps(bag: Bag, missing: Collection[str], usable: Collection[str]) -> list[str]:
    """A line for each way to the `missing` inputs. The `usable` topics need no step."""
    types = {t.name: f"/{t.type}" for t in bag.topics.values() if t.count and t.name not in usable}
    lines, served = [], set[str]()
    for gives, pattern, holds, step in _STEPS:
        topics = [name for name, type_name in types.items() if re.search(pattern, type_name)]
        if topics and set(gives) & set(missing):
            lines.append(f"Next step: {', '.join(topics[:_TOPICS_NAMED])} holds {holds}: {step}.")
            served.update(gives)
            types = {name: kind for name, kind in types.items() if name not in topics}
    return lines + [
        f"Next step for {purpose}: {step}."
        for purpose, step in _OTHERWISE.items()
        if purpose in missing and purpose not in served
    ]
