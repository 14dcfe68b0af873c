"""What a bag holds, whatever its storage format."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import NamedTuple

from rosbags.interfaces import (
    MessageDefinition,
    MessageDefinitionFormat,
    Qos,
    QosDurability,
    QosHistory,
    QosLiveliness,
    QosReliability,
    QosTime,
)

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

__all__ = ["NANOSECONDS", "Record", "Topic", "definition_of", "zstd"]

NANOSECONDS = 1_000_000_000  # in a second

_QUEUE_DEPTH = 10
_FORMATS = {"ros2msg": MessageDefinitionFormat.MSG, "ros2idl": MessageDefinitionFormat.IDL}


@dataclass(frozen=True)
class Topic:
    """One recorded topic."""

    name: str
    type: str
    count: int = 0
    offered: tuple[Qos, ...] = ()  # by each of its publishers
    definition: MessageDefinition | None = None
    from_ros1: bool = False

    @property
    def latched(self) -> bool:
        """A publisher kept its last message for late subscribers."""
        return any(each.durability == QosDurability.TRANSIENT_LOCAL for each in self.offered)

    @property
    def best_effort(self) -> bool:
        """A publisher did not resend what was lost."""
        return any(each.reliability == QosReliability.BEST_EFFORT for each in self.offered)


class Record(NamedTuple):
    """One recorded message, still serialized."""

    time: int  # ns, when it was recorded
    topic: str
    data: bytes


def definition_of(encoding: str, text: str) -> MessageDefinition | None:
    """A definition as storage files keep it; None if the recorder did not know it."""
    return MessageDefinition(_FORMATS[encoding], text) if encoding in _FORMATS and text else None


def offered_qos(*, latched: bool = False, best_effort: bool = False) -> Qos:
    """What a publisher with otherwise default settings offers."""
    never = QosTime(0, 0)
    return Qos(
        history=QosHistory.KEEP_LAST,
        depth=_QUEUE_DEPTH,
        reliability=QosReliability.BEST_EFFORT if best_effort else QosReliability.RELIABLE,
        durability=QosDurability.TRANSIENT_LOCAL if latched else QosDurability.VOLATILE,
        deadline=never,
        lifespan=never,
        liveliness=QosLiveliness.AUTOMATIC,
        liveliness_lease_duration=never,
        avoid_ros_namespace_conventions=False,
    )
