"""The /tf and /tf_static of a bag."""

from __future__ import annotations

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.frames import Frames, MountConfig
from proving_ground.bags.reader import Bag
from vehicle_bridge.incoming.registry import TRANSFORMS, is_moving_transforms, kinds_of


def recorded_frames(bag: Bag, dimensions: VehicleDimensions, mounts: MountConfig) -> Frames:
    """The frames of a node with these parameters, once it has heard all of /tf_static."""
    frames = Frames(dimensions, mounts)
    for _, _, message in bag.messages(static_topics(bag)):
        frames.add_static(message)
    return frames


def static_topics(bag: Bag) -> list[str]:
    """The topics that hold the sensors' mounts."""
    topics = bag.topics.values()
    return [
        each.name for each in topics if each.count and TRANSFORMS in kinds_of(each.type, each.name)
    ]


def moving_topics(bag: Bag) -> list[str]:
    """The topics that hold frames that move."""
    topics = bag.topics.values()
    return [
        each.name for each in topics if each.count and is_moving_transforms(each.type, each.name)
    ]
