"""Read an MCAP file from its start, for when its index at the end is lost.

The layout is that of https://mcap.dev/spec. rosbags refuses such a file whole.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from io import SEEK_END, BytesIO
from pathlib import Path
from typing import BinaryIO

import lz4.frame
from rosbags.rosbag2.storage_mcap import get_qos, read_bytes, read_string

from proving_ground.bags.records import Record, Topic, definition_of, zstd
from proving_ground.bags.ros1 import ros1_topic

MCAP_MAGIC = b"\x89MCAP0\r\n"

_SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 0x03, 0x04, 0x05, 0x06, 0x0F
_RECORD_HEAD = struct.Struct("<BQ")  # opcode, length
_MESSAGE_HEAD = struct.Struct("<HIQQ")  # channel, sequence, log time, publish time
_CHUNK_HEAD = struct.Struct("<QQQI")  # first and last time, size, checksum
_LENGTH_SIZE = 8


def salvage_mcap(path: Path) -> Iterator[Topic | Record]:
    """Each topic, then its messages, in file order. May raise on reaching the damage."""
    schemas: dict[bytes, tuple[str, str, str]] = {}
    names: dict[int, str] = {}
    with path.open("rb") as file:
        file.seek(len(MCAP_MAGIC))
        for opcode, content in _records(file):
            if opcode == _MESSAGE:
                channel, _, time, _ = _MESSAGE_HEAD.unpack_from(content)
                yield Record(time, names[channel], content[_MESSAGE_HEAD.size :])
            elif opcode == _SCHEMA:
                rest = BytesIO(content[2:])
                schemas[content[:2]] = (read_string(rest), read_string(rest), read_string(rest))
            elif opcode == _CHANNEL:
                rest = BytesIO(content[4:])
                name, _ = read_string(rest), read_string(rest)
                names[int.from_bytes(content[:2], "little")] = name
                type_name, encoding, text = schemas.get(content[2:4], ("", "", ""))
                if encoding == "ros1msg":
                    yield ros1_topic(name, type_name, text, 0, latched=False)
                else:
                    offered = tuple(get_qos(read_bytes(rest)))
                    yield Topic(name, type_name, 0, offered, definition_of(encoding, text))


def _records(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Every whole record, those inside chunks too."""
    position = stream.tell()
    end = stream.seek(0, SEEK_END)
    stream.seek(position)
    while len(head := stream.read(_RECORD_HEAD.size)) == _RECORD_HEAD.size:
        opcode, length = _RECORD_HEAD.unpack(head)
        content = stream.read(min(length, end - stream.tell()))
        whole = len(content) == length
        if opcode == _CHUNK:
            yield from _records(BytesIO(_unpacked(content, whole)))
        elif opcode in (0, _DATA_END) or not whole:
            return
        else:
            yield opcode, content


def _unpacked(chunk: bytes, whole: bool) -> bytes:
    """A chunk's records. The streaming decompressors also give the start of a cut one."""
    rest = BytesIO(chunk)
    *_, checksum = _CHUNK_HEAD.unpack(rest.read(_CHUNK_HEAD.size))
    compression = read_string(rest)
    content = chunk[rest.tell() + _LENGTH_SIZE :]
    if compression:
        decompressor = {"zstd": zstd.ZstdDecompressor, "lz4": lz4.frame.LZ4FrameDecompressor}
        content = decompressor[compression]().decompress(content)
    if whole and checksum and zlib.crc32(content) != checksum:
        raise ValueError("a chunk's checksum is wrong")
    return content
