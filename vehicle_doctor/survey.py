"""What the doctor looks for and what it has found, as plain data."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

INPUT_TYPES = {
    "objects": "lsf_ldws/msg/ObjectList",
    "odometry": "nav_msgs/msg/Odometry",
    "pedals": "lsf_ldws/msg/PedalState",
    "switches": "lsf_ldws/msg/SwitchState",
    "vehicle": "lsf_ldws/msg/VehicleState",
    "lanes": "lsf_ldws/msg/LaneMarkings",
}
BRIDGED = "bridged"  # the name of every input that the bridge converts
WARN, ERROR = 1, 2  # the levels of `DiagnosticStatus`


class Function(NamedTuple):
    """One of the two functions. Its node is whichever publishes its status."""

    name: str
    status_type: str
    needs: tuple[str, ...]
    may_use: tuple[str, ...] = ()


LSF = Function(
    "lsf", "lsf_ldws/msg/LsfStatus", ("objects", "odometry", "pedals", "switches", "vehicle")
)
LDWS = Function("ldws", "lsf_ldws/msg/LdwsStatus", ("lanes", "odometry", "switches"), ("pedals",))
FUNCTIONS = (LSF, LDWS)


class Sample(NamedTuple):
    """One message of an input."""

    heard: float  # s on the steady clock
    now: float  # s on the nodes' clock; NaN before /clock has begun
    stamp: float  # NaN if the message has none
    frame: str


class Remark(NamedTuple):
    """A row of one of our nodes on /diagnostics."""

    name: str
    level: int
    message: str
    topic: str  # empty if it is about no topic


@dataclass
class Input:
    """One topic that a node reads, or would read if it were running."""

    name: str
    topic: str
    type_name: str
    optional: bool = False
    publishers: list[str] = field(default_factory=list)  # node names; those of the right type
    wrong_types: list[str] = field(default_factory=list)
    offered: str = ""  # the publishers' reliability
    mismatch: str = ""  # why a publisher's QoS does not match
    samples: list[Sample] = field(default_factory=list)
    unreadable: str = ""  # why the messages could not be decoded here


@dataclass
class FunctionNode:
    """A function's node as it was found."""

    function: Function
    name: str = ""  # fully qualified; empty if it is not running
    status_topic: str = ""
    status: Any = None  # the newest message
    elsewhere: list[str] = field(default_factory=list)  # other namespaces that it runs in


@dataclass
class Survey:
    """All that one run has found."""

    namespace: str
    nodes: list[FunctionNode]
    inputs: list[Input]
    clock_topic: str  # empty under system time
    domain: int = 0
    ended: float = math.nan  # on the nodes' clock
    published: dict[str, set[str]] = field(default_factory=dict)  # each topic's types
    remarks: list[Remark] = field(default_factory=list)
