"""Which records are due as the clock of a replay advances."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterator

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.bags.timeline import is_break, timed_records

LATCHED_DEPTH = 100  # messages; each publisher on /tf_static has its own
LONGEST_LEAD = NANOSECONDS // 8  # over the slowest node; well under any input's timeout
BRIDGE_PATIENCE = 0.2  # s; too short for the nodes to report a stopped clock

_SKIPPING_STEP = NANOSECONDS // 10


class Lap:
    """One pass through a bag, from `offset` nanoseconds after its start."""

    def __init__(
        self,
        bag: Bag,
        topics: Collection[str],
        *,
        latched: Collection[str] = (),
        clock_topic: str = "",
        offset: int = 0,
    ) -> None:
        """What the offset skips on `latched` topics still comes, first, as it would live."""
        self._records = timed_records(bag, topics, clock_topic)
        self._next = next(self._records, None)
        self.time = self._next.time if self._next else 0  # ns
        self._skipped = {topic: deque[Record](maxlen=LATCHED_DEPTH) for topic in latched}
        for skipped in range(0, offset, _SKIPPING_STEP):
            for record in self._advance(min(offset - skipped, _SKIPPING_STEP)):
                if record.topic in self._skipped:
                    self._skipped[record.topic].append(record)

    @property
    def over(self) -> bool:
        """The last record has been given."""
        return self._next is None

    def advance(self, nanoseconds: int) -> list[Record]:
        """Move `time` on, and return what was recorded before it."""
        skipped = [
            record
            for topic, records in self._skipped.items()
            for record in (records if topic.endswith("tf_static") else list(records)[-1:])
        ]
        self._skipped = {}
        return [*skipped, *self._advance(nanoseconds)]

    def _advance(self, nanoseconds: int) -> Iterator[Record]:
        self.time += nanoseconds
        while (record := self._next) and record.time < self.time:
            yield record
            self._next = next(self._records, None)
            if self._next and is_break(record.time, self._next.time):
                self.time = self._next.time


class BridgeBacklog:
    """Whether the bridge has yet to answer a scan. It refuses some, so the wait is limited."""

    def __init__(self) -> None:
        self._unanswered: deque[tuple[int, int]] = deque(maxlen=LATCHED_DEPTH)  # stamp, played at
        self._give_up_at = math.inf

    def played(self, stamp: int, time: int) -> None:
        """A scan with that stamp went out at that time of the bag."""
        self._unanswered.append((stamp, time))

    def answered(self, stamp: int) -> None:
        """The bridge has sent that scan's objects, so it is done with the earlier ones too."""
        while any(played == stamp for played, _ in self._unanswered):
            self._unanswered.popleft()
        self._give_up_at = math.inf

    def holds_back(self, time: int, now: float) -> bool:
        """Whether the bag's `time` must stand still. `now` is seconds on a real clock."""
        if not self._unanswered or time - self._unanswered[0][1] <= LONGEST_LEAD:
            return False
        self._give_up_at = min(self._give_up_at, now + BRIDGE_PATIENCE)
        return now < self._give_up_at
