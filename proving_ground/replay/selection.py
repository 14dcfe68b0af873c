"""Find, by type, the topics of a bag that give the functions their inputs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from proving_ground.bags.choosing import Chooser
from proving_ground.bags.message_types import MissingDefinitionError
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import Topic
from proving_ground.errors import InputError
from proving_ground.replay.settings import Settings
from proving_ground.replay.transforms import recorded_frames
from vehicle_bridge.incoming.registry import (
    KINDS,
    KINDS_BY_NAME,
    Kind,
    Role,
    configured_sources,
    is_moving_transforms,
    kinds_of,
)

OWN_TYPES = {
    "objects": "lsf_ldws/msg/ObjectList",
    "odometry": "nav_msgs/msg/Odometry",
    "lanes": "lsf_ldws/msg/LaneMarkings",
    "pedals": "lsf_ldws/msg/PedalState",
    "switches": "lsf_ldws/msg/SwitchState",
    "vehicle": "lsf_ldws/msg/VehicleState",
}
GROUND_TRUTH = "/ground_truth/"

# Best first. Autoware's tracker has merged what its sensors saw, but one sensor is as good as
# another, so all kinds that are not listed share one rank, before the last resorts.
_PREFERRED_KINDS = ("tracked_objects", "predicted_objects", "velocity_report", "lane_models")
_LAST_RESORTS = {"left_line": 1, "right_line": 1, "line_markers": 2, "tf_motion": 2}
_AUTOWARE_ODOMETRY = "/localization/kinematic_state"
_ONE_TOPIC_EACH = (Role.LANES, Role.REPORT, Role.MOTION_PART)  # their kinds complement one another
_TF_MOTION = KINDS_BY_NAME["tf_motion"]
_PROBED_TRANSFORMS = 500  # messages


@dataclass(frozen=True)
class Input:
    """A recorded topic, and the input that it gives or adds to."""

    topic: str
    purpose: str  # a key of OWN_TYPES
    kind: Kind | None = None  # its converter; None for a type that the nodes read themselves


class Selector:
    """Chooses the topics for each purpose. `problems` says why some could not be used."""

    def __init__(self, bag: Bag, settings: Settings, chooser: Chooser) -> None:
        self.problems: list[str] = []
        self._bag = bag
        self._settings = settings
        self._chooser = chooser

    def select(self, purpose: str) -> list[Input]:
        """What the options name, or else the parameters, or else the best of what is there."""
        if named := self._chooser.named(purpose):
            return self._completed([self._named_input(topic, purpose) for topic in named], purpose)
        found = [each for each in self.candidates(purpose) if self._is_readable(each)]
        if configured := self._configured(purpose):
            return configured
        if not found:
            return []
        rank = min(map(_rank, found))
        best = [each for each in found if _rank(each) == rank]
        if best[0].kind and best[0].kind.role in _ONE_TOPIC_EACH:
            return self._completed([], purpose, best)
        chosen = self._one_of(best)
        # The bridge numbers the lists of a second and a third sensor like this.
        sibling = re.compile(rf"{re.escape(chosen.topic)}_\d+")
        fused = purpose == "objects" and chosen.kind is None
        return [chosen, *(each for each in found if fused and sibling.fullmatch(each.topic))]

    def candidates(self, purpose: str) -> list[Input]:
        """Every topic with messages that could serve, ground truth left out."""
        found = []
        for topic in self._bag.topics.values():
            if topic.count and GROUND_TRUTH not in topic.name:
                kinds = _serving(purpose, kinds_of(topic.type, topic.name))
                if topic.type == OWN_TYPES[purpose]:
                    kinds = [None]
                elif purpose == "odometry" and self._moves_us(topic):
                    kinds = [_TF_MOTION]
                found += [Input(topic.name, purpose, kind) for kind in kinds]
        return [each for each in found if _is_complete(each, found)]

    def as_input(self, topic: str, purpose: str) -> Input | None:
        """A topic whose name need not hint at its meaning; None if its type is of no use."""
        type_name = self._bag.topics[topic].type
        if type_name == OWN_TYPES[purpose]:
            return Input(topic, purpose)
        of_type = (kind for kind in KINDS if type_name in kind.type_names)
        kinds = _serving(purpose, [*kinds_of(type_name, topic), *of_type])
        return Input(topic, purpose, kinds[0]) if kinds else None

    def _named_input(self, topic: str, purpose: str) -> Input:
        type_name = self._bag.topics[topic].type
        if not (found := self.as_input(topic, purpose)):
            usable = ", ".join(each.topic for each in self.candidates(purpose)) or "none"
            raise InputError(
                f"{topic} is of type {type_name}, which gives no {purpose}; these do: {usable}"
            )
        self._bag.types.require(type_name)
        return found

    def _configured(self, purpose: str) -> list[Input]:
        """The topics that the parameter files name, as far as they were recorded."""
        wanted: list[tuple[str, Kind | None]] = [
            (source.topic, None if source.kind.name == "odometry" else source.kind)
            for source in configured_sources(self._settings.bridge)
            if _serving(purpose, [source.kind])
        ]
        if purpose == "objects":
            wanted += [(name, None) for name in self._settings.lsf.object_topics if name != purpose]
            wanted += (
                [(purpose, None)] if wanted and purpose in self._settings.lsf.object_topics else []
            )
        chosen = []
        for name, kind in wanted:
            type_names = kind.type_names if kind else (OWN_TYPES[purpose],)
            alike = [
                Input(topic.name, purpose, kind)
                for topic in self._bag.topics.values()
                if topic.count and topic.type in type_names and GROUND_TRUTH not in topic.name
                if topic.name == name or topic.name.endswith(f"/{name}")
            ]
            if readable := [each for each in alike if self._is_readable(each)]:
                chosen.append(self._one_of(readable))
        return chosen

    def _completed(
        self, given: list[Input], purpose: str, found: list[Input] | None = None
    ) -> list[Input]:
        """Add one topic of each kind that complements those given, such as the other lane."""
        if any(each.kind is None or each.kind.role not in _ONE_TOPIC_EACH for each in given):
            return given
        if found is None:
            alike = [each for each in self.candidates(purpose) if _rank(each) == _rank(given[0])]
            found = [each for each in alike if self._is_readable(each)]
        taken = {each.kind for each in given}
        kinds = [kind for kind in dict.fromkeys(each.kind for each in found) if kind not in taken]
        return given + [self._one_of([each for each in found if each.kind is k]) for k in kinds]

    def _one_of(self, inputs: list[Input]) -> Input:
        by_topic = {each.topic: each for each in inputs}
        return by_topic[self._chooser.one_of(inputs[0].purpose, list(by_topic))]

    def _moves_us(self, topic: Topic) -> bool:
        """It is a /tf that gives the pose of a frame on the vehicle."""
        if not is_moving_transforms(topic.type, topic.name):
            return False
        frames = recorded_frames(self._bag, self._settings.bridge, self._settings.bridge)
        first = islice(self._bag.messages([topic.name]), _PROBED_TRANSFORMS)
        return any(link.child_frame_id in frames for *_, each in first for link in each.transforms)

    def _is_readable(self, candidate: Input) -> bool:
        try:
            self._bag.types.require(self._bag.topics[candidate.topic].type)
        except MissingDefinitionError as error:
            if (problem := f"{candidate.topic} cannot be read: {error}") not in self.problems:
                self.problems.append(problem)
            return False
        return True


def _serving(purpose: str, kinds: Iterable[Kind]) -> list[Kind | None]:
    """Those whose main job is this purpose."""
    return [kind for kind in kinds if purpose in (kind.feeds or kind.adds_to[:1])]


def _is_complete(candidate: Input, found: list[Input]) -> bool:
    """A yaw rate is of no use without a speed, nor a path on one side without the other."""
    kind, others = candidate.kind, [each.kind for each in found if each.kind]
    if kind and kind.role is Role.MOTION_PART:
        return any(each.role is kind.role and each.feeds for each in others)
    sides = {"left_line", "right_line"}
    return not (kind and kind.name in sides) or sides <= {each.name for each in others}


def _rank(candidate: Input) -> int:
    """Our own types come first, under the usual name before any other."""
    if candidate.kind is None:
        usual = candidate.topic.endswith((f"/{candidate.purpose}", _AUTOWARE_ODOMETRY))
        return -2 if usual else -1
    name = candidate.kind.name
    if name in _PREFERRED_KINDS:
        return _PREFERRED_KINDS.index(name)
    return len(_PREFERRED_KINDS) + _LAST_RESORTS.get(name, candidate.kind.role is Role.MOTION_PART)
