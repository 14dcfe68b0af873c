"""Find the topics that an evaluation reads: our outputs, our inputs, and ground truth."""

from __future__ import annotations

from dataclasses import dataclass

from proving_ground.bags.choosing import Chooser, Named
from proving_ground.bags.reader import Bag
from proving_ground.errors import InputError
from proving_ground.replay.plan import CONTROLS, SENSORS
from proving_ground.replay.selection import GROUND_TRUTH, OWN_TYPES, Input, Selector
from proving_ground.replay.settings import Settings

# By purpose: the type, and how the name ends where the type alone says too little.
OUTPUTS = {
    "command": ("lsf_ldws/msg/LongitudinalCommand", ""),
    "warning": ("lsf_ldws/msg/LaneDepartureWarning", ""),
    "lsf_status": ("lsf_ldws/msg/LsfStatus", ""),
    "ldws_status": ("lsf_ldws/msg/LdwsStatus", ""),
    "brake_light": ("std_msgs/msg/Bool", "brake_light"),
}


@dataclass(frozen=True)
class Topics:
    """What was chosen."""

    outputs: dict[str, str]  # the topic for each key of OUTPUTS that was recorded
    inputs: list[Input]
    truth: list[Input]  # of SENSORS
    truth_named: bool  # by the user, so that it alone counts

    @property
    def in_words(self) -> dict[str, str]:
        """The topics of each group, for a report."""
        groups = {
            "Outputs": list(self.outputs.values()),
            "Inputs": [each.topic for each in self.inputs],
            "Ground truth": [each.topic for each in self.truth],
        }
        return {name: ", ".join(topics) or "none" for name, topics in groups.items()}


def find_topics(bag: Bag, settings: Settings, named: Named) -> Topics:
    """Choose by type, in any namespace. `named` may also hold topics for `ground_truth`."""
    chooser = Chooser(bag, named)
    selector = Selector(bag, settings, chooser)
    found = {purpose: _output(bag, chooser, purpose) for purpose in OUTPUTS}
    outputs = {purpose: topic for purpose, topic in found.items() if topic}
    given = [_named_truth(bag, selector, topic) for topic in chooser.named("ground_truth")]
    truth = given or [each for name in SENSORS for each in _recorded_truth(bag, chooser, name)]
    replaced = {each.purpose for each in given}
    purposes = [name for name in (*SENSORS, *CONTROLS) if outputs and name not in replaced]
    inputs = [each for purpose in purposes for each in selector.select(purpose)]
    for problem in selector.problems:
        bag.warn(problem)
    return Topics(outputs, inputs, truth, bool(given))


def _output(bag: Bag, chooser: Chooser, purpose: str) -> str:
    type_name, ending = OUTPUTS[purpose]
    for topic in chooser.named(purpose):
        if bag.topics[topic].type != type_name:
            raise InputError(f"{topic} is of type {bag.topics[topic].type}, not {type_name}")
        return topic
    names = [name for name in _filled(bag, type_name) if name.endswith(ending)]
    return chooser.one_of(purpose, names) if names else ""


def _recorded_truth(bag: Bag, chooser: Chooser, purpose: str) -> list[Input]:
    names = [name for name in _filled(bag, OWN_TYPES[purpose]) if GROUND_TRUTH in name]
    return [Input(chooser.one_of("ground_truth", names), purpose)] if names else []


def _named_truth(bag: Bag, selector: Selector, topic: str) -> Input:
    for purpose in SENSORS:
        if found := selector.as_input(topic, purpose):
            return found
    raise InputError(
        f"{topic} is of type {bag.topics[topic].type}, which gives no odometry, objects or lanes"
    )


def _filled(bag: Bag, type_name: str) -> list[str]:
    return [each.name for each in bag.topics.values() if each.count and each.type == type_name]
