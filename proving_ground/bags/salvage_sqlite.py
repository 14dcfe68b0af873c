"""Read the rows of a cut SQLite bag straight from its leaf pages.

SQLite reaches rows through index pages that may lie past the cut, and then finds none at all. A
recorder only appends, so the leaves that remain hold the start of the drive in order. The layout
is that of https://www.sqlite.org/fileformat.html.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from rosbags.rosbag2.metadata import parse_qos

from proving_ground.bags.records import Record, Topic, definition_of

SQLITE_MAGIC = b"SQLite format 3\0"

_FILE_HEAD = struct.Struct(">16xH10xI")  # page size, page count
_LARGEST_PAGE = 65536  # written as 1
_TABLE_LEAF = 0x0D
_LEAF_HEAD = struct.Struct(">B2xH3x")  # kind, cell count
_LINK_SIZE = 4  # of a page number
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}  # by serial type
_CONSTANTS = {0: None, 8: 0, 9: 1}  # by serial type
_FIRST_BLOB_TYPE = 12
_MORE_BYTES = 0x80


def is_cut_short(path: Path) -> bool:
    """Whether the file is shorter than its header says."""
    with path.open("rb") as file:
        page_size, page_count = _geometry(file)
    return path.stat().st_size < page_size * page_count


def salvage_sqlite(path: Path) -> Iterator[Topic | Record]:
    """Each topic, then the messages in file order. May raise on reaching the damage."""
    topics, definitions = {}, {}
    for number, row in _rows(path):
        match row:
            case [None, str(name), str(type_name), "cdr", *rest]:
                topics[number] = (name, type_name, tuple(parse_qos(rest[0] if rest else "")))
            case [None, str(type_name), str(encoding), str(text), str()]:
                definitions[type_name] = definition_of(encoding, text)
    for name, type_name, offered in topics.values():
        yield Topic(name, type_name, 0, offered, definitions.get(type_name))
    for _, row in _rows(path):
        match row:
            case [None, int(topic), int(time), bytes(data)] if topic in topics:
                yield Record(time, topics[topic][0], data)


def _geometry(file: BinaryIO) -> tuple[int, int]:
    page_size, page_count = _FILE_HEAD.unpack(file.read(_FILE_HEAD.size))
    return _LARGEST_PAGE if page_size == 1 else page_size, page_count


def _rows(path: Path) -> Iterator[tuple[int, list[Any]]]:
    """The number and columns of each whole row, of any table but the schema on page 1."""
    with path.open("rb") as file:
        page_size, _ = _geometry(file)
        for start in range(page_size, path.stat().st_size - page_size + 1, page_size):
            file.seek(start)
            page = file.read(page_size)
            if page[0] != _TABLE_LEAF:
                continue
            _, cells = _LEAF_HEAD.unpack_from(page)
            try:
                for offset in struct.unpack_from(f">{cells}H", page, _LEAF_HEAD.size):
                    size, offset = _varint(page, offset)
                    number, offset = _varint(page, offset)
                    yield number, _columns(_payload(file, page, offset, size))
            except (EOFError, IndexError, ValueError, struct.error):
                continue


def _payload(file: BinaryIO, page: bytes, offset: int, size: int) -> bytes:
    """A row's bytes. The spill onto overflow pages follows section 1.6 of the format."""
    page_size = len(page)
    most, least = page_size - 35, (page_size - 12) * 32 // 255 - 23
    if size <= most:
        return page[offset : offset + size]
    local = least + (size - least) % (page_size - _LINK_SIZE)
    end = offset + (local if local <= most else least)
    payload, link = bytearray(page[offset:end]), page[end : end + _LINK_SIZE]
    while len(payload) < size:
        number = int.from_bytes(link, "big")
        file.seek(max(number - 1, 0) * page_size)
        overflow = file.read(page_size)
        if not number or len(overflow) < page_size:
            raise EOFError
        link = overflow[:_LINK_SIZE]
        payload += overflow[_LINK_SIZE:]
    return bytes(payload[:size])


def _columns(payload: bytes) -> list[Any]:
    header_size, offset = _varint(payload, 0)
    start = header_size
    columns: list[Any] = []
    while offset < header_size:
        serial_type, offset = _varint(payload, offset)
        if serial_type in _CONSTANTS:
            size = 0
            columns.append(_CONSTANTS[serial_type])
        elif serial_type in _INTEGER_SIZES:
            size = _INTEGER_SIZES[serial_type]
            columns.append(int.from_bytes(payload[start : start + size], "big", signed=True))
        else:
            size, is_text = divmod(serial_type - _FIRST_BLOB_TYPE, 2)
            content = payload[start : start + size]
            columns.append(content.decode() if is_text else content)
        start += size
    return columns


def _varint(data: bytes, offset: int) -> tuple[int, int]:
    """A variable-length integer and the offset after it. None of ours needs the ninth byte."""
    value = 0
    while data[offset] & _MORE_BYTES:
        value = (value << 7) | (data[offset] - _MORE_BYTES)
        offset += 1
    return (value << 7) | data[offset], offset + 1
