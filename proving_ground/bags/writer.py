"""Write a new bag that carries its own message definitions."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rosbags.interfaces import (
    Connection,
)
from rosbags.rosbag2 import (
    CompressionFormat,
    CompressionMode,
    StoragePlugin,
    Writer,
    WriterError,
)

from proving_ground.bags.message_types import MessageTypes
from proving_ground.bags.records import offered_qos
from proving_ground.errors import InputError


class BagWriter:
    """A context manager that completes the bag however its block ends, Ctrl-C included."""

    def __init__(
        self,
        path: Path,
        *,
        storage: str = "mcap",
        compression: str = "none",
        types: MessageTypes | None = None,
    ) -> None:
        """`storage` is mcap or sqlite3; `compression` none, file, message or (MCAP) storage."""
        self.types = types or MessageTypes()
        self._connections: dict[str, Connection] = {}
        try:
            # Version 8 keeps QoS in the form that every distribution reads.
            self._writer = Writer(path, version=8, storage_plugin=StoragePlugin[storage.upper()])
            mode = CompressionMode[compression.upper()]
            self._writer.set_compression(mode, CompressionFormat.ZSTD)
            self._writer.open()
        except (WriterError, OSError) as error:
            raise InputError(f"cannot record a bag: {error}") from error

    def __enter__(self) -> BagWriter:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Write the index and metadata.yaml."""
        self._writer.close()

    def add_topic(
        self, topic: str, type_name: str, *, latched: bool = False, best_effort: bool = False
    ) -> None:
        """Declare a topic. Only needed for one that is not reliable and volatile."""
        self.types.require(type_name)
        offered = offered_qos(latched=latched, best_effort=best_effort)
        self._connections[topic] = self._writer.add_connection(
            topic, type_name, typestore=self.types.store, offered_qos_profiles=[offered]
        )

    def write_serialized(self, topic: str, type_name: str, nanoseconds: int, data: bytes) -> None:
        """Record a message as a raw subscription or `Bag.records` gives it."""
        if topic not in self._connections:
            self.add_topic(topic, type_name)
        self._writer.write(self._connections[topic], nanoseconds, data)

    def write(self, topic: str, type_name: str, nanoseconds: int, /, **fields: Any) -> None:
        """Record a message given as nested dictionaries; see `MessageTypes.make`."""
        data = self.types.encode(self.types.make(type_name, fields))
        self.write_serialized(topic, type_name, nanoseconds, data)

    def write_like(self, topic: str, type_name: str, nanoseconds: int, message: Any) -> None:
        """Record any object with fields of that type; those it lacks are zero, false or empty."""
        self.write(topic, type_name, nanoseconds, **self.types.fields_of(type_name, message))
