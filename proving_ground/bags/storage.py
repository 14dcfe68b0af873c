"""One storage file of a bag: whole or damaged, plain or compressed."""

from __future__ import annotations

import shutil
import sqlite3
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from rosbags.interfaces import ConnectionExtRosbag1
from rosbags.rosbag1 import Reader as Ros1Reader
from rosbags.rosbag2.storage_mcap import McapReader
from rosbags.rosbag2.storage_sqlite3 import Sqlite3Reader

from proving_ground.bags.other_files import why_no_bag
from proving_ground.bags.records import Record, Topic, zstd
from proving_ground.bags.ros1 import ROS1_MAGIC, Ros1Converter, ros1_topic, salvage_ros1
from proving_ground.bags.salvage_mcap import MCAP_MAGIC, salvage_mcap
from proving_ground.bags.salvage_sqlite import SQLITE_MAGIC, is_cut_short, salvage_sqlite
from proving_ground.errors import InputError

_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"  # CDR never starts like this
_URI_CHARACTERS = "?#%"
_BLOCK_SIZE = 8192  # bytes; at most this much is lost before a cut


class StorageFile:
    """Read through its index by rosbags, or else from its start up to the damage.

    Damage surfaces as almost any exception of the libraries underneath, hence the wide catches.
    """

    def __init__(self, path: Path, scratch: Path, warn: Callable[[str], None]) -> None:
        """Anything that has to be written goes to `scratch`, a file name in a temporary folder."""
        self.topics: list[Topic] = []
        self.start = self.end = 0  # ns, of the first and the last message
        self._name = path.name
        self._warn = warn
        self._path = self._decompressed(path, scratch) if _starts_with(path, _ZSTD_MAGIC) else path
        self._is_mcap = _starts_with(self._path, MCAP_MAGIC)
        self._is_ros1 = _starts_with(self._path, ROS1_MAGIC)
        if not (self._is_mcap or self._is_ros1 or _starts_with(self._path, SQLITE_MAGIC)):
            raise InputError(f"{path} is not a ROS bag: {why_no_bag(self._path)}")
        self._indexed = self._read_index(scratch)
        if not self._indexed:
            self._survey()
        from_ros1 = any(topic.from_ros1 for topic in self.topics)
        self._converter = Ros1Converter(self.topics) if from_ros1 else None

    def records(self, names: Collection[str]) -> Iterator[Record]:
        """The messages of some topics, up to any damage."""
        try:
            for record in self._by_index(names) if self._indexed else self._salvaged():
                if isinstance(record, Record) and record.topic in names:
                    if self._converter:
                        yield self._converter.as_cdr(record)
                    elif record.data.startswith(_ZSTD_MAGIC):
                        yield record._replace(data=zstd.decompress(record.data))
                    else:
                        yield record
        except Exception:
            self._warn_of_damage()

    def _warn_of_damage(self) -> None:
        self._warn(f"{self._name} is truncated or damaged: it is read up to the damage")

    def _decompressed(self, path: Path, scratch: Path) -> Path:
        with zstd.open(path) as source, scratch.open("wb") as target:
            try:
                while block := source.read1(_BLOCK_SIZE):
                    target.write(block)
            except (EOFError, zstd.ZstdError):
                self._warn_of_damage()
        return scratch

    def _open(self) -> Any:
        kind = Ros1Reader if self._is_ros1 else McapReader if self._is_mcap else Sqlite3Reader
        reader = kind(self._path)
        reader.open()
        return closing(reader)

    def _read_index(self, scratch: Path) -> bool:
        try:
            if not (self._is_mcap or self._is_ros1):
                self._path = _openable_database(self._path, scratch.with_suffix(".db3"))
                if is_cut_short(self._path):
                    return False
            with self._open() as reader:
                self.topics = [_topic(connection) for connection in reader.connections]
                times = reader if self._is_ros1 else reader.metadata
                self.start, self.end = times.start_time, times.end_time - 1
                # rosbags finds no messages in chunks that lack the optional message index.
                return not self._is_mcap or any(chunk.channel_count for chunk in reader.chunks)
        except Exception:
            return False

    def _by_index(self, names: Collection[str]) -> Iterator[Record]:
        with self._open() as reader:
            if wanted := [each for each in reader.connections if each.topic in names]:
                for connection, time, data in reader.messages(wanted):
                    yield Record(time, connection.topic, data)

    def _salvaged(self) -> Iterator[Topic | Record]:
        if self._is_ros1:
            return salvage_ros1(self._path)
        return salvage_mcap(self._path) if self._is_mcap else salvage_sqlite(self._path)

    def _survey(self) -> None:
        """Find the topics, counts and times that the index would have given."""
        if not (self._is_mcap and _ends_with(self._path, MCAP_MAGIC)):
            self._warn_of_damage()
        topics: dict[str, Topic] = {}
        counts: Counter[str] = Counter()
        with suppress(Exception):  # `records` meets the same damage, and warns
            for item in self._salvaged():
                if isinstance(item, Topic):
                    topics[item.name] = item
                    continue
                self.start = min(self.start, item.time) if counts else item.time
                self.end = max(self.end, item.time) if counts else item.time
                counts[item.topic] += 1
        self.topics = [replace(topic, count=counts[name]) for name, topic in topics.items()]


def _topic(connection: Any) -> Topic:
    if isinstance(connection.ext, ConnectionExtRosbag1):
        text, latched = connection.msgdef.data, bool(connection.ext.latching)
        return ros1_topic(connection.topic, connection.msgtype, text, connection.msgcount, latched)
    offered = tuple(connection.ext.offered_qos_profiles)
    definition = connection.msgdef if connection.msgdef.data else None
    return Topic(connection.topic, connection.msgtype, connection.msgcount, offered, definition)


def _openable_database(path: Path, scratch: Path) -> Path:
    """A path under which rosbags sees all the messages; the recording itself is left alone."""
    log = Path(f"{path}-wal")
    if log.is_file() and log.stat().st_size:
        # A killed recorder leaves its newest messages in the write-ahead log.
        shutil.copyfile(path, scratch)
        shutil.copyfile(log, f"{scratch}-wal")
        with closing(sqlite3.connect(scratch)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return scratch
    if any(character in str(path) for character in _URI_CHARACTERS):
        # rosbags puts the path into a URI unescaped.
        scratch.symlink_to(path.resolve())
        return scratch
    return path


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic


def _ends_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - len(magic), 1))
        return file.read() == magic
