"""Where each recorded topic is played, and what the nodes must be told to read it there."""

from __future__ import annotations

from lsf_ldws_common.frames import BASE_LINK, Frames
from lsf_ldws_common.parameters import ParameterError
from proving_ground.bags.message_types import MessageTypes
from proving_ground.bags.reader import Bag
from proving_ground.replay.feed import bridge_sources, direct_topics, extra_transforms, object_names
from proving_ground.replay.plan import STAND_IN_SWITCHES, Plan
from proving_ground.replay.selection import OWN_TYPES
from proving_ground.replay.transforms import static_topics
from vehicle_bridge.incoming.registry import KINDS, TRANSFORMS
from vehicle_bridge.launching.stack import full_name

MOVING, STATIC = "/tf", "/tf_static"


def played_topics(bag: Bag, plan: Plan, namespace: str, with_tf: bool) -> dict[str, str]:
    """The name under which each recorded input is played. No output is ever among them."""
    ours = {full_name(name, namespace) for name in (*OWN_TYPES, *object_names(plan.inputs))}
    played = {
        each.topic: f"/recorded{each.topic}" if each.topic in ours else each.topic
        for each in plan.inputs
    }
    played |= {old: full_name(new, namespace) for old, new in direct_topics(plan.inputs).items()}
    if with_tf:
        played |= dict.fromkeys(extra_transforms(bag, plan.inputs, bool(plan.lanelet_map)), MOVING)
        played |= dict.fromkeys(static_topics(bag), STATIC)
    return played


def played_type(bag: Bag, name: str) -> str:
    """The ROS 2 type of a played topic. One from ROS 1 must have kept its layout."""
    topic = bag.topics[name]
    if not topic.from_ros1:
        return topic.type
    if topic.type in TRANSFORMS.type_names:
        return TRANSFORMS.type_name
    installed = MessageTypes()
    for types in (installed, bag.types):
        types.require(topic.type)
    if installed.store.hash_rihs01(topic.type) != bag.types.store.hash_rihs01(topic.type):
        raise ParameterError(
            f"{name} has ROS 1's {topic.type}, which differs from ROS 2's: "
            "run `lsf-ldws replay BAG --bag-out`, and play the bag that it writes"
        )
    return topic.type


def latched_topics(bag: Bag, plan: Plan, played: dict[str, str]) -> list[str]:
    """The played topics whose last message stays in force, however they were recorded."""
    on_change = {each.topic for each in plan.inputs if each.kind and each.kind.on_change}
    return [
        topic
        for topic, name in played.items()
        if name == STATIC or topic in on_change or bag.topics[topic].latched
    ]


def bridge_topics(plan: Plan, played: dict[str, str]) -> dict[str, str]:
    """All the bridge's topic parameters, to replace those in files; none if it has no job."""
    if not plan.needs_bridge:
        return {}
    sources = [(played[source.topic], source.kind) for source in bridge_sources(plan.inputs)]
    if plan.merges_switches:
        sources.append((STAND_IN_SWITCHES.topic, STAND_IN_SWITCHES.kind))
    return {
        kind.parameter: ",".join(topic for topic, used in sources if used is kind) for kind in KINDS
    }


def mounts_as_parameter(bag: Bag, frames: Frames, configured: tuple[str, ...]) -> list[str]:
    """`sensor_mounts` with what /tf_static says, for nodes that have no tf2_msgs to read it."""
    links = [
        link for *_, message in bag.messages(static_topics(bag)) for link in message.transforms
    ]
    names = {name for link in links for name in (link.header.frame_id, link.child_frame_id)}
    placed = {BASE_LINK, *(text.split()[0].lstrip("/") for text in configured)}
    mounts = list(configured)
    for name in sorted({name.lstrip("/") for name in names if name in frames} - placed):
        mount = frames.mount(name)
        mounts.append(" ".join(map(str, (name, *mount.origin, *mount.angles))))
    return mounts
