"""Low speed following after ISO 22178. Importing this package needs no ROS."""

from lsf_control.config import LsfConfig
from lsf_control.follower import LowSpeedFollower
from lsf_control.inputs import MAX_OBJECTS, Classification, Detection, Gear
from lsf_control.outputs import Fault, LsfOutput, Reason, Scene, State, Target

__all__ = [
    "MAX_OBJECTS",
    "Classification",
    "Detection",
    "Fault",
    "Gear",
    "LowSpeedFollower",
    "LsfConfig",
    "LsfOutput",
    "Reason",
    "Scene",
    "State",
    "Target",
]
