"""Give each recorded message a time on the clock that its senders used."""

from __future__ import annotations

import struct
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from statistics import median_low

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record

CLOCK_STEP = NANOSECONDS // 2  # back; less is jitter in the order of recording
LONGEST_HOLE = 60 * NANOSECONDS  # a longer silence is skipped

_USUAL_DELAY = (-NANOSECONDS // 20, NANOSECONDS // 4)  # from a stamp to its recording
_PROBED_MESSAGES = 25
_MEDIAN_OF = 3  # delays, so that one bad stamp does not move the clock
_STAMPS = {b"\0\0": struct.Struct(">4xiI"), b"\0\1": struct.Struct("<4xiI")}  # by byte order


def pacemaker(bag: Bag, topics: Sequence[str]) -> str:
    """The topic whose stamps must serve as the clock; empty if the recorder's clock will do.

    It will not if the recorder ran on wall time beside a simulator, or on a host out of step.
    The messages of `topics` begin with a header, and the first topic is the one preferred.
    """
    early, late = _USUAL_DELAY
    advancing = []
    for topic in topics:
        records = islice(bag.records([topic]), _PROBED_MESSAGES)
        stamped = [(each.time, stamp) for each in records if (stamp := stamp_in(each.data))]
        if stamped and early <= median_low(time - stamp for time, stamp in stamped) <= late:
            return ""
        if len({stamp for _, stamp in stamped}) > 1:
            advancing.append(topic)
    return advancing[0] if advancing else ""


def timed_records(bag: Bag, topics: Collection[str], clock_topic: str) -> Iterator[Record]:
    """The records, with times that go back only where the clock has stepped back."""
    delays: deque[int] = deque(maxlen=_MEDIAN_OF)
    if clock_topic:
        first = next(record for record in bag.records([clock_topic]) if stamp_in(record.data))
        delays.append(first.time - stamp_in(first.data))
    latest = None
    for record in bag.records(topics):
        if record.topic == clock_topic and stamp_in(record.data):
            delays.append(record.time - stamp_in(record.data))
        time = record.time - median_low(delays) if delays else record.time
        latest = time if latest is None or time < latest - CLOCK_STEP else max(time, latest)
        yield record if latest == record.time else record._replace(time=latest)


def is_break(before: int, after: int) -> bool:
    """Whether two consecutive times belong to different stretches of driving."""
    return not 0 <= after - before <= LONGEST_HOLE


def stamp_in(data: bytes) -> int:
    """Nanoseconds in the header that a serialized message begins with; 0 if it is unreadable."""
    layout = _STAMPS.get(data[:2])
    if layout is None or len(data) < layout.size:
        return 0
    seconds, nanoseconds = layout.unpack_from(data)
    return int(seconds * NANOSECONDS + nanoseconds)
