"""ROS 1 recordings. Their messages become CDR as they are read, so nothing else knows of ROS 1."""

from __future__ import annotations

import bz2
import re
from collections.abc import Iterable, Iterator
from io import SEEK_END, BytesIO
from pathlib import Path
from typing import BinaryIO

import lz4.frame
from rosbags.interfaces import MessageDefinition, MessageDefinitionFormat
from rosbags.rosbag1.reader import Header, RecordType, read_uint32
from rosbags.serde import SerdeError
from rosbags.typesys.msg import normalize_msgtype

from proving_ground.bags.message_types import MessageTypes, MissingDefinitionError
from proving_ground.bags.records import Record, Topic, offered_qos

ROS1_MAGIC = b"#ROSBAG V2.0\n"

_SEQUENCE_NUMBER = re.compile(r"(^MSG: std_msgs/(?:msg/)?Header\s.*?)^uint32 seq\b", re.M | re.S)
_DECOMPRESSORS = {"bz2": bz2.BZ2Decompressor, "lz4": lz4.frame.LZ4FrameDecompressor}


def ros1_topic(name: str, type_name: str, text: str, count: int, latched: bool) -> Topic:
    """A topic with the definition that its messages have as CDR: a header has no `seq` there."""
    definition = MessageDefinition(MessageDefinitionFormat.MSG, _SEQUENCE_NUMBER.sub(r"\1", text))
    offered = (offered_qos(latched=latched),)
    return Topic(name, normalize_msgtype(type_name), count, offered, definition, from_ros1=True)


class Ros1Converter:
    """Converts the records of those topics of one file that ROS 1 serialized."""

    def __init__(self, topics: Iterable[Topic]) -> None:
        self._topics = {topic.name: topic for topic in topics if topic.from_ros1}
        self._types = MessageTypes(
            recorded={
                each.type: each.definition for each in self._topics.values() if each.definition
            }
        )

    def as_cdr(self, record: Record) -> Record:
        """A message that does not fit its type comes out empty, for its reader to report."""
        if (topic := self._topics.get(record.topic)) is None:
            return record
        try:
            self._types.require(topic.type)
            data = bytes(self._types.store.ros1_to_cdr(record.data, topic.type))
        except (SerdeError, MissingDefinitionError):
            data = b""
        return record._replace(data=data)


def salvage_ros1(path: Path) -> Iterator[Topic | Record]:
    """Each topic, then its messages, for a file with no index. May raise on reaching the damage."""
    names: dict[int, str] = {}
    with path.open("rb") as file:
        file.seek(len(ROS1_MAGIC))
        for header, content in _records(file):
            kind = header.get_uint8("op")
            if kind == RecordType.MSGDATA:
                yield Record(header.get_time("time"), names[header.get_uint32("conn")], content)
            elif kind == RecordType.CONNECTION:
                name = names[header.get_uint32("conn")] = header.get_string("topic")
                fields = Header.read(BytesIO(len(content).to_bytes(4, "little") + content))
                text, latched = fields.get_string("message_definition"), fields.get("latching")
                yield ros1_topic(name, fields.get_string("type"), text, 0, latched == b"1")


def _records(stream: BinaryIO) -> Iterator[tuple[Header, bytes]]:
    """Every whole record, those inside chunks too."""
    position = stream.tell()
    end = stream.seek(0, SEEK_END)
    stream.seek(position)
    while stream.tell() < end:
        header, length = Header.read(stream), read_uint32(stream)
        is_chunk = header.get_uint8("op") == RecordType.CHUNK
        # The chunk that a killed recorder was writing has no length yet.
        left = end - stream.tell()
        content = stream.read(left if is_chunk and not length else min(length, left))
        if is_chunk:
            if decompressor := _DECOMPRESSORS.get(header.get_string("compression")):
                content = decompressor().decompress(content)
            yield from _records(BytesIO(content))
        elif len(content) == length:
            yield header, content
