"""The quality of service of every topic."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Best effort matches both kinds of publisher, and never holds a sample back for a lost one.
INPUT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
# Many senders share /tf, and each may send a burst.
TRANSFORMS = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
OUTPUT = QoSProfile(depth=10, reliability=ReliabilityPolicy.RELIABLE)
# Gets what was sent before we started, but matches no volatile publisher.
LATCHED = QoSProfile(
    depth=100, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)
