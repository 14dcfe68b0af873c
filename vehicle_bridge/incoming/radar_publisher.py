"""Publishes our own motion on the three inputs of Nebula's Continental drivers."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import AccelWithCovarianceStamped, TwistWithCovarianceStamped
from std_msgs.msg import Float32

from lsf_ldws_common.frames import BASE_LINK
from lsf_ldws_common.ros import qos
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.ego_history import Moment
from vehicle_bridge.incoming.plain import Time
from vehicle_bridge.incoming.radar_feed import RadarFeed


class RadarPublisher:
    """Leaves alone a topic that the parameters do not name, or that somebody else feeds."""

    def __init__(self, node: Any, config: BridgeConfig) -> None:
        self._node = node
        self._feed = RadarFeed(config.wheel_base)
        topics = {
            TwistWithCovarianceStamped: config.radar_twist_output,
            AccelWithCovarianceStamped: config.radar_acceleration_output,
            Float32: config.radar_steering_output,
        }
        self._publishers = {
            kind: node.create_publisher(kind, topic, qos.OUTPUT)
            for kind, topic in topics.items()
            if topic
        }

    def publish(self, ego: Moment | None) -> None:
        """Send our newest motion, if it is time to."""
        if not self._publishers or ego is None:
            return
        if (motion := self._feed.update(ego.time, ego.speed, ego.yaw_rate)) is None:
            return
        twist, acceleration = TwistWithCovarianceStamped(), AccelWithCovarianceStamped()
        stamp = Time.at(ego.time)
        for header in (twist.header, acceleration.header):
            header.stamp.sec, header.stamp.nanosec = stamp.sec, stamp.nanosec
            header.frame_id = BASE_LINK
        twist.twist.twist.linear.x = motion.speed
        twist.twist.twist.angular.z = motion.yaw_rate
        acceleration.accel.accel.linear.x = motion.acceleration
        acceleration.accel.accel.linear.y = motion.lateral_acceleration
        for message in (twist, acceleration, Float32(data=motion.steering_angle)):
            publisher = self._publishers.get(type(message))
            if publisher and self._node.count_publishers(publisher.topic_name) <= 1:
                publisher.publish(message)
