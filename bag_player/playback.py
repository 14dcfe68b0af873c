"""Which records are due as the clock of a replay advances."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.bags.timeline import is_break, timed_records

LATCHED_DEPTH = 100  # messages; each publisher on /tf_static has its own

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
