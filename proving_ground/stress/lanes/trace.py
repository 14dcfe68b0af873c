"""The record of one run, which is all that the judges read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from proving_ground.judges.trace import Flags, Floats
from proving_ground.stress.lanes.scene import Scene, Setup


@dataclass(frozen=True, kw_only=True)
class SideTrace:
    """A sample for each cycle. Distances run from the front wheel to the line, positive inside."""

    distance: Floats  # the true one
    reported: Floats  # by the frame that arrives in this cycle; NaN without one
    signalled: Flags
    warning: Flags
    available: Flags  # LDWS shows that it can warn to this side


@dataclass(frozen=True, kw_only=True)
class Trace:
    """Both sides."""

    scene: Scene
    setup: Setup
    t: Floats
    sides: dict[str, SideTrace]
    outputs: list[Any]  # LDWS's own, for diagnosis
