"""A recording as a stream of messages. Nothing in or beside it is ever written."""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rosbags.serde import SerdeError

from proving_ground.bags.layout import storage_files
from proving_ground.bags.message_types import MessageTypes
from proving_ground.bags.records import NANOSECONDS, Record, Topic
from proving_ground.bags.storage import StorageFile
from proving_ground.errors import InputError

_TOPICS_LISTED = 20


class Bag:
    """A folder or a bare file, sqlite3, MCAP or ROS 1, split, compressed or truncated.

    Use it as a context manager. Topic names are absolute. `warnings` grows while it is read.
    """

    def __init__(self, path: Path, msg_paths: Sequence[Path] = ()) -> None:
        """`msg_paths` are folders with definitions that the bag lacks."""
        self.path = path
        self.warnings: list[str] = []
        self.files = storage_files(path, self.warn)
        self._scratch = TemporaryDirectory(prefix="lsf_ldws_bag_")
        try:
            files = self._open_files()
            self.topics = _merged_topics(files)
            recorded = {t.type: t.definition for t in self.topics.values() if t.definition}
            self.types = MessageTypes(msg_paths, recorded)
        except BaseException:
            self.close()
            raise
        self._files = [file for file in files if any(topic.count for topic in file.topics)]
        self.start = min((file.start for file in self._files), default=0)  # ns
        self.end = max((file.end for file in self._files), default=0)  # ns

    def __enter__(self) -> Bag:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Remove what was decompressed."""
        self._scratch.cleanup()

    @property
    def duration(self) -> float:
        """Seconds from the first message to the last."""
        return (self.end - self.start) / NANOSECONDS

    def warn(self, text: str) -> None:
        """Add to `warnings`, once."""
        if text not in self.warnings:
            self.warnings.append(text)

    def contents(self) -> str:
        """What the bag holds, in words for an error message."""
        filled = [topic for topic in self.topics.values() if topic.count]
        lines = [f"\n  {t.name} ({t.type}), messages: {t.count}" for t in filled[:_TOPICS_LISTED]]
        if len(filled) > _TOPICS_LISTED:
            lines.append(f"\n  and {len(filled) - _TOPICS_LISTED} more topics")
        holds = f"It holds:{''.join(lines)}" if filled else "It holds no messages."
        return "\nWarning: ".join([holds, *self.warnings])

    def records(self, topics: Collection[str]) -> Iterator[Record]:
        """The serialized messages of some topics, in the order recorded."""
        streams = [_records_of(file, topics) for file in self._files]
        return (record for record in heapq.merge(*streams, key=attrgetter("time")) if record.topic)

    def decode(self, record: Record) -> Any:
        """The message in a record; None, with a warning, if it does not fit its type."""
        type_name = self.topics[record.topic].type
        try:
            return self.types.decode(type_name, record.data)
        except SerdeError:
            self.warn(
                f"{record.topic} has messages that are damaged or of another version of "
                f"{type_name}: they are left out"
            )
            return None

    def messages(self, topics: Collection[str]) -> Iterator[tuple[int, str, Any]]:
        """The recording time in nanoseconds, the topic and the decoded message."""
        for record in self.records(topics):
            if (message := self.decode(record)) is not None:
                yield record.time, record.topic, message

    def _open_files(self) -> list[StorageFile]:
        files, errors = [], []
        for number, path in enumerate(self.files):
            try:
                files.append(StorageFile(path, Path(self._scratch.name, str(number)), self.warn))
            except InputError as error:
                errors.append(error)
                self.warn(f"{path.name} is truncated or damaged: it is left out")
        if not files:
            raise errors[0]
        return files


def _absolute(name: str) -> str:
    return name if name.startswith("/") else f"/{name}"


def _merged_topics(files: list[StorageFile]) -> dict[str, Topic]:
    merged: dict[str, Topic] = {}
    for topic in (topic for file in files for topic in file.topics):
        name = _absolute(topic.name)
        known = merged.get(name, replace(topic, name=name, count=0))
        merged[name] = replace(
            known,
            count=known.count + topic.count,
            offered=known.offered or topic.offered,
            definition=known.definition or topic.definition,
        )
    return dict(sorted(merged.items()))


def _records_of(file: StorageFile, topics: Collection[str]) -> Iterator[Record]:
    # This placeholder keeps each part of a split bag closed until its turn.
    yield Record(file.start, "", b"")
    names = {topic.name for topic in file.topics if _absolute(topic.name) in topics}
    for record in file.records(names):
        yield record if record.topic[0] == "/" else record._replace(topic=_absolute(record.topic))
