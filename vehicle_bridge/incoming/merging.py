"""Builds `pedals`, `switches` or `vehicle` from reports that each know some of the fields."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vehicle_bridge.incoming.converters.controls import Report
from vehicle_bridge.incoming.plain import (
    Converted,
    Header,
    PedalState,
    Refused,
    SwitchState,
    Time,
    VehicleState,
)
from vehicle_bridge.incoming.registry import Source

MESSAGES = {"pedals": PedalState, "switches": SwitchState, "vehicle": VehicleState}
REPEAT_PERIOD = 0.045  # s; just under 20 Hz, so that a 20 Hz tick is never a little early
# Any source can switch off. For every other field the higher value is the one to act on: a press,
# a fault, a gear other than drive.
_LOWEST_WINS = ("lsf_on", "ldws_on")
# Down in a report that joins late, these would look like a press, so they count once released.
_STARTING_BUTTONS = ("engage", "go")


@dataclass(slots=True)
class _Part:
    fields: Report | None
    time: float | None = None  # when measured; when received, if it is sent only on change
    stuck: set[str] = dataclasses.field(default_factory=set)


class MergedState:
    """One of the three messages.

    It bears the stamp of its oldest periodic part, so a part that dies ages the whole and the
    nodes' own timeouts notice. Only a message made purely of on-change reports is restamped.
    """

    def __init__(self, topic: str, sources: Iterable[Source], report_timeout: float) -> None:
        self.topic = topic
        self._message = MESSAGES[topic]
        self._names = {field.name for field in dataclasses.fields(self._message)}
        self._parts = {source: _Part(source.kind.before_first) for source in sources}
        self._report_timeout = report_timeout or math.inf
        self._sent: tuple[float, Report] = (-math.inf, {})
        self._merge()

    def __contains__(self, source: Source) -> bool:
        return source in self._parts

    def _merge(self) -> None:
        """Sum up the parts. An optional report counts once heard, and must then keep coming."""
        self.fields: dict[str, Any] = {}  # what the sources have said so far
        for part in self._parts.values():
            for name, value in (part.fields or {}).items():
                if name in self._names:
                    choose = min if name in _LOWEST_WINS else max
                    self.fields[name] = choose(value, self.fields.get(name, value))
        parts = self._parts.items()
        heard = {s: part for s, part in parts if part.fields is not None or not s.kind.optional}
        self._awaited = heard if any(self.topic in s.kind.feeds for s in heard) else self._parts
        self._periodic = [part for s, part in self._awaited.items() if not s.kind.on_change]

    def report_of(self, source: Source) -> Report:
        """What one source last said."""
        return self._parts[source].fields or {}

    def update(
        self, source: Source, fields: Report, time: float, now: float
    ) -> list[Converted | Refused]:
        """Take a report, and return the message if that has made a new one."""
        part = self._parts[source]
        if part.fields is None and self._sent[1]:
            part.stuck = set(_STARTING_BUTTONS)
        part.stuck = {name for name in part.stuck if fields.get(name)}
        part.fields, part.time = fields | dict.fromkeys(part.stuck, False), time
        self._merge()
        return self._output(now)

    def tick(self, now: float) -> list[Converted | Refused]:
        """Repeat a message that no periodic report keeps going."""
        return [] if now - self._sent[0] < REPEAT_PERIOD or self._periodic else self._output(now)

    def restart(self, now: float) -> None:
        """Time has gone back: keep only what will not be sent again."""
        self._sent = (-math.inf, {})
        for source, part in self._parts.items():
            if not source.kind.on_change:
                part.fields = part.time = None
            elif part.time is not None:
                part.time = now
        self._merge()

    def _output(self, now: float) -> list[Converted | Refused]:
        for source, part in self._awaited.items():
            if part.fields is None:
                return [Refused(self.topic, f"nothing received on {source.topic}")]
            is_timed = source.kind.on_change and not source.kind.optional
            if is_timed and now - (part.time or -math.inf) > self._report_timeout:
                return [Refused(self.topic, f"{source.topic} is silent")]
        time = min((part.time or 0.0 for part in self._periodic), default=now)
        fields = self.fields
        if (time, fields) == self._sent:
            return []
        self._sent = (time, fields)
        return [Converted(self.topic, self._message(Header(Time.at(time)), **fields))]
