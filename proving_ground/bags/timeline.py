"""Give each recorded message a time on the clock that its senders used."""

from __future__ import annotations

import struct
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby, islice
from statistics import median_low

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record

CLOCK_STEP = NANOSECONDS // 2  # back; less is jitter in the order of recording
LONGEST_HOLE = 60 * NANOSECONDS  # a longer silence is skipped
USUAL_DELAY = (-NANOSECONDS // 20, NANOSECONDS // 4)  # from a stamp to its recording

_HEADER_FIRST, _LIST_FIRST = 4, 8  # bytes before the first stamp
_PROBED_MESSAGES = 25
_MEDIAN_OF = 3  # delays, so that one bad stamp does not move the clock
_STAMPS = {b"\0\0": struct.Struct(">iI"), b"\0\1": struct.Struct("<iI")}  # by byte order


def pacemaker(bag: Bag, topics: Sequence[str]) -> str:
    """The topic whose stamps must serve as the clock; empty if the recorder's clock will do.

    It will not if the recorder ran on wall time beside a simulator, or on a host out of step.
    The first of `topics` is the one preferred.
    """
    early, late = USUAL_DELAY
    advancing = []
    for topic in topics:
        stamped = _first_stamps(bag, topic)
        if stamped and early <= median_low(time - stamp for time, stamp in stamped) <= late:
            return ""
        if len({stamp for _, stamp in stamped}) > 1:
            advancing.append(topic)
    return advancing[0] if advancing else ""


def usual_delay(bag: Bag, topic: str, clock_topic: str) -> int:
    """Nanoseconds from a stamp to the message's arrival, judged by the first messages."""
    delays = [time - stamp for time, stamp in _first_stamps(bag, topic)]
    offset = usual_delay(bag, clock_topic, "") if clock_topic else 0
    return median_low(delays) - offset if delays else 0


def timed_records(bag: Bag, topics: Collection[str], clock_topic: str) -> Iterator[Record]:
    """The records, with times that go back only where the clock has stepped back."""
    delays: deque[int] = deque(maxlen=_MEDIAN_OF)
    place = _stamp_place(bag, clock_topic) if clock_topic else 0
    if clock_topic:
        time, stamp = _first_stamps(bag, clock_topic)[0]
        delays.append(time - stamp)
    latest = None
    for record in bag.records(topics):
        if record.topic == clock_topic and (stamp := stamp_in(record.data, place)):
            delays.append(record.time - stamp)
        time = record.time - median_low(delays) if delays else record.time
        latest = time if latest is None or time < latest - CLOCK_STEP else max(time, latest)
        yield record if latest == record.time else record._replace(time=latest)


def is_break(before: int, after: int) -> bool:
    """Whether two consecutive times belong to different stretches of driving."""
    return not 0 <= after - before <= LONGEST_HOLE


def stretches(records: Iterable[Record]) -> Iterator[tuple[int, Iterator[Record]]]:
    """The records between breaks, each lot with the number of breaks before it."""
    breaks, last = 0, None

    def breaks_before(record: Record) -> int:
        nonlocal breaks, last
        breaks += last is not None and is_break(last, record.time)
        last = record.time
        return breaks

    return groupby(records, breaks_before)


def stamp_in(data: bytes, place: int = _HEADER_FIRST) -> int:
    """Nanoseconds in the header at that byte of a serialized message; 0 if it is unreadable."""
    layout = _STAMPS.get(data[:2])
    if layout is None or len(data) < place + layout.size:
        return 0
    seconds, nanoseconds = layout.unpack_from(data, place)
    return int(seconds * NANOSECONDS + nanoseconds)


def _first_stamps(bag: Bag, topic: str) -> list[tuple[int, int]]:
    """When each of the first messages was recorded, and its stamp."""
    place, records = _stamp_place(bag, topic), islice(bag.records([topic]), _PROBED_MESSAGES)
    return [(each.time, stamp) for each in records if (stamp := stamp_in(each.data, place))]


def _stamp_place(bag: Bag, topic: str) -> int:
    """Transforms and markers have no header of their own, so that of the first in the list."""
    is_list = bag.topics[topic].type.lower().endswith(("/tfmessage", "/markerarray"))
    return _LIST_FIRST if is_list else _HEADER_FIRST
